// What the tests of optional features and of limits share.
#pragma once

#include <array>
#include <list>

#include "base/vulkan.h"
#include "conformance/support/driver.h"

// A command that the loader does not export: COMMAND(device, vkCmdSetLogicOpEXT)(commands, operation).
#define COMMAND(device, name) (device).function<decltype(&(name))>(#name)

namespace tuff::client {

using Vec4 = std::array<float, 4>;

// The features of Vulkan 1.4, and of those extensions that are newer than the validation layer.
class NewerFeatures {
 protected:
  DeviceOptions enable(const Instance& instance, DeviceOptions options);

 private:
  std::list<std::array<VkBaseOutStructure, 8>> structures_;
};

// A Vulkan 1.4 device. It is not validated, because the layer drops the structures that it does not know.
class Device14 : public MessageLog, public Instance, private NewerFeatures, public Device {
 public:
  explicit Device14(DeviceOptions options = {});

  using Device::physicalDevice;
};

// An image of any description, with memory that nothing has touched, in the general layout.
class BareImage {
 public:
  // The structure's type, and counts that are zero, are filled in.
  BareImage(const Device& device, VkImageCreateInfo info);

  operator VkImage() const { return handle_; }
  // The image, and its format unless one is given, are filled in.
  Owned<VkImageView> createView(VkImageViewCreateInfo info) const;

 private:
  const Device* device_;
  VkFormat format_;
  std::vector<Owned<VkDeviceMemory>> memories_;
  Owned<VkImage> handle_;
};

inline constexpr VkImageSubresourceRange kAllColors{VK_IMAGE_ASPECT_COLOR_BIT, 0, VK_REMAINING_MIP_LEVELS, 0,
                                                    VK_REMAINING_ARRAY_LAYERS};

// A pool whose queries have been reset.
class Queries {
 public:
  Queries(const Device& device, VkQueryType type, uint32_t count = 1, VkQueryPipelineStatisticFlags statistics = 0);

  operator VkQueryPool() const { return handle_; }
  // Waits for every query, and gives `values` numbers for each.
  std::vector<uint64_t> results(uint32_t values = 1) const;

 private:
  VkDevice device_;
  uint32_t count_;
  Owned<VkQueryPool> handle_;
};

using Counts = std::vector<uint64_t>;

// For render(): three vertices.
void drawTriangle(Commands& commands);

// For a pipeline of kFullScreenTriangle: draws to each of the first `count` pixels alone, after `prepare(pixel)`.
void drawEachPixel(Commands& commands, uint32_t count, const std::function<void(uint32_t)>& prepare);

// A fragment shader whose `body` sets `vec4 color`.
std::string fragmentShader(const std::string& body, const std::string& declarations = "");

// `pattern` for each number below `count`, with the number in place of every @.
std::string repeated(uint32_t count, const std::string& pattern);

// The value of a GLSL expression of type vec4, for each `i` below `count`. `descriptors` have bindings from 0.
std::vector<Vec4> evaluateVectors(const Device& device, uint32_t count, const std::string& declarations,
                                  const std::string& expression, std::vector<Descriptor> descriptors);

// Fails the test unless each component is within `margin` of the expected one.
void checkNear(const Vec4& actual, const Vec4& expected, float margin);

}  // namespace tuff::client
