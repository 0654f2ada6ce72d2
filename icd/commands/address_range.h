// A device address is a host address, so a command that takes one needs only what a buffer would have given it.
#pragma once

#include "base/vulkan_commands.h"
#include "runtime/graphics/draw.h"

namespace tuff::icd {

inline std::byte* bytesAt(VkDeviceAddress address) { return reinterpret_cast<std::byte*>(address); }

// Of a VkDeviceAddressRangeKHR or a VkStridedDeviceAddressRangeKHR. An empty range has no address.
template <class AddressRange>
BufferRange bufferRangeOf(const AddressRange& range) {
  if (range.address == 0 || range.size == 0) return {};
  return {bytesAt(range.address), range.size};
}

}  // namespace tuff::icd
