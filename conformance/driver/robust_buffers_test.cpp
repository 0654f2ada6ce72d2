#include "conformance/support/robustness.h"

namespace tuff::client {
namespace {

// Each descriptor starts this far into its buffer, so there is memory on both sides of its range.
constexpr uint32_t kOffset = 256;
constexpr uint32_t kWords = 256;

// Word n of the descriptor's range holds 100 + n, and so on past both ends.
Words numbered() {
  return tabulate(kWords, [](uint32_t i) { return 100 + i - kOffset / 4; });
}

// f(index) for each index inside [0, count), and zero for the rest.
template <typename Function>
Words insideOrZero(const std::vector<int32_t>& indices, int32_t count, Function f) {
  return tabulate(indices.size(),
                  [&](uint32_t i) { return indices[i] >= 0 && indices[i] < count ? f(indices[i]) : 0; });
}

uint32_t wordAt(int32_t index) { return 100 + index; }

struct Kind {
  const char* name;
  Descriptor (*describe)(VkBuffer, VkDeviceSize, VkDeviceSize);
};
constexpr Kind kStorage{"buffer", storageBuffer};
constexpr Kind kUniform{"uniform", uniformBuffer};

// Declares `type data[]`, tightly packed.
std::string block(const Kind& kind, const std::string& type = "uint") {
  return "#extension GL_EXT_scalar_block_layout : require\n"
         "#extension GL_EXT_shader_8bit_storage : require\n"
         "layout(binding = 0, scalar) " +
         std::string(kind.name) + " Data { " + type +
         (kind.describe == storageBuffer ? " data[]; };" : " data[1024]; };");
}

// What each test runs with: every robust mode, and every shape of address.
struct Variant {
  Mode mode;
  IndexShape shape;
};

auto variants() {
  std::vector<Variant> all;
  for (const Mode mode : {Mode::Robust, Mode::Robust2}) {
    for (const IndexShape shape : {IndexShape::Uniform, IndexShape::Affine, IndexShape::Varying})
      all.push_back({mode, shape});
  }
  return Catch::Generators::from_range(all);
}

}  // namespace

TEST_CASE("a buffer read gives the data from the range's first word to its last, and zero outside") {
  const Variant variant = GENERATE(variants());
  const Kind kind = GENERATE(kStorage, kUniform);
  CAPTURE(variant.mode, variant.shape, kind.name);
  const TestDevice device(deviceWith(variant.mode));
  const Buffer buffer(device, numbered());
  for (const int32_t count : {15, 16, 33}) {
    const auto indices = consecutive(count == 16 ? 0 : -2, 37);
    CHECK(evaluateAt(device, variant.shape, indices, block(kind), "result = data[index];",
                     {kind.describe(buffer, kOffset, count * 4)}) == insideOrZero(indices, count, wordAt));
  }
}

TEST_CASE("a range is exact to the byte") {
  const Variant variant = GENERATE(variants());
  const Kind kind = GENERATE(kStorage, kUniform);
  CAPTURE(variant.mode, variant.shape, kind.name);
  const TestDevice device(deviceWith(variant.mode));
  const Buffer buffer(device, std::vector<uint8_t>(1024, 7));
  const auto indices = consecutive(-1, 8);
  CHECK(evaluateAt(device, variant.shape, indices, block(kind, "uint8_t"), "result = uint(data[index]);",
                   {kind.describe(buffer, kOffset, 5)}) == Words{0, 7, 7, 7, 7, 7, 0, 0});
  CHECK(evaluateAt(device, variant.shape, {0, 1}, block(kind), "result = data[index];",
                   {kind.describe(buffer, kOffset, 7)}) == Words{0x07070707, 0});
}

TEST_CASE("a vector that ends outside the range is outside as a whole") {
  const Variant variant = GENERATE(variants());
  CAPTURE(variant.mode, variant.shape);
  const TestDevice device(deviceWith(variant.mode));
  const Buffer buffer(device, numbered());
  CHECK(evaluateAt(device, variant.shape, {0, 1, 2}, block(kStorage, "uvec4"),
                   "uvec4 v = data[index]; result = v.x + v.w; data[index] = uvec4(1);",
                   {storageBuffer(buffer, kOffset, 16 + 15)}) == Words{100 + 103, 0, 0});
  Words expected = numbered();
  std::fill_n(&expected[kOffset / 4], 4, 1);
  CHECK(buffer.read() == expected);
}

TEST_CASE("stores and atomics outside the range are dropped") {
  const Variant variant = GENERATE(variants());
  const std::string statement =
      GENERATE("data[index] = 7;", "atomicMin(data[index], 7);", "atomicExchange(data[index], 7);");
  CAPTURE(variant.mode, variant.shape, statement);
  const TestDevice device(deviceWith(variant.mode));
  const Buffer buffer(device, numbered());
  evaluateAt(device, variant.shape, consecutive(-3, 37), block(kStorage), statement,
             {storageBuffer(buffer, kOffset, 19 * 4)});
  Words expected = numbered();
  std::fill_n(&expected[kOffset / 4], 19, 7);
  CHECK(buffer.read() == expected);
}

TEST_CASE("negative indices, and indices whose offsets wrap, are outside") {
  const Variant variant = GENERATE(variants());
  CAPTURE(variant.mode, variant.shape);
  const TestDevice device(deviceWith(variant.mode));
  const Buffer buffer(device, numbered());
  std::vector<std::vector<int32_t>> lists{kWildIndices};
  if (variant.shape == IndexShape::Affine)
    lists = {consecutive(INT32_MAX - 5, 20), consecutive((1 << 30) - 5, 20), consecutive(-20, 20)};
  for (const auto& indices : lists) {
    for (const std::string type : {"uint", "uvec4"}) {
      const std::string read = "result = uvec4(data[index]).x;";
      const std::string write = "data[index] = " + type + "(1);";
      CHECK(evaluateAt(device, variant.shape, indices, block(kUniform, type), read,
                       {uniformBuffer(buffer, kOffset, 64)}) == Words(indices.size()));
      CHECK(evaluateAt(device, variant.shape, indices, block(kStorage, type), read + write,
                       {storageBuffer(buffer, kOffset, 64)}) == Words(indices.size()));
    }
  }
  CHECK(buffer.read() == numbered());
}

TEST_CASE("an outer index that wraps is outside, whatever the inner index") {
  const TestDevice device(deviceWith(Mode::Robust2));
  const Buffer buffer(device, numbered());
  const IndexShape shape = GENERATE(IndexShape::Uniform, IndexShape::Varying);
  CHECK(evaluateAt(device, shape, kWildIndices, "layout(binding = 0) buffer Data { uint data[][4]; };",
                   "result = data[index][index & 3];",
                   {storageBuffer(buffer, kOffset, 64)}) == Words(kWildIndices.size()));
}

TEST_CASE("strided and descending batches are checked lane by lane") {
  const TestDevice device(deviceWith(Mode::Robust2));
  const Buffer buffer(device, numbered());
  const int32_t stride = GENERATE(2, 3, 4, -1);
  const int32_t first = stride < 0 ? 33 : -5;
  const auto reached = tabulate<int32_t>(37, [&](uint32_t i) { return first + i * stride; });
  CHECK(evaluateAt(device, IndexShape::Affine, consecutive(0, 37), block(kStorage),
                   "result = data[index * " + std::to_string(stride) + " + " + std::to_string(first) + "];",
                   {storageBuffer(buffer, kOffset, 30 * 4)}) == insideOrZero(reached, 30, wordAt));
}

TEST_CASE("a dynamic offset moves the range and keeps its size") {
  const Variant variant = GENERATE(variants());
  const Kind kind = GENERATE(kStorage, kUniform);
  CAPTURE(variant.mode, variant.shape, kind.name);
  const TestDevice device(deviceWith(variant.mode));
  const Buffer buffer(device, numbered());
  CHECK(evaluateAt(device, variant.shape, consecutive(-1, 5), block(kind), "result = data[index];",
                   {dynamic(kind.describe(buffer, 0, 12))}, {kOffset}) == Words{0, 100, 101, 102, 0});
}

TEST_CASE("a whole-size range ends with the buffer") {
  const TestDevice device(deviceWith(Mode::Robust2));
  const Buffer buffer(device, Words(kOffset / 4 + 3, 9));
  CHECK(evaluateAt(device, IndexShape::Affine, consecutive(-1, 5), block(kStorage), "result = data[index];",
                   {storageBuffer(buffer, kOffset)}) == Words{0, 9, 9, 9, 0});
}

TEST_CASE("a texel outside a buffer view reads as zero with its missing components filled, and is not written") {
  const Variant variant = GENERATE(variants());
  CAPTURE(variant.mode, variant.shape);
  const TestDevice device(deviceWith(variant.mode));
  const Buffer buffer(device, numbered());
  const Owned<VkBufferView> view = buffer.createView(VK_FORMAT_R32_UINT, kOffset, 3 * 4);
  std::vector<int32_t> indices = consecutive(-1, 5);
  if (variant.shape != IndexShape::Affine) indices.insert(indices.end(), kWildIndices.begin(), kWildIndices.end());
  const auto filled = [&](uint32_t i) { return 1000 + insideOrZero(indices, 3, wordAt)[i]; };
  CHECK(evaluateAt(device, variant.shape, indices, "layout(binding = 0) uniform usamplerBuffer texels;",
                   "uvec4 t = texelFetch(texels, index); result = t.r + 1000 * t.a;",
                   {uniformTexelBuffer(view)}) == tabulate(indices.size(), filled));
  CHECK(evaluateAt(device, variant.shape, indices, "layout(binding = 0, r32ui) uniform uimageBuffer texels;",
                   "uvec4 t = imageLoad(texels, index); result = t.r + 1000 * t.a;"
                   "imageStore(texels, index, uvec4(5)); imageAtomicAdd(texels, index, 2);",
                   {storageTexelBuffer(view)}) == tabulate(indices.size(), filled));
  Words expected = numbered();
  std::fill_n(&expected[kOffset / 4], 3, 7);
  CHECK(buffer.read() == expected);
}

TEST_CASE("an inline uniform block ends with its binding") {
  const TestDevice device(deviceWith(GENERATE(Mode::Robust, Mode::Robust2)));
  const Buffer results(device, Words(4));
  const DescriptorSet set = DescriptorSet::unwritten(
      device, {{{VK_DESCRIPTOR_TYPE_INLINE_UNIFORM_BLOCK, 8}, {VK_DESCRIPTOR_TYPE_STORAGE_BUFFER}}});
  const uint32_t contents[] = {5, 6};
  const VkWriteDescriptorSetInlineUniformBlock bytes{VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET_INLINE_UNIFORM_BLOCK,
                                                     nullptr, 8, contents};
  const VkWriteDescriptorSet write{VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET, &bytes, set, 0, 0, 8,
                                   VK_DESCRIPTOR_TYPE_INLINE_UNIFORM_BLOCK};
  vkUpdateDescriptorSets(device, 1, &write, 0, nullptr);
  set.write(1, storageBuffer(results));
  const Pipeline pipeline = Pipeline::compute(device, {.shader = block(kUniform) + R"(
    layout(binding = 1) buffer Results { uint results[]; };
    void main() { results[gl_WorkGroupID.x] = data[int(gl_WorkGroupID.x) - 1]; })",
                                                       .sets = {set.layout()}});
  run(device, [&](Commands& commands) {
    commands.bind(pipeline, {set});
    commands.dispatch(4);
  });
  CHECK(results.read() == Words{0, 5, 6, 0});
}

TEST_CASE("with robustness disabled, an access past the range but inside the buffer reaches the buffer") {
  const IndexShape shape = GENERATE(IndexShape::Uniform, IndexShape::Affine, IndexShape::Varying);
  const TestDevice device;
  const Buffer buffer(device, numbered());
  for (const Kind& kind : {kStorage, kUniform}) {
    CHECK(evaluateAt(device, shape, consecutive(1, 3), block(kind), "result = data[index];",
                     {kind.describe(buffer, kOffset, 8)}) == Words{101, 102, 103});
  }
  evaluateAt(device, shape, {2}, block(kStorage), "data[index] = 7;", {storageBuffer(buffer, kOffset, 8)});
  CHECK(buffer.read()[kOffset / 4 + 2] == 7);
}

TEST_CASE("the properties say that ranges are not rounded, and that the default is no robustness") {
  const TestDevice device;
  const auto second = device.properties<VkPhysicalDeviceRobustness2PropertiesEXT>(
      VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_ROBUSTNESS_2_PROPERTIES_EXT);
  CHECK(second.robustStorageBufferAccessSizeAlignment == 1);
  CHECK(second.robustUniformBufferAccessSizeAlignment == 1);
  const auto defaults = device.properties<VkPhysicalDevicePipelineRobustnessPropertiesEXT>(
      VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PIPELINE_ROBUSTNESS_PROPERTIES_EXT);
  CHECK(defaults.defaultRobustnessStorageBuffers == VK_PIPELINE_ROBUSTNESS_BUFFER_BEHAVIOR_DISABLED_EXT);
  CHECK(defaults.defaultRobustnessUniformBuffers == VK_PIPELINE_ROBUSTNESS_BUFFER_BEHAVIOR_DISABLED_EXT);
  CHECK(defaults.defaultRobustnessVertexInputs == VK_PIPELINE_ROBUSTNESS_BUFFER_BEHAVIOR_DISABLED_EXT);
  CHECK(defaults.defaultRobustnessImages == VK_PIPELINE_ROBUSTNESS_IMAGE_BEHAVIOR_DISABLED_EXT);
  CHECK(device.hasDeviceExtension("VK_KHR_robustness2"));
}

}  // namespace tuff::client
