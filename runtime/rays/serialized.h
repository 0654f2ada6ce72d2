// Serialized data is a prefix, the bottom-level pointers, a seal, and the structure's own bytes.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>

#include "base/vulkan.h"

namespace tuff::bvh {

// Vulkan defines it.
struct SerializedPrefix {
  std::array<uint8_t, VK_UUID_SIZE> driver;
  std::array<uint8_t, VK_UUID_SIZE> compatibility;
  uint64_t serializedSize;
  uint64_t size;
  uint64_t pointers;
};
static_assert(sizeof(SerializedPrefix) == 56);

struct Seal {
  uint64_t process;  // Tells in which process the addresses of micromaps hold. Zero where there are none.
  uint64_t checksum;
};

uint64_t checksumOf(std::span<const std::byte> structure, uint64_t process);

}  // namespace tuff::bvh
