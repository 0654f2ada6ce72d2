#include "conformance/support/robustness.h"

namespace tuff::client {
namespace {

DeviceOptions allowingNull(Mode mode) {
  DeviceOptions options = deviceWith(mode);
  options.robustness.nullDescriptor = true;
  return options;
}

}  // namespace

TEST_CASE("a null buffer reads as zero, has no length and ignores writes, in every mode") {
  const TestDevice device(allowingNull(GENERATE(Mode::Disabled, Mode::Robust, Mode::Robust2)));
  const IndexShape shape = GENERATE(IndexShape::Uniform, IndexShape::Affine, IndexShape::Varying);
  CHECK(
      evaluateAt(device, shape, consecutive(GENERATE(0, 1 << 20), 18), R"(
    layout(binding = 0) buffer Storage { uvec4 head; uint data[]; };
    layout(binding = 1) uniform Uniform { uvec4 uniforms[4096]; };
    layout(binding = 2) buffer Dynamic { uint moved[]; };)",
                 R"(
    data[index] = 5;
    result = 1 + atomicAdd(data[index], 5) + head.y + data[index + 1] + data.length() + uniforms[index].w + moved[index];)",
                 {storageBuffer(VK_NULL_HANDLE), uniformBuffer(VK_NULL_HANDLE), dynamic(storageBuffer(VK_NULL_HANDLE))},
                 {0}) == Words(18, 1));
}

TEST_CASE("every operation on a null image or texel buffer gives zero, alpha included, in every mode") {
  const TestDevice device(allowingNull(GENERATE(Mode::Disabled, Mode::Robust2)));
  const Sampler sampler = createSampler(device, {.filter = VK_FILTER_LINEAR,
                                                 .addressMode = VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_BORDER,
                                                 .borderColor = VK_BORDER_COLOR_FLOAT_OPAQUE_WHITE});
  const char* const expressions[] = {
      "textureLod(sampled, vec2(index), 1)",
      "textureGather(sampled, vec2(index), 3)",
      "texelFetch(sampled, ivec2(index), index)",
      "textureSize(sampled, index), textureQueryLevels(sampled), 0",
      "imageLoad(colors, ivec2(index))",
      "imageSize(counters), imageAtomicAdd(counters, ivec2(index), 1), 0",
      "texelFetch(uniformTexels, index)",
      "imageLoad(storageTexels, index)",
      "textureSize(uniformTexels), imageSize(storageTexels), 0, 0",
  };
  for (const std::string expression : expressions) {
    CAPTURE(expression);
    CHECK(evaluateAt(
              device, IndexShape::Varying, {0, 1, 100000, -1}, R"(
      layout(binding = 0) uniform sampler2D sampled;
      layout(binding = 1, rgba8) uniform image2D colors;
      layout(binding = 2, r32ui) uniform uimage2D counters;
      layout(binding = 3) uniform samplerBuffer uniformTexels;
      layout(binding = 4, rgba32f) uniform imageBuffer storageTexels;)",
              "imageStore(colors, ivec2(index), vec4(1)); imageStore(storageTexels, index, vec4(1));"
              "result = uint(vec4(" +
                  expression + ") == vec4(0));",
              {combinedSampler(VK_NULL_HANDLE, sampler), storageImage(VK_NULL_HANDLE), storageImage(VK_NULL_HANDLE),
               uniformTexelBuffer(VK_NULL_HANDLE), storageTexelBuffer(VK_NULL_HANDLE)}) == Words(4, 1));
  }
}

TEST_CASE("null and real descriptors mix in one batch") {
  const TestDevice device(allowingNull(GENERATE(Mode::Disabled, Mode::Robust2)));
  const Buffer results(device, Words(4));
  const Buffer real(device, Words{7});
  const Image image(device, {.format = VK_FORMAT_R32_UINT});
  image.write(Words{30});
  const DescriptorSet set = DescriptorSet::unwritten(device, {{{VK_DESCRIPTOR_TYPE_STORAGE_BUFFER},
                                                               {VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, 2},
                                                               {VK_DESCRIPTOR_TYPE_STORAGE_IMAGE, 2}}});
  set.write(0, storageBuffer(results));
  for (const uint32_t element : {0, 1}) {
    set.write(1, storageBuffer(real), element);
    set.write(2, storageImage(image.view()), element);
  }
  set.write(1, storageBuffer(VK_NULL_HANDLE));
  set.write(2, storageImage(VK_NULL_HANDLE));
  runComputeWith(device, R"(
    #extension GL_EXT_nonuniform_qualifier : require
    layout(local_size_x = 4) in;
    layout(binding = 0) buffer Results { uint results[]; };
    layout(binding = 1) buffer Data { uint value; } buffers[2];
    layout(binding = 2, r32ui) uniform uimage2D images[2];
    void main() {
      uint i = gl_LocalInvocationIndex;
      results[i] = buffers[nonuniformEXT(i % 2)].value + imageLoad(images[nonuniformEXT(i / 2)], ivec2(0)).r;
    })",
                 set);
  CHECK(results.read() == Words{0, 7, 30, 37});
}

}  // namespace tuff::client
