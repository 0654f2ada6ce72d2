// Passes of engines whose time goes into attachments, tests and blending.

#include "bench/workloads.h"
#include "bench/workloads/targets.h"

namespace tuff::bench {
namespace {

constexpr VkExtent2D kSize{1280, 720};
constexpr VkImageUsageFlags kTransfers = VK_IMAGE_USAGE_TRANSFER_SRC_BIT | VK_IMAGE_USAGE_TRANSFER_DST_BIT;

const Image& target(Job& job, VkFormat format) {
  const bool isColor = aspectsOf(format) == VK_IMAGE_ASPECT_COLOR_BIT;
  return job.image({.format = format,
                    .width = kSize.width,
                    .height = kSize.height,
                    .usage = kTransfers | (isColor ? VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT
                                                   : VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT)});
}

// Compares drivers by a copy in RGBA8, which is not timed.
void showAsBytes(Job& job, const Image& image) {
  job.setOutput([&job, &image] {
    const Image bytes(job.device(), {.width = kSize.width, .height = kSize.height, .usage = kTransfers});
    run(job.device(), [&](Commands& commands) { commands.blit(image, 0, bytes, 0, VK_FILTER_NEAREST); });
    return bytes.read();
  });
}

// The corner of a quad that a vertex is, from 0 to 1, and four random numbers for its instance.
const std::string kQuads = R"(
  layout(location = 0) in vec4 random;
  layout(location = 0) out vec2 uv;
  layout(location = 1) flat out vec4 tint;
  vec2 corner() { return vec2(gl_VertexIndex & 1, gl_VertexIndex >> 1); }
)";

const std::string kQuadInputs = R"(
  layout(location = 0) in vec2 uv;
  layout(location = 1) flat in vec4 tint;
  layout(location = 0) out vec4 color;
)";

void drawQuads(Job& job, uint32_t count, GraphicsOptions options, const std::vector<Descriptor>& descriptors = {}) {
  options.vertexBindings = {{0, sizeof(Vec4), VK_VERTEX_INPUT_RATE_INSTANCE}};
  options.vertexAttributes = {{0, 0, VK_FORMAT_R32G32B32A32_SFLOAT}};
  options.topology = VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP;
  job.bindGraphics(std::move(options), descriptors);
  job.commands().bindVertices(job.buffer(randomFloats(4 * count, 1)));
  job.commands().draw(4, count);
}

// Green blotches, with nothing between them.
Descriptor leaves(Job& job) {
  constexpr uint32_t kSide = 256;
  const Image& texture = job.image({.format = VK_FORMAT_R8G8B8A8_SRGB,
                                    .width = kSide,
                                    .height = kSide,
                                    .levels = 9,
                                    .usage = VK_IMAGE_USAGE_SAMPLED_BIT | kTransfers});
  std::vector<uint32_t> texels;
  for (uint32_t y = 0; y < kSide; ++y) {
    for (uint32_t x = 0; x < kSide; ++x) {
      const auto alpha = static_cast<uint32_t>(140 + 110 * std::sin(x * 0.07F) * std::sin(y * 0.06F));
      texels.push_back((40 + x / 4) | (120 + y / 2) << 8 | 50 << 16 | alpha << 24);
    }
  }
  texture.write(texels);
  run(job.device(), [&](Commands& commands) { commands.generateMipmaps(texture); });
  return combinedSampler(texture.view(), job.sampler({VK_FILTER_LINEAR, VK_SAMPLER_MIPMAP_MODE_LINEAR}));
}

// Cards of foliage at random depths, into albedo, normals, emission and motion.
void geometryBuffer(Job& job) {
  const std::vector formats{VK_FORMAT_R8G8B8A8_SRGB, VK_FORMAT_A2B10G10R10_UNORM_PACK32,
                            VK_FORMAT_B10G11R11_UFLOAT_PACK32, VK_FORMAT_R16G16_SFLOAT};
  Rendering rendering{.depthStencil = &depthTarget(job, kSize)};
  for (const VkFormat format : formats) rendering.colors.push_back(&target(job, format));
  const Descriptor texture = leaves(job);
  job.commands().beginRendering(rendering);
  drawQuads(job, 600,
            {.vertex = kQuads + R"(
               layout(location = 2) out vec3 normal;
               void main() {
                 uv = corner();
                 tint = random;
                 normal = vec3(uv - 0.5, 1);
                 float turn = 6.3 * random.w;
                 vec2 offset = mat2(cos(turn), sin(turn), -sin(turn), cos(turn)) * (uv - 0.5) * vec2(0.45, 0.8);
                 float w = 1.5 + 2 * random.z + 0.2 * uv.x;
                 gl_Position = vec4((random.xy * 2 - 1) * w + offset, w - 1, w);
               })",
             .fragment = kQuadInputs + R"(
               layout(binding = 0) uniform sampler2D albedo;
               layout(location = 2) in vec3 normal;
               layout(location = 1) out vec4 packedNormal;
               layout(location = 2) out vec4 emission;
               layout(location = 3) out vec2 motion;
               void main() {
                 vec4 texel = texture(albedo, uv);
                 if (texel.a < 0.5) discard;
                 color = vec4(texel.rgb * (0.5 + 0.5 * tint.rgb), 1);
                 packedNormal = vec4(normalize(normal) * 0.5 + 0.5, 1);
                 emission = texel * tint.a * 4;
                 motion = normal.xy * 0.01;
               })",
             .colorFormats = formats,
             .depthStencilFormat = kDepthFormat,
             .depthTest = VK_COMPARE_OP_LESS},
            {texture});
  job.commands().endRendering();
  job.setOutput(*rendering.colors[0]);
}

// A screen of text: 8×12 pixels a glyph, from an atlas of coverage, with premultiplied alpha.
void glyphs(Job& job) {
  const Image& atlas = job.image(
      {.format = VK_FORMAT_R8_UNORM, .width = 128, .height = 192, .usage = VK_IMAGE_USAGE_SAMPLED_BIT | kTransfers});
  std::vector<uint8_t> strokes;
  for (const uint32_t word : randomWords(128 * 192, 2)) strokes.push_back(word % 3 == 0 ? word >> 24 : 0);
  atlas.write(strokes);
  const Image& picture = colorTarget(job, kSize);
  job.commands().beginRendering({.colors = {&picture}, .clearColor = {{1, 1, 1, 1}}});
  drawQuads(job, 160 * 60,
            {.vertex = kQuads + R"(
               void main() {
                 uv = (floor(random.xy * 16) + corner()) / 16;
                 tint = vec4(random.zwx * 0.5, 1);
                 vec2 cell = vec2(gl_InstanceIndex % 160, gl_InstanceIndex / 160);
                 gl_Position = vec4((cell + corner()) / vec2(80, 30) - 1, 0, 1);
               })",
             .fragment = kQuadInputs + R"(
               layout(binding = 0) uniform sampler2D atlas;
               void main() { color = tint * texture(atlas, uv).r; })",
             .blend = blending(VK_BLEND_FACTOR_ONE, VK_BLEND_FACTOR_ONE_MINUS_SRC_ALPHA)},
            {combinedSampler(atlas.view(), job.sampler({VK_FILTER_LINEAR}))});
  job.commands().endRendering();
  job.setOutput(picture);
}

// Vector graphics: a fan counts each path's winding in the stencil, and a quad then paints and clears that.
void stencilledPaths(Job& job) {
  constexpr uint32_t kPaths = 200;
  constexpr VkFormat kFormat = VK_FORMAT_D32_SFLOAT_S8_UINT;
  const std::string path = R"(
    layout(push_constant) uniform Path { vec4 random; };
    vec4 placed(vec2 point) { return vec4(random.xy * 2 - 1 + point * (0.4 + random.z) * vec2(0.14, 0.25), 0, 1); }
  )";
  const GraphicsOptions fan{
      .vertex = path + R"(
                              void main() {
                                float turn = gl_VertexIndex * 6.2832 / 48;
                                gl_Position = placed(vec2(cos(turn), sin(turn)) * (0.7 + 0.3 * sin(5 * turn + 9 * random.w)));
                              })",
      .topology = VK_PRIMITIVE_TOPOLOGY_TRIANGLE_FAN,
      .depthStencilFormat = kFormat,
      .stencil =
          VkStencilOpState{
              .passOp = VK_STENCIL_OP_INCREMENT_AND_WRAP, .compareOp = VK_COMPARE_OP_ALWAYS, .writeMask = 255},
      .blend = {},
      .customize = [](GraphicsState& state) { state.depthStencil.back.passOp = VK_STENCIL_OP_DECREMENT_AND_WRAP; }};
  const GraphicsOptions cover{
      .vertex = path + "void main() { gl_Position = placed(vec2(gl_VertexIndex & 1, gl_VertexIndex >> 1) * 2 - 1); }",
      .fragment = path + "layout(location = 0) out vec4 color; void main() { color = vec4(random.zwx, 0.8); }",
      .topology = VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP,
      .depthStencilFormat = kFormat,
      .stencil =
          VkStencilOpState{
              .passOp = VK_STENCIL_OP_ZERO, .compareOp = VK_COMPARE_OP_NOT_EQUAL, .compareMask = 255, .writeMask = 255},
      .blend = blending(VK_BLEND_FACTOR_SRC_ALPHA, VK_BLEND_FACTOR_ONE_MINUS_SRC_ALPHA)};
  const Image& picture = colorTarget(job, kSize);
  Commands& commands = job.commands();
  commands.beginRendering({.colors = {&picture}, .depthStencil = &target(job, kFormat)});
  const Pipeline& counting = job.bindGraphics(fan);
  const Pipeline& painting = job.bindGraphics(cover);
  const std::vector<float> random = randomFloats(4 * kPaths, 3);
  for (uint32_t i = 0; i < random.size(); i += 4) {
    commands.bind(counting);
    commands.push(Vec4{random[i], random[i + 1], random[i + 2], random[i + 3]});
    commands.draw(48);
    commands.bind(painting);
    commands.draw(4);
  }
  commands.endRendering();
  job.setOutput(picture);
}

// Soft discs that cover each pixel about eight times.
void particles(Job& job, VkFormat format, const VkPipelineColorBlendAttachmentState& blend) {
  const Image& picture = target(job, format);
  job.commands().beginRendering({.colors = {&picture}, .clearColor = {{0.5, 0.5, 0.5, 0.5}}});
  drawQuads(job, 600,
            {.vertex = kQuads + R"(
               void main() {
                 uv = corner() * 2 - 1;
                 tint = random.zwxy;
                 gl_Position = vec4(random.xy * 2 - 1 + uv * vec2(0.09, 0.16), 0, 1);
               })",
             .fragment = kQuadInputs + "void main() { color = tint * max(1 - dot(uv, uv), 0); }",
             .colorFormats = {format},
             .blend = blend});
  job.commands().endRendering();
  showAsBytes(job, picture);
}

constexpr auto kAdditive = blending(VK_BLEND_FACTOR_SRC_ALPHA, VK_BLEND_FACTOR_ONE);
constexpr auto kPremultiplied = blending(VK_BLEND_FACTOR_ONE, VK_BLEND_FACTOR_ONE_MINUS_SRC_ALPHA);
constexpr auto kDarkening = blending(VK_BLEND_FACTOR_ZERO, VK_BLEND_FACTOR_ONE_MINUS_SRC_COLOR);
constexpr auto kGreatest = blending(VK_BLEND_FACTOR_ONE, VK_BLEND_FACTOR_ONE, VK_BLEND_OP_MAX);

template <VkFormat Id, const VkPipelineColorBlendAttachmentState& Blend>
void particlesIn(Job& job) {
  particles(job, Id, Blend);
}

// Drivers may round a float of six or five bits either way, at each layer.
constexpr Tolerance kRoundedLayers{"uint8", 32, 0.01};

constexpr Workload kWorkloads[] = {
    {"engine/g_buffer", geometryBuffer, kSimilarPictures},
    {"engine/glyphs", glyphs, kSimilarPictures},
    {"engine/stencilled_paths", stencilledPaths, kSimilarPictures},
    {"engine/blend_rgba8", particlesIn<VK_FORMAT_R8G8B8A8_UNORM, kPremultiplied>, kSimilarPictures},
    {"engine/blend_srgb", particlesIn<VK_FORMAT_R8G8B8A8_SRGB, kPremultiplied>, kSimilarPictures},
    {"engine/blend_rgba16f", particlesIn<VK_FORMAT_R16G16B16A16_SFLOAT, kPremultiplied>, kSimilarPictures},
    {"engine/blend_b10g11r11", particlesIn<VK_FORMAT_B10G11R11_UFLOAT_PACK32, kAdditive>, kRoundedLayers},
    {"engine/blend_rgb10a2", particlesIn<VK_FORMAT_A2B10G10R10_UNORM_PACK32, kDarkening>, kSimilarPictures},
    {"engine/blend_r8", particlesIn<VK_FORMAT_R8_UNORM, kGreatest>, kSimilarPictures},
};

}  // namespace

std::span<const Workload> engineTargetWorkloads() { return kWorkloads; }

}  // namespace tuff::bench
