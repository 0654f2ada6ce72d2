#include "tools/sample/post_process.h"

#include "shader_sources.h"

namespace tuff::sample {
namespace {

using namespace client;

constexpr uint32_t kBloomLevels = 7;

VkExtent3D groupsFor(VkExtent3D size) { return {(size.width + 15) / 16, (size.height + 15) / 16, 1}; }

// Each level is the one above, blurred and halved.
void fillBloom(const Device& device, const Image& radiance, const Image& bloom, VkSampler sampler) {
  std::vector<Owned<VkImageView>> levels;
  std::vector<DescriptorSet> sets;
  for (uint32_t level = 0; level < kBloomLevels; ++level) {
    const VkImageView source = levels.empty() ? radiance.view() : levels.back();
    levels.push_back(bloom.createView({.baseLevel = level, .levels = 1}));
    sets.emplace_back(device, std::vector{combinedSampler(source, sampler), storageImage(levels.back())});
  }
  const Pipeline pipeline = Pipeline::compute(device, {.shader = glsl::bloom_comp, .sets = {sets[0].layout()}});
  run(device, [&](Commands& commands) {
    for (uint32_t level = 0; level < kBloomLevels; ++level) {
      const VkExtent3D groups = groupsFor(bloom.extent(level));
      commands.bind(pipeline, {sets[level]});
      commands.dispatch(groups.width, groups.height);
      commands.barrier();
    }
  });
}

}  // namespace

Image postProcess(const Device& device, const Image& radiance) {
  const ImageOptions& source = radiance.options();
  const Sampler sampler =
      createSampler(device, {.filter = VK_FILTER_LINEAR, .addressMode = VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE});
  const Image bloom(
      device,
      {.format = source.format, .width = source.width / 2, .height = source.height / 2, .levels = kBloomLevels});
  fillBloom(device, radiance, bloom, sampler);

  Image picture(device, {.width = source.width / kSupersampling, .height = source.height / kSupersampling});
  runCompute(
      device, Shader(glsl::tone_map_comp).withConstants({kSupersampling, kBloomLevels}),
      {combinedSampler(radiance.view(), sampler), combinedSampler(bloom.view(), sampler), storageImage(picture.view())},
      groupsFor(picture.extent()));
  return picture;
}

}  // namespace tuff::sample
