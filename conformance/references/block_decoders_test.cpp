// Every compressed format, on random blocks of every mode, against astcenc and Mesa.
#include <GL/gl.h>

#include <cmath>
#include <random>
#include <set>

#include "conformance/references/reference_decoders.h"
#include "conformance/support/driver.h"

namespace tuff::client {
namespace {

using references::AstcProfile;
using references::Size;
using references::Texels;
using Bytes = std::vector<uint8_t>;
using Texel = Texels::value_type;

constexpr uint32_t kBlocksAcross = 64;
constexpr uint32_t kBlocks = kBlocksAcross * kBlocksAcross;

Bytes randomBlocks(uint32_t blockBytes, uint32_t seed) {
  std::mt19937 random(seed);
  return tabulate<uint8_t>(kBlocks * blockBytes, [&](uint32_t) { return random(); });
}

void setBits(uint8_t* block, uint32_t first, uint32_t count, uint32_t value) {
  for (uint32_t bit = first; bit < first + count; ++bit, value >>= 1)
    block[bit / 8] = (block[bit / 8] & ~(1U << bit % 8)) | (value & 1) << bit % 8;
}

// sRGB colours are encoded again, so that they can be compared as bytes.
Texels decodeWithTuff(const Device& device, const Bytes& blocks, VkFormat format, Size size, bool srgb) {
  static const Shader kFetch = compileGlsl(VK_SHADER_STAGE_COMPUTE_BIT, R"(
    layout(local_size_x = 4, local_size_y = 4) in;
    layout(constant_id = 0) const bool srgb = false;
    layout(binding = 0) uniform sampler2D blocks;
    layout(binding = 1) buffer Texels { vec4 texels[]; };
    void main() {
      ivec2 at = ivec2(gl_GlobalInvocationID);
      vec4 texel = texelFetch(blocks, at, 0);
      vec3 encoded = mix(1.055 * pow(texel.rgb, vec3(1 / 2.4)) - 0.055, 12.92 * texel.rgb,
                         lessThan(texel.rgb, vec3(0.0031308)));
      texels[at.y * textureSize(blocks, 0).x + at.x] = vec4(srgb ? encoded : texel.rgb, texel.a);
    })");
  const Image image(device, {.format = format, .width = size.width, .height = size.height});
  image.write(blocks);
  const Buffer texels(device, sizeof(Texel) * size.width * size.height);
  runCompute(device, kFetch.withConstants({srgb}),
             {combinedSampler(image.view(), createSampler(device)), storageBuffer(texels)},
             {size.width / 4, size.height / 4, 1});
  return texels.read<Texel>();
}

void checkAgreement(const Texels& tuff, const Texels& reference, float margin, Size footprint, const Bytes& blocks) {
  const auto agree = [margin](const Texel& a, const Texel& b) {
    return std::ranges::equal(a, b, [margin](float x, float y) { return std::abs(x - y) <= margin; });
  };
  const auto [ours, theirs] = std::ranges::mismatch(tuff, reference, agree);
  if (ours != tuff.end()) {
    const size_t x = (ours - tuff.begin()) % (kBlocksAcross * footprint.width);
    const size_t y = (ours - tuff.begin()) / (kBlocksAcross * footprint.width);
    const size_t index = y / footprint.height * kBlocksAcross + x / footprint.width;
    const size_t blockBytes = blocks.size() / kBlocks;
    const Words block(&blocks[index * blockBytes], &blocks[index * blockBytes] + blockBytes);
    CAPTURE(x % footprint.width, y % footprint.height, block);
    CHECK(*ours == *theirs);
  }
  // Pictures of a few colours, such as that of an error, would agree too easily.
  CHECK(std::set(reference.begin(), reference.begin() + 16 * kBlocks).size() > 250);
}

// The modes of the other formats follow from the order or the overflow of their endpoints, so chance reaches them all.
void spreadModes(Bytes& blocks, VkFormat format) {
  for (uint32_t index = 0; index < kBlocks; ++index) {
    if (format == VK_FORMAT_BC6H_UFLOAT_BLOCK || format == VK_FORMAT_BC6H_SFLOAT_BLOCK)
      setBits(&blocks[16 * index], 0, 5, index);
    // The mode is the number of zeros before the first one, and eight zeros are reserved.
    if (format == VK_FORMAT_BC7_UNORM_BLOCK || format == VK_FORMAT_BC7_SRGB_BLOCK)
      setBits(&blocks[16 * index], 0, index % 9 + 1, 1U << index % 9);
  }
}

TEST_CASE("BC, ETC2 and EAC blocks decode as Mesa decodes them") {
  constexpr float kExact = 0.05F / 255;
  // The specification gives BC1 to BC5 as real numbers. Tuff rounds those once, and Mesa truncates at each step.
  constexpr float kTruncated = 2.05F / 255;
  constexpr float kSignedTruncated = 2.05F / 127;
  constexpr float kElevenBits = 0.05F / 2047;
  struct Row {
    VkFormat format;
    GLenum glFormat;
    uint32_t blockBytes;
    float margin;
    bool srgb = false;  // Mesa gets the linear format, whose bytes are the same.
  };
  constexpr Row kRows[] = {
      {VK_FORMAT_BC1_RGB_UNORM_BLOCK, GL_COMPRESSED_RGB_S3TC_DXT1_EXT, 8, kTruncated},
      {VK_FORMAT_BC1_RGB_SRGB_BLOCK, GL_COMPRESSED_RGB_S3TC_DXT1_EXT, 8, kTruncated, true},
      {VK_FORMAT_BC1_RGBA_UNORM_BLOCK, GL_COMPRESSED_RGBA_S3TC_DXT1_EXT, 8, kTruncated},
      {VK_FORMAT_BC1_RGBA_SRGB_BLOCK, GL_COMPRESSED_RGBA_S3TC_DXT1_EXT, 8, kTruncated, true},
      {VK_FORMAT_BC2_UNORM_BLOCK, GL_COMPRESSED_RGBA_S3TC_DXT3_EXT, 16, kTruncated},
      {VK_FORMAT_BC2_SRGB_BLOCK, GL_COMPRESSED_RGBA_S3TC_DXT3_EXT, 16, kTruncated, true},
      {VK_FORMAT_BC3_UNORM_BLOCK, GL_COMPRESSED_RGBA_S3TC_DXT5_EXT, 16, kTruncated},
      {VK_FORMAT_BC3_SRGB_BLOCK, GL_COMPRESSED_RGBA_S3TC_DXT5_EXT, 16, kTruncated, true},
      {VK_FORMAT_BC4_UNORM_BLOCK, GL_COMPRESSED_RED_RGTC1, 8, kTruncated},
      {VK_FORMAT_BC4_SNORM_BLOCK, GL_COMPRESSED_SIGNED_RED_RGTC1, 8, kSignedTruncated},
      {VK_FORMAT_BC5_UNORM_BLOCK, GL_COMPRESSED_RG_RGTC2, 16, kTruncated},
      {VK_FORMAT_BC5_SNORM_BLOCK, GL_COMPRESSED_SIGNED_RG_RGTC2, 16, kSignedTruncated},
      {VK_FORMAT_BC6H_UFLOAT_BLOCK, GL_COMPRESSED_RGB_BPTC_UNSIGNED_FLOAT, 16, 0},
      {VK_FORMAT_BC6H_SFLOAT_BLOCK, GL_COMPRESSED_RGB_BPTC_SIGNED_FLOAT, 16, 0},
      {VK_FORMAT_BC7_UNORM_BLOCK, GL_COMPRESSED_RGBA_BPTC_UNORM, 16, kExact},
      {VK_FORMAT_BC7_SRGB_BLOCK, GL_COMPRESSED_RGBA_BPTC_UNORM, 16, kExact, true},
      {VK_FORMAT_ETC2_R8G8B8_UNORM_BLOCK, GL_COMPRESSED_RGB8_ETC2, 8, kExact},
      {VK_FORMAT_ETC2_R8G8B8_SRGB_BLOCK, GL_COMPRESSED_RGB8_ETC2, 8, kExact, true},
      {VK_FORMAT_ETC2_R8G8B8A1_UNORM_BLOCK, GL_COMPRESSED_RGB8_PUNCHTHROUGH_ALPHA1_ETC2, 8, kExact},
      {VK_FORMAT_ETC2_R8G8B8A1_SRGB_BLOCK, GL_COMPRESSED_RGB8_PUNCHTHROUGH_ALPHA1_ETC2, 8, kExact, true},
      {VK_FORMAT_ETC2_R8G8B8A8_UNORM_BLOCK, GL_COMPRESSED_RGBA8_ETC2_EAC, 16, kExact},
      {VK_FORMAT_ETC2_R8G8B8A8_SRGB_BLOCK, GL_COMPRESSED_RGBA8_ETC2_EAC, 16, kExact, true},
      {VK_FORMAT_EAC_R11_UNORM_BLOCK, GL_COMPRESSED_R11_EAC, 8, kElevenBits},
      {VK_FORMAT_EAC_R11_SNORM_BLOCK, GL_COMPRESSED_SIGNED_R11_EAC, 8, kElevenBits},
      {VK_FORMAT_EAC_R11G11_UNORM_BLOCK, GL_COMPRESSED_RG11_EAC, 16, kElevenBits},
      {VK_FORMAT_EAC_R11G11_SNORM_BLOCK, GL_COMPRESSED_SIGNED_RG11_EAC, 16, kElevenBits},
  };
  constexpr Size kSize{4 * kBlocksAcross, 4 * kBlocksAcross};
  const TestDevice device;
  for (const Row& row : kRows) {
    CAPTURE(row.format);
    Bytes blocks = randomBlocks(row.blockBytes, row.format);
    spreadModes(blocks, row.format);
    checkAgreement(decodeWithTuff(device, blocks, row.format, kSize, row.srgb),
                   references::decodeWithMesa(blocks, row.glFormat, kSize), row.margin, {4, 4}, blocks);
  }
}

// Each of the 2,048 block modes with endpoints that the LDR profile has, and then with any, or as a block of one
// colour.
Bytes astcBlocks(uint32_t seed) {
  constexpr uint32_t kLdrEndpointModes[] = {0, 1, 4, 5, 6, 8, 9, 10, 12, 13};
  constexpr uint32_t kVoidExtent = 0x1fc;
  Bytes blocks = randomBlocks(16, seed);
  for (uint32_t index = 0; index < kBlocks; ++index) {
    uint8_t* block = &blocks[16 * index];
    setBits(block, 0, 11, index / 2);
    if (index % 32 == 0) setBits(block, 0, 9, kVoidExtent);
    if (index % 2 == 0) continue;
    const uint32_t endpointMode = kLdrEndpointModes[block[8] % std::size(kLdrEndpointModes)];
    const bool isVoidExtent = index / 2 % 512 == kVoidExtent;
    const bool hasOnePartition = (block[1] >> 3 & 3) == 0;
    if (isVoidExtent) {
      setBits(block, 10, 22, ~0U);
      setBits(block, 32, 32, ~0U);
    } else if (hasOnePartition) {
      setBits(block, 13, 4, endpointMode);
    } else {
      setBits(block, 23, 6, endpointMode << 2);
    }
  }
  return blocks;
}

TEST_CASE("ASTC blocks decode as astcenc decodes them") {
  // In the order of VkFormat, where each has a UNORM format and then an sRGB one.
  constexpr Size kFootprints[] = {{4, 4}, {5, 4},  {5, 5},  {6, 5},  {6, 6},   {8, 5},   {8, 6},
                                  {8, 8}, {10, 5}, {10, 6}, {10, 8}, {10, 10}, {12, 10}, {12, 12}};
  // What astcenc gives for HDR endpoints, where the specification has the same magenta as for any other error.
  constexpr Texel kAstcencHdrError{255 / 256.F, 0, 255 / 256.F, 255 / 256.F};
  // astcenc passes an sRGB byte through a half float.
  constexpr float kSameByte = 0.25F / 255;
  const TestDevice device;
  for (uint32_t index = 0; index < 2 * std::size(kFootprints); ++index) {
    const auto format = static_cast<VkFormat>(VK_FORMAT_ASTC_4x4_UNORM_BLOCK + index);
    const Size footprint = kFootprints[index / 2];
    const Size size{footprint.width * kBlocksAcross, footprint.height * kBlocksAcross};
    const bool srgb = index % 2 != 0;
    CAPTURE(footprint.width, footprint.height, srgb);
    const Bytes blocks = astcBlocks(format);
    Texels reference =
        references::decodeWithAstcenc(blocks, footprint, size, srgb ? AstcProfile::Srgb : AstcProfile::Linear);
    for (Texel& texel : reference) {
      if (std::isnan(texel[0]) || texel == kAstcencHdrError) texel = {1, 0, 1, 1};
    }
    checkAgreement(decodeWithTuff(device, blocks, format, size, srgb), reference, srgb ? kSameByte : 0, footprint,
                   blocks);
  }
}

TEST_CASE("ASTC's HDR blocks decode as astcenc decodes them") {
  const TestDevice device;
  const auto [format, footprint] = GENERATE(table<VkFormat, Size>({{VK_FORMAT_ASTC_4x4_SFLOAT_BLOCK, Size{4, 4}},
                                                                   {VK_FORMAT_ASTC_8x6_SFLOAT_BLOCK, Size{8, 6}},
                                                                   {VK_FORMAT_ASTC_12x12_SFLOAT_BLOCK, Size{12, 12}}}));
  const Size size{footprint.width * kBlocksAcross, footprint.height * kBlocksAcross};
  constexpr uint32_t kHdrEndpointModes[] = {2, 3, 7, 7, 11, 11, 14, 15};
  Bytes blocks = randomBlocks(16, format);
  for (uint32_t index = 0; index < kBlocks; ++index) {
    // A 4x4 grid of two-bit weights. A quarter of the blocks keep their random partitions and modes.
    uint8_t* block = &blocks[16 * index];
    setBits(block, 0, 11, 0x042);
    if (index % 4 != 0) setBits(block, 11, 6, kHdrEndpointModes[index / 4 % std::size(kHdrEndpointModes)] << 2);
  }
  Texels reference = references::decodeWithAstcenc(blocks, footprint, size, AstcProfile::Hdr);
  for (Texel& texel : reference) {
    if (std::isnan(texel[0])) texel = {1, 0, 1, 1};
  }
  checkAgreement(decodeWithTuff(device, blocks, format, size, false), reference, 0, footprint, blocks);
}

}  // namespace
}  // namespace tuff::client
