#include "conformance/driver/random_scene_player.h"

#include <algorithm>
#include <bit>

#include "base/vulkan.h"
#include "tools/client/commands.h"

namespace tuff::client {
namespace {

// The statistics that the specification gives exact values.
constexpr VkQueryPipelineStatisticFlags kStatistics = VK_QUERY_PIPELINE_STATISTIC_INPUT_ASSEMBLY_VERTICES_BIT |
                                                      VK_QUERY_PIPELINE_STATISTIC_INPUT_ASSEMBLY_PRIMITIVES_BIT |
                                                      VK_QUERY_PIPELINE_STATISTIC_CLIPPING_INVOCATIONS_BIT;

// Tuff has no layouts and reads images where they lie, so the host can fill one and compare all its samples in place.
class MappedImage {
 public:
  MappedImage(const Device& device, const ImageOptions& options) : options_(options) {
    handle_ = {
        device, vkCreateImage, vkDestroyImage,
        VkImageCreateInfo{.sType = VK_STRUCTURE_TYPE_IMAGE_CREATE_INFO,
                          .flags = options.flags,
                          .imageType = VK_IMAGE_TYPE_2D,
                          .format = options.format,
                          .extent = {options.width, options.height, 1},
                          .mipLevels = options.levels,
                          .arrayLayers = options.layers,
                          .samples = options.samples,
                          .usage = options.usage | VK_IMAGE_USAGE_TRANSFER_SRC_BIT | VK_IMAGE_USAGE_TRANSFER_DST_BIT,
                          .initialLayout = VK_IMAGE_LAYOUT_PREINITIALIZED}};
    VkMemoryRequirements requirements;
    vkGetImageMemoryRequirements(device, handle_, &requirements);
    memory_ = device.allocate(requirements, true);
    check(vkBindImageMemory(device, handle_, memory_, 0), "vkBindImageMemory");
    void* mapped = nullptr;
    check(vkMapMemory(device, memory_, 0, VK_WHOLE_SIZE, 0, &mapped), "vkMapMemory");
    std::memset(mapped, 0, requirements.size);
    bytes_ = {static_cast<std::byte*>(mapped), requirements.size};
    view_ = {
        device, vkCreateImageView, vkDestroyImageView,
        VkImageViewCreateInfo{
            VK_STRUCTURE_TYPE_IMAGE_VIEW_CREATE_INFO, nullptr, 0, handle_, options.type, options.format, {}, range()}};
  }

  operator VkImage() const { return handle_; }
  VkImageView view() const { return view_; }
  std::span<std::byte> bytes() const { return bytes_; }

  void enterGeneralLayout(VkCommandBuffer commands) const {
    const VkImageMemoryBarrier barrier{.sType = VK_STRUCTURE_TYPE_IMAGE_MEMORY_BARRIER,
                                       .dstAccessMask = VK_ACCESS_MEMORY_READ_BIT | VK_ACCESS_MEMORY_WRITE_BIT,
                                       .oldLayout = VK_IMAGE_LAYOUT_PREINITIALIZED,
                                       .newLayout = VK_IMAGE_LAYOUT_GENERAL,
                                       .image = handle_,
                                       .subresourceRange = range()};
    vkCmdPipelineBarrier(commands, VK_PIPELINE_STAGE_TOP_OF_PIPE_BIT, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT, 0, 0, nullptr,
                         0, nullptr, 1, &barrier);
  }

  void clear(VkCommandBuffer commands, const VkClearValue& value) const {
    const VkImageSubresourceRange all = range();
    if (all.aspectMask == VK_IMAGE_ASPECT_COLOR_BIT)
      return vkCmdClearColorImage(commands, handle_, VK_IMAGE_LAYOUT_GENERAL, &value.color, 1, &all);
    vkCmdClearDepthStencilImage(commands, handle_, VK_IMAGE_LAYOUT_GENERAL, &value.depthStencil, 1, &all);
  }

 private:
  VkImageSubresourceRange range() const { return {aspectsOf(options_.format), 0, options_.levels, 0, options_.layers}; }

  ImageOptions options_;
  Owned<VkDeviceMemory> memory_;
  Owned<VkImage> handle_;
  Owned<VkImageView> view_;
  std::span<std::byte> bytes_;
};

// Null where the scene has no such attachment, or nothing to resolve.
struct Target {
  const MappedImage* image = nullptr;
  const MappedImage* resolved = nullptr;
};

bool isFloat(VkFormat format) {
  return format == VK_FORMAT_R16G16B16A16_SFLOAT || format == VK_FORMAT_R16G16_SFLOAT ||
         format == VK_FORMAT_R32_SFLOAT || format == VK_FORMAT_R32G32B32A32_SFLOAT ||
         format == VK_FORMAT_B10G11R11_UFLOAT_PACK32;
}

Owned<VkQueryPool> createQueries(const Device& device, VkQueryType type, uint32_t count) {
  Owned<VkQueryPool> pool(device, vkCreateQueryPool, vkDestroyQueryPool,
                          {VK_STRUCTURE_TYPE_QUERY_POOL_CREATE_INFO, nullptr, 0, type, count, kStatistics});
  vkResetQueryPool(device, pool, 0, count);
  return pool;
}

// One scene's resources and commands.
class Performance {
 public:
  Performance(const Device& device, const Scene& scene, StateBinder& binder, VkPipelineLayout layout)
      : device_(device),
        scene_(scene),
        binder_(binder),
        layout_(layout),
        counters_(device, kSceneCounters * sizeof(uint32_t)),
        table_(device, kSceneTableSize * sizeof(float)),
        vertices_(device, (scene.vertices.size() + 1) * sizeof(SceneVertex)),
        indices_(device, (scene.indices.size() + 1) * sizeof(uint16_t)),
        occlusion_(createQueries(device, VK_QUERY_TYPE_OCCLUSION, kSceneQueries)),
        statistics_(createQueries(device, VK_QUERY_TYPE_PIPELINE_STATISTICS, 1)),
        commands_(device) {
    std::ranges::copy(scene.vertices, vertices_.mapped<SceneVertex>().begin());
    std::ranges::copy(scene.indices, indices_.mapped<uint16_t>().begin());
    for (float& entry : table_.mapped<float>()) entry = dice_.between(0, 0.25);
    for (uint32_t i = 0; i < kSceneColors; ++i) {
      colors_[i] = addTarget("colour " + std::to_string(i), scene.colorFormats[i],
                             VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT | VK_IMAGE_USAGE_INPUT_ATTACHMENT_BIT);
    }
    depthStencil_ =
        addTarget("depth and stencil", scene.depthStencilFormat, VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT);
  }

  SceneResults run(const DescriptorSet& set) {
    set.write(kCountersBinding, storageBuffer(counters_));
    set.write(kTableBinding, storageBuffer(table_));
    const Owned<VkBufferView> texels = table_.createView(
        dice_.pick({VK_FORMAT_R8_UNORM, VK_FORMAT_R8G8_SNORM, VK_FORMAT_R32_SFLOAT, VK_FORMAT_R32G32B32A32_SFLOAT}));
    set.write(kTexelsBinding, uniformTexelBuffer(texels));
    const MappedImage& array = addTexture(set, kArrayBinding, scene_.array);
    addTexture(set, kCubeBinding, scene_.cube);
    if (colors_[0].image != nullptr) set.write(kAttachmentBinding, inputAttachment(colors_[0].image->view()));
    const VkDescriptorSet handle = set;
    vkCmdBindDescriptorSets(commands_, VK_PIPELINE_BIND_POINT_GRAPHICS, layout_, 0, 1, &handle, 0, nullptr);
    commands_.bindVertices(vertices_);
    vkCmdBindIndexBuffer(commands_, indices_, 0, VK_INDEX_TYPE_UINT16);

    vkCmdBeginQuery(commands_, statistics_, 0, 0);
    for (const ScenePass& pass : scene_.passes) record(pass);
    vkCmdEndQuery(commands_, statistics_, 0);
    for (const SceneBlit& blit : scene_.blits) record(blit, array);
    commands_.submitAndWait();

    SceneResults results;
    for (const auto& [name, image] : images_) results[name] = {image.bytes().begin(), image.bytes().end()};
    results["counters"] = counters_.read<std::byte>();
    results["occlusion"] = readQueries(occlusion_, queries_, 1);
    results["statistics"] = readQueries(statistics_, 1, std::popcount(kStatistics));
    return results;
  }

 private:
  const MappedImage& addImage(const std::string& name, const ImageOptions& options) {
    const MappedImage& image = images_.try_emplace(name, device_, options).first->second;
    image.enterGeneralLayout(commands_);
    return image;
  }

  Target addTarget(const std::string& name, VkFormat format, VkImageUsageFlags usage) {
    if (format == VK_FORMAT_UNDEFINED) return {};
    const bool isColor = aspectsOf(format) == VK_IMAGE_ASPECT_COLOR_BIT;
    ImageOptions options{.format = format,
                         .width = scene_.size.width,
                         .height = scene_.size.height,
                         .layers = scene_.layers,
                         .type = scene_.layers == 1 ? VK_IMAGE_VIEW_TYPE_2D : VK_IMAGE_VIEW_TYPE_2D_ARRAY,
                         .usage = usage,
                         .flags = isColor ? 0U : VK_IMAGE_CREATE_SAMPLE_LOCATIONS_COMPATIBLE_DEPTH_BIT_EXT};
    Target target;
    if (scene_.samples != VK_SAMPLE_COUNT_1_BIT) target.resolved = &addImage("resolved " + name, options);
    options.samples = scene_.samples;
    target.image = &addImage(name, options);
    if (!isColor) target.image->clear(commands_, {.depthStencil = {0.75, 1}});
    return target;
  }

  const MappedImage& addTexture(const DescriptorSet& set, SceneBinding binding, const SceneTexture& texture) {
    const bool isCube = binding == kCubeBinding;
    const MappedImage& image =
        addImage(isCube ? "cube" : "array", {.format = texture.format,
                                             .width = texture.size.width,
                                             .height = texture.size.height,
                                             .levels = texture.levels,
                                             .layers = isCube ? 6U : 2U,
                                             .type = isCube ? VK_IMAGE_VIEW_TYPE_CUBE : VK_IMAGE_VIEW_TYPE_2D_ARRAY,
                                             .usage = VK_IMAGE_USAGE_SAMPLED_BIT,
                                             .flags = isCube ? VK_IMAGE_CREATE_CUBE_COMPATIBLE_BIT : 0U});
    // No float of any width is then infinite or NaN.
    const uint32_t mask = isFloat(texture.format) ? 0x3b3b3b3b : ~0U;
    for (uint32_t& word : std::span(reinterpret_cast<uint32_t*>(image.bytes().data()), image.bytes().size() / 4))
      word = dice_.word() & mask;
    samplers_.emplace_back(device_, vkCreateSampler, vkDestroySampler, texture.sampler);
    set.write(binding, combinedSampler(image.view(), samplers_.back()));
    return image;
  }

  static VkRenderingAttachmentInfo attachmentOf(const Target& target, const SceneAttachment& use) {
    if (target.image == nullptr) return {VK_STRUCTURE_TYPE_RENDERING_ATTACHMENT_INFO};
    return {.sType = VK_STRUCTURE_TYPE_RENDERING_ATTACHMENT_INFO,
            .imageView = target.image->view(),
            .imageLayout = VK_IMAGE_LAYOUT_GENERAL,
            .resolveMode = use.resolve,
            .resolveImageView = use.resolve != VK_RESOLVE_MODE_NONE ? target.resolved->view() : VK_NULL_HANDLE,
            .resolveImageLayout = VK_IMAGE_LAYOUT_GENERAL,
            .loadOp = use.clears ? VK_ATTACHMENT_LOAD_OP_CLEAR : VK_ATTACHMENT_LOAD_OP_LOAD,
            .storeOp = use.discards ? VK_ATTACHMENT_STORE_OP_DONT_CARE : VK_ATTACHMENT_STORE_OP_STORE,
            .clearValue = use.clearValue};
  }

  void record(const ScenePass& pass) {
    PerColor<VkRenderingAttachmentInfo> colors;
    for (uint32_t i = 0; i < kSceneColors; ++i) colors[i] = attachmentOf(colors_[i], pass.colors[i]);
    const VkRenderingAttachmentInfo depthStencil = attachmentOf(depthStencil_, pass.depthStencil);
    const bool hasStencil = (aspectsOf(scene_.depthStencilFormat) & VK_IMAGE_ASPECT_STENCIL_BIT) != 0;
    const VkRenderingInfo info{.sType = VK_STRUCTURE_TYPE_RENDERING_INFO,
                               .renderArea = pass.area,
                               .layerCount = scene_.layers,
                               .viewMask = scene_.viewMask,
                               .colorAttachmentCount = kSceneColors,
                               .pColorAttachments = colors.data(),
                               .pDepthAttachment = &depthStencil,
                               .pStencilAttachment = hasStencil ? &depthStencil : nullptr};
    commands_.barrier();
    vkCmdBeginRendering(commands_, &info);
    for (const SceneStep& step : pass.steps) std::visit([this](const auto& which) { record(which); }, step);
    commands_.endRendering();
    commands_.barrier();
    for (uint32_t i = 0; i < kSceneColors; ++i) redefine(colors_[i], pass.colors[i]);
    redefine(depthStencil_, pass.depthStencil);
  }

  // What was discarded may hold anything.
  void redefine(const Target& target, const SceneAttachment& use) {
    if (target.image != nullptr && use.discards) target.image->clear(commands_, use.clearValue);
  }

  void record(const SceneDraw& draw) {
    binder_.prepare(commands_, draw);
    vkCmdPushConstants(commands_, layout_, VK_SHADER_STAGE_ALL, 0, sizeof draw.constants, &draw.constants);
    if (!draw.firstIndex) return vkCmdDraw(commands_, draw.count, draw.instances, draw.firstVertex, 0);
    vkCmdDrawIndexed(commands_, draw.count, draw.instances, *draw.firstIndex, static_cast<int32_t>(draw.firstVertex),
                     0);
  }

  void record(const SceneClear& clear) { vkCmdClearAttachments(commands_, 1, &clear.attachment, 1, &clear.rect); }

  void record(const SceneBarrier&) {
    const VkMemoryBarrier barrier{VK_STRUCTURE_TYPE_MEMORY_BARRIER, nullptr, VK_ACCESS_COLOR_ATTACHMENT_WRITE_BIT,
                                  VK_ACCESS_INPUT_ATTACHMENT_READ_BIT};
    const VkDependencyFlags flags =
        VK_DEPENDENCY_BY_REGION_BIT | (scene_.viewMask != 0 ? VK_DEPENDENCY_VIEW_LOCAL_BIT : 0);
    vkCmdPipelineBarrier(commands_, VK_PIPELINE_STAGE_COLOR_ATTACHMENT_OUTPUT_BIT,
                         VK_PIPELINE_STAGE_FRAGMENT_SHADER_BIT, flags, 1, &barrier, 0, nullptr, 0, nullptr);
  }

  void record(const SceneQuery&) {
    inQuery_ = !inQuery_;
    if (inQuery_) return vkCmdBeginQuery(commands_, occlusion_, queries_, VK_QUERY_CONTROL_PRECISE_BIT);
    vkCmdEndQuery(commands_, occlusion_, queries_);
    queries_ += std::max(std::popcount(scene_.viewMask), 1);
  }

  void record(const SceneBlit& blit, const MappedImage& source) {
    const auto [width, height] = blit.size;
    const MappedImage& target =
        addImage("blit " + std::to_string(blits_++),
                 {.format = blit.format, .width = width, .height = height, .usage = VK_IMAGE_USAGE_SAMPLED_BIT});
    const VkImageSubresourceLayers first{VK_IMAGE_ASPECT_COLOR_BIT, 0, 0, 1};
    const VkImageBlit region{first,
                             {blit.source[0], blit.source[1]},
                             first,
                             {{}, {static_cast<int32_t>(width), static_cast<int32_t>(height), 1}}};
    vkCmdBlitImage(commands_, source, VK_IMAGE_LAYOUT_GENERAL, target, VK_IMAGE_LAYOUT_GENERAL, 1, &region,
                   blit.filter);
  }

  std::vector<std::byte> readQueries(VkQueryPool pool, uint32_t count, size_t values) const {
    const size_t stride = values * sizeof(uint64_t);
    std::vector<std::byte> bytes(count * stride);
    if (count != 0) {
      check(vkGetQueryPoolResults(device_, pool, 0, count, bytes.size(), bytes.data(), stride, VK_QUERY_RESULT_64_BIT),
            "vkGetQueryPoolResults");
    }
    return bytes;
  }

  const Device& device_;
  const Scene& scene_;
  StateBinder& binder_;
  VkPipelineLayout layout_;
  Dice dice_{scene_.seed, Dice::Purpose::Texels};
  Buffer counters_;
  Buffer table_;
  Buffer vertices_;
  Buffer indices_;
  Owned<VkQueryPool> occlusion_;
  Owned<VkQueryPool> statistics_;
  std::map<std::string, MappedImage> images_;
  std::vector<Sampler> samplers_;
  PerColor<Target> colors_;
  Target depthStencil_;
  Commands commands_;
  bool inQuery_ = false;
  uint32_t queries_ = 0;
  uint32_t blits_ = 0;
};

DeviceOptions sceneDevice() {
  static VkPhysicalDeviceFragmentShaderInterlockFeaturesEXT interlock{
      .sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_FRAGMENT_SHADER_INTERLOCK_FEATURES_EXT,
      .fragmentShaderPixelInterlock = VK_TRUE};
  static VkPhysicalDeviceExtendedDynamicState2FeaturesEXT dynamicState{
      VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_EXTENDED_DYNAMIC_STATE_2_FEATURES_EXT, &interlock, VK_TRUE, VK_TRUE, VK_TRUE};
  static VkPhysicalDeviceDynamicRenderingLocalReadFeatures localRead{
      VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_DYNAMIC_RENDERING_LOCAL_READ_FEATURES, &dynamicState, VK_TRUE};
  static VkPhysicalDeviceShaderObjectFeaturesEXT shaderObjects{
      VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_SHADER_OBJECT_FEATURES_EXT, &localRead, VK_TRUE};
  return {
      .extensions = {"VK_EXT_color_write_enable", "VK_EXT_depth_clip_control", "VK_EXT_extended_dynamic_state2",
                     "VK_EXT_extended_dynamic_state3", "VK_EXT_fragment_shader_interlock", "VK_EXT_line_rasterization",
                     "VK_EXT_post_depth_coverage", "VK_EXT_provoking_vertex", "VK_EXT_sample_locations",
                     "VK_EXT_shader_stencil_export", "VK_KHR_dynamic_rendering_local_read", "VK_KHR_pipeline_library",
                     "VK_EXT_graphics_pipeline_library", "VK_EXT_conservative_rasterization",
                     "VK_KHR_fragment_shading_rate", "VK_EXT_shader_object"},
      .next = &shaderObjects};
}

// By SceneBinding.
SetOptions sceneSet() {
  return {{{VK_DESCRIPTOR_TYPE_STORAGE_BUFFER},
           {VK_DESCRIPTOR_TYPE_STORAGE_BUFFER},
           {VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER},
           {VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER},
           {VK_DESCRIPTOR_TYPE_INPUT_ATTACHMENT},
           {VK_DESCRIPTOR_TYPE_UNIFORM_TEXEL_BUFFER}}};
}

Owned<VkPipelineLayout> createLayout(const Device& device, VkDescriptorSetLayout set) {
  return {device, vkCreatePipelineLayout, vkDestroyPipelineLayout,
          VkPipelineLayoutCreateInfo{VK_STRUCTURE_TYPE_PIPELINE_LAYOUT_CREATE_INFO, nullptr, 0, 1, &set, 1,
                                     &kSceneConstants}};
}

}  // namespace

ScenePlayer::ScenePlayer(const ShaderPool& shaders, BindingStyle style, Validation validation)
    : device_(sceneDevice(), std::move(validation)),
      shaders_(device_, shaders),
      set_(DescriptorSet::unwritten(device_, sceneSet())),
      layout_(createLayout(device_, set_.layout())),
      style_(style) {}

SceneResults ScenePlayer::play(const Scene& scene) const {
  StateBinder binder(device_, shaders_, {set_.layout(), layout_}, scene, style_);
  return Performance(device_, scene, binder, layout_).run(set_);
}

}  // namespace tuff::client
