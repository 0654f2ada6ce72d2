#pragma once

#include "tools/client/commands.h"

namespace tuff::sample {

// The radiance image has this many texels along each side of a pixel.
inline constexpr uint32_t kSupersampling = 2;

// Adds bloom, maps the tones and resolves, in compute shaders. The result is sRGB bytes.
client::Image postProcess(const client::Device& device, const client::Image& radiance);

}  // namespace tuff::sample
