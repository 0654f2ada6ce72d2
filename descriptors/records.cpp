#include "descriptors/records.h"

#include <cstring>

namespace tuff {
namespace {

constexpr uint32_t kBitsInFirstWord = 64 - ImageRecord::kAddressBits;

uintptr_t addressOf(const void* pointer) { return reinterpret_cast<uintptr_t>(pointer); }

}  // namespace

ImageRecord ImageRecord::of(const Texture* texture, const Sampler* sampler) {
  if (texture == nullptr) return {addressOf(sampler)};
  const uint64_t distance = addressOf(texture) - addressOf(&kNullTexture) + static_cast<uint8_t>(texture->shape);
  return {addressOf(sampler) | distance << kAddressBits, static_cast<uint32_t>(distance >> kBitsInFirstWord)};
}

const Texture& ImageRecord::texture() const {
  int64_t bits = 0;
  std::memcpy(&bits, reinterpret_cast<const std::byte*>(this) + kTextureOffset, sizeof bits);
  return *reinterpret_cast<const Texture*>(addressOf(&kNullTexture) + (bits >> kBitsInFirstWord & ~kShapeMask));
}

const Sampler* ImageRecord::sampler() const {
  return reinterpret_cast<const Sampler*>(samplerAndTexture & kAddressMask);
}

}  // namespace tuff
