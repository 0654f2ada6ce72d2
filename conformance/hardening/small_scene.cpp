#include "conformance/hardening/small_scene.h"

#include "tools/client/commands.h"

namespace tuff::client {
namespace {

constexpr uint32_t kComputeShader[]{
#include "small_scene.comp.inc"
};
constexpr uint32_t kVertexShader[]{
#include "small_scene.vert.inc"
};
constexpr uint32_t kFragmentShader[]{
#include "small_scene.frag.inc"
};

Spirv moduleOf(std::span<const uint32_t> words) { return {words.begin(), words.end()}; }

}  // namespace

std::vector<uint32_t> drawSmallScene(const Device& device) {
  const Image texture(device, {.width = 32, .height = 32, .levels = 6});
  runCompute(device, moduleOf(kComputeShader), {storageImage(texture.createView({.levels = 1}))}, {4, 4, 1});

  const Sampler sampler =
      createSampler(device, {.filter = VK_FILTER_LINEAR, .mipmapMode = VK_SAMPLER_MIPMAP_MODE_LINEAR, .lodBias = 0.3F});
  const DescriptorSet set(device, {combinedSampler(texture.view(), sampler)});
  const Image target(device, {.width = 100, .height = 70});
  const Image depth(device, {.format = VK_FORMAT_D32_SFLOAT, .width = 100, .height = 70});
  const Pipeline pipeline =
      Pipeline::graphics(device, {.vertex = moduleOf(kVertexShader),
                                  .fragment = moduleOf(kFragmentShader),
                                  .sets = {set.layout()},
                                  .depthStencilFormat = VK_FORMAT_D32_SFLOAT,
                                  .depthTest = VK_COMPARE_OP_LESS,
                                  .blend = blending(VK_BLEND_FACTOR_SRC_ALPHA, VK_BLEND_FACTOR_ONE_MINUS_SRC_ALPHA)});
  run(device, [&](Commands& commands) {
    commands.generateMipmaps(texture);
    commands.barrier();
    commands.beginRendering({.colors = {&target}, .depthStencil = &depth, .clearColor = {{0.1F, 0.3F, 0.7F, 1}}});
    commands.bind(pipeline, {set});
    commands.draw(90);
    commands.endRendering();
  });
  return target.read();
}

}  // namespace tuff::client
