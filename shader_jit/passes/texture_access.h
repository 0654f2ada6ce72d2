#pragma once

#include "base/bits.h"
#include "shader_jit/ir/value.h"
#include "shader_jit/passes/constant_memory.h"

namespace tuff::ir {

// The Texture and the arguments of one image instruction.
struct TextureAccess {
  // `given` are the values of the instruction's ImageAccess::given.
  TextureAccess(Value pointer, const ImageAccess& image, std::span<const Value> given)
      : texture(pointer), isAlwaysValid(image.isAlwaysValid) {
    auto next = given.begin();
    forEachBit(image.given, [&](uint32_t which) { arguments[which] = *next++; });
  }

  Value texture;
  bool isAlwaysValid;
  ImageArguments arguments;

  // Zero where the instruction lacks it.
  Value argument(TextureArgument which) const {
    return arguments[which].exists() ? arguments[which] : texture.builder().u32(0);
  }

  Value field(size_t offset, Type type = Type::I32) const {
    return readConstant(type, texture, texture.builder().u32(offset), isAlwaysValid);
  }

  // A field of the TextureLevel that the argument kLod names.
  Value levelField(size_t offset) const {
    const Value level = min(argument(kLod), kMaxImageLevels - 1) * sizeof(TextureLevel);
    return readConstant(Type::I32, texture, level + (offsetof(Texture, levels) + offset), isAlwaysValid);
  }

  // The four components that are written.
  Values texel() const {
    Values components(&arguments[kTexel0], &arguments[kTexel0] + 4);
    for (Value& component : components) {
      if (!component.exists()) component = constantLike(components[0], 0);
    }
    return components;
  }
};

}  // namespace tuff::ir
