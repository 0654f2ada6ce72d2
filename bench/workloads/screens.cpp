// Graphics workloads that cover the whole target, by drawing or by transfer.

#include <utility>

#include "bench/workloads.h"
#include "bench/workloads/targets.h"

namespace tuff::bench {
namespace {

const std::string kInterface = R"(
  layout(location = 0) in vec2 uv;
  layout(location = 0) out vec4 color;
)";

void drawLayers(Job& job, GraphicsOptions options, uint32_t layers, const std::vector<Descriptor>& descriptors = {}) {
  const Image& picture = colorTarget(job);
  options.vertex = kFullScreenTriangle;
  job.commands().beginRendering({.colors = {&picture}});
  job.bindGraphics(std::move(options), descriptors);
  const std::vector<float> tints = randomFloats(3 * layers, 1);
  for (uint32_t i = 0; i < tints.size(); i += 3) {
    job.commands().push(Vec4{tints[i], tints[i + 1], tints[i + 2], 0.4f});
    job.commands().draw(3);
  }
  job.commands().endRendering();
  job.setOutput(picture);
}

void blendedLayers(Job& job) {
  drawLayers(job,
             {.fragment = kInterface + R"(
                layout(push_constant) uniform Layer { vec4 tint; };
                void main() { color = tint * vec4(uv, 1, 1); })",
              .blend = blending(VK_BLEND_FACTOR_SRC_ALPHA, VK_BLEND_FACTOR_ONE_MINUS_SRC_ALPHA)},
             16);
}

// A floor in perspective, so that the level of detail changes across the picture.
void trilinear(Job& job) {
  drawLayers(job, {.fragment = kInterface + R"(
    layout(binding = 0) uniform sampler2D first;
    layout(binding = 1) uniform sampler2D second;
    void main() {
      vec2 place = vec2(uv.x - 0.5, 0.3) / (uv.y + 0.2);
      color = 0.25 * (texture(first, place) + texture(first, place.yx * 3.1) +
                      texture(second, place * 1.7) + texture(second, place * mat2(4, 3, -3, 4)));
    })"},
             1, {trilinearTexture(job, 1024), trilinearTexture(job, 512)});
}

// Layers of waves that each bend the next, lit as a height field.
const std::string kWaves = kInterface + R"(
    void main() {
      vec2 place = uv * vec2(5.3, 3), slope = vec2(0), direction = vec2(1, 0);
      float height = 0, amplitude = 0.5;
      for (int wave = 0; wave < 16; ++wave) {
        float phase = dot(place, direction) + wave;
        float crest = exp(sin(phase) - 1) * amplitude;
        vec2 gradient = direction * crest * cos(phase);
        height += crest;
        slope += gradient;
        place -= 0.1 * gradient;
        direction = mat2(0.42, 1.08, -1.08, 0.42) * direction;
        amplitude *= 0.8;
      }
      vec3 normal = normalize(vec3(-slope, 2));
      float light = max(dot(normal, normalize(vec3(1, 1, 2))), 0);
      color = vec4(mix(vec3(0, 0.1, 0.3), vec3(0.3, 0.7, 0.6), height * 0.6) * light + 0.4 * pow(light, 24), 1);
    })";

template <uint32_t kLayers>
void longShader(Job& job) {
  drawLayers(job,
             {.fragment = kWaves,
              .blend = kLayers > 1 ? blending(VK_BLEND_FACTOR_ONE_MINUS_DST_COLOR, VK_BLEND_FACTOR_SRC_COLOR)
                                   : GraphicsOptions().blend},
             kLayers);
}

// The same picture, with one fragment for four pixels.
void coarseLongShader(Job& job) {
  const auto features = featuresOf<VkPhysicalDeviceFragmentShadingRateFeaturesKHR>(
      job.device().physicalDevice(), VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_FRAGMENT_SHADING_RATE_FEATURES_KHR);
  require(features.pipelineFragmentShadingRate, "pipelineFragmentShadingRate");
  VkPipelineFragmentShadingRateStateCreateInfoKHR rate{
      VK_STRUCTURE_TYPE_PIPELINE_FRAGMENT_SHADING_RATE_STATE_CREATE_INFO_KHR, nullptr, {2, 2}};
  const auto addRate = [&rate](GraphicsState& state) { rate.pNext = std::exchange(state.pipeline.pNext, &rate); };
  drawLayers(job, {.fragment = kWaves, .customize = addRate}, 1);
}

// Transfer clears, load-op clears, and clears of rectangles inside a pass.
void clears(Job& job) {
  const Image& picture = colorTarget(job);
  const Image& depth = depthTarget(job);
  Commands& commands = job.commands();
  commands.clear(colorTarget(job), {{1, 0, 0, 1}});
  commands.beginRendering({.colors = {&picture}, .depthStencil = &depth, .clearColor = {{0.2f, 0.4f, 0.6f, 1}}});
  for (int32_t i = 0; i < 4; ++i) {
    const VkClearAttachment color{VK_IMAGE_ASPECT_COLOR_BIT, 0, {{{0.2f * i, 1, 0, 1}}}};
    const VkClearRect area{{{300 * i + 7, 150 * i + 5}, {900, 500}}, 0, 1};
    vkCmdClearAttachments(commands, 1, &color, 1, &area);
  }
  commands.endRendering();
  job.setOutput(picture);
}

// One that enlarges and one that shrinks.
void blits(Job& job) {
  const Image& picture = colorTarget(job);
  job.commands().blit(patternTexture(job, 1024), 0, colorTarget(job), 0, VK_FILTER_LINEAR);
  job.commands().blit(patternTexture(job, 2048), 0, picture, 0, VK_FILTER_LINEAR);
  job.setOutput(picture);
}

void mipmaps(Job& job) {
  const Image& texture = patternTexture(job, 2048);
  job.commands().generateMipmaps(texture);
  job.setOutput(texture, 3);
}

// Each blend or halving may round either way.
constexpr Tolerance kRoundedThrice{"uint8", 3};

constexpr Workload kWorkloads[] = {
    {"graphics/blended_layers", blendedLayers, kRoundedThrice},
    {"graphics/trilinear", trilinear, kSimilarPictures},
    {"graphics/long_shader", longShader<1>, kSimilarPictures},
    {"graphics/clears", clears, kRoundedBytes},
    {"graphics/blits", blits, kRoundedThrice},
    {"graphics/mipmaps", mipmaps, kRoundedThrice},
    {"rates/long_shader_2x2", coarseLongShader, kSimilarPictures},
    {"cold/long_frame", longShader<16>, kSimilarPictures, Timing::FirstResult},
};

}  // namespace

std::span<const Workload> screenWorkloads() { return kWorkloads; }

}  // namespace tuff::bench
