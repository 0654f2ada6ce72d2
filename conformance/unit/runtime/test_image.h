// Images, samplers and requests for the tests of textures and transfers.
#pragma once

#include <array>
#include <cstring>
#include <initializer_list>
#include <random>
#include <span>
#include <vector>

#include "runtime/texture/sampler.h"
#include "runtime/texture/view_texture.h"

namespace tuff {

// Every instruction set that this build and this machine have.
std::vector<Cpu> availableCpus();

struct ImageSize {
  uint32_t width = 1;
  uint32_t height = 1;
  uint32_t depth = 1;  // More than one makes a 3D image.
  uint32_t layers = 1;
  uint32_t levels = 1;
  uint32_t samples = 1;
};

// A zeroed image and its padding, between two pages that cannot be touched.
class TestImage {
 public:
  TestImage(VkFormat format, const ImageSize& size);
  ~TestImage();
  TestImage(const TestImage&) = delete;
  TestImage& operator=(const TestImage&) = delete;

  const ImageStorage& storage() const { return storage_; }
  Surface surface(uint32_t level = 0, uint32_t plane = 0) const { return storage_.planeSurface(plane, level); }
  std::span<std::byte> memory() const { return memory_; }

  void fillRandomly(std::mt19937& random) const;

  // Texel blocks in rows, from the first layer on.
  template <class T>
  void set(std::initializer_list<T> blocks, uint32_t level = 0, uint32_t plane = 0) const {
    size_t index = 0;
    for (const T& block : blocks) std::memcpy(blockAt(index++, level, plane), &block, sizeof block);
  }

  template <class T>
  std::vector<T> get(uint32_t level = 0, uint32_t plane = 0) const {
    const Surface all = surface(level, plane);
    std::vector<T> blocks(size_t{all.widthInBlocks()} * all.heightInBlocks() * all.layers);
    for (size_t index = 0; index < blocks.size(); ++index)
      std::memcpy(&blocks[index], blockAt(index, level, plane), sizeof(T));
    return blocks;
  }

  // All of its first aspect.
  ViewDescription view(VkImageViewType type = VK_IMAGE_VIEW_TYPE_2D) const;
  ViewTexture texture(VkImageViewType type = VK_IMAGE_VIEW_TYPE_2D, Cpu cpu = bestCpu()) const {
    return makeImageTexture(cpu, storage_, view(type));
  }

 private:
  std::byte* blockAt(size_t index, uint32_t level, uint32_t plane) const;

  ImageStorage storage_;
  std::span<std::byte> mapping_;
  std::span<std::byte> memory_;
};

// The filter serves for magnifying, minifying and between levels.
VkSamplerCreateInfo samplerInfo(VkFilter filter, VkSamplerAddressMode mode = VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE);

using Rgba = std::array<float, 4>;

// An image instruction whose lanes all have the same operands. Its results are those of lane 0.
class Instruction {
 public:
  explicit Instruction(SampleOperation operation = SampleOperation::ImplicitLod)
      : request{.lanes = kAllLanes, .operation = operation} {}

  // Sets `first` and the arguments that follow it.
  template <class... Values>
  Instruction& with(TextureArgument first, Values... values) {
    uint32_t which = first;
    ((request.given |= 1U << which, request.arguments[which++].lanes.fill(std::bit_cast<uint32_t>(values))), ...);
    return *this;
  }

  Rgba sample(const Texture& texture, const VkSamplerCreateInfo& info);
  Rgba read(const Texture& texture);
  void write(const Texture& texture) { texture.write(texture, nullptr, request); }
  Rgba result(uint32_t lane = 0) const;

  TextureRequest request;
};

Instruction texelAt(int32_t x, int32_t y = 0, int32_t z = 0);

}  // namespace tuff
