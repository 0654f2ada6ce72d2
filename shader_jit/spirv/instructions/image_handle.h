// What the instructions on images and the atomics on their texels share.
#pragma once

#include "shader_jit/spirv/operation.h"

namespace tuff::spirv {

struct Image {
  const ImageType& type;
  Value record;
  Id variable;

  // Not counting layers. Only sampling sees a cube as three.
  uint32_t dimensions() const;
  ir::Attributes attributes(const Operation& op) const;

  // The arguments of a read, a write or an atomic at integer coordinates.
  ir::ImageArguments texelAt(const Values& coordinates) const;
};

}  // namespace tuff::spirv
