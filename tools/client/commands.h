#pragma once

#include <functional>
#include <vector>

#include "tools/client/descriptors.h"
#include "tools/client/image.h"
#include "tools/client/pipeline.h"

namespace tuff::client {

struct Rendering {
  std::vector<const Image*> colors;
  const Image* depthStencil = nullptr;
  const Image* resolve = nullptr;  // Of the first colour attachment, which is then not stored.
  bool load = false;               // Keeps the attachments' contents, where the default is to clear them.
  VkClearColorValue clearColor{};
  VkClearDepthStencilValue clearDepthStencil{1, 0};
  VkExtent2D extent{};  // The first attachment's, unless given.
  VkRenderingFlags flags = 0;
  uint32_t viewMask = 0;
};

// A command buffer that is recording from the start. It converts to its handle, for the commands that have no method.
class Commands {
 public:
  // With `inheritance`, it is a secondary command buffer.
  explicit Commands(const Device& device, const VkCommandBufferInheritanceInfo* inheritance = nullptr,
                    VkCommandBufferUsageFlags usage = 0);

  operator VkCommandBuffer() const { return handle_; }

  void bind(const Pipeline& pipeline, const std::vector<VkDescriptorSet>& sets = {},
            const std::vector<uint32_t>& dynamicOffsets = {});
  void bindVertices(VkBuffer buffer, uint32_t binding = 0, VkDeviceSize offset = 0);

  // Sets the push constants of the pipeline that was bound last.
  template <typename T>
  void push(const T& constants) {
    static_assert(sizeof(T) <= kPushConstantSize);
    vkCmdPushConstants(handle_, layout_, VK_SHADER_STAGE_ALL, 0, sizeof(T), &constants);
  }

  void dispatch(uint32_t x, uint32_t y = 1, uint32_t z = 1) { vkCmdDispatch(handle_, x, y, z); }
  void draw(uint32_t vertices, uint32_t instances = 1) { vkCmdDraw(handle_, vertices, instances, 0, 0); }

  // Also sets the viewport and the scissor to the whole area.
  void beginRendering(const Rendering& rendering);
  void endRendering() { vkCmdEndRendering(handle_); }
  void setViewportAndScissor(VkExtent2D extent);

  // Orders everything before it ahead of everything after it, the host's reads included.
  void barrier();
  void clear(const Image& image, const VkClearColorValue& color);
  void blit(const Image& source, uint32_t sourceLevel, const Image& target, uint32_t targetLevel, VkFilter filter);
  void generateMipmaps(const Image& image);

  void end();
  // Ends the recording if need be, submits it and waits. It can be called again.
  void submitAndWait();

 private:
  const Device* device_;
  Owned<VkCommandPool> pool_;
  Owned<VkFence> fence_;
  VkCommandBuffer handle_ = VK_NULL_HANDLE;
  VkPipelineLayout layout_ = VK_NULL_HANDLE;
  bool recording_ = true;
};

Owned<VkFence> createFence(const Device& device, VkFenceCreateFlags flags = 0);

// Records, submits and waits.
void run(const Device& device, const std::function<void(Commands&)>& record);

// Compiles a compute shader and dispatches it, with `descriptors` as the bindings of set 0.
void runCompute(const Device& device, const Shader& shader, const std::vector<Descriptor>& descriptors,
                VkExtent3D groups = {1, 1, 1});

// The same, with a set that already exists.
void runComputeWith(const Device& device, const Shader& shader, const DescriptorSet& set,
                    VkExtent3D groups = {1, 1, 1});

}  // namespace tuff::client
