// Small pictures, compared as text so that a failure shows its shape.
#pragma once

#include <initializer_list>
#include <string>

#include "tools/client/commands.h"

namespace tuff::client {

// Texels of VK_FORMAT_R8G8B8A8_UNORM.
constexpr uint32_t rgba(uint32_t r, uint32_t g, uint32_t b, uint32_t a = 255) { return r | g << 8 | b << 16 | a << 24; }
inline constexpr uint32_t kRed = rgba(255, 0, 0);
inline constexpr uint32_t kGreen = rgba(0, 255, 0);
inline constexpr uint32_t kBlue = rgba(0, 0, 255);
inline constexpr uint32_t kWhite = rgba(255, 255, 255);

// A fragment shader that writes the colour that it is given.
inline constexpr const char* kPassColor = R"(
  layout(location = 0) in vec4 shade;
  layout(location = 0) out vec4 color;
  void main() { color = shade; })";

// One letter a texel of an RGBA8 image, whatever its alpha: R, G, B, C, M, Y and W for the pure colours, a dot for
// black, and a question mark for the rest.
std::string picture(const Image& image);

// Joins rows as picture() does.
std::string rows(std::initializer_list<const char*> lines);

// Renders to `target` with a new pipeline, which is bound when `record` is called.
void render(const Device& device, const Rendering& target, GraphicsOptions options,
            const std::function<void(Commands&)>& record, const std::vector<Descriptor>& descriptors = {});

// Runs a fragment shader on every pixel of `target`. Location 0 is a vec2 that runs from 0 to 1.
void shade(const Device& device, const Image& target, const Shader& fragment,
           const std::vector<Descriptor>& descriptors = {});

// A vertex whose x and y are in pixels. Its clip coordinates are what gives that place and `depth` after division by w.
struct Corner {
  float x;
  float y;
  uint32_t color = kWhite;
  float depth = 0;
  float w = 1;
};
using Corners = std::vector<Corner>;

// Two counter-clockwise triangles.
Corners rectangle(float left, float top, float right, float bottom, uint32_t color = kWhite, float depth = 0);
Corners operator+(Corners first, const Corners& second);

// Draws `corners`, or has `record` draw them. The vertex shader has the position and the colour at locations 0 and 1,
// and the fragment shader has the colour at location 0. Unless `options` has others, both just pass them on.
void paint(const Device& device, const Rendering& target, const Corners& corners, GraphicsOptions options = {},
           const std::function<void(Commands&)>& record = {});

// The picture() of what paint() draws on a new image.
std::string painted(const Device& device, VkExtent2D size, const Corners& corners, const GraphicsOptions& options = {},
                    const std::function<void(Commands&)>& record = {});

}  // namespace tuff::client
