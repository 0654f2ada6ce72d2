// The passes of a game engine whose cost is in their textures.

#include <bit>

#include "bench/workloads.h"
#include "bench/workloads/targets.h"
#include "bench/workloads/texture_contents.h"

namespace tuff::bench {
namespace {

constexpr VkExtent2D kFrame{1280, 720};
constexpr SamplerOptions kTrilinear{VK_FILTER_LINEAR, VK_SAMPLER_MIPMAP_MODE_LINEAR};
constexpr SamplerOptions kClamped{VK_FILTER_LINEAR, VK_SAMPLER_MIPMAP_MODE_NEAREST,
                                  VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE};

const std::string kPrelude = R"(
  #extension GL_EXT_nonuniform_qualifier : enable
  layout(location = 0) in vec2 uv;
  layout(location = 0) out vec4 color;
  // A plane in perspective, which is not square to the camera.
  vec2 ground() { return mat2(0.8, 0.6, -0.6, 0.8) * vec2(uv.x - 0.5, 0.4) / (uv.y + 0.15); }
  vec4 lit(vec4 albedo, vec2 slope, float roughness) {
    float light = dot(normalize(vec3(slope - 0.5, 1)), vec3(0.48, 0.36, 0.8));
    return vec4(albedo.rgb * light + 0.2 * roughness * light * light, albedo.a);
  }
)";

void drawPass(Job& job, const Image& target, GraphicsOptions options, const std::vector<Descriptor>& descriptors) {
  options.vertex = kFullScreenTriangle;
  options.colorFormats = {target.options().format};
  job.commands().beginRendering({.colors = {&target}});
  job.bindGraphics(std::move(options), descriptors);
  job.commands().draw(3);
  job.commands().endRendering();
}

void drawFrame(Job& job, const std::string& shader, const std::vector<Descriptor>& descriptors) {
  const Image& picture = colorTarget(job, kFrame);
  drawPass(job, picture, {.fragment = kPrelude + shader}, descriptors);
  job.setOutput(picture);
}

Descriptor sampled(Job& job, const ImageOptions& image, const SamplerOptions& sampler, uint32_t seed = 0) {
  return combinedSampler(filledTexture(job, image, seed).view(), job.sampler(sampler));
}

ImageOptions mipmapped(VkFormat format, uint32_t size) {
  return {.format = format, .width = size, .height = size, .levels = static_cast<uint32_t>(std::bit_width(size))};
}

template <VkFormat kAlbedo, VkFormat kNormals = kAlbedo, VkFormat kRoughness = kAlbedo, uint32_t kAnisotropy = 1>
void groundPlane(Job& job) {
  SamplerOptions sampler = kTrilinear;
  sampler.anisotropy = kAnisotropy;
  drawFrame(job, R"(
    layout(binding = 0) uniform sampler2D albedo;
    layout(binding = 1) uniform sampler2D normals;
    layout(binding = 2) uniform sampler2D roughness;
    void main() {
      vec2 place = ground();
      color = lit(texture(albedo, place), texture(normals, place).rg, texture(roughness, place).r);
    })",
            {sampled(job, mipmapped(kAlbedo, 1024), sampler, 1), sampled(job, mipmapped(kNormals, 1024), sampler, 2),
             sampled(job, mipmapped(kRoughness, 1024), sampler, 3)});
}

void volumeMarch(Job& job) {
  drawFrame(job, R"(
    layout(binding = 0) uniform sampler3D fog;
    void main() {
      vec3 direction = normalize(vec3((uv - 0.5) * vec2(1.6, 0.9), 1));
      color = vec4(0, 0, 0, 1);
      for (int step = 0; step < 8; ++step) {
        vec4 here = textureLod(fog, vec3(0.3, 0.4, 0.1) + direction * (0.2 + 0.11 * step), 0);
        color.rgb += 0.2 * color.a * here.rgb;
        color.a *= 1 - 0.2 * here.g;
      }
    })",
            {sampled(job, {.width = 64, .height = 64, .depth = 64, .type = VK_IMAGE_VIEW_TYPE_3D}, kTrilinear)});
}

// A tent filter enlarges the glow, and adds it to the scene.
void bloom(Job& job) {
  const Image& scene = job.image({.format = VK_FORMAT_B10G11R11_UFLOAT_PACK32,
                                  .width = kFrame.width,
                                  .height = kFrame.height,
                                  .usage = VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT | VK_IMAGE_USAGE_TRANSFER_SRC_BIT});
  const ImageOptions glow{VK_FORMAT_R16G16B16A16_SFLOAT, kFrame.width / 2, kFrame.height / 2};
  drawPass(job, scene,
           {.fragment = kPrelude + R"(
    layout(binding = 0) uniform sampler2D glow;
    void main() {
      vec3 sum = vec3(0);
      for (int y = -1; y <= 1; ++y) {
        for (int x = -1; x <= 1; ++x)
          sum += (2 - abs(x)) * (2 - abs(y)) * texture(glow, uv + vec2(x, y) / vec2(640, 360)).rgb;
      }
      color = vec4(sum / 16, 1);
    })",
            .blend = blending(VK_BLEND_FACTOR_ONE, VK_BLEND_FACTOR_ONE)},
           {sampled(job, glow, kClamped)});
  // Bytes can be compared between drivers, and packed floats cannot.
  const Image& picture = colorTarget(job, kFrame);
  job.setOutput([&device = job.device(), &scene, &picture] {
    run(device, [&](Commands& commands) { commands.blit(scene, 0, picture, 0, VK_FILTER_NEAREST); });
    return picture.read();
  });
}

// Reads a texel of each of a G-buffer's images for each pixel.
void deferredLighting(Job& job) {
  const auto input = [&job](VkFormat format, uint32_t seed) {
    return sampled(job, {format, kFrame.width, kFrame.height}, kClamped, seed);
  };
  drawFrame(
      job, R"(
    layout(binding = 0) uniform sampler2D albedo;
    layout(binding = 1) uniform sampler2D normals;
    layout(binding = 2) uniform sampler2D emission;
    layout(binding = 3) uniform sampler2D depth;
    void main() {
      color = lit(texture(albedo, uv), texture(normals, uv).rg, texelFetch(depth, ivec2(gl_FragCoord.xy), 0).r);
      color.rgb += 0.2 * texture(emission, uv).rgb;
    })",
      {input(VK_FORMAT_R8G8B8A8_SRGB, 1), input(VK_FORMAT_A2B10G10R10_UNORM_PACK32, 2),
       input(VK_FORMAT_R16G16B16A16_SFLOAT, 3), sampled(job, {VK_FORMAT_D32_SFLOAT, kFrame.width, kFrame.height}, {})});
}

// A wavy mirror under a sky: a sharp reflection, and a rough one.
void cubeMaps(Job& job) {
  const auto cube = [&job](VkFormat format, uint32_t size) {
    ImageOptions options = mipmapped(format, size);
    options.layers = 6;
    options.type = VK_IMAGE_VIEW_TYPE_CUBE;
    return sampled(job, options, kTrilinear);
  };
  drawFrame(job, R"(
    layout(binding = 0) uniform samplerCube sky;
    layout(binding = 1) uniform samplerCube radiance;
    void main() {
      vec2 place = (uv - 0.5) * vec2(3.2, 1.8);
      vec3 normal = normalize(vec3(place * (1 - 0.3 * place.yx * place.yx), -1));
      vec3 mirrored = reflect(normalize(vec3(place, 2)), normal);
      color = mix(texture(sky, mirrored), textureLod(radiance, mirrored, 4 * uv.x), 0.5);
    })",
            {cube(VK_FORMAT_R8G8B8A8_UNORM, 512), cube(VK_FORMAT_R16G16B16A16_SFLOAT, 128)});
}

// Terrain, which blends three of an array's layers.
void textureArray(Job& job) {
  ImageOptions options = mipmapped(VK_FORMAT_R8G8B8A8_UNORM, 512);
  options.layers = 8;
  options.type = VK_IMAGE_VIEW_TYPE_2D_ARRAY;
  drawFrame(job, R"(
    layout(binding = 0) uniform sampler2DArray soils;
    void main() {
      vec2 place = ground();
      ivec2 cell = ivec2(gl_FragCoord.xy) / 50;
      int layer = (cell.x + 2 * cell.y) % 6;
      color = mix(texture(soils, vec3(place, layer)), texture(soils, vec3(2 * place, layer + 1)), uv.x);
      color = mix(color, texture(soils, vec3(place.yx, 7)), 0.3);
    })",
            {sampled(job, options, kTrilinear)});
}

// Four cascades, with 3x3 filtered comparisons and a gather for contact shadows.
void shadowCascades(Job& job) {
  const ImageOptions cascades{
      .format = VK_FORMAT_D32_SFLOAT, .width = 1024, .height = 1024, .layers = 4, .type = VK_IMAGE_VIEW_TYPE_2D_ARRAY};
  const SamplerOptions sampler{.filter = VK_FILTER_LINEAR,
                               .addressMode = VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_BORDER,
                               .borderColor = VK_BORDER_COLOR_FLOAT_OPAQUE_WHITE,
                               .compare = VK_COMPARE_OP_LESS_OR_EQUAL};
  drawFrame(job, R"(
    layout(binding = 0) uniform sampler2DArrayShadow shadows;
    void main() {
      int cascade = (719 - int(gl_FragCoord.y)) / 180;
      vec3 place = vec3(0.5 + ground() / (1 << cascade), cascade);
      float light = dot(textureGather(shadows, place, 0.6), vec4(0.25));
      for (int y = -1; y <= 1; ++y) {
        for (int x = -1; x <= 1; ++x) light += texture(shadows, vec4(place + vec3(x, y, 0) / 1024, 0.5));
      }
      color = vec4(light / 10);
    })",
            {sampled(job, cascades, sampler)});
}

// Each patch of the screen has one of 32 materials, as after a visibility buffer, so many batches have several.
void bindlessMaterials(Job& job) {
  constexpr uint32_t kTextures = 64;
  const Device& device = job.device();
  const auto features = featuresOf<VkPhysicalDeviceVulkan12Features>(
      device.physicalDevice(), VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_2_FEATURES);
  require(features.shaderSampledImageArrayNonUniformIndexing, "shaderSampledImageArrayNonUniformIndexing");
  const DescriptorSet& set =
      job.keep(DescriptorSet::unwritten(device, {{{VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER, kTextures}}}));
  for (uint32_t index = 0; index < kTextures; ++index)
    set.write(0, sampled(job, mipmapped(VK_FORMAT_BC1_RGB_UNORM_BLOCK, 256), kTrilinear, index), index);
  const GraphicsOptions options{.vertex = kFullScreenTriangle,
                                .fragment = kPrelude + R"(
    layout(binding = 0) uniform sampler2D textures[64];
    void main() {
      ivec2 cell = ivec2(gl_FragCoord.xy) / ivec2(22, 14);
      int material = 2 * ((5 * cell.x + 11 * cell.y) & 31);
      vec2 place = 2 * ground();
      vec4 surface = texture(textures[nonuniformEXT(material + 1)], place);
      color = lit(texture(textures[nonuniformEXT(material)], place), surface.rg, surface.b);
    })",
                                .sets = {set.layout()}};
  const Image& picture = colorTarget(job, kFrame);
  job.commands().beginRendering({.colors = {&picture}});
  job.commands().bind(job.keep(Pipeline::graphics(device, options)), {set});
  job.commands().draw(3);
  job.commands().endRendering();
  job.setOutput(picture);
}

constexpr VkFormat kRgba8 = VK_FORMAT_R8G8B8A8_UNORM;

constexpr Workload kWorkloads[] = {
    {"engine/ground_rgba8", groundPlane<kRgba8>, kSimilarPictures},
    {"engine/ground_srgb_rg8_r8", groundPlane<VK_FORMAT_R8G8B8A8_SRGB, VK_FORMAT_R8G8_UNORM, VK_FORMAT_R8_UNORM>,
     kSimilarPictures},
    {"engine/ground_bc7", groundPlane<VK_FORMAT_BC7_UNORM_BLOCK>, kSimilarPictures},
    {"engine/ground_bc3", groundPlane<VK_FORMAT_BC3_UNORM_BLOCK>, kSimilarPictures},
    {"engine/ground_bc1_bc5_bc4",
     groundPlane<VK_FORMAT_BC1_RGB_SRGB_BLOCK, VK_FORMAT_BC5_UNORM_BLOCK, VK_FORMAT_BC4_UNORM_BLOCK>, kSimilarPictures},
    {"engine/ground_astc", groundPlane<VK_FORMAT_ASTC_4x4_UNORM_BLOCK>, kSimilarPictures},
    {"engine/ground_etc2", groundPlane<VK_FORMAT_ETC2_R8G8B8_UNORM_BLOCK>, kSimilarPictures},
    {"engine/anisotropy", groundPlane<kRgba8, kRgba8, kRgba8, 16>, kSimilarPictures},
    {"engine/volume_march", volumeMarch, kSimilarPictures},
    {"engine/bloom", bloom, kSimilarPictures},
    {"engine/deferred_lighting", deferredLighting, kSimilarPictures},
    {"engine/cube_maps", cubeMaps, kSimilarPictures},
    {"engine/texture_array", textureArray, kSimilarPictures},
    {"engine/shadow_cascades", shadowCascades, kSimilarPictures},
    {"engine/bindless_materials", bindlessMaterials, kSimilarPictures},
};

}  // namespace

std::span<const Workload> engineTextureWorkloads() { return kWorkloads; }

}  // namespace tuff::bench
