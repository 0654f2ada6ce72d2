// Four passes: the textures in compute, the sun's shadow map, the scene mirrored in the water, and the scene itself.

#include "tools/sample/renderer.h"

#include <bit>

#include "shader_sources.h"

namespace tuff::sample {
namespace {

constexpr VkFormat kRadianceFormat = VK_FORMAT_R16G16B16A16_SFLOAT;
constexpr VkFormat kDepthFormat = VK_FORMAT_D32_SFLOAT;
constexpr uint32_t kTextureSize = 512;
constexpr uint32_t kShadowSize = 2048;

// The Frame block of shaders/frame.glsl.
struct Frame {
  Mat4 view;
  Mat4 projection;
  Mat4 sunViewProjection;
  Vec4 eye;
  Vec4 toSun;
  Vec4 lamp;
};

enum class Pass : uint32_t { Shadow, Mirror, Main };

struct DeviceModel {
  Mesh mesh;
  Buffer placements;
  Material material;
};

Frame frameOf(const Scene& scene, VkExtent2D size) {
  const Vec3 shadowCentre{2, 3, -1};
  return {.view = lookAt(scene.eye, scene.target),
          .projection = perspective(0.62f, static_cast<float>(size.width) / size.height, 1, 2000),
          .sunViewProjection = orthographic(13, 60) * lookAt(shadowCentre + scene.toSun * 30, shadowCentre),
          .eye = extend(scene.eye, 1),
          .toSun = extend(scene.toSun, 0),
          .lamp = extend(scene.lamp, 1)};
}

Image bakeTextures(const Device& device) {
  Image textures(device, {.width = kTextureSize,
                          .height = kTextureSize,
                          .levels = static_cast<uint32_t>(std::bit_width(kTextureSize)),
                          .layers = kMaterialCount,
                          .type = VK_IMAGE_VIEW_TYPE_2D_ARRAY});
  const Owned<VkImageView> firstLevel = textures.createView({.levels = 1});
  runCompute(device, glsl::materials_glsl + glsl::textures_comp, {storageImage(firstLevel)},
             {kTextureSize / 16, kTextureSize / 16, kMaterialCount});
  run(device, [&](Commands& commands) { commands.generateMipmaps(textures); });
  return textures;
}

class Renderer {
 public:
  Renderer(const Device& device, const Scene& scene, VkExtent2D size)
      : device_(device),
        frame_(device, std::vector{frameOf(scene, size)}),
        textures_(bakeTextures(device)),
        shadow_(device, {.format = kDepthFormat, .width = kShadowSize, .height = kShadowSize}),
        mirror_(device, {.format = kRadianceFormat, .width = size.width / 2, .height = size.height / 2}),
        depth_(device, {.format = kDepthFormat, .width = size.width, .height = size.height}),
        trilinear_(createSampler(device, {VK_FILTER_LINEAR, VK_SAMPLER_MIPMAP_MODE_LINEAR})),
        clamped_(
            createSampler(device, {.filter = VK_FILTER_LINEAR, .addressMode = VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE})),
        comparing_(createSampler(device, {.filter = VK_FILTER_LINEAR,
                                          .addressMode = VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_BORDER,
                                          .borderColor = VK_BORDER_COLOR_FLOAT_OPAQUE_WHITE,
                                          .compare = VK_COMPARE_OP_LESS})),
        set_(device, {uniformBuffer(frame_), combinedSampler(textures_.view(), trilinear_),
                      combinedSampler(shadow_.view(), comparing_), combinedSampler(mirror_.view(), clamped_)}) {
    for (const Model& model : scene.models) {
      models_.push_back({Mesh(device, model.mesh), Buffer(device, model.placements), model.material});
    }
  }

  void render(const Image& radiance) const {
    const Pipeline shadowCaster = modelPipeline({}, {});
    const Pipeline litModel = modelPipeline(lit(glsl::model_frag), {kRadianceFormat});
    const Pipeline sky = backgroundPipeline(glsl::sky_frag);
    const Pipeline water = backgroundPipeline(glsl::water_frag);
    run(device_, [&](Commands& commands) {
      drawPass(commands, Pass::Shadow, {.depthStencil = &shadow_}, shadowCaster, nullptr);
      drawPass(commands, Pass::Mirror, {.colors = {&mirror_}, .depthStencil = &depth_}, litModel, &sky);
      drawPass(commands, Pass::Main, {.colors = {&radiance}, .depthStencil = &depth_}, litModel, &water);
    });
  }

 private:
  static std::string lit(const std::string& shader) {
    return glsl::materials_glsl + glsl::frame_glsl + glsl::atmosphere_glsl + shader;
  }

  Pipeline modelPipeline(const Shader& fragment, const std::vector<VkFormat>& colorFormats) const {
    return Pipeline::graphics(
        device_, Mesh::withVertexInput({.vertex = glsl::frame_glsl + glsl::model_vert,
                                        .fragment = fragment,
                                        .sets = {set_.layout()},
                                        .vertexBindings = {{1, sizeof(Placement), VK_VERTEX_INPUT_RATE_INSTANCE}},
                                        .vertexAttributes = {{3, 1, VK_FORMAT_R32G32B32A32_SFLOAT, 0},
                                                             {4, 1, VK_FORMAT_R32_SFLOAT, offsetof(Placement, turns)}},
                                        .colorFormats = colorFormats,
                                        .depthStencilFormat = kDepthFormat,
                                        .depthTest = VK_COMPARE_OP_LESS}));
  }

  // It lies on the far plane, so it shades only what the models leave.
  Pipeline backgroundPipeline(const std::string& fragment) const {
    return Pipeline::graphics(device_, {.vertex = glsl::frame_glsl + glsl::background_vert,
                                        .fragment = lit(fragment),
                                        .sets = {set_.layout()},
                                        .colorFormats = {kRadianceFormat},
                                        .depthStencilFormat = kDepthFormat,
                                        .depthTest = VK_COMPARE_OP_LESS_OR_EQUAL,
                                        .depthWrite = false});
  }

  void drawPass(Commands& commands, Pass pass, const Rendering& target, const Pipeline& modelPipeline,
                const Pipeline* background) const {
    commands.beginRendering(target);
    commands.bind(modelPipeline, {set_});
    for (const DeviceModel& model : models_) {
      commands.push(std::array{static_cast<uint32_t>(pass), static_cast<uint32_t>(model.material)});
      model.mesh.bind(commands);
      commands.bindVertices(model.placements, 1);
      model.mesh.draw(commands, model.placements.size() / sizeof(Placement));
    }
    if (background) {
      commands.bind(*background);
      commands.draw(3);
    }
    commands.endRendering();
    commands.barrier();
  }

  const Device& device_;
  Buffer frame_;
  Image textures_;
  Image shadow_;
  Image mirror_;
  Image depth_;
  Sampler trilinear_;
  Sampler clamped_;
  Sampler comparing_;
  DescriptorSet set_;
  std::vector<DeviceModel> models_;
};

}  // namespace

Image renderScene(const Device& device, const Scene& scene, VkExtent2D size) {
  Image radiance(device, {.format = kRadianceFormat, .width = size.width, .height = size.height});
  Renderer(device, scene, size).render(radiance);
  return radiance;
}

}  // namespace tuff::sample
