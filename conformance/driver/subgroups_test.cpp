#include <algorithm>
#include <bit>

#include "base/vulkan_shaders.h"
#include "conformance/support/features.h"

namespace tuff::client {
namespace {

// Two full subgroups and a part of a third.
constexpr uint32_t kCount = 40;
constexpr uint32_t kSize = 16;

Words evaluateInSubgroups(const std::string& body) {
  const TestDevice device;
  std::string extensions;
  for (const char* name : {"vote", "ballot", "arithmetic", "clustered", "shuffle", "shuffle_relative", "quad"}) {
    extensions += std::string("#extension GL_KHR_shader_subgroup_") + name + " : require\n";
  }
  return evaluate(device, kCount, extensions, body);
}

// The sum of the invocations' indices, from the start of `i`'s group of `size`, for which `counts` holds.
template <class Predicate>
uint32_t sumInGroup(uint32_t i, uint32_t size, Predicate counts) {
  uint32_t sum = 0;
  for (uint32_t k = i / size * size; k < std::min(kCount, (i / size + 1) * size); ++k) sum += counts(k) ? k : 0;
  return sum;
}

}  // namespace

TEST_CASE("a reduction takes in only the invocations that reach it") {
  CHECK(evaluateInSubgroups("if (i % 3 != 0) result = subgroupAdd(i); else result = subgroupClusteredAdd(i, 4);") ==
        tabulate(kCount, [](uint32_t i) {
          return sumInGroup(i, i % 3 != 0 ? kSize : 4, [&](uint32_t k) { return (k % 3 != 0) == (i % 3 != 0); });
        }));
}

TEST_CASE("a scan takes in the active invocations up to its own, or before it") {
  CHECK(evaluateInSubgroups("if (i % 5 != 0) result = subgroupInclusiveAdd(i) * 1000 + subgroupExclusiveAdd(i);") ==
        tabulate(kCount, [](uint32_t i) {
          const uint32_t before = sumInGroup(i, kSize, [&](uint32_t k) { return k % 5 != 0 && k < i; });
          return i % 5 != 0 ? (before + i) * 1000 + before : 0;
        }));
}

TEST_CASE("invocations that leave a loop at different times meet again after it") {
  CHECK(evaluateInSubgroups(R"(
    uint together;
    for (uint k = 0; ; ++k) {
      if (k == i % 2) { together = subgroupBallot(true).x; break; }
    }
    result = together << 16 | subgroupBallot(true).x;)") == tabulate(kCount, [](uint32_t i) {
          const uint32_t all = i < 32 ? 0xffff : 0xff;
          return (all & 0x5555 << i % 2) << 16 | all;
        }));
}

TEST_CASE("the first active invocation is elected, and is the one that broadcasts") {
  CHECK(evaluateInSubgroups("if (i % 16 >= 3) result = subgroupBroadcastFirst(i) + (subgroupElect() ? 100 : 0);") ==
        tabulate(kCount, [](uint32_t i) { return i % 16 < 3 ? 0 : i / 16 * 16 + 3 + (i % 16 == 3 ? 100 : 0); }));
}

TEST_CASE("shuffles and quad operations read the invocation that they name") {
  CHECK(evaluateInSubgroups(R"(
    result = subgroupShuffle(i, 7 - i % 8) | subgroupShuffleXor(i, 5) << 8 | subgroupQuadSwapVertical(i) << 16 |
             subgroupQuadBroadcast(i, 3) << 24;)") == tabulate(kCount, [](uint32_t i) {
          return (i / 16 * 16 + 7 - i % 8) | (i ^ 5) << 8 | (i ^ 2) << 16 | (i | 3) << 24;
        }));
}

TEST_CASE("the subgroup masks and a ballot's counts are relative to the invocation") {
  CHECK(evaluateInSubgroups("result = gl_SubgroupGeMask.x << 8 | subgroupBallotExclusiveBitCount(uvec4(0x0f0f));") ==
        tabulate(kCount, [](uint32_t i) {
          const uint32_t below = (1u << i % kSize) - 1;
          return (~below & 0xffff) << 8 | std::popcount(below & 0x0f0f);
        }));
}

TEST_CASE("a partitioned operation takes in the active invocations that have the same value") {
  const Device14 device({.extensions = {"VK_NV_shader_subgroup_partitioned"}});
  const Words results = evaluate(device, kCount, "#extension GL_NV_shader_subgroup_partitioned : require\n", R"(
    if (i % 5 != 0) {
      uvec4 part = subgroupPartitionNV(vec2(i % 3, 1));
      result = subgroupPartitionedAddNV(i, part) * 1000 + subgroupPartitionedExclusiveAddNV(i, part) +
               subgroupPartitionedInclusiveMaxNV(i, part) * 1000000;
    })");
  CHECK(results == tabulate(kCount, [](uint32_t i) {
          const auto isPeer = [&](uint32_t k) { return k % 5 != 0 && k % 3 == i % 3; };
          const uint32_t before = sumInGroup(i, kSize, [&](uint32_t k) { return isPeer(k) && k < i; });
          return i % 5 == 0 ? 0 : sumInGroup(i, kSize, isPeer) * 1000 + before + i * 1000000;
        }));
}

TEST_CASE("every product of cooperative matrices is a subgroup's, and 16 in each dimension") {
  const Device14 device({.extensions = {"VK_KHR_cooperative_matrix"}});
  const auto list = reinterpret_cast<decltype(&vkGetPhysicalDeviceCooperativeMatrixPropertiesKHR)>(
      vkGetInstanceProcAddr(static_cast<const Instance&>(device), "vkGetPhysicalDeviceCooperativeMatrixPropertiesKHR"));
  uint32_t count = 0;
  REQUIRE(list(device.physicalDevice(), &count, nullptr) == VK_SUCCESS);
  std::vector<VkCooperativeMatrixPropertiesKHR> products(count, {VK_STRUCTURE_TYPE_COOPERATIVE_MATRIX_PROPERTIES_KHR});
  REQUIRE(list(device.physicalDevice(), &count, products.data()) == VK_SUCCESS);
  for (const auto& product : products) {
    CHECK(product.scope == VK_SCOPE_SUBGROUP_KHR);
    CHECK(Words{product.MSize, product.NSize, product.KSize} == Words(3, kSize));
  }
  for (const VkComponentTypeKHR type : {VK_COMPONENT_TYPE_FLOAT16_KHR, VK_COMPONENT_TYPE_BFLOAT16_KHR,
                                        VK_COMPONENT_TYPE_FLOAT32_KHR, VK_COMPONENT_TYPE_SINT8_KHR})
    CHECK(std::ranges::count(products, type, &VkCooperativeMatrixPropertiesKHR::AType) > 0);
  CHECK(products.back().saturatingAccumulation == VK_FALSE);
}

}  // namespace tuff::client
