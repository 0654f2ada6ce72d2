#include "conformance/unit/runtime/test_image.h"

#include <sys/mman.h>
#include <unistd.h>

#include <new>

namespace tuff {

std::vector<Cpu> availableCpus() {
  std::vector<Cpu> cpus(kCpus.begin(), kCpus.end());
  std::erase_if(cpus, [](Cpu cpu) { return !isAvailable(cpu); });
  return cpus;
}

TestImage::TestImage(VkFormat format, const ImageSize& size)
    : storage_({.imageType = size.depth > 1 ? VK_IMAGE_TYPE_3D : VK_IMAGE_TYPE_2D,
                .format = format,
                .extent = {size.width, size.height, size.depth},
                .mipLevels = size.levels,
                .arrayLayers = size.layers,
                .samples = static_cast<VkSampleCountFlagBits>(size.samples)}) {
  const auto page = static_cast<size_t>(getpagesize());
  const size_t usable = alignUp(storage_.bytes() + kMemoryPadding, page);
  void* mapping = mmap(nullptr, usable + 2 * page, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (mapping == MAP_FAILED) throw std::bad_alloc();
  mapping_ = {static_cast<std::byte*>(mapping), usable + 2 * page};
  mprotect(mapping_.data() + page, usable, PROT_READ | PROT_WRITE);
  memory_ = mapping_.subspan(page, usable - kMemoryPadding).last(storage_.bytes());
  storage_.bind(memory_.data());
}

TestImage::~TestImage() { munmap(mapping_.data(), mapping_.size()); }

void TestImage::fillRandomly(std::mt19937& random) const {
  for (std::byte& byte : memory_) byte = static_cast<std::byte>(random());
}

ViewDescription TestImage::view(VkImageViewType type) const {
  const Format& format = storage_.format();
  const VkImageAspectFlags aspect = format.hasDepth() ? VkImageAspectFlags{VK_IMAGE_ASPECT_DEPTH_BIT} : format.aspects;
  return {
      .type = type, .format = format.id, .range = {aspect, 0, VK_REMAINING_MIP_LEVELS, 0, VK_REMAINING_ARRAY_LAYERS}};
}

std::byte* TestImage::blockAt(size_t index, uint32_t level, uint32_t plane) const {
  const Surface all = surface(level, plane);
  const size_t row = index / all.widthInBlocks();
  return all.at(index % all.widthInBlocks(), row % all.heightInBlocks(), row / all.heightInBlocks());
}

VkSamplerCreateInfo samplerInfo(VkFilter filter, VkSamplerAddressMode mode) {
  return {.magFilter = filter,
          .minFilter = filter,
          .mipmapMode = filter == VK_FILTER_LINEAR ? VK_SAMPLER_MIPMAP_MODE_LINEAR : VK_SAMPLER_MIPMAP_MODE_NEAREST,
          .addressModeU = mode,
          .addressModeV = mode,
          .addressModeW = mode,
          .maxLod = VK_LOD_CLAMP_NONE};
}

Rgba Instruction::sample(const Texture& texture, const VkSamplerCreateInfo& info) {
  const Sampler sampler(info);
  texture.sample(texture, &sampler, request);
  return result();
}

Rgba Instruction::read(const Texture& texture) {
  texture.read(texture, nullptr, request);
  return result();
}

Rgba Instruction::result(uint32_t lane) const {
  const auto channel = [&](uint32_t index) {
    return std::bit_cast<float>(request.arguments[kTexel0 + index].lanes[lane]);
  };
  return {channel(0), channel(1), channel(2), channel(3)};
}

Instruction texelAt(int32_t x, int32_t y, int32_t z) { return Instruction().with(kU, x, y, z); }

}  // namespace tuff
