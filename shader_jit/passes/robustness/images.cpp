// The checks on images.
//
// Sampling is defined everywhere and needs none. robustImageAccess gets the checks of robustImageAccess2. A null
// descriptor leads to a Texture of size zero whose routines give zero, so it needs no test of its own. With
// robustness on, so does a record of another kind or shape.
#include <algorithm>

#include "shader_jit/passes/robustness/access.h"
#include "shader_jit/passes/robustness/strays.h"
#include "shader_jit/passes/texture_access.h"

namespace tuff::ir {
namespace {

// The lanes that may touch their texel are those where both hold.
struct Guard {
  Value batch;  // Of the uniform coordinates, which cost less in a branch than in a mask.
  Value lanes;

  Value both() const { return batch & lanes; }
};

Value distanceOfTexture(const PendingAccess& access) {
  const Value bits =
      access.descriptor.field(Type::I64, ImageRecord::kTextureOffset) >> (64 - ImageRecord::kAddressBits);
  if (access.options.robustness.images == RobustnessMode::Disabled) return bits & ~ImageRecord::kShapeMask;
  const Value distance = bits - ImageRecord::codeOf(access.old.image.shape);
  return select(equal(distance & ImageRecord::kShapeMask, 0), distance, 0);
}

// On Arm an address takes all 48 bits, so no sign could say which way the distance goes. The sum wraps instead.
Value textureOf(const PendingAccess& access) {
  const Value distance = distanceOfTexture(access);
  return (access.builder.symbol(RuntimeSymbol::NullTexture) + distance) & ImageRecord::kAddressMask;
}

// What the later passes need to know of the descriptors.
Attributes attributesOf(const PendingAccess& access, const Descriptor& sampler) {
  Attributes attributes = access.old;
  attributes.image.isUniform = access.descriptor.isUniform && (access.old.op != Op::ImageSample || sampler.isUniform);
  attributes.image.isAlwaysValid = access.descriptor.isAlwaysValid();
  return attributes;
}

class ImageAccessLowerer {
 public:
  ImageAccessLowerer(const PendingAccess& access, const Descriptor& sampler)
      : access_(access),
        builder_(access.builder),
        old_(access.old),
        sampler_(sampler),
        attributes_(attributesOf(access, sampler)),
        given_(std::span(access.operands).last(std::popcount(old_.image.given))),
        texture_(textureOf(access), attributes_.image, given_) {}

  Values lower() {
    if (isReported()) reportElement(access_, access_.descriptor);
    switch (old_.op) {
      case Op::ImageSample: return emit(Op::TextureSample, {sampler()});
      case Op::ImageQuery: return query();
      case Op::ImageAtomic: return atomic();
      default: break;
    }
    const Guard guard = check();
    if (old_.op == Op::ImageWrite) return emit(Op::TextureWrite, {guard.lanes, guard.batch});
    Values texel = emit(Op::TextureRead, {guard.lanes, guard.batch});
    // All that robustImageAccess leaves open is the alpha of a format that has none.
    if (goesAstray(access_, access_.options.robustness.images) && !old_.image.asksResidency) {
      const Value isSetByView = notEqual(texture_.field(offsetof(Texture, alphaIsOne)), 0);
      texel.back() = select(guard.both() | isSetByView, texel.back(), 0);
    }
    return texel;
  }

 private:
  // A question of residency repeats an access that has its own report.
  bool isReported() const { return access_.options.report && !old_.image.asksResidency; }

  // `middle` stands between the texture and the arguments.
  Values emit(Op op, const Values& middle) {
    Values operands{texture_.texture};
    operands.append(middle.begin(), middle.end());
    operands.append(given_.begin(), given_.end());
    const Type type = old_.results.empty() ? Type::Void : old_.results[0]->type;
    return builder_.emitMany(op, type, old_.results.size(), operands, attributes_);
  }

  Value sampler() {
    const Value word = sampler_.field(Type::I64, offsetof(ImageRecord, samplerAndTexture));
    const Value address = word & ImageRecord::kAddressMask;
    if (old_.operand(Role::Sampler) == old_.operand(Role::Record)) return address;
    if (isReported()) reportElement(access_, sampler_);
    if (sampler_.binding != nullptr && !sampler_.binding->partiallyBound) return address;
    // A mutable descriptor may hold a buffer or a texel buffer, whose address lies where the sampler does.
    const Value isBuffer = notEqual(sampler_.field(Type::I32, offsetof(BufferRecord, size)), 0);
    return select(isBuffer | isTexelBuffer(word), 0, address);
  }

  // In the order of an ImageQuery's results, and of the arguments that they bound.
  Values extents() const {
    return {texture_.levelField(offsetof(TextureLevel, width)), texture_.levelField(offsetof(TextureLevel, height)),
            texture_.levelField(offsetof(TextureLevel, depth)), texture_.field(offsetof(Texture, levelCount)),
            texture_.field(offsetof(Texture, sampleCount))};
  }

  Values query() {
    texture_.arguments[kLod] = access_.operand(Role::Level);
    return extents();
  }

  Values atomic() {
    Guard guard = check();
    if (!guard.both()->is(1) || access_.options.nullDescriptors) {
      const uint32_t bytes = byteWidth(texture_.arguments[kTexel0].type());
      guard.batch = guard.batch & equal(texture_.field(offsetof(Texture, texelBytes)), bytes);
    }
    return emit(Op::TextureAtomic, {guard.lanes, guard.batch});
  }

  bool isUniform(TextureArgument argument) const {
    const size_t first = access_.shapes.size() - given_.size();
    return access_.descriptor.isUniform &&
           access_.shapes[first + std::popcount(old_.image.given % (1U << argument))].isUniform();
  }

  Guard check() {
    constexpr std::array kCoordinates{kU, kV, kW, kLod, kSample};
    Guard inside{builder_.boolean(true), builder_.boolean(true)};
    // Vulkan long promised to drop a write outside an image in every mode, and programs and the CTS still count on it.
    const bool isImageWrite = old_.op == Op::ImageWrite || old_.op == Op::ImageAtomic;
    const bool isChecked =
        access_.options.robustness.images != RobustnessMode::Disabled || access_.options.report || isImageWrite;
    const auto varies = [&](TextureArgument coordinate) {
      return texture_.arguments[coordinate].exists() && !isUniform(coordinate);
    };
    CheckCounts& counts = builder_.program().checks;
    uint32_t& checks = std::ranges::any_of(kCoordinates, varies) ? counts.varying : counts.uniform;
    ++(isChecked ? checks : counts.disabled);
    if (!isChecked && !access_.isMadeByHelpers()) return inside;

    const Values limit = extents();
    Values position;
    for (const TextureArgument coordinate : kCoordinates) {
      Value& part = varies(coordinate) ? inside.lanes : inside.batch;
      if (texture_.arguments[coordinate].exists())
        part = part & (texture_.arguments[coordinate] < limit[position.size()]);
      position.push_back(texture_.argument(coordinate));
    }
    if (isReported()) {
      const Value isPresent = notEqual(texture_.field(offsetof(Texture, levelCount)), 0);
      report(access_, {AccessKind::Image, ~inside.both() & isPresent, position, limit});
    }
    return isChecked ? inside : Guard{builder_.boolean(true), inside.both() | ~builder_.emit(Op::IsHelper, Type::Bool)};
  }

  const PendingAccess& access_;
  Builder& builder_;
  const Instruction& old_;
  const Descriptor& sampler_;
  const Attributes attributes_;
  const std::span<const Value> given_;
  TextureAccess texture_;
};

}  // namespace

Values lowerImageAccess(const PendingAccess& access, const Descriptor& sampler) {
  return ImageAccessLowerer(access, sampler).lower();
}

}  // namespace tuff::ir
