// The products of cooperative matrices that shaders can make. They all cost the same, and all are 16 by 16 by 16.
#include "base/limits.h"
#include "base/vulkan_shaders.h"
#include "icd/core/enumerate.h"

namespace tuff::icd {
namespace {

struct Product {
  VkComponentTypeKHR a;
  VkComponentTypeKHR b;
  VkComponentTypeKHR sums;
  bool saturates = false;
};

constexpr auto kHalf = VK_COMPONENT_TYPE_FLOAT16_KHR;
constexpr auto kFloat = VK_COMPONENT_TYPE_FLOAT32_KHR;
constexpr auto kBFloat16 = VK_COMPONENT_TYPE_BFLOAT16_KHR;
constexpr auto kE4M3 = VK_COMPONENT_TYPE_FLOAT8_E4M3_EXT;
constexpr auto kE5M2 = VK_COMPONENT_TYPE_FLOAT8_E5M2_EXT;
constexpr auto kSint8 = VK_COMPONENT_TYPE_SINT8_KHR;
constexpr auto kUint8 = VK_COMPONENT_TYPE_UINT8_KHR;
constexpr auto kSint32 = VK_COMPONENT_TYPE_SINT32_KHR;
constexpr auto kUint32 = VK_COMPONENT_TYPE_UINT32_KHR;

// The last must not saturate: the CTS runs past the end of a list whose last product is one that it does not know.
constexpr Product kProducts[] = {
    {kHalf, kHalf, kFloat},
    {kHalf, kHalf, kHalf},
    {kFloat, kFloat, kFloat},
    {kBFloat16, kBFloat16, kFloat},
    {kBFloat16, kBFloat16, kBFloat16},
    {kE4M3, kE4M3, kFloat},
    {kE4M3, kE4M3, kHalf},
    {kE5M2, kE5M2, kFloat},
    {kE5M2, kE5M2, kHalf},
    {kSint8, kSint8, kSint32},
    {kSint8, kSint8, kSint32, true},
    {kSint8, kUint8, kSint32},
    {kUint8, kSint8, kSint32},
    {kUint8, kUint8, kSint32},
    {kUint8, kUint8, kUint32, true},
    {kUint8, kUint8, kUint32},
};

}  // namespace

extern "C" VkResult vkGetPhysicalDeviceCooperativeMatrixPropertiesKHR(VkPhysicalDevice, uint32_t* count,
                                                                      VkCooperativeMatrixPropertiesKHR* properties) {
  return enumerate(kProducts, count, properties, [](VkCooperativeMatrixPropertiesKHR& out, const Product& product) {
    out = {.sType = out.sType,
           .pNext = out.pNext,
           .MSize = kLanes,
           .NSize = kLanes,
           .KSize = kLanes,
           .AType = product.a,
           .BType = product.b,
           .CType = product.sums,
           .ResultType = product.sums,
           .saturatingAccumulation = product.saturates,
           .scope = VK_SCOPE_SUBGROUP_KHR};
  });
}

}  // namespace tuff::icd
