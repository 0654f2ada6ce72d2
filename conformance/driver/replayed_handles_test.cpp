// The indices and addresses that a capture tool notes down, and asks for again in its replay.
#include "conformance/support/features.h"

namespace tuff::client {
namespace {

// Debian's headers are older than descriptor heaps.
using Register = VkResult (*)(VkDevice, const VkSamplerCustomBorderColorCreateInfoEXT*, VkBool32, uint32_t*);
using Unregister = void (*)(VkDevice, uint32_t);

TEST_CASE("a custom border colour's index is its own until it is unregistered, and can then be asked for") {
  const Device14 device({.extensions = {"VK_EXT_descriptor_heap", "VK_EXT_custom_border_color"}});
  const VkSamplerCustomBorderColorCreateInfoEXT colour{VK_STRUCTURE_TYPE_SAMPLER_CUSTOM_BORDER_COLOR_CREATE_INFO_EXT};
  const auto take = [&](VkBool32 isRequested, uint32_t& index) {
    return device.function<Register>("vkRegisterCustomBorderColorEXT")(device, &colour, isRequested, &index);
  };
  uint32_t first = 0;
  uint32_t second = 0;
  REQUIRE(take(VK_FALSE, first) == VK_SUCCESS);
  REQUIRE(take(VK_FALSE, second) == VK_SUCCESS);
  CHECK(first != second);
  CHECK(take(VK_TRUE, first) == VK_ERROR_INVALID_OPAQUE_CAPTURE_ADDRESS);
  device.function<Unregister>("vkUnregisterCustomBorderColorEXT")(device, first);
  CHECK(take(VK_TRUE, first) == VK_SUCCESS);
}

TEST_CASE("a sparse buffer gets its address back, from its opaque address or from its descriptor data") {
  const Device14 device({.extensions = {"VK_EXT_descriptor_buffer"}});
  const auto makeBuffer = [&](const void* next) {
    const VkBufferCreateInfo info{VK_STRUCTURE_TYPE_BUFFER_CREATE_INFO, next,
                                  VK_BUFFER_CREATE_SPARSE_BINDING_BIT |
                                      VK_BUFFER_CREATE_DEVICE_ADDRESS_CAPTURE_REPLAY_BIT |
                                      VK_BUFFER_CREATE_DESCRIPTOR_BUFFER_CAPTURE_REPLAY_BIT_EXT,
                                  1 << 20, VK_BUFFER_USAGE_SHADER_DEVICE_ADDRESS_BIT};
    return Owned<VkBuffer>(device, vkCreateBuffer, vkDestroyBuffer, info);
  };
  const auto addressOf = [&](VkBuffer buffer) {
    const VkBufferDeviceAddressInfo info{VK_STRUCTURE_TYPE_BUFFER_DEVICE_ADDRESS_INFO, nullptr, buffer};
    return vkGetBufferDeviceAddress(device, &info);
  };
  Owned<VkBuffer> buffer = makeBuffer(nullptr);
  const VkDeviceAddress captured = addressOf(buffer);
  const VkBufferDeviceAddressInfo ofAddress{VK_STRUCTURE_TYPE_BUFFER_DEVICE_ADDRESS_INFO, nullptr, buffer};
  const VkBufferOpaqueCaptureAddressCreateInfo byAddress{VK_STRUCTURE_TYPE_BUFFER_OPAQUE_CAPTURE_ADDRESS_CREATE_INFO,
                                                         nullptr, vkGetBufferOpaqueCaptureAddress(device, &ofAddress)};
  uint64_t data = 0;
  const VkBufferCaptureDescriptorDataInfoEXT ofData{VK_STRUCTURE_TYPE_BUFFER_CAPTURE_DESCRIPTOR_DATA_INFO_EXT, nullptr,
                                                    buffer};
  check(COMMAND(device, vkGetBufferOpaqueCaptureDescriptorDataEXT)(device, &ofData, &data));
  const VkOpaqueCaptureDescriptorDataCreateInfoEXT byData{
      VK_STRUCTURE_TYPE_OPAQUE_CAPTURE_DESCRIPTOR_DATA_CREATE_INFO_EXT, nullptr, &data};

  buffer = {};
  CHECK(addressOf(makeBuffer(&byAddress)) == captured);
  CHECK(addressOf(makeBuffer(&byData)) == captured);
}

}  // namespace
}  // namespace tuff::client
