#include "conformance/support/robustness.h"

namespace tuff::client {
namespace {

constexpr const char* kMutable = VK_EXT_MUTABLE_DESCRIPTOR_TYPE_EXTENSION_NAME;
constexpr const char* kLayerWantsOneType = "the layer takes a mutable binding to have one type in all its elements";

// One binding, seen as each type that it may hold.
constexpr const char* kReadsEachType = R"(
  #extension GL_EXT_samplerless_texture_functions : require
  layout(binding = 0) buffer Results { uint results[6]; };
  layout(binding = 1) buffer Storage { uvec4 data[]; } storages[6];
  layout(binding = 1) uniform Uniform { uvec4 data[2]; } uniforms[6];
  layout(binding = 1, r32ui) uniform uimageBuffer storageTexels[6];
  layout(binding = 1) uniform utextureBuffer uniformTexels[6];
  layout(binding = 1, r32ui) uniform uimage2DArray storageImages[6];
  layout(binding = 1) uniform utexture2DArray sampledImages[6];
  layout(constant_id = 0) const int kAt = 0;
  void main() {
    results = uint[](storages[0].data[kAt].x, uniforms[1].data[kAt].x, imageLoad(storageTexels[2], 4 * kAt).r,
                     texelFetch(uniformTexels[3], 4 * kAt).r, imageLoad(storageImages[4], ivec3(0, 0, kAt)).r,
                     texelFetch(sampledImages[5], ivec3(0, 0, kAt), 0).r);
  })";

// Each descriptor covers the start of its resource. kAt = 0 reads 1 there, and kAt = 1 goes past it to a 2.
struct Resources {
  explicit Resources(const Device& owner)
      : device(owner),
        results(owner, Words(6)),
        buffer(owner, Words{1, 1, 1, 1, 2, 2, 2, 2}),
        texels(buffer.createView(VK_FORMAT_R32_UINT, 0, 16)),
        image(owner, {.format = VK_FORMAT_R32_UINT, .layers = 2, .type = VK_IMAGE_VIEW_TYPE_2D_ARRAY}),
        layer(image.createView({.layers = 1})),
        eachType{storageBuffer(buffer, 0, 16), uniformBuffer(buffer, 0, 16), storageTexelBuffer(texels),
                 uniformTexelBuffer(texels),   storageImage(layer),          sampledImage(layer)} {
    image.write(Words{1, 2});
  }

  // Element n holds eachType[(n + rotation) % 6].
  DescriptorSet set(uint32_t rotation = 0) const {
    const auto types = tabulate<VkDescriptorType>(6, [&](uint32_t i) { return eachType[i].type; });
    DescriptorSet result = DescriptorSet::unwritten(
        device, {{{VK_DESCRIPTOR_TYPE_STORAGE_BUFFER}, {VK_DESCRIPTOR_TYPE_MUTABLE_EXT, 6, 0, types}}});
    result.write(0, storageBuffer(results));
    for (uint32_t n = 0; n < 6; ++n) result.write(1, eachType[(n + rotation) % 6], n);
    return result;
  }

  Words read(const DescriptorSet& from, uint32_t at = 0, const void* stageNext = nullptr) const {
    runComputeWith(device, Shader(kReadsEachType).withConstants({at}).withNext(stageNext), from);
    return results.read();
  }

  const Device& device;
  Buffer results;
  Buffer buffer;
  Owned<VkBufferView> texels;
  Image image;
  Owned<VkImageView> layer;
  std::vector<Descriptor> eachType;
};

}  // namespace

TEST_CASE("a mutable descriptor holds the type that was written last, under either name of the extension") {
  const TestDevice device(
      {.extensions = {GENERATE(as<const char*>(), kMutable, VK_VALVE_MUTABLE_DESCRIPTOR_TYPE_EXTENSION_NAME)}},
      {.offBecause = kLayerWantsOneType});
  const Resources resources(device);
  const DescriptorSet set = resources.set(3);
  for (uint32_t n = 0; n < 6; ++n) set.write(1, resources.eachType[n], n);
  CHECK(resources.read(set) == Words(6, 1));
}

TEST_CASE("a copy gives each mutable descriptor its source's type") {
  const TestDevice device({.extensions = {kMutable}}, {.offBecause = kLayerWantsOneType});
  const Resources resources(device);
  const DescriptorSet source = resources.set();
  const DescriptorSet target = resources.set(2);
  const VkCopyDescriptorSet copy{VK_STRUCTURE_TYPE_COPY_DESCRIPTOR_SET, nullptr, source, 1, 0, target, 1, 0, 6};
  vkUpdateDescriptorSets(device, 0, nullptr, 1, &copy);
  CHECK(resources.read(target) == Words(6, 1));
}

TEST_CASE("a mutable descriptor gets the mode of the type that it holds") {
  const TestDevice device({.extensions = {kMutable, VK_EXT_PIPELINE_ROBUSTNESS_EXTENSION_NAME}},
                          {.offBecause = kLayerWantsOneType});
  const Resources resources(device);
  const auto [modes, expected] = GENERATE(table<Modes, Words>({
      {{.storage = Mode::Robust2}, {0, 2, 0, 2, 2, 2}},
      {{.uniform = Mode::Robust2}, {2, 0, 2, 0, 2, 2}},
      {{.images = Mode::Robust2}, {2, 2, 2, 2, 0, 0}},
  }));
  const auto robustness = robustnessInfo(modes);
  CHECK(resources.read(resources.set(), 1, &robustness) == expected);
}

TEST_CASE("a null mutable descriptor reads as null, whichever type the shader takes it for") {
  const TestDevice device({.robustness = {.nullDescriptor = true}, .extensions = {kMutable}},
                          {.offBecause = kLayerWantsOneType});
  const Resources resources(device);
  const DescriptorSet set = resources.set();
  const Descriptor null =
      GENERATE(storageBuffer(VK_NULL_HANDLE), sampledImage(VK_NULL_HANDLE), uniformTexelBuffer(VK_NULL_HANDLE));
  for (uint32_t n = 0; n < 6; ++n) set.write(1, null, n);
  CHECK(resources.read(set) == Words(6, 0));
}

}  // namespace tuff::client
