// Chooses scenes that are valid, and that crowd the places where fast paths begin and end.
#include "conformance/driver/random_scene.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <sstream>

#include "conformance/driver/random_scene_dice.h"
#include "tools/client/image.h"

namespace tuff::client {
namespace {

using Point = std::array<float, 2>;

enum class Layout : uint8_t { Layers, Large, Small, Slivers, OnPixels, Wild };

class SceneMaker {
 public:
  SceneMaker(uint32_t seed, const ShaderPool& shaders)
      : dice_(seed, Dice::Purpose::Scene),
        shaders_(shaders),
        scene_{.seed = seed},
        rarity_(dice_.pick({4U, 12U, 40U})) {}

  Scene make() {
    chooseAttachments();
    scene_.array = chooseTexture({dice_.from(1, 70), dice_.from(1, 40)});
    const uint32_t side = dice_.from(1, 20);
    scene_.cube = chooseTexture({side, side});
    for (uint32_t count = dice_.from(1, 2); count != 0; --count) scene_.passes.push_back(choosePass());
    for (uint32_t count = dice_.below(3); count != 0; --count) scene_.blits.push_back(chooseBlit());
    return scene_;
  }

 private:
  // Most state keeps to its usual value, or no draw would take a fast path.
  bool rarely() { return dice_.oneIn(rarity_); }

  template <class T>
  T mostly(T usual, std::type_identity_t<T> other) {
    return rarely() ? other : usual;
  }

  VkFormat floatFormat() {
    return dice_.pick({VK_FORMAT_R8G8B8A8_UNORM, VK_FORMAT_R8G8B8A8_UNORM, VK_FORMAT_B8G8R8A8_UNORM,
                       VK_FORMAT_R8G8B8A8_SRGB, VK_FORMAT_B8G8R8A8_SRGB, VK_FORMAT_R16G16B16A16_SFLOAT,
                       VK_FORMAT_R32G32B32A32_SFLOAT, VK_FORMAT_R32_SFLOAT, VK_FORMAT_R8_UNORM, VK_FORMAT_R8G8_UNORM,
                       VK_FORMAT_R16_UNORM, VK_FORMAT_R16G16_SFLOAT, VK_FORMAT_R5G6B5_UNORM_PACK16,
                       VK_FORMAT_A2B10G10R10_UNORM_PACK32, VK_FORMAT_B10G11R11_UFLOAT_PACK32,
                       VK_FORMAT_R8G8B8A8_SNORM});
  }

  void chooseAttachments() {
    scene_.size = dice_.oneIn(4) ? VkExtent2D{64, 64} : VkExtent2D{dice_.from(1, 140), dice_.from(1, 90)};
    scene_.layers = dice_.oneIn(6) ? 2 : 1;
    scene_.viewMask = scene_.layers == 2 && dice_.oneIn(2) ? dice_.from(1, 3) : 0;
    scene_.samples =
        dice_.pick({VK_SAMPLE_COUNT_1_BIT, VK_SAMPLE_COUNT_1_BIT, VK_SAMPLE_COUNT_1_BIT, VK_SAMPLE_COUNT_1_BIT,
                    VK_SAMPLE_COUNT_2_BIT, VK_SAMPLE_COUNT_4_BIT, VK_SAMPLE_COUNT_8_BIT, VK_SAMPLE_COUNT_16_BIT});
    if (!dice_.oneIn(12)) scene_.colorFormats[0] = floatFormat();
    if (dice_.oneIn(3)) scene_.colorFormats[1] = floatFormat();
    if (dice_.oneIn(5))
      scene_.colorFormats[2] = dice_.pick({VK_FORMAT_R8G8B8A8_UINT, VK_FORMAT_R16_UINT, VK_FORMAT_R32G32_UINT});
    scene_.depthStencilFormat =
        dice_.pick({VK_FORMAT_UNDEFINED, VK_FORMAT_D16_UNORM, VK_FORMAT_D32_SFLOAT, VK_FORMAT_X8_D24_UNORM_PACK32,
                    VK_FORMAT_D24_UNORM_S8_UINT, VK_FORMAT_D32_SFLOAT_S8_UINT});
  }

  SceneTexture chooseTexture(VkExtent2D size) {
    const VkFormat compressed =
        dice_.pick({VK_FORMAT_BC1_RGBA_UNORM_BLOCK, VK_FORMAT_BC3_SRGB_BLOCK, VK_FORMAT_BC5_UNORM_BLOCK,
                    VK_FORMAT_BC7_UNORM_BLOCK, VK_FORMAT_ETC2_R8G8B8_UNORM_BLOCK, VK_FORMAT_ASTC_6x5_UNORM_BLOCK});
    const VkFilter filter = dice_.oneIn(4) ? VK_FILTER_NEAREST : VK_FILTER_LINEAR;
    return {.format = dice_.oneIn(4) ? compressed : floatFormat(),
            .size = size,
            .levels = dice_.from(1, std::bit_width(std::max(size.width, size.height))),
            .sampler = {.sType = VK_STRUCTURE_TYPE_SAMPLER_CREATE_INFO,
                        .magFilter = mostly(filter, dice_.upTo(VK_FILTER_LINEAR)),
                        .minFilter = filter,
                        .mipmapMode = dice_.upTo(VK_SAMPLER_MIPMAP_MODE_LINEAR),
                        .addressModeU = dice_.upTo(VK_SAMPLER_ADDRESS_MODE_MIRROR_CLAMP_TO_EDGE),
                        .addressModeV = dice_.upTo(VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_BORDER),
                        .mipLodBias = mostly(0.0F, dice_.between(-2, 2)),
                        .anisotropyEnable = dice_.oneIn(6),
                        .maxAnisotropy = dice_.between(1, 8),
                        .minLod = mostly(0.0F, dice_.between(0, 1.5)),
                        .maxLod = mostly(VK_LOD_CLAMP_NONE, dice_.between(1.5, 3)),
                        .borderColor = VK_BORDER_COLOR_FLOAT_OPAQUE_WHITE}};
  }

  SceneBlit chooseBlit() {
    const auto [format, size, levels, sampler] = scene_.array;
    const VkRect2D from = dice_.oneIn(2) ? VkRect2D{{}, size} : rectIn({{}, size});
    const auto [width, height] = from.extent;
    const bool isCompressed = format >= VK_FORMAT_BC1_RGB_UNORM_BLOCK;
    SceneBlit blit{
        .format = isCompressed || dice_.oneIn(3) ? floatFormat() : format,
        .size = dice_.pick<VkExtent2D>({{width, dice_.from(1, 20)},
                                        {std::max(width / 2, 1U), std::max(height / 2, 1U)},
                                        {dice_.from(1, 90), dice_.from(1, 20)}}),
        .source = {{{from.offset.x, from.offset.y, 0},
                    {from.offset.x + static_cast<int32_t>(width), from.offset.y + static_cast<int32_t>(height), 1}}},
        .filter = dice_.oneIn(3) ? VK_FILTER_NEAREST : VK_FILTER_LINEAR};
    if (dice_.oneIn(6)) std::swap(blit.source[0].x, blit.source[1].x);
    return blit;
  }

  VkRect2D rectIn(const VkRect2D& area) {
    const uint32_t left = dice_.below(area.extent.width);
    const uint32_t top = dice_.below(area.extent.height);
    return {{area.offset.x + static_cast<int32_t>(left), area.offset.y + static_cast<int32_t>(top)},
            {dice_.from(1, area.extent.width - left), dice_.from(1, area.extent.height - top)}};
  }

  VkClearValue colorValue(uint32_t index) {
    VkClearValue value{};
    for (uint32_t i = 0; i < 4; ++i) {
      if (index == kSceneColors - 1) {
        value.color.uint32[i] = dice_.below(256);
      } else {
        value.color.float32[i] = dice_.between(0, 1);
      }
    }
    return value;
  }

  VkClearValue depthValue() { return {.depthStencil = {dice_.pick({1.0F, 1.0F, 1.0F, 0.5F, 0.0F}), dice_.below(4)}}; }

  SceneAttachment chooseAttachment(VkResolveModeFlagBits resolve, const VkClearValue& value) {
    const bool resolves = scene_.samples != VK_SAMPLE_COUNT_1_BIT && dice_.oneIn(2);
    return {!dice_.oneIn(3), dice_.oneIn(resolves ? 3 : 10), resolves ? resolve : VK_RESOLVE_MODE_NONE, value};
  }

  ScenePass choosePass() {
    ScenePass pass{.area = dice_.oneIn(5) ? rectIn({{}, scene_.size}) : VkRect2D{{}, scene_.size}};
    for (uint32_t i = 0; i < kSceneColors; ++i) {
      const auto mode = i == kSceneColors - 1 ? VK_RESOLVE_MODE_SAMPLE_ZERO_BIT : VK_RESOLVE_MODE_AVERAGE_BIT;
      pass.colors[i] = chooseAttachment(mode, colorValue(i));
    }
    const auto depthMode =
        dice_.pick({VK_RESOLVE_MODE_SAMPLE_ZERO_BIT, VK_RESOLVE_MODE_MIN_BIT, VK_RESOLVE_MODE_MAX_BIT});
    pass.depthStencil = chooseAttachment(depthMode, depthValue());

    bool inQuery = false;
    for (uint32_t count = dice_.below(12); count != 0; --count) {
      if (dice_.oneIn(8)) {
        pass.steps.emplace_back(SceneQuery{});
        inQuery = !inQuery;
      }
      if (dice_.oneIn(12)) addClear(pass);
      const SceneDraw draw = chooseDraw(pass.area);
      if (dice_.oneIn(16) || has(draw, kReadsAttachment)) pass.steps.emplace_back(SceneBarrier{});
      pass.steps.emplace_back(draw);
    }
    if (inQuery) pass.steps.emplace_back(SceneQuery{});
    return pass;
  }

  void addClear(ScenePass& pass) {
    const VkClearRect rect{dice_.oneIn(2) ? pass.area : rectIn(pass.area), 0, scene_.viewMask != 0 ? 1 : scene_.layers};
    const uint32_t index = dice_.below(kSceneColors);
    const VkImageAspectFlags aspects = aspectsOf(scene_.depthStencilFormat) & dice_.word();
    if (aspects != 0) {
      pass.steps.emplace_back(SceneClear{{aspects, 0, depthValue()}, rect});
    } else if (scene_.colorFormats[index] != VK_FORMAT_UNDEFINED) {
      pass.steps.emplace_back(SceneClear{{VK_IMAGE_ASPECT_COLOR_BIT, index, colorValue(index)}, rect});
    }
  }

  bool has(const SceneDraw& draw, FragmentTrait trait) const {
    return draw.fragmentShader && shaders_.fragment[*draw.fragmentShader].has(trait);
  }

  bool suits(const FragmentShader& shader) const {
    const auto [first, second, third] = scene_.colorFormats;
    const bool multisampled = scene_.samples != VK_SAMPLE_COUNT_1_BIT;
    if (shader.has(kDualSource) && (second != VK_FORMAT_UNDEFINED || third != VK_FORMAT_UNDEFINED)) return false;
    return !shader.has(kReadsAttachment) || (first != VK_FORMAT_UNDEFINED && shader.has(kReadsSamples) == multisampled);
  }

  // Draws that follow each other often share their state or their vertices, as a depth prepass does.
  SceneDraw chooseDraw(const VkRect2D& area) {
    SceneDraw draw = last_.value_or(SceneDraw{});
    const bool sameState = last_ && dice_.oneIn(3) && scissorsFit(draw.state, area);
    if (!last_ || !dice_.oneIn(4)) chooseGeometry(draw);
    if (!sameState) {
      chooseRasterState(draw.state, area);
      chooseTests(draw.state);
      chooseBlending(draw.state);
    }
    if (!last_ || !dice_.oneIn(4)) {
      const uint32_t index = dice_.below(shaders_.fragment.size());
      draw.fragmentShader = suits(shaders_.fragment[index]) ? index : 0;
      if (dice_.oneIn(16)) draw.fragmentShader.reset();
    }
    draw.swapsOutputs = rarely() && !has(draw, kDualSource);
    draw.constants = {dice_.word(), dice_.below(9), dice_.pick({0.25F, 0.6F, 2.0F, 7.0F}), dice_.between(-1, 3),
                      dice_.pick({1.0F, 2.5F, 9.0F, 40.0F})};
    makeValid(draw);
    last_ = draw;
    return draw;
  }

  static bool scissorsFit(const DrawState& state, const VkRect2D& area) {
    return std::ranges::all_of(state.scissors, [&](const VkRect2D& rect) {
      return rect.offset.x >= area.offset.x && rect.offset.x + rect.extent.width <= area.offset.x + area.extent.width &&
             rect.offset.y >= area.offset.y && rect.offset.y + rect.extent.height <= area.offset.y + area.extent.height;
    });
  }

  void makeValid(SceneDraw& draw) const {
    DrawState& state = draw.state;
    if (state.lineMode == VK_LINE_RASTERIZATION_MODE_BRESENHAM_EXT ||
        state.lineMode == VK_LINE_RASTERIZATION_MODE_RECTANGULAR_SMOOTH_EXT) {
      state.alphaToCoverage = state.alphaToOne = state.sampleShading = VK_FALSE;
    }
    if (state.lineMode == VK_LINE_RASTERIZATION_MODE_DEFAULT_EXT) state.stippleEnable = VK_FALSE;
    const bool fillsTriangles =
        state.topology == VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST && state.polygonMode == VK_POLYGON_MODE_FILL;
    if (!fillsTriangles || has(draw, kPostDepthCoverage))
      state.conservativeMode = VK_CONSERVATIVE_RASTERIZATION_MODE_DISABLED_EXT;
    // A coarse fragment's centre may lie in a pixel that another fragment writes.
    if (has(draw, kReadsAttachment)) state.fragmentSize = {1, 1};
    if (!draw.fragmentShader) state.alphaToCoverage = state.sampleShading = VK_FALSE;
    state.blendEnable[kSceneColors - 1] = VK_FALSE;
    for (uint32_t i = 0; i < kSceneColors; ++i) {
      VkBlendFactor& factor = state.equations[i].dstColorBlendFactor;
      if (factor == VK_BLEND_FACTOR_SRC1_COLOR) factor = VK_BLEND_FACTOR_ONE;
      if (i == 0 && has(draw, kDualSource)) factor = VK_BLEND_FACTOR_SRC1_COLOR;
    }
  }

  VkViewport chooseViewport() {
    const auto width = static_cast<float>(scene_.size.width);
    const auto height = static_cast<float>(scene_.size.height);
    VkViewport viewport = mostly(VkViewport{0, 0, width, height},
                                 dice_.pick<VkViewport>({{0, height, width, -height},
                                                         {dice_.between(-20, 20), dice_.between(-20, 20),
                                                          dice_.between(1, 150), dice_.between(1, 100)}}));
    viewport.minDepth = mostly(0.0F, dice_.between(0, 1));
    viewport.maxDepth = mostly(1.0F, dice_.between(0, 1));
    return viewport;
  }

  void chooseRasterState(DrawState& state, const VkRect2D& area) {
    state.patchControlPoints = 3;
    state.domainOrigin = dice_.upTo(VK_TESSELLATION_DOMAIN_ORIGIN_LOWER_LEFT);
    for (VkViewport& viewport : state.viewports) viewport = chooseViewport();
    for (VkRect2D& scissor : state.scissors) scissor = mostly(area, rectIn(area));
    state.negativeOneToOne = rarely();
    state.depthClamp = rarely();
    state.rasterizerDiscard = rarely() && rarely();
    state.polygonMode = mostly(VK_POLYGON_MODE_FILL, dice_.upTo(VK_POLYGON_MODE_POINT));
    state.cullMode = dice_.oneIn(4) ? dice_.below(3) : 0;
    state.frontFace = dice_.upTo(VK_FRONT_FACE_CLOCKWISE);
    state.depthBiasEnable = rarely();
    state.depthBias = {dice_.between(-900, 900), dice_.pick({0.0F, 0.01F, -0.01F}), dice_.between(-2, 2)};
    state.lineWidth = dice_.pick({1.0F, 1.0F, 2.5F, 12.0F});
    state.provokingVertex =
        dice_.oneIn(4) ? VK_PROVOKING_VERTEX_MODE_LAST_VERTEX_EXT : VK_PROVOKING_VERTEX_MODE_FIRST_VERTEX_EXT;
    state.lineMode = dice_.oneIn(3) ? dice_.upTo(VK_LINE_RASTERIZATION_MODE_RECTANGULAR_SMOOTH_EXT)
                                    : VK_LINE_RASTERIZATION_MODE_DEFAULT_EXT;
    state.stippleEnable = dice_.oneIn(4);
    state.stipplePattern = dice_.below(0x10000);
    state.conservativeMode = mostly(VK_CONSERVATIVE_RASTERIZATION_MODE_DISABLED_EXT,
                                    dice_.upTo(VK_CONSERVATIVE_RASTERIZATION_MODE_UNDERESTIMATE_EXT));
    state.fragmentSize = mostly(VkExtent2D{1, 1}, {1U << dice_.below(3), 1U << dice_.below(3)});
    state.samples = scene_.samples;
    state.sampleMask = mostly(~0U, dice_.word());
    state.sampleShading = rarely();
    state.alphaToCoverage = rarely();
    state.alphaToOne = rarely();
    state.sampleLocationsEnable = rarely();
    for (VkSampleLocationEXT& location : state.sampleLocations)
      location = {dice_.between(0, 0.9375), dice_.between(0, 0.9375)};
  }

  void chooseTests(DrawState& state) {
    state.depthTest = !dice_.oneIn(4);
    state.depthWrite = !dice_.oneIn(4);
    state.depthCompare = dice_.oneIn(4) ? dice_.upTo(VK_COMPARE_OP_ALWAYS) : VK_COMPARE_OP_LESS_OR_EQUAL;
    state.boundsTest = rarely();
    state.bounds = {dice_.between(0, 0.5), dice_.pick({0.75F, 1.0F})};
    state.stencilTest = rarely();
    for (DrawState::StencilOps& ops : state.stencilOps) {
      const auto op = [this] {
        return dice_.oneIn(2) ? VK_STENCIL_OP_KEEP : dice_.upTo(VK_STENCIL_OP_DECREMENT_AND_WRAP);
      };
      ops = {op(), op(), op(), dice_.upTo(VK_COMPARE_OP_ALWAYS)};
    }
    state.stencilCompareMask = dice_.pick({0xffU, 3U, 1U});
    state.stencilWriteMask = dice_.pick({0xffU, 0xffU, 5U, 0U});
    state.stencilReference = dice_.below(4);
  }

  void chooseBlending(DrawState& state) {
    state.logicOpEnable = rarely();
    state.logicOp = dice_.upTo(VK_LOGIC_OP_SET);
    for (float& constant : state.blendConstants) constant = dice_.between(0, 1);
    const bool blends = dice_.oneIn(4);
    const auto factor = [this] {
      return mostly(dice_.pick({VK_BLEND_FACTOR_ZERO, VK_BLEND_FACTOR_ONE, VK_BLEND_FACTOR_SRC_ALPHA,
                                VK_BLEND_FACTOR_ONE_MINUS_SRC_ALPHA}),
                    dice_.upTo(VK_BLEND_FACTOR_SRC_ALPHA_SATURATE));
    };
    const auto op = [this] { return mostly(VK_BLEND_OP_ADD, dice_.upTo(VK_BLEND_OP_MAX)); };
    for (uint32_t i = 0; i < kSceneColors; ++i) {
      state.blendEnable[i] = blends != rarely();
      state.equations[i] = {factor(), factor(), op(), factor(), factor(), op()};
      state.writeMasks[i] = mostly(0xfU, dice_.below(16));
      state.writeEnable[i] = !rarely();
    }
  }

  void chooseGeometry(SceneDraw& draw) {
    const VkPrimitiveTopology topology =
        dice_.oneIn(3) ? dice_.upTo(VK_PRIMITIVE_TOPOLOGY_PATCH_LIST) : VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST;
    const bool isStrip = topology == VK_PRIMITIVE_TOPOLOGY_LINE_STRIP ||
                         topology == VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP ||
                         topology == VK_PRIMITIVE_TOPOLOGY_TRIANGLE_FAN;
    draw.state.topology = topology;
    draw.state.primitiveRestart = isStrip && dice_.oneIn(2);
    draw.geometryShader =
        draw.tessellates() ? dice_.oneIn(3) : topology == VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST && dice_.oneIn(12);
    draw.vertexShader = kPlainVertices;
    if (!draw.tessellates() && !draw.geometryShader) {
      if (dice_.oneIn(8)) draw.vertexShader = kClippedVertices;
      if (scene_.layers == 2 && scene_.viewMask == 0 && dice_.oneIn(2)) draw.vertexShader = kLayeredVertices;
    }
    draw.instances = dice_.oneIn(5) ? dice_.from(2, 4) : 1;

    const auto layout = dice_.pick({Layout::Layers, Layout::Layers, Layout::Large, Layout::Large, Layout::Small,
                                    Layout::Slivers, Layout::OnPixels, Layout::Wild});
    // A few draws are long enough to fill the backlog and to span segments.
    const bool isLong = layout == Layout::Small && topology == VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST && dice_.oneIn(6);
    const uint32_t triangles = isLong ? 1500 : dice_.from(1, layout == Layout::Small ? 40 : 6);
    draw.firstVertex = scene_.vertices.size();
    draw.count = 3 * triangles;
    for (uint32_t i = 0; i < triangles; ++i) addTriangle(layout);
    draw.firstIndex.reset();
    if (dice_.oneIn(3)) addIndices(draw);
  }

  void addIndices(SceneDraw& draw) {
    draw.firstIndex = scene_.indices.size();
    for (uint32_t i = 0; i < draw.count; ++i) {
      const bool restarts = draw.state.primitiveRestart && dice_.oneIn(6);
      scene_.indices.push_back(restarts ? UINT16_MAX : dice_.oneIn(8) ? dice_.below(i + 1) : i);
    }
  }

  Point pointNear(Point centre, float reach) {
    return {centre[0] + dice_.between(-reach, reach), centre[1] + dice_.between(-reach, reach)};
  }

  // In normalized coordinates.
  std::array<Point, 3> chooseCorners(Layout layout) {
    const Point centre = pointNear({}, 1);
    const auto around = [&](float reach) {
      return std::array{pointNear(centre, reach), pointNear(centre, reach), pointNear(centre, reach)};
    };
    std::array<Point, 3> corners = around(1.5);
    switch (layout) {
      case Layout::Layers: return {{{-1, -1}, {dice_.between(0, 4), -1}, {-1, dice_.between(0, 4)}}};
      case Layout::Small: return around(0.1);
      case Layout::Slivers: return {corners[0], corners[1], pointNear(corners[1], 0.01)};
      case Layout::Wild: return {corners[0], corners[1], pointNear(centre, dice_.pick({30.0F, 2000.0F}))};
      case Layout::OnPixels:
        for (Point& corner : corners) {
          corner[0] = std::round(corner[0] * scene_.size.width) / scene_.size.width;
          corner[1] = std::round(corner[1] * scene_.size.height) / scene_.size.height;
        }
        return corners;
      default: return corners;
    }
  }

  void addTriangle(Layout layout) {
    const bool level = dice_.oneIn(2);
    const bool inPerspective = dice_.oneIn(2);
    const bool wild = layout == Layout::Wild;
    const float depth = dice_.pick({0.0F, 0.25F, 0.5F, 0.5F, 0.75F, 1.0F});
    for (const auto [x, y] : chooseCorners(layout)) {
      const float w = inPerspective ? dice_.between(wild ? -1 : 0.5, 3) : 1;
      const float z = level ? depth : wild ? dice_.between(-0.5, 1.5) : dice_.between(0, 1);
      scene_.vertices.push_back({{x * w, y * w, z * w, w},
                                 {dice_.between(0, 1), dice_.between(0, 1), dice_.between(0, 1), dice_.between(0, 1)}});
    }
  }

  Dice dice_;
  const ShaderPool& shaders_;
  Scene scene_;
  uint32_t rarity_;
  std::optional<SceneDraw> last_;
};

}  // namespace

Scene makeRandomScene(uint32_t seed, const ShaderPool& shaders) { return SceneMaker(seed, shaders).make(); }

std::string describe(const Scene& scene, const ShaderPool& shaders) {
  std::ostringstream text;
  text << scene.size.width << "x" << scene.size.height << ", " << scene.samples << " samples, formats";
  for (const VkFormat format : scene.colorFormats) text << " " << format;
  text << ", depth " << scene.depthStencilFormat << ", textures " << scene.array.format << " " << scene.cube.format;
  for (const ScenePass& pass : scene.passes) {
    text << "\npass";
    for (const SceneStep& step : pass.steps) {
      const auto* draw = std::get_if<SceneDraw>(&step);
      if (draw == nullptr) continue;
      text << "\n  " << draw->count << " vertices of topology " << draw->state.topology << ": "
           << (draw->fragmentShader ? describeTraits(shaders.fragment[*draw->fragmentShader].traits)
                                    : "no fragment shader");
    }
  }
  return text.str();
}

}  // namespace tuff::client
