// The checks on texel buffers, and the accesses that they guard.
//
// A texel buffer has no Texture: its record holds its address, its length and its format. The shader reaches the texels
// by itself for atomics and where it declares that format, and otherwise calls a routine. A null descriptor has no
// texels and no format. With robustness on, a record of another kind counts as one.
#include <bit>

#include "base/bits.h"
#include "descriptors/texel_buffer.h"
#include "shader_jit/ir/runtime_call.h"
#include "shader_jit/passes/constant_memory.h"
#include "shader_jit/passes/robustness/access.h"
#include "shader_jit/passes/robustness/strays.h"
#include "shader_jit/passes/texel_codec.h"

namespace tuff::ir {
namespace {

constexpr size_t fieldOf(size_t component) { return offsetof(TexelBufferRequest, texel) + component * sizeof(Slot); }

class TexelBufferAccess {
 public:
  explicit TexelBufferAccess(const PendingAccess& access)
      : access_(access),
        builder_(access.builder),
        old_(access.old),
        word_(access.descriptor.field(Type::I64, offsetof(TexelBufferRecord, addressAndFormat))),
        texels_(access.descriptor.field(Type::I32, offsetof(TexelBufferRecord, texels))) {
    const Robustness& modes = access.options.robustness;
    const RobustnessMode mode = old_.image.storage ? modes.storageBuffers : modes.uniformBuffers;
    isChecked_ = mode != RobustnessMode::Disabled || access.options.report;
    goesAstray_ = goesAstray(access, mode);
    if (isChecked_) {
      const Value isOfThisKind = isTexelBuffer(word_);
      word_ = select(isOfThisKind, word_, 0);
      texels_ = select(isOfThisKind, texels_, 0);
    }
    auto next = access.operands.end() - std::popcount(old_.image.given);
    forEachBit(old_.image.given, [&](uint32_t which) { arguments_[which] = *next++; });
  }

  Values lower() {
    // That question repeats an access that has its own report.
    if (old_.image.asksResidency) return callRoutine(Type::I32, arguments_[kU] < texels_);
    reportElement(access_, access_.descriptor);
    if (old_.op == Op::ImageQuery) return query();
    Value guard = check();
    if (old_.op == Op::ImageAtomic) return update(guard);
    if (goesAstray_) {
      arguments_[kU] = select(guard, arguments_[kU], strayIndex(texels_, builder_.u32(old_.location)));
      guard = notEqual(texels_, 0);
    }

    const Type type = old_.op == Op::ImageRead ? old_.results[0]->type : arguments_[kTexel0].type();
    const Format& format = formatOf(old_.image.format);
    if (!canConvert(format, type) || !builder_.program().allows(CompilerOptimization::InlineTexels))
      return callRoutine(type, guard);
    return builder_.block([&](Label done) {
      const Value isAsDeclared = equal(word_ & ~ImageRecord::kAddressMask, TexelBufferRecord::tagOf(format.id));
      builder_.branch(isAsDeclared, [&] { builder_.leave(done, convertInline(format, type, guard)); }, true);
      builder_.leave(done, callRoutine(type, guard));
    });
  }

 private:
  Value isPresent() const { return notEqual(word_, 0); }

  // Its height, depth, levels and samples follow its width.
  Values query() const {
    Values extents(old_.results.size(), select(isPresent(), builder_.u32(1), 0));
    extents[0] = texels_;
    return extents;
  }

  // The lanes that may touch their texel.
  Value check() const {
    const size_t firstArgument = access_.shapes.size() - std::popcount(old_.image.given);
    const bool isUniform = access_.descriptor.isUniform && access_.shapes[firstArgument].isUniform();
    CheckCounts& counts = builder_.program().checks;
    ++(!isChecked_ ? counts.disabled : isUniform ? counts.uniform : counts.varying);

    const Value inside = arguments_[kU] < texels_;
    report(access_, {AccessKind::TexelBuffer, ~inside & isPresent(), {arguments_[kU]}, {texels_}});
    if (isChecked_) return inside;
    return access_.isMadeByHelpers() ? inside | ~builder_.emit(Op::IsHelper, Type::Bool) : builder_.boolean(true);
  }

  // The address, the offset and the guard of a plain access to the texel.
  Values operandsFor(uint32_t texelBytes, Value guard) const {
    return {word_ & ImageRecord::kAddressMask, arguments_[kU] * texelBytes, guard};
  }

  // The four components that are written.
  Values texel() const {
    Values components(&arguments_[kTexel0], &arguments_[kTexel0] + 4);
    for (Value& component : components) {
      if (!component.exists()) component = constantLike(components[0], 0);
    }
    return components;
  }

  Values update(Value guard) const {
    const Type type = arguments_[kTexel0].type();
    if (isChecked_ || access_.options.nullDescriptors) {
      const Value texelBytes = word_ >> TexelBufferRecord::kTexelBytesShift & TexelBufferRecord::kTexelBytesMask;
      guard = guard & equal(texelBytes, byteWidth(type));
    }
    Values operands = operandsFor(byteWidth(type), guard);
    operands.push_back(arguments_[kTexel0]);
    if (old_.atomic == AtomicOp::CompareExchange) operands.push_back(arguments_[kTexel1]);
    return builder_.emitMany(Op::Update, type, old_.results.size(), operands, old_);
  }

  Values convertInline(const Format& format, Type type, Value guard) const {
    Values operands = operandsFor(format.bytes, guard);
    const Type word = wordTypeOf(format);
    if (old_.op == Op::ImageRead)
      return decodeTexel(format, builder_.emitMany(Op::Read, word, format.bytes / byteWidth(word), operands, old_),
                         type);
    for (const Value& value : encodeTexel(format, texel())) operands.push_back(value);
    return builder_.emitMany(Op::Write, word, 0, operands, old_);
  }

  // A routine takes one record, so lanes that differ in theirs take turns.
  Values callRoutine(Type type, Value guard) const {
    const auto callWith = [&](Value word, Value texels) {
      return old_.op == Op::ImageRead ? read(word, texels, type, guard) : write(word, texels, guard);
    };
    if (access_.descriptor.isUniform) return callWith(word_, texels_);
    return builder_.block([&](Label done) {
      builder_.loop({}, [&](const Values&) {
        const Value word = unary(Op::ReadFirst, word_);
        const Value texels = unary(Op::ReadFirst, texels_);
        builder_.branch(equal(word_, word) & equal(texels_, texels),
                        [&] { builder_.leave(done, callWith(word, texels)); });
        return Values();
      });
    });
  }

  void callAt(size_t routine, Value word, Value texels, Value guard, RuntimeCall::SideEffects effects) const {
    const RuntimeCall call(builder_);
    call.passLanes(offsetof(TexelBufferRequest, index), arguments_[kU]);
    call.passScalar(offsetof(TexelBufferRequest, lanes), builder_.emit(Op::Ballot, Type::I32, {guard}));
    const Value routines = readConstant(Type::I64, builder_.system(SystemValue::Bindings),
                                        builder_.u32(offsetof(ShaderBindings, texelBuffers)), true);
    call.call(readConstant(Type::I64, routines, builder_.u32(routine), true), word, resizeUnsigned(Type::I64, texels),
              effects);
  }

  Values read(Value word, Value texels, Type type, Value guard) const {
    const size_t routine =
        old_.image.asksResidency ? offsetof(TexelBufferRoutines, residency) : offsetof(TexelBufferRoutines, read);
    callAt(routine, word, texels, guard, RuntimeCall::kPure);
    const auto result = [&](size_t component, Type as) {
      return RuntimeCall(builder_).lanesResult(fieldOf(component), as);
    };
    if (type != Type::I64) return {result(0, type), result(1, type), result(2, type), result(3, type)};
    const Value red = resizeUnsigned(type, result(0, Type::I32)) | resizeUnsigned(type, result(1, Type::I32)) << 32;
    const Value zero = constantLike(red, 0);
    return {red, zero, zero, select(notEqual(word, 0), 1, zero)};
  }

  Values write(Value word, Value texels, Value guard) const {
    Values words = texel();
    if (words[0].type() == Type::I64) {
      words = {resizeUnsigned(Type::I32, words[0]), resizeUnsigned(Type::I32, words[0] >> 32), builder_.u32(0),
               builder_.u32(0)};
    }
    for (size_t i = 0; i < words.size(); ++i) RuntimeCall(builder_).passLanes(fieldOf(i), words[i]);
    const Value isReal = ~builder_.emit(Op::IsHelper, Type::Bool);
    callAt(offsetof(TexelBufferRoutines, write), word, texels, guard & isReal, RuntimeCall::kActs);
    return {};
  }

  const PendingAccess& access_;
  Builder& builder_;
  const Instruction& old_;
  Value word_;  // TexelBufferRecord::addressAndFormat.
  Value texels_;
  bool isChecked_;
  bool goesAstray_;
  ImageArguments arguments_;
};

}  // namespace

Values lowerTexelBufferAccess(const PendingAccess& access) { return TexelBufferAccess(access).lower(); }

}  // namespace tuff::ir
