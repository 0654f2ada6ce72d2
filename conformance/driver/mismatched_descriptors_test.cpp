// Descriptors that are read as what they are not. That is invalid, and Direct3D games do it.
#include "conformance/support/robustness.h"

namespace tuff::client {
namespace {

// What a descriptor is taken for. One that holds the same kind works, even across sampled and storage.
enum Kind : uint8_t { kBuffer, kTexelBuffer, kLine, kFlat, kCube, kVolume, kSampler, kUnwritten, kKindCount };

struct Use {
  Kind kind;
  const char* declaration;
  const char* expression;  // Of the descriptor `it`.
};

constexpr uint32_t kStored = 7;

// Each gives something other than zero where the descriptor is of its kind.
constexpr Use kUses[] = {
    {kBuffer, ") uniform U { uint word; }", "it.word"},
    {kBuffer, ") buffer B { uint words[]; }", "it.words[0] + it.words.length() + atomicAdd(it.words[1], 1)"},
    {kTexelBuffer, ") uniform utextureBuffer", "texelFetch(it, 0).r + textureSize(it)"},
    {kTexelBuffer, ", r32ui) uniform uimageBuffer",
     "(imageStore(it, 1, uvec4(9)), imageLoad(it, 0).r + imageAtomicAdd(it, 2, 1))"},
    {kLine, ") uniform utexture1D", "textureLod(usampler1D(it, good), 0.5, 0).r + texelFetch(it, 0, 0).r"},
    {kFlat, ") uniform utexture2D", "textureLod(usampler2D(it, good), vec2(0.5), 0).r + textureSize(it, 0).x"},
    {kFlat, ") uniform utexture2DArray",
     "textureGather(usampler2DArray(it, good), vec3(0.5)).r + textureQueryLevels(it)"},
    {kFlat, ", r32ui) uniform uimage2D", "(imageStore(it, ivec2(0), uvec4(9)), imageAtomicAdd(it, ivec2(0), 1))"},
    {kCube, ") uniform utextureCube", "textureLod(usamplerCube(it, good), vec3(1), 0).r"},
    {kVolume, ", r32ui) uniform uimage3D", "imageLoad(it, ivec3(0)).r + imageSize(it).z"},
    {kSampler, ") uniform sampler", "textureLod(usampler2D(goodImage, it), vec2(0.5), 0).r"},
};

// Element n of the heap is used by invocation n, or by the whole of workgroup n.
std::string shaderFor(const Use& use, bool uniform) {
  return std::string(R"(
    #extension GL_EXT_nonuniform_qualifier : require
    #extension GL_EXT_samplerless_texture_functions : require
    layout(local_size_x = 8) in;
    layout(binding = 0) buffer Results { uint results[]; };
    layout(binding = 1) uniform sampler good;
    layout(binding = 2) uniform utexture2D goodImage;
    layout(binding = 3)") +
         use.declaration + " heap[];\n" +
         (uniform ? "#define n gl_WorkGroupID.x\n#define it heap[n]\n"
                  : "#define n gl_LocalInvocationID.x\n#define it heap[nonuniformEXT(n)]\n") +
         "void main() { results[n] = " + use.expression + "; }";
}

Image filled(const Device& device, VkImageViewType type) {
  Image image(device,
              {.format = VK_FORMAT_R32_UINT, .layers = type == VK_IMAGE_VIEW_TYPE_CUBE ? 6U : 1U, .type = type});
  image.write(Words(image.options().layers, kStored));
  return image;
}

const Validation kInvalid{.offBecause = "the descriptors are wrong on purpose"};

}  // namespace

TEST_CASE("with robustness on, a mutable descriptor of another kind reads zero and drops writes") {
  const TestDevice device(
      deviceWith(GENERATE(Mode::Robust, Mode::Robust2), {VK_EXT_MUTABLE_DESCRIPTOR_TYPE_EXTENSION_NAME}), kInvalid);
  const Sampler sampler = createSampler(device);
  const Image goodImage = filled(device, VK_IMAGE_VIEW_TYPE_2D);
  const std::vector types{VK_DESCRIPTOR_TYPE_SAMPLER,
                          VK_DESCRIPTOR_TYPE_SAMPLED_IMAGE,
                          VK_DESCRIPTOR_TYPE_STORAGE_IMAGE,
                          VK_DESCRIPTOR_TYPE_UNIFORM_TEXEL_BUFFER,
                          VK_DESCRIPTOR_TYPE_STORAGE_TEXEL_BUFFER,
                          VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER,
                          VK_DESCRIPTOR_TYPE_STORAGE_BUFFER};
  for (const Use& use : kUses) {
    for (const bool uniform : {true, false}) {
      INFO(use.expression << (uniform ? ", uniform" : ", not uniform"));
      const Buffer results(device, Words(kKindCount, 1));
      const Buffer buffer(device, Words(4, kStored));
      const Buffer texels(device, Words(4, kStored));
      const Owned<VkBufferView> texelView = texels.createView(VK_FORMAT_R32_UINT);
      const std::array images{filled(device, VK_IMAGE_VIEW_TYPE_1D), filled(device, VK_IMAGE_VIEW_TYPE_2D),
                              filled(device, VK_IMAGE_VIEW_TYPE_CUBE), filled(device, VK_IMAGE_VIEW_TYPE_3D)};
      const DescriptorSet set =
          DescriptorSet::unwritten(device, {{{VK_DESCRIPTOR_TYPE_STORAGE_BUFFER},
                                             {VK_DESCRIPTOR_TYPE_SAMPLER},
                                             {VK_DESCRIPTOR_TYPE_SAMPLED_IMAGE},
                                             {VK_DESCRIPTOR_TYPE_MUTABLE_EXT, kKindCount, 0, types}}});
      set.write(0, storageBuffer(results));
      set.write(1, separateSampler(sampler));
      set.write(2, sampledImage(goodImage.view()));
      set.write(3, storageBuffer(buffer), kBuffer);
      set.write(3, storageTexelBuffer(texelView), kTexelBuffer);
      for (uint32_t i = 0; i < images.size(); ++i) set.write(3, storageImage(images[i].view()), kLine + i);
      set.write(3, separateSampler(sampler), kSampler);
      runComputeWith(device, shaderFor(use, uniform), set, {uniform ? kKindCount : 1U, 1, 1});

      CHECK(tabulate(kKindCount, [&](uint32_t n) { return results.mapped()[n] != 0; }) ==
            tabulate(kKindCount, [&](uint32_t n) { return n == use.kind; }));
      if (use.kind != kBuffer) CHECK(buffer.read() == Words(4, kStored));
      if (use.kind != kTexelBuffer) CHECK(texels.read() == Words(4, kStored));
      for (uint32_t i = 0; i < images.size(); ++i) {
        if (use.kind != kLine + i) CHECK(images[i].read()[0] == kStored);
      }
    }
  }
}

TEST_CASE("sampling with an unwritten sampler reads zero") {
  const TestDevice device(deviceWith(Mode::Robust2), kInvalid);
  const Image image(device, {.format = GENERATE(VK_FORMAT_R8G8B8A8_UNORM, VK_FORMAT_R8G8B8A8_SNORM)});
  image.write(Words{0x7f7f7f7f});
  const Buffer results(device, Floats(4, 1));
  const DescriptorSet set = DescriptorSet::unwritten(
      device,
      {{{VK_DESCRIPTOR_TYPE_STORAGE_BUFFER}, {VK_DESCRIPTOR_TYPE_SAMPLED_IMAGE}, {VK_DESCRIPTOR_TYPE_SAMPLER}}});
  set.write(0, storageBuffer(results));
  set.write(1, sampledImage(image.view()));
  runComputeWith(device, R"(
    layout(binding = 0) buffer Results { vec4 result; };
    layout(binding = 1) uniform texture2D image;
    layout(binding = 2) uniform sampler unwritten;
    void main() { result = textureLod(sampler2D(image, unwritten), vec2(0), 0) + textureGather(sampler2D(image, unwritten), vec2(0)); })",
                 set);
  CHECK(results.read<float>() == Floats(4, 0));
}

TEST_CASE("writes and atomics are dropped where a mutable descriptor holds a compressed image") {
  const TestDevice device(deviceWith(Mode::Robust2, {VK_EXT_MUTABLE_DESCRIPTOR_TYPE_EXTENSION_NAME,
                                                     VK_EXT_SHADER_IMAGE_ATOMIC_INT64_EXTENSION_NAME}),
                          kInvalid);
  const Image image(device, {.format = VK_FORMAT_BC4_UNORM_BLOCK, .width = 4, .height = 4});
  image.write(Words(2, 0x3333));
  const Buffer results(device, Floats(1));
  const DescriptorSet set = DescriptorSet::unwritten(
      device,
      {{{VK_DESCRIPTOR_TYPE_STORAGE_BUFFER},
        {VK_DESCRIPTOR_TYPE_MUTABLE_EXT, 1, 0, {VK_DESCRIPTOR_TYPE_SAMPLED_IMAGE, VK_DESCRIPTOR_TYPE_STORAGE_IMAGE}}}});
  set.write(0, storageBuffer(results));
  set.write(1, sampledImage(image.view()));
  runComputeWith(device, R"(
    #extension GL_EXT_shader_explicit_arithmetic_types_int64 : require
    #extension GL_EXT_shader_image_int64 : require
    layout(binding = 1) writeonly uniform image2D floats;
    layout(binding = 1, r64ui) uniform u64image2D words;
    void main() { imageStore(floats, ivec2(0), vec4(1)); imageAtomicExchange(words, ivec2(0), ~0ul); })",
                 set);
  runCompute(device, R"(
    #extension GL_EXT_samplerless_texture_functions : require
    layout(binding = 0) buffer Results { float result; };
    layout(binding = 1) uniform texture2D image;
    void main() { result = texelFetch(image, ivec2(0), 0).r; })",
             {storageBuffer(results), sampledImage(image.view())});
  CHECK_THAT(results.read<float>()[0], within(1e-4, 0.2));
}

}  // namespace tuff::client
