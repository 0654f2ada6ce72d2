// Conversions between a storage image's texels and a shader's values, as inline code made from the format's row.
#pragma once

#include "base/format.h"
#include "shader_jit/ir/builder.h"

namespace tuff::ir {

// Whether the functions below can convert between this format and components of this type.
bool canConvert(const Format& format, Type type);

// A texel is loaded and stored as one or more of these.
Type wordTypeOf(const Format& format);

// Four components, with those that the format lacks taken from (0, 0, 0, 1).
Values decodeTexel(const Format& format, const Values& words, Type type);

Values encodeTexel(const Format& format, const Values& components);

}  // namespace tuff::ir
