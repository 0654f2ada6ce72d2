#include "conformance/support/canvas.h"

namespace tuff::client {
namespace {

struct ClipVertex {
  float position[4];
  uint32_t color;
};

constexpr const char* kPassVertex = R"(
  layout(location = 0) in vec4 position;
  layout(location = 1) in vec4 color;
  layout(location = 0) out vec4 shade;
  void main() { gl_Position = position; gl_PointSize = 1; shade = color; })";

char letterOf(uint32_t texel) {
  uint32_t index = 0;
  for (uint32_t channel = 0; channel < 3; ++channel) {
    const uint32_t value = texel >> channel * 8 & 0xff;
    if (value != 0 && value != 0xff) return '?';
    index |= (value & 1) << channel;
  }
  return ".RGYBMCW"[index];
}

}  // namespace

std::string picture(const Image& image) {
  const std::vector<uint32_t> texels = image.read();
  std::string text;
  for (size_t i = 0; i < texels.size(); ++i) {
    if (i % image.options().width == 0) text += '\n';
    text += letterOf(texels[i]);
  }
  return text;
}

std::string rows(std::initializer_list<const char*> lines) {
  std::string text;
  for (const char* line : lines) text.append("\n").append(line);
  return text;
}

void render(const Device& device, const Rendering& target, GraphicsOptions options,
            const std::function<void(Commands&)>& record, const std::vector<Descriptor>& descriptors) {
  options.colorFormats.clear();
  for (const Image* color : target.colors) {
    options.colorFormats.push_back(color->options().format);
    options.samples = color->options().samples;
  }
  if (target.depthStencil) {
    options.depthStencilFormat = target.depthStencil->options().format;
    options.samples = target.depthStencil->options().samples;
  }
  options.customize = [&target, customize = options.customize](GraphicsState& state) {
    state.rendering.viewMask = target.viewMask;
    if (customize) customize(state);
  };
  const DescriptorSet set(device, descriptors);
  options.sets = {set.layout()};
  const Pipeline pipeline = Pipeline::graphics(device, options);
  run(device, [&](Commands& commands) {
    commands.beginRendering(target);
    commands.bind(pipeline, {set});
    record(commands);
    commands.endRendering();
  });
}

void shade(const Device& device, const Image& target, const Shader& fragment,
           const std::vector<Descriptor>& descriptors) {
  render(
      device, {.colors = {&target}}, {.vertex = kFullScreenTriangle, .fragment = fragment},
      [](Commands& commands) { commands.draw(3); }, descriptors);
}

Corners rectangle(float left, float top, float right, float bottom, uint32_t color, float depth) {
  return {{left, top, color, depth},  {left, bottom, color, depth}, {right, top, color, depth},
          {right, top, color, depth}, {left, bottom, color, depth}, {right, bottom, color, depth}};
}

Corners operator+(Corners first, const Corners& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

void paint(const Device& device, const Rendering& target, const Corners& corners, GraphicsOptions options,
           const std::function<void(Commands&)>& record) {
  const VkExtent3D size = (target.colors.empty() ? target.depthStencil : target.colors.front())->extent();
  std::vector<ClipVertex> vertices;
  for (const auto& [x, y, color, depth, w] : corners) {
    vertices.push_back({{(2 * x / size.width - 1) * w, (2 * y / size.height - 1) * w, depth * w, w}, color});
  }
  const Buffer buffer(device, vertices);
  if (options.vertex.glsl.empty()) options.vertex = kPassVertex;
  if (options.fragment.glsl.empty() && !target.colors.empty()) options.fragment = kPassColor;
  options.vertexBindings = {{0, sizeof(ClipVertex)}};
  options.vertexAttributes = {{0, 0, VK_FORMAT_R32G32B32A32_SFLOAT},
                              {1, 0, VK_FORMAT_R8G8B8A8_UNORM, offsetof(ClipVertex, color)}};
  render(device, target, std::move(options), [&](Commands& commands) {
    commands.bindVertices(buffer);
    record ? record(commands) : commands.draw(countOf(corners));
  });
}

std::string painted(const Device& device, VkExtent2D size, const Corners& corners, const GraphicsOptions& options,
                    const std::function<void(Commands&)>& record) {
  const Image target(device, {.width = size.width, .height = size.height});
  paint(device, {.colors = {&target}}, corners, options, record);
  return picture(target);
}

}  // namespace tuff::client
