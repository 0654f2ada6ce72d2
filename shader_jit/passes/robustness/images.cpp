// The checks on images and texel buffers.
//
// Sampling is defined everywhere and needs none. robustImageAccess gets the checks of robustImageAccess2. A null
// descriptor leads to a Texture of size zero whose routines give zero, so it needs no test of its own. So
// does a buffer's record, and with robustness on, that of a texture of another shape.
#include <algorithm>
#include <bitset>

#include "shader_jit/passes/robustness/access.h"
#include "shader_jit/passes/texel_codec.h"

namespace tuff::ir {
namespace {

// The lanes that may touch their texel are those where both hold.
struct Guard {
  Value batch;  // Of the uniform coordinates, which cost less in a branch than in a mask.
  Value lanes;

  Value both() const { return batch & lanes; }
};

RobustnessMode modeOf(const PendingAccess& access) {
  const Robustness& modes = access.options.robustness;
  if (!access.old.image.texelBuffer) return modes.images;
  return access.old.image.storage ? modes.storageBuffers : modes.uniformBuffers;
}

Value textureOf(const PendingAccess& access) {
  const Value bits =
      signedShiftRight(access.descriptor.field(Type::I64, ImageRecord::kTextureOffset), 64 - ImageRecord::kAddressBits);
  const Value null = access.builder.system(SystemValue::NullTexture);
  if (modeOf(access) == RobustnessMode::Disabled) return null + (bits & ~ImageRecord::kShapeMask);
  const Value distance = bits - static_cast<uint32_t>(access.old.image.shape);
  return null + select(equal(distance & ImageRecord::kShapeMask, 0), distance, 0);
}

class ImageAccessLowerer {
 public:
  ImageAccessLowerer(const PendingAccess& access, const Descriptor& sampler)
      : access_(access), builder_(access.builder), old_(access.old), sampler_(sampler), texture_(textureOf(access)) {
    size_t next = old_.op == Op::ImageSample ? 2 : 1;
    forEachLane(old_.image.given, [&](uint32_t argument) {
      isUniform_[argument] = access.shapes[next].isUniform();
      arguments_[argument] = access.operands[next++];
    });
  }

  Values lower() {
    reportElement(access_, access_.descriptor);
    switch (old_.op) {
      case Op::ImageSample: return sample();
      case Op::ImageQuery: return query();
      case Op::ImageAtomic: return atomic();
      default: return readOrWrite();
    }
  }

 private:
  Values sample() {
    Value sampler = sampler_.field(Type::I64, offsetof(ImageRecord, samplerAndTexture)) & ImageRecord::kAddressMask;
    if (old_.operands[1] != old_.operands[0]) {
      reportElement(access_, sampler_);
      // A mutable descriptor may hold a buffer, whose address lies where the sampler does.
      if (sampler_.binding == nullptr || sampler_.binding->partiallyBound)
        sampler = select(equal(sampler_.field(Type::I32, offsetof(BufferRecord, size)), 0), sampler, 0);
    }
    return call(offsetof(Texture, sample), sampler, builder_.boolean(true), arguments_, old_.results[0]->type);
  }

  Values query() {
    arguments_[kLod] = access_.operands[1];
    return {levelField(offsetof(TextureLevel, width)), levelField(offsetof(TextureLevel, height)),
            levelField(offsetof(TextureLevel, depth)), field(offsetof(Texture, levelCount)),
            field(offsetof(Texture, sampleCount))};
  }

  Values atomic() {
    const Type type = arguments_[kTexel0].type();
    Value guard = check().both();
    if (!guard->is(1) || access_.options.nullDescriptors) {
      guard = guard & equal(field(offsetof(Texture, texelBytes)), byteWidth(type));
    }
    Values operands{field(offsetof(Texture, data), Type::I64), texelOffset(byteWidth(type)), guard,
                    arguments_[kTexel0]};
    if (old_.atomic == AtomicOp::CompareExchange) operands.push_back(arguments_[kTexel1]);
    return builder_.emitMany(Op::Update, type, old_.results.size(), operands, old_);
  }

  // The shader converts the format that it declares by itself. A view of any other goes through its routine.
  Values readOrWrite() {
    const Guard guard = check();
    const Format& format = formatOf(old_.image.format);
    if (!canConvert(format, texelType()) || !builder_.program().allows(CompilerOptimization::InlineTexels))
      return throughRoutine(guard.both());
    return builder_.block([&](Label done) {
      const Value isAsDeclared = equal(field(offsetof(Texture, format)), format.id);
      builder_.branch(isAsDeclared & guard.batch, [&] { builder_.leave(done, inPlace(format, guard.lanes)); }, true);
      builder_.leave(done, throughRoutine(guard.both()));
    });
  }

  Values inPlace(const Format& format, Value guard) {
    Values operands{field(offsetof(Texture, data), Type::I64), texelOffset(format.bytes), guard};
    const Type word = wordTypeOf(format);
    if (old_.op == Op::ImageRead) {
      return decodeTexel(format, builder_.emitMany(Op::Read, word, format.bytes / byteWidth(word), operands, old_),
                         texelType());
    }
    for (const Value& value : encodeTexel(format, texel())) operands.push_back(value);
    return builder_.emitMany(Op::Write, word, 0, operands, old_);
  }

  Values throughRoutine(Value guard) {
    const Value noSampler = builder_.constant(Type::I64, 0);
    const bool isWide = texelType() == Type::I64;
    ImageArguments arguments = arguments_;
    for (const TextureArgument coordinate : {kU, kV, kW}) arguments[coordinate] = argument(coordinate);
    if (old_.op == Op::ImageRead) {
      Values words = call(offsetof(Texture, read), noSampler, guard, arguments, isWide ? Type::I32 : texelType());
      if (!isWide) return words;
      const Value red = resizeUnsigned(Type::I64, words[0]) | resizeUnsigned(Type::I64, words[1]) << 32;
      const Value alpha = resizeUnsigned(Type::I64, notEqual(field(offsetof(Texture, levelCount)), 0));
      return {red, constantLike(red, 0), constantLike(red, 0), alpha};
    }
    Values words = texel();
    if (isWide)
      words = {resizeUnsigned(Type::I32, words[0]), resizeUnsigned(Type::I32, words[0] >> 32), builder_.u32(0),
               builder_.u32(0)};
    std::ranges::copy(words, &arguments[kTexel0]);
    return call(offsetof(Texture, write), noSampler, guard, arguments, Type::Void);
  }

  // A routine takes one texture and one sampler, so lanes that differ in them take turns.
  Values call(size_t routine, Value sampler, Value guard, const ImageArguments& arguments, Type type) {
    const auto callWith = [&](Value oneTexture, Value oneSampler) {
      const Value address =
          readConstant(Type::I64, oneTexture, builder_.u32(routine), access_.descriptor.isAlwaysValid());
      const bool isPut = type == Type::Void;
      return builder_.emitImage(isPut ? Op::TexturePut : Op::TextureGet, type, isPut ? 0 : 4,
                                {address, oneTexture, oneSampler, guard}, arguments, old_);
    };
    if (access_.descriptor.isUniform && (sampler->isConstant() || sampler_.isUniform))
      return callWith(texture_, sampler);
    return builder_.block([&](Label done) {
      builder_.loop({}, [&](const Values&) {
        const Value firstTexture = unary(Op::ReadFirst, texture_);
        const Value firstSampler = unary(Op::ReadFirst, sampler);
        builder_.branch(equal(texture_, firstTexture) & equal(sampler, firstSampler),
                        [&] { builder_.leave(done, callWith(firstTexture, firstSampler)); });
        return Values();
      });
    });
  }

  Guard check() {
    Guard inside{builder_.boolean(true), builder_.boolean(true)};
    const RobustnessMode mode = modeOf(access_);
    // Vulkan long promised to drop a write outside an image in every mode, and programs and the CTS still count on it.
    const bool isImageWrite = old_.op == Op::ImageWrite && !old_.image.texelBuffer;
    const bool isChecked = mode != RobustnessMode::Disabled || access_.options.report || isImageWrite;
    CheckCounts& counts = builder_.program().checks;
    const auto addressShapes = std::span(access_.shapes).first(1 + std::popcount(old_.image.given % (1U << kTexel0)));
    ++(!isChecked                                              ? counts.disabled
       : std::ranges::all_of(addressShapes, &Shape::isUniform) ? counts.uniform
                                                               : counts.varying);
    if (!isChecked && !access_.isMadeByHelpers()) return inside;

    const Value levels = field(offsetof(Texture, levelCount));
    const Values limit{levelField(offsetof(TextureLevel, width)), levelField(offsetof(TextureLevel, height)),
                       levelField(offsetof(TextureLevel, depth)), levels, field(offsetof(Texture, sampleCount))};
    Values position;
    for (const TextureArgument coordinate : {kU, kV, kW, kLod, kSample}) {
      Value& part = isUniform_[coordinate] && access_.descriptor.isUniform ? inside.batch : inside.lanes;
      if (arguments_[coordinate].exists()) part = part & (arguments_[coordinate] < limit[position.size()]);
      position.push_back(argument(coordinate));
    }
    report(access_, {old_.image.texelBuffer ? AccessKind::TexelBuffer : AccessKind::Image,
                     ~inside.both() & notEqual(levels, 0), position, limit});
    return isChecked ? inside : Guard{builder_.boolean(true), inside.both() | ~builder_.emit(Op::IsHelper, Type::Bool)};
  }

  Value texelOffset(uint32_t texelBytes) {
    return levelField(offsetof(TextureLevel, offset)) +
           argument(kSample) * levelField(offsetof(TextureLevel, samplePitch)) +
           argument(kW) * levelField(offsetof(TextureLevel, slicePitch)) +
           argument(kV) * levelField(offsetof(TextureLevel, rowPitch)) + argument(kU) * texelBytes;
  }

  Value field(size_t offset, Type type = Type::I32) {
    return readConstant(type, texture_, builder_.u32(offset), access_.descriptor.isAlwaysValid());
  }

  Value levelField(size_t offset) {
    const Value level = min(argument(kLod), kMaxImageLevels - 1) * sizeof(TextureLevel);
    return readConstant(Type::I32, texture_, level + (offsetof(Texture, levels) + offset),
                        access_.descriptor.isAlwaysValid());
  }

  Value argument(TextureArgument which) { return arguments_[which].exists() ? arguments_[which] : builder_.u32(0); }

  Type texelType() const { return old_.op == Op::ImageRead ? old_.results[0]->type : arguments_[kTexel0].type(); }

  // The four components that are written.
  Values texel() const {
    Values components(&arguments_[kTexel0], &arguments_[kTexel0] + 4);
    for (Value& component : components) {
      if (!component.exists()) component = constantLike(components[0], 0);
    }
    return components;
  }

  const PendingAccess& access_;
  Builder& builder_;
  const Instruction& old_;
  const Descriptor& sampler_;
  const Value texture_;
  ImageArguments arguments_;
  std::bitset<kTextureArgumentCount> isUniform_;
};

}  // namespace

Values lowerImageAccess(const PendingAccess& access, const Descriptor& sampler) {
  return ImageAccessLowerer(access, sampler).lower();
}

}  // namespace tuff::ir
