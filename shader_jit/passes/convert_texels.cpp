// Lets the shader reach a storage image's texels by itself: for atomics, and where the view has the format that the
// shader declares. A view of any other format is left to its routine.

#include "shader_jit/ir/rewriter.h"
#include "shader_jit/passes/passes.h"
#include "shader_jit/passes/texel_codec.h"
#include "shader_jit/passes/texture_access.h"

namespace tuff::ir {
namespace {

// The address, the offset and the guard of a plain access to the texel.
Values operandsFor(const TextureAccess& access, uint32_t texelBytes, Value guard) {
  const Value offset = access.levelField(offsetof(TextureLevel, offset)) +
                       access.argument(kSample) * access.levelField(offsetof(TextureLevel, samplePitch)) +
                       access.argument(kW) * access.levelField(offsetof(TextureLevel, slicePitch)) +
                       access.argument(kV) * access.levelField(offsetof(TextureLevel, rowPitch)) +
                       access.argument(kU) * texelBytes;
  return {access.field(offsetof(Texture, data), Type::I64), offset, guard};
}

class TexelConverter final : public Rewriter {
 public:
  explicit TexelConverter(Function& function) : Rewriter(function, InPlace()) {}

 private:
  void rewrite(const Instruction& old) override {
    if (old.op != Op::TextureRead && old.op != Op::TextureWrite && old.op != Op::TextureAtomic) return copy(old);
    if (old.image.asksResidency) return copy(old);
    const TextureAccess access(valueOf(old.operand(Role::Texture)), old.image, valuesOf(old.values()));
    const Value guard = valueOf(old.guard());
    const Value batchGuard = valueOf(old.operand(Role::BatchGuard));
    if (old.op == Op::TextureAtomic) return bindResults(old, update(old, access, guard & batchGuard));
    const Format& format = formatOf(old.image.format);
    const Type type = old.op == Op::TextureRead ? old.results[0]->type : access.arguments[kTexel0].type();
    if (!canConvert(format, type) || !program().allows(CompilerOptimization::InlineTexels)) return copy(old);
    bindResults(old, builder().block([&](Label done) {
      const Value isAsDeclared = equal(access.field(offsetof(Texture, format)), format.id);
      builder().branch(
          isAsDeclared & batchGuard, [&] { builder().leave(done, readOrWrite(old, access, guard)); }, true);
      builder().leave(done, builder().emitMany(old.op, type, old.results.size(), operandsOf(old), old));
    }));
  }

  Values update(const Instruction& old, const TextureAccess& access, Value guard) {
    const Type type = access.arguments[kTexel0].type();
    Values operands = operandsFor(access, byteWidth(type), guard);
    operands.push_back(access.arguments[kTexel0]);
    if (old.atomic == AtomicOp::CompareExchange) operands.push_back(access.arguments[kTexel1]);
    return builder().emitMany(Op::Update, type, old.results.size(), operands, old);
  }

  Values readOrWrite(const Instruction& old, const TextureAccess& access, Value guard) {
    const Format& format = formatOf(old.image.format);
    Values operands = operandsFor(access, format.bytes, guard);
    const Type word = wordTypeOf(format);
    if (old.op == Op::TextureRead) {
      const Values words = builder().emitMany(Op::Read, word, format.bytes / byteWidth(word), operands, old);
      return decodeTexel(format, words, old.results[0]->type);
    }
    for (const Value& value : encodeTexel(format, access.texel())) operands.push_back(value);
    return builder().emitMany(Op::Write, word, 0, operands, old);
  }
};

}  // namespace

void convertTexels(Function& function) { TexelConverter(function).run(); }

}  // namespace tuff::ir
