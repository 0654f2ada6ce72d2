#include "conformance/support/driver.h"

namespace tuff::client {
namespace {

// No device needs a larger alignment for a buffer's offset.
constexpr uint32_t kStep = 256;

// The word at byte n * kStep holds n.
Buffer numberedSteps(const Device& device) {
  return {device, tabulate(8 * kStep / 4, [](uint32_t i) { return i * 4 / kStep; })};
}

// Runs one invocation that may write to `uvec4 result`, which is in set 0, before `sets`.
Words evaluateWith(const Device& device, const std::vector<const DescriptorSet*>& sets, const std::string& source,
                   const Words& dynamicOffsets = {}) {
  const Buffer result(device, Words(4));
  const DescriptorSet first(device, {storageBuffer(result)});
  ComputeOptions options{.shader = "layout(binding = 0) buffer Result { uvec4 result; };" + source,
                         .sets = {first.layout()}};
  std::vector<VkDescriptorSet> handles{first};
  for (const DescriptorSet* set : sets) {
    options.sets.push_back(set->layout());
    handles.push_back(*set);
  }
  const Pipeline pipeline = Pipeline::compute(device, options);
  run(device, [&](Commands& commands) {
    commands.bind(pipeline, handles, dynamicOffsets);
    commands.dispatch(1);
  });
  return result.read();
}

constexpr const char* kReadsTwoPairs = R"(
  layout(set = 1, binding = 0) buffer A { uint value; } a[2];
  layout(set = 1, binding = 1) buffer B { uint value; } b[2];
  void main() { result = uvec4(a[0].value, a[1].value, b[0].value, b[1].value); })";

// One write of four descriptors to the bindings of kReadsTwoPairs, which then reads 1, 2, 3 and 4.
DescriptorSet twoPairs(const Device& device, const Buffer& steps) {
  DescriptorSet set = DescriptorSet::unwritten(
      device, {{{VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, 2}, {VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, 2}}});
  const auto infos = tabulate<VkDescriptorBufferInfo>(
      4, [&](uint32_t i) { return VkDescriptorBufferInfo{steps, (i + 1) * kStep, 4}; });
  VkWriteDescriptorSet write = storageBuffer(steps).asWrite(set, 0);
  write.descriptorCount = 4;
  write.pBufferInfo = infos.data();
  vkUpdateDescriptorSets(device, 1, &write, 0, nullptr);
  return set;
}

}  // namespace

TEST_CASE("a write that is longer than its binding carries on into the next") {
  const TestDevice device;
  const Buffer steps = numberedSteps(device);
  const DescriptorSet set = twoPairs(device, steps);
  CHECK(evaluateWith(device, {&set}, kReadsTwoPairs) == Words{1, 2, 3, 4});
}

TEST_CASE("a copy takes descriptors from one set to other elements of another") {
  const TestDevice device;
  const Buffer steps = numberedSteps(device);
  const DescriptorSet source = twoPairs(device, steps);
  const DescriptorSet target = twoPairs(device, steps);
  const VkCopyDescriptorSet copy{VK_STRUCTURE_TYPE_COPY_DESCRIPTOR_SET, nullptr, source, 1, 0, target, 0, 1, 2};
  vkUpdateDescriptorSets(device, 0, nullptr, 1, &copy);
  CHECK(evaluateWith(device, {&target}, kReadsTwoPairs) == Words{1, 3, 4, 4});
}

TEST_CASE("a template takes its descriptors from the offsets and strides that it names") {
  const TestDevice device;
  const Buffer steps = numberedSteps(device);
  const DescriptorSet set = twoPairs(device, steps);
  const VkDescriptorBufferInfo data[] = {{}, {steps, 7 * kStep, 4}, {}, {steps, 5 * kStep, 4}};
  const VkDescriptorUpdateTemplateEntry entry{
      0, 1, 2, VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, sizeof data[0], 2 * sizeof data[0]};
  const Owned<VkDescriptorUpdateTemplate> update(device, vkCreateDescriptorUpdateTemplate,
                                                 vkDestroyDescriptorUpdateTemplate,
                                                 {.sType = VK_STRUCTURE_TYPE_DESCRIPTOR_UPDATE_TEMPLATE_CREATE_INFO,
                                                  .descriptorUpdateEntryCount = 1,
                                                  .pDescriptorUpdateEntries = &entry,
                                                  .descriptorSetLayout = set.layout()});
  vkUpdateDescriptorSetWithTemplate(device, set, update, data);
  CHECK(evaluateWith(device, {&set}, kReadsTwoPairs) == Words{1, 7, 5, 4});
}

TEST_CASE("dynamic offsets are taken in the order of sets and bindings, and add to the descriptors' own") {
  const TestDevice device;
  const Buffer steps = numberedSteps(device);
  const DescriptorSet first(device, {dynamic(storageBuffer(steps, kStep, 4)), uniformBuffer(steps, kStep, 16),
                                     dynamic(uniformBuffer(steps, 0, 16))});
  const DescriptorSet second(device, {dynamic(uniformBuffer(steps, 2 * kStep, 16))});
  CHECK(evaluateWith(device, {&first, &second}, R"(
    layout(set = 1, binding = 0) buffer A { uint a; };
    layout(set = 1, binding = 1) uniform B { uint b; };
    layout(set = 1, binding = 2) uniform C { uint c; };
    layout(set = 2, binding = 0) uniform D { uint d; };
    void main() { result = uvec4(a, b, c, d); })",
                     {2 * kStep, 4 * kStep, 5 * kStep}) == Words{3, 1, 4, 7});
}

TEST_CASE("an image is sampled with a separate sampler, written or immutable") {
  const TestDevice device;
  const Image image(device, {.format = VK_FORMAT_R32_UINT, .width = 2});
  image.write(Words{10, 20});
  const Sampler repeating = createSampler(device);
  const Sampler clamping = createSampler(device, {.addressMode = VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE});
  const DescriptorSet set = DescriptorSet::unwritten(
      device, {{{VK_DESCRIPTOR_TYPE_SAMPLED_IMAGE},
                {VK_DESCRIPTOR_TYPE_SAMPLER},
                {.type = VK_DESCRIPTOR_TYPE_SAMPLER, .immutableSamplers = clamping.address()},
                {.type = VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER, .immutableSamplers = clamping.address()}}});
  set.write(0, sampledImage(image.view()));
  set.write(1, separateSampler(repeating));
  set.write(3, combinedSampler(image.view(), repeating));
  CHECK(evaluateWith(device, {&set}, R"(
    layout(set = 1, binding = 0) uniform utexture2D image;
    layout(set = 1, binding = 1) uniform sampler written;
    layout(set = 1, binding = 2) uniform sampler immutable;
    layout(set = 1, binding = 3) uniform usampler2D combined;
    void main() {
      vec2 uv = vec2(1.25, 0.5);
      result.xyz = uvec3(texture(usampler2D(image, written), uv).r, texture(usampler2D(image, immutable), uv).r,
                         texture(combined, uv).r);
    })") == Words{10, 20, 20, 0});
}

TEST_CASE("a texel buffer is read and written in its view's format, from its view's offset") {
  const TestDevice device;
  const Buffer steps = numberedSteps(device);
  const Owned<VkBufferView> bytes = steps.createView(VK_FORMAT_R8G8B8A8_UINT, 3 * kStep, 40);
  const Owned<VkBufferView> words = steps.createView(VK_FORMAT_R32_UINT, kStep);
  const DescriptorSet set(device, {uniformTexelBuffer(bytes), storageTexelBuffer(words)});
  CHECK(evaluateWith(device, {&set}, R"(
    layout(set = 1, binding = 0) uniform usamplerBuffer bytes;
    layout(set = 1, binding = 1, r32ui) uniform uimageBuffer words;
    void main() {
      result = uvec4(texelFetch(bytes, 9).rg, textureSize(bytes), imageSize(words));
      imageStore(words, 2, uvec4(99));
    })") == Words{3, 0, 10, 7 * kStep / 4});
  CHECK(steps.read()[kStep / 4 + 2] == 99);
}

TEST_CASE("each dispatch uses the set that was bound when it was recorded") {
  const TestDevice device;
  const Buffer steps = numberedSteps(device);
  const DescriptorSet set(device, {dynamic(storageBuffer(steps, 0, 4))});
  const Pipeline pipeline = Pipeline::compute(
      device,
      {.shader = "layout(binding = 0) buffer A { uint a; }; void main() { a += 100; }", .sets = {set.layout()}});
  run(device, [&](Commands& commands) {
    for (const uint32_t offset : {kStep, 3 * kStep}) {
      commands.bind(pipeline, {set}, {offset});
      commands.dispatch(1);
    }
  });
  CHECK(tabulate(4, [&](uint32_t i) { return steps.mapped()[i * kStep / 4]; }) == Words{0, 101, 2, 103});
}

TEST_CASE("a pool's sets can be freed or reset, and allocated again") {
  const TestDevice device;
  const auto layout = createSetLayout(device, {{VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, 4}});
  const VkDescriptorPoolSize size{VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, 4};
  const Owned<VkDescriptorPool> pool(device, vkCreateDescriptorPool, vkDestroyDescriptorPool,
                                     {VK_STRUCTURE_TYPE_DESCRIPTOR_POOL_CREATE_INFO, nullptr,
                                      VK_DESCRIPTOR_POOL_CREATE_FREE_DESCRIPTOR_SET_BIT, 1, 1, &size});
  const VkDescriptorSetAllocateInfo info{VK_STRUCTURE_TYPE_DESCRIPTOR_SET_ALLOCATE_INFO, nullptr, pool, 1,
                                         layout.address()};
  for (int round = 0; round < 10; ++round) {
    VkDescriptorSet set = VK_NULL_HANDLE;
    REQUIRE(vkAllocateDescriptorSets(device, &info, &set) == VK_SUCCESS);
    check(round % 2 ? vkFreeDescriptorSets(device, pool, 1, &set) : vkResetDescriptorPool(device, pool, 0));
  }
}

}  // namespace tuff::client
