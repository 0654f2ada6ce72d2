// One terrain, from an ordinary texture and from sparse ones.

#include "tools/client/sparse.h"
#include "bench/workloads.h"
#include "bench/workloads/targets.h"

namespace tuff::bench {
namespace {

constexpr uint32_t kTextureSide = 2048;

void drawTerrain(Job& job, VkImageView texture, const std::string& lookUp) {
  const Image& picture = colorTarget(job, {1280, 720});
  job.commands().beginRendering({.colors = {&picture}});
  job.bindGraphics({.vertex = kFullScreenTriangle, .fragment = R"(
    #extension GL_ARB_sparse_texture2 : enable
    layout(location = 0) in vec2 uv;
    layout(location = 0) out vec4 color;
    layout(binding = 0) uniform sampler2D terrain;
    vec4 lookUp(vec2 place) {)" + lookUp + R"(}
    void main() {
      vec2 place = vec2(uv.x - 0.5, 0.3) / (uv.y + 0.2);
      color = 0.5 * (lookUp(place) + lookUp(place * mat2(2, 1, -1, 2)));
    })"},
                   {combinedSampler(texture, job.sampler({VK_FILTER_LINEAR, VK_SAMPLER_MIPMAP_MODE_LINEAR}))});
  job.commands().draw(3);
  job.commands().endRendering();
  job.setOutput(picture);
}

// Wholly resident.
const SparseImage& sparseTexture(Job& job) {
  VkPhysicalDeviceFeatures features;
  vkGetPhysicalDeviceFeatures(job.device().physicalDevice(), &features);
  require(features.sparseResidencyImage2D && features.shaderResourceResidency, "sparseResidencyImage2D");
  const Image& pattern = patternTexture(job, kTextureSide);
  const SparseImage& texture = job.keep(SparseImage(job.device(), pattern.options()));
  job.keep(texture.bindAll());
  for (uint32_t level = 0; level < pattern.options().levels; ++level) texture.write(pattern.read(level), level);
  return texture;
}

constexpr const char* kPlainLookUp = "return texture(terrain, place);";

void ordinary(Job& job) { drawTerrain(job, patternTexture(job, kTextureSide).view(), kPlainLookUp); }

void resident(Job& job) { drawTerrain(job, sparseTexture(job).view(), kPlainLookUp); }

// A quarter of the finest level is missing, and the shader falls back to a coarser one there.
void streamed(Job& job) {
  const SparseImage& texture = sparseTexture(job);
  const VkExtent3D shape = texture.requirements().formatProperties.imageGranularity;
  for (uint32_t y = 0; y < kTextureSide / shape.height; y += 2) {
    for (uint32_t x = 0; x < kTextureSide / shape.width; x += 2)
      texture.bind({static_cast<int32_t>(x), static_cast<int32_t>(y), 0}, {});
  }
  drawTerrain(job, texture.view(), R"(
    vec4 texel;
    return sparseTexelsResidentARB(sparseTextureARB(terrain, place, texel)) ? texel : textureLod(terrain, place, 1);)");
}

constexpr Workload kWorkloads[] = {
    {"patterns/terrain_ordinary", ordinary, kSimilarPictures},
    {"patterns/terrain_sparse", resident, kSimilarPictures},
    {"patterns/terrain_streamed", streamed, kSimilarPictures},
};

}  // namespace

std::span<const Workload> sparseWorkloads() { return kWorkloads; }

}  // namespace tuff::bench
