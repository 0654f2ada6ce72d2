#include "conformance/support/canvas.h"

namespace tuff::client {
namespace {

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

}  // namespace tuff::client
