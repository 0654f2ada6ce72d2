#include "shader_jit/spirv/feedback.h"

#include "shader_jit/spirv/interface.h"

namespace tuff::spirv {
namespace {

// The decorations that a member inherits from its variable.
struct Destination {
  std::optional<uint32_t> buffer;
  uint32_t stride = 0;
  uint32_t stream = 0;

  Destination with(const Decorations& decorations) const {
    const auto ownBuffer = decorations.find(spv::Decoration::XfbBuffer);
    return {ownBuffer ? ownBuffer : buffer, decorations.find(spv::Decoration::XfbStride).value_or(stride),
            decorations.find(spv::Decoration::Stream).value_or(stream)};
  }
};

void captureScalars(Translator& translator, const Pointer& pointer, uint32_t buffer, uint64_t offset) {
  translator.spend(1);
  const Type& type = *pointer.type;
  for (uint32_t i = 0; i < type.count; ++i) {
    captureScalars(translator, pointer.part(i), buffer, offset + type.startOf(i).packedBytes);
  }
  if (type.isComposite()) return;
  const auto slot = static_cast<uint32_t>(useSlot(translator, pointer)->immediate);
  for (uint32_t word = 0; word < type.extent.slots; ++word) {
    translator.info.feedback.outputs.push_back({slot + word, buffer, static_cast<uint32_t>(offset + 4 * word)});
  }
}

// Each element of an array of blocks goes to a buffer of its own: `element` counts them.
void capture(Translator& translator, const Pointer& pointer, const Destination& destination, uint32_t element,
             std::optional<uint32_t> offset) {
  if (!destination.buffer || !offset) return;
  const uint64_t buffer = uint64_t{*destination.buffer} + element;
  if (buffer >= kMaxFeedbackBuffers) refuse("there is no transform feedback buffer ", buffer);
  if (destination.stream >= kMaxVertexStreams) refuse("there is no vertex stream ", destination.stream);
  FeedbackInfo& feedback = translator.info.feedback;
  if (destination.stride != 0) feedback.strides[buffer] = destination.stride;
  feedback.streams[buffer] = destination.stream;
  captureScalars(translator, pointer, buffer, *offset);
}

void captureBlocks(Translator& translator, const Pointer& pointer, const Destination& destination, uint32_t element) {
  const Type& type = *pointer.type;
  translator.spend(type.count);
  for (uint32_t i = 0; i < type.count; ++i) {
    if (type.kind == Type::Array) {
      captureBlocks(translator, pointer.part(i), destination, element * type.count + i);
    } else {
      const Decorations& member = *type.members[i].decorations;
      capture(translator, pointer.part(i), destination.with(member), element, member.find(spv::Decoration::Offset));
    }
  }
}

}  // namespace

void captureOutput(Translator& translator, const Pointer& variable) {
  if (variable.interface.awaitsVertex) return;
  const DecorationTable& decorations = translator.module.decorations();
  const Destination destination = Destination{}.with(decorations.of(variable.variable));
  const std::optional<uint32_t> offset = decorations.of(variable.variable).find(spv::Decoration::Offset);
  const Type& element = variable.type->withoutArrays();
  const bool hasMemberOffsets =
      element.kind == Type::Struct && (!offset || decorations.of(element.id).has(spv::Decoration::Block));
  if (hasMemberOffsets) {
    captureBlocks(translator, variable, destination, 0);
  } else {
    capture(translator, variable, destination, 0, offset);
  }
}

}  // namespace tuff::spirv
