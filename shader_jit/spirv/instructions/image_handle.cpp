#include "shader_jit/spirv/instructions/image_handle.h"
#include "shader_jit/spirv/memory_order.h"

namespace tuff::spirv {
namespace {

// By spv::ImageFormat.
// clang-format off
constexpr VkFormat kFormats[] = {
    VK_FORMAT_UNDEFINED,
    VK_FORMAT_R32G32B32A32_SFLOAT, VK_FORMAT_R16G16B16A16_SFLOAT, VK_FORMAT_R32_SFLOAT, VK_FORMAT_R8G8B8A8_UNORM,
    VK_FORMAT_R8G8B8A8_SNORM, VK_FORMAT_R32G32_SFLOAT, VK_FORMAT_R16G16_SFLOAT, VK_FORMAT_B10G11R11_UFLOAT_PACK32,
    VK_FORMAT_R16_SFLOAT, VK_FORMAT_R16G16B16A16_UNORM, VK_FORMAT_A2B10G10R10_UNORM_PACK32, VK_FORMAT_R16G16_UNORM,
    VK_FORMAT_R8G8_UNORM, VK_FORMAT_R16_UNORM, VK_FORMAT_R8_UNORM, VK_FORMAT_R16G16B16A16_SNORM, VK_FORMAT_R16G16_SNORM,
    VK_FORMAT_R8G8_SNORM, VK_FORMAT_R16_SNORM, VK_FORMAT_R8_SNORM,
    VK_FORMAT_R32G32B32A32_SINT, VK_FORMAT_R16G16B16A16_SINT, VK_FORMAT_R8G8B8A8_SINT, VK_FORMAT_R32_SINT,
    VK_FORMAT_R32G32_SINT, VK_FORMAT_R16G16_SINT, VK_FORMAT_R8G8_SINT, VK_FORMAT_R16_SINT, VK_FORMAT_R8_SINT,
    VK_FORMAT_R32G32B32A32_UINT, VK_FORMAT_R16G16B16A16_UINT, VK_FORMAT_R8G8B8A8_UINT, VK_FORMAT_R32_UINT,
    VK_FORMAT_A2B10G10R10_UINT_PACK32, VK_FORMAT_R32G32_UINT, VK_FORMAT_R16G16_UINT, VK_FORMAT_R8G8_UINT,
    VK_FORMAT_R16_UINT, VK_FORMAT_R8_UINT,
    VK_FORMAT_R64_UINT, VK_FORMAT_R64_SINT,
};
// clang-format on
static_assert(std::size(kFormats) == static_cast<size_t>(spv::ImageFormat::R64i) + 1);

TextureShape shapeOf(spv::Dim dim) {
  switch (dim) {
    case spv::Dim::Dim1D: return TextureShape::Line;
    case spv::Dim::Dim3D: return TextureShape::Volume;
    case spv::Dim::Cube: return TextureShape::Cube;
    case spv::Dim::Buffer: return TextureShape::Buffer;
    default: return TextureShape::Flat;
  }
}

}  // namespace

uint32_t Image::dimensions() const {
  if (type.dim == spv::Dim::Dim1D || type.dim == spv::Dim::Buffer) return 1;
  return type.dim == spv::Dim::Dim3D ? 3 : 2;
}

ir::Attributes Image::attributes(const Operation& op) const {
  const auto format = static_cast<size_t>(type.format);
  if (format >= std::size(kFormats)) refuse("there is no image format ", format);
  ir::MemoryOrder order;
  if (isCoherent(op.translator.module.decorations().of(variable))) makeCoherent(order, ir::Scope::QueueFamily);
  return {.location = op.location(variable),
          .order = order,
          .image = {.format = type.storage ? kFormats[format] : VK_FORMAT_UNDEFINED,
                    .shape = shapeOf(type.dim),
                    .texelBuffer = type.dim == spv::Dim::Buffer,
                    .storage = type.storage}};
}

ir::ImageArguments Image::texelAt(const Values& coordinates) const {
  const bool hasLayer = type.arrayed || type.dim == spv::Dim::Cube;
  const uint32_t count = dimensions() + (hasLayer ? 1 : 0);
  if (coordinates.size() < count) refuse("its coordinate has fewer than ", count, " components");
  ir::ImageArguments arguments;
  for (uint32_t i = 0; i < count; ++i) {
    arguments[i < dimensions() ? kU + i : kW] = resizeSigned(ir::Type::I32, coordinates[i]);
  }
  return arguments;
}

}  // namespace tuff::spirv
