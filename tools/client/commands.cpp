#include "tools/client/commands.h"

namespace tuff::client {
namespace {

VkRenderingAttachmentInfo attachment(const Image& image, bool load, VkClearValue clear) {
  return {.sType = VK_STRUCTURE_TYPE_RENDERING_ATTACHMENT_INFO,
          .imageView = image.view(),
          .imageLayout = VK_IMAGE_LAYOUT_GENERAL,
          .loadOp = load ? VK_ATTACHMENT_LOAD_OP_LOAD : VK_ATTACHMENT_LOAD_OP_CLEAR,
          .storeOp = VK_ATTACHMENT_STORE_OP_STORE,
          .clearValue = clear};
}

std::vector<VkRenderingAttachmentInfo> colorAttachments(const Rendering& rendering) {
  std::vector<VkRenderingAttachmentInfo> colors;
  colors.reserve(rendering.colors.size());
  for (const Image* image : rendering.colors) {
    colors.push_back(attachment(*image, rendering.load, {.color = rendering.clearColor}));
  }
  if (rendering.resolve) {
    VkRenderingAttachmentInfo& first = colors.at(0);
    first.resolveMode = VK_RESOLVE_MODE_AVERAGE_BIT;
    first.resolveImageView = rendering.resolve->view();
    first.resolveImageLayout = VK_IMAGE_LAYOUT_GENERAL;
    first.storeOp = VK_ATTACHMENT_STORE_OP_DONT_CARE;
  }
  return colors;
}

VkOffset3D farCorner(const Image& image, uint32_t level) {
  const VkExtent3D size = image.extent(level);
  return {static_cast<int32_t>(size.width), static_cast<int32_t>(size.height), static_cast<int32_t>(size.depth)};
}

}  // namespace

Commands::Commands(const Device& device, const VkCommandBufferInheritanceInfo* inheritance,
                   VkCommandBufferUsageFlags usage)
    : device_(&device),
      pool_(device, vkCreateCommandPool, vkDestroyCommandPool,
            {.sType = VK_STRUCTURE_TYPE_COMMAND_POOL_CREATE_INFO, .queueFamilyIndex = device.queueFamily()}),
      fence_(createFence(device)) {
  const VkCommandBufferAllocateInfo info{
      .sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_ALLOCATE_INFO,
      .commandPool = pool_,
      .level = inheritance ? VK_COMMAND_BUFFER_LEVEL_SECONDARY : VK_COMMAND_BUFFER_LEVEL_PRIMARY,
      .commandBufferCount = 1};
  check(vkAllocateCommandBuffers(device, &info, &handle_), "vkAllocateCommandBuffers");
  const VkCommandBufferBeginInfo begin{
      .sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_BEGIN_INFO, .flags = usage, .pInheritanceInfo = inheritance};
  check(vkBeginCommandBuffer(handle_, &begin), "vkBeginCommandBuffer");
}

void Commands::bind(const Pipeline& pipeline, const std::vector<VkDescriptorSet>& sets,
                    const std::vector<uint32_t>& dynamicOffsets) {
  layout_ = pipeline.layout();
  vkCmdBindPipeline(handle_, pipeline.bindPoint(), pipeline);
  if (sets.empty()) return;
  vkCmdBindDescriptorSets(handle_, pipeline.bindPoint(), layout_, 0, countOf(sets), sets.data(),
                          countOf(dynamicOffsets), dynamicOffsets.data());
}

void Commands::bindVertices(VkBuffer buffer, uint32_t binding, VkDeviceSize offset) {
  vkCmdBindVertexBuffers(handle_, binding, 1, &buffer, &offset);
}

void Commands::beginRendering(const Rendering& rendering) {
  const Image* first = rendering.colors.empty() ? rendering.depthStencil : rendering.colors.front();
  VkExtent2D extent = rendering.extent;
  if (first && extent.width == 0) extent = {first->options().width, first->options().height};

  const std::vector<VkRenderingAttachmentInfo> colors = colorAttachments(rendering);
  VkRenderingAttachmentInfo depthStencil{};
  VkImageAspectFlags aspects = 0;
  if (rendering.depthStencil) {
    depthStencil = attachment(*rendering.depthStencil, rendering.load, {.depthStencil = rendering.clearDepthStencil});
    aspects = rendering.depthStencil->aspects();
  }
  const VkRenderingInfo info{.sType = VK_STRUCTURE_TYPE_RENDERING_INFO,
                             .flags = rendering.flags,
                             .renderArea = {{0, 0}, extent},
                             .layerCount = first ? first->options().layers : 1,
                             .viewMask = rendering.viewMask,
                             .colorAttachmentCount = countOf(colors),
                             .pColorAttachments = colors.data(),
                             .pDepthAttachment = aspects & VK_IMAGE_ASPECT_DEPTH_BIT ? &depthStencil : nullptr,
                             .pStencilAttachment = aspects & VK_IMAGE_ASPECT_STENCIL_BIT ? &depthStencil : nullptr};
  setViewportAndScissor(extent);
  vkCmdBeginRendering(handle_, &info);
}

void Commands::setViewportAndScissor(VkExtent2D extent) {
  const VkViewport viewport{0, 0, static_cast<float>(extent.width), static_cast<float>(extent.height), 0, 1};
  const VkRect2D scissor{{0, 0}, extent};
  vkCmdSetViewport(handle_, 0, 1, &viewport);
  vkCmdSetScissor(handle_, 0, 1, &scissor);
}

void Commands::barrier() {
  const VkMemoryBarrier memory{
      .sType = VK_STRUCTURE_TYPE_MEMORY_BARRIER,
      .srcAccessMask = VK_ACCESS_MEMORY_WRITE_BIT,
      .dstAccessMask = VK_ACCESS_MEMORY_READ_BIT | VK_ACCESS_MEMORY_WRITE_BIT | VK_ACCESS_HOST_READ_BIT};
  vkCmdPipelineBarrier(handle_, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT,
                       VK_PIPELINE_STAGE_ALL_COMMANDS_BIT | VK_PIPELINE_STAGE_HOST_BIT, 0, 1, &memory, 0, nullptr, 0,
                       nullptr);
}

void Commands::clear(const Image& image, const VkClearColorValue& color) {
  const VkImageSubresourceRange range = image.wholeRange();
  vkCmdClearColorImage(handle_, image, VK_IMAGE_LAYOUT_GENERAL, &color, 1, &range);
}

void Commands::blit(const Image& source, uint32_t sourceLevel, const Image& target, uint32_t targetLevel,
                    VkFilter filter) {
  const VkImageBlit region{source.subresource(sourceLevel),
                           {{}, farCorner(source, sourceLevel)},
                           target.subresource(targetLevel),
                           {{}, farCorner(target, targetLevel)}};
  vkCmdBlitImage(handle_, source, VK_IMAGE_LAYOUT_GENERAL, target, VK_IMAGE_LAYOUT_GENERAL, 1, &region, filter);
}

void Commands::generateMipmaps(const Image& image) {
  for (uint32_t level = 1; level < image.options().levels; ++level) {
    barrier();
    blit(image, level - 1, image, level, VK_FILTER_LINEAR);
  }
}

void Commands::end() {
  recording_ = false;
  check(vkEndCommandBuffer(handle_), "vkEndCommandBuffer");
}

void Commands::submitAndWait() {
  if (recording_) {
    barrier();
    end();
  }
  device_->submit(handle_, fence_);
  check(vkWaitForFences(*device_, 1, fence_.address(), VK_TRUE, UINT64_MAX), "vkWaitForFences");
  check(vkResetFences(*device_, 1, fence_.address()), "vkResetFences");
}

Owned<VkFence> createFence(const Device& device, VkFenceCreateFlags flags) {
  return {device, vkCreateFence, vkDestroyFence,
          VkFenceCreateInfo{.sType = VK_STRUCTURE_TYPE_FENCE_CREATE_INFO, .flags = flags}};
}

void run(const Device& device, const std::function<void(Commands&)>& record) {
  Commands commands(device);
  record(commands);
  commands.submitAndWait();
}

void runCompute(const Device& device, const Shader& shader, const std::vector<Descriptor>& descriptors,
                VkExtent3D groups) {
  runComputeWith(device, shader, DescriptorSet(device, descriptors), groups);
}

void runComputeWith(const Device& device, const Shader& shader, const DescriptorSet& set, VkExtent3D groups) {
  const Pipeline pipeline = Pipeline::compute(device, {.shader = shader, .sets = {set.layout()}});
  run(device, [&](Commands& commands) {
    commands.bind(pipeline, {set});
    commands.dispatch(groups.width, groups.height, groups.depth);
  });
}

}  // namespace tuff::client
