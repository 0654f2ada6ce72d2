#include "descriptors/records.h"

#include <algorithm>
#include <cstring>

#include "base/format_table.h"
#include "descriptors/long_ranges.h"

namespace tuff {
namespace {

constexpr uint32_t kBitsInFirstWord = 64 - ImageRecord::kAddressBits;
constexpr uint32_t kTexelBufferCode = ImageRecord::codeOf(TextureShape::Buffer);

static_assert(std::size(format_table::kRows) <= 1U << (64 - TexelBufferRecord::kFormatShift));

uintptr_t addressOf(const void* pointer) { return reinterpret_cast<uintptr_t>(pointer); }

uint32_t shapeCodeOf(uint64_t firstWord) { return firstWord >> ImageRecord::kAddressBits & ImageRecord::kShapeMask; }

}  // namespace

BufferRecord::BufferRecord(std::byte* start, uint64_t range) : address(nullptr), excess(0), size(0) {
  if (start == nullptr || range == 0) return;
  address = start;
  if (range > kMaxResourceBytes) {
    excess = static_cast<uint32_t>((range - kMaxResourceBytes) >> kExcessShift) + 1;
    noteLongRange();
  }
  size = static_cast<uint32_t>(range - (uint64_t{excess} << kExcessShift));
}

ImageRecord ImageRecord::of(const Texture* texture, const Sampler* sampler) {
  if (texture == nullptr) return {addressOf(sampler)};
  const uint64_t distance = addressOf(texture) - addressOf(&kNullTexture) + codeOf(texture->shape);
  return {addressOf(sampler) | distance << kAddressBits, static_cast<uint32_t>(distance >> kBitsInFirstWord)};
}

const Texture& ImageRecord::texture() const {
  const uint32_t code = shapeCodeOf(samplerAndTexture);
  if (code == 0 || code == kTexelBufferCode) return kNullTexture;
  uint64_t bits = 0;
  std::memcpy(&bits, reinterpret_cast<const std::byte*>(this) + kTextureOffset, sizeof bits);
  const uintptr_t sum = addressOf(&kNullTexture) + (bits >> kBitsInFirstWord & ~kShapeMask);
  return *reinterpret_cast<const Texture*>(sum & kAddressMask);
}

const Sampler* ImageRecord::sampler() const {
  return reinterpret_cast<const Sampler*>(samplerAndTexture & kAddressMask);
}

TexelBufferRecord TexelBufferRecord::of(VkFormat format, std::byte* address, uint64_t bytes) {
  const Format& row = formatOf(format);
  if (address == nullptr || row.bytes == 0) return {};
  return {addressOf(address) | tagOf(format), static_cast<uint32_t>(std::min(bytes, kMaxResourceBytes) / row.bytes)};
}

uint64_t TexelBufferRecord::tagOf(VkFormat format) {
  const Format& row = format_table::find(format);
  const auto number = static_cast<uint64_t>(&row - format_table::kRows);
  return number << kFormatShift | std::min<uint64_t>(row.bytes, kTexelBytesMask) << kTexelBytesShift |
         uint64_t{kTexelBufferCode} << ImageRecord::kAddressBits;
}

bool TexelBufferRecord::isTexelBuffer() const { return shapeCodeOf(addressAndFormat) == kTexelBufferCode; }

const Format& TexelBufferRecord::format() const {
  const uint64_t number = addressAndFormat >> kFormatShift;
  return format_table::kRows[number < std::size(format_table::kRows) ? number : 0];
}

BufferRecord accelerationStructureRecord(std::byte* address) {
  BufferRecord record{};
  record.address = address;
  return record;
}

}  // namespace tuff
