#include "conformance/driver/check_gallery.h"

namespace tuff::client {
namespace {

constexpr const char* kSharedRace = "race on shared memory";
constexpr const char* kBufferRace = "race on a storage buffer";
constexpr const char* kDivergent = "divergent barrier";
constexpr auto kCompute = VK_SHADER_STAGE_COMPUTE_BIT;

constexpr Exhibit kExhibits[] = {
    {"a neighbour's element is read with no barrier", kSharedRace, R"(
      tile[i] = i;  // !
      {{ @ barrier();}}
      results[i] = tile[i ^ 1];  // !)"},
    {"a tile is refilled while it is still read", kSharedRace, R"(
      for (uint round = 0; round < count; ++round) {
        tile[i] = round + i;  // !
        barrier();
        results[i] += tile[63 - i];  // !
        {{ @ barrier();}}
      })"},
    {"a reduction's last steps count on lock step", kSharedRace, R"(
      tile[i] = i;
      barrier();
      for (uint stride = 32; stride > 0; stride /= 2) {
        if (i < stride) tile[i] += tile[i + stride];  // !
        {{if (stride > 8) @ }} barrier();
      }
      if (i == 0) results[0] = tile[0];)"},
    {"a scan reads and writes in one step", kSharedRace, R"(
      tile[i] = 1;
      barrier();
      uint earlier = i > 0 ? tile[i - 1] : 0;  // !
      {{ @ barrier();}}
      tile[i] += earlier;  // !)"},
    {"a shared counter is not atomic", kSharedRace, R"(
      if (i == 0) total = 0;
      barrier();
      {{total += i; @ atomicAdd(total, i);}}  // !)"},
    {"a counter is cleared beside its atomics", kSharedRace, R"(
      if (i == 0) total = 0;  // !
      {{ @ barrier();}}
      atomicAdd(total, 1);  // !)"},
    {"a counter is read while it is counted", kSharedRace, R"(
      if (i == 0) total = 0;
      barrier();
      atomicAdd(total, 1);  // !
      {{ @ barrier();}}
      results[i] = total;  // !)"},
    {"a memory barrier does not wait", kSharedRace, R"(
      tile[i] = i;  // !
      memoryBarrierShared(); {{ @ barrier();}}
      results[i] = tile[63 - i];  // !)"},
    {"a subgroup barrier does not reach other subgroups", kSharedRace, R"(
      tile[i] = i;  // !
      subgroupBarrier();
      results[i] = tile[i ^ {{16 @ 8}}];  // !)"},
    {"a subgroup's lanes need a subgroup barrier", kSharedRace, R"(
      tile[i] = i;  // !
      {{ @ subgroupBarrier();}}
      results[i] = tile[i ^ 2];  // !)"},
    {"two invocations store to one element", kSharedRace, R"(
      tile[{{i / 2 @ i}}] = i;  // !
      barrier();
      results[i] = tile[i / 2];)"},
    {"one of many readers then writes", kSharedRace, R"(
      if (i == 0) total = 3;
      barrier();
      results[i] = total;  // !
      {{ @ barrier();}}
      if (i == 0) total = 4;  // !)"},
    {"half a word is written twice", kSharedRace, R"(
      halves[{{i | 1 @ i}}] = uint16_t(i);  // !
      barrier();
      results[i] = uint(halves[i | 1]);)"},
    {"a flag in shared memory is set without a release", kSharedRace, R"(
      if (i == 0) total = 0;
      barrier();
      if (i == 0) tile[0] = 7;  // !
      if (i == 0) atomicStore(total, 1u, gl_ScopeWorkgroup, {{0, 0 @ gl_StorageSemanticsShared, kRelease}});
      if (i == 40 && atomicLoad(total, gl_ScopeWorkgroup, gl_StorageSemanticsShared, kAcquire) == 1)
        results[0] = tile[0];  // !)",
     1, kCompute, true},

    {"a buffer is shifted in place", kBufferRace, R"(
      uint next = data[i + 1];  // !
      {{data @ results}}[i] = next + 1;  // !)"},
    {"workgroups index by their local ID", kBufferRace, R"(
      results[{{i @ g}}] = g;  // !)",
     2},
    {"a barrier does not reach other workgroups", kBufferRace, R"(
      data[g] = g;  // !
      memoryBarrierBuffer(); barrier();
      results[g] = data[g ^ {{64 @ 32}}];  // !)",
     2},
    {"a buffer's counter is not atomic", kBufferRace, R"(
      if (i == 0) {{data[0] += 1; @ atomicAdd(data[0], 1);}}  // !)",
     3},
    {"one workgroup clears what all count in", kBufferRace, R"(
      if ({{g @ i}} == 0) data[{{0 @ gl_WorkGroupID.x}}] = 0;  // !
      memoryBarrierBuffer(); barrier();
      atomicAdd(data[{{0 @ gl_WorkGroupID.x}}], 1);  // !)",
     2},
    {"two bindings lead to one buffer", kBufferRace, R"(
      data[i] = 1 + i;  // !
      results[i] = constants[i + {{1 @ 64}}];  // !)"},
    {"vectors overlap their neighbours", kBufferRace, R"(
      quads[i] = uvec4(i);  // !
      data[{{4 * i + 5 @ 4 * i + 1}}] = 99;  // !)"},
    {"bindless descriptors lead to one buffer", kBufferRace, R"(
      several[nonuniformEXT(i % 2 * {{2 @ 1}})].words[i / 2] = i;  // !)"},
    {"a relaxed flag publishes nothing", kBufferRace, R"(
      if (g == 0) data[9] = 7;  // !
      if (g == 0) atomicStore(data[0], 1u, gl_ScopeQueueFamily, {{0, 0 @ gl_StorageSemanticsBuffer, kRelease}});
      if (g == 64 && atomicLoad(data[0], gl_ScopeQueueFamily, gl_StorageSemanticsBuffer, kAcquire) == 1)
        results[0] = data[9];  // !)",
     2, kCompute, true},
    {"a release needs an acquire", kBufferRace, R"(
      if (g == 0) data[9] = 7;  // !
      if (g == 0) atomicStore(data[0], 1u, gl_ScopeQueueFamily, gl_StorageSemanticsBuffer, kRelease);
      if (g == 64 && atomicLoad(data[0], gl_ScopeQueueFamily, {{0, 0 @ gl_StorageSemanticsBuffer, kAcquire}}) == 1)
        results[0] = data[9];  // !)",
     2, kCompute, true},
    {"a release stops at its scope", kBufferRace, R"(
      const int scope = {{gl_ScopeWorkgroup @ gl_ScopeQueueFamily}};
      if (g == 0) data[9] = 7;  // !
      if (g == 0) atomicStore(data[0], 1u, scope, gl_StorageSemanticsBuffer, kRelease);
      if (g == 64 && atomicLoad(data[0], scope, gl_StorageSemanticsBuffer, kAcquire) == 1)
        results[0] = data[9];  // !)",
     2, kCompute, true},
    {"data is written after its release", kBufferRace, R"(
      {{if (g == 0) atomicStore(data[0], 1u, gl_ScopeQueueFamily, gl_StorageSemanticsBuffer, kRelease); @ }}
      if (g == 0) data[9] = 7;  // !
      {{ @ if (g == 0) atomicStore(data[0], 1u, gl_ScopeQueueFamily, gl_StorageSemanticsBuffer, kRelease);}}
      if (g == 64 && atomicLoad(data[0], gl_ScopeQueueFamily, gl_StorageSemanticsBuffer, kAcquire) == 1)
        results[0] = data[9];  // !)",
     2, kCompute, true},
    {"two locks guard one word", kBufferRace, R"(
      uint lock = {{gl_WorkGroupID.x @ 0}};
      if (i != 0 || atomicExchange(data[lock], 1u, gl_ScopeQueueFamily, gl_StorageSemanticsBuffer, kAcquire) != 0) return;
      data[9] += 1;  // !
      atomicStore(data[lock], 0u, gl_ScopeQueueFamily, gl_StorageSemanticsBuffer, kRelease);)",
     2, kCompute, true},
    {"the last workgroup sums what was not fenced", kBufferRace, R"(
      if (i != 0) return;
      coherentData[8 + gl_WorkGroupID.x] = 5;  // !
      {{ @ memoryBarrierBuffer();}}
      if (atomicAdd(coherentData[0], 1) != 2) return;
      results[0] = coherentData[8] + coherentData[9];  // !
      {{ @ coherentData[0] = 0;}})",
     3},
    {"a device address overlaps a binding", "race on a device address", R"(
      data[i] = i + 1;  // !
      results[i] = pointer.words[i + {{1 @ 64}}];  // !)"},
    {"an image is blurred in place", "race on an image", R"(
      uvec4 left = imageLoad(image, ivec2(i % 8, i / 8));  // !
      imageStore(image, ivec2(i % 8 + {{1 @ 8}}, i / 8), left + 1);  // !)"},
    {"workgroups store to the same rows of texels", "race on an image", R"(
      imageStore(image, ivec2(i % 16, {{i @ g}} / 16), uvec4(g));  // !)",
     2},
    {"workgroups store to one texel", "race on an image", R"(
      if (i == 0) imageStore(image, ivec2({{0 @ gl_WorkGroupID.x}}, 0), uvec4(g));  // !)",
     2},
    {"a texel is stored beside its atomics", "race on an image", R"(
      if (i == 0) imageStore(image, ivec2(0), uvec4(0));  // !
      {{ @ memoryBarrierImage(); barrier();}}
      imageAtomicAdd(image, ivec2(0), 1);  // !)"},
    {"a texel buffer overlaps a binding", "race on a texel buffer", R"(
      data[i] = i + 1;  // !
      results[i] = imageLoad(texels, int(i) + {{1 @ 0}}).x;  // !)"},
    {"fragments count without an atomic", kBufferRace, R"(
      {{data[0] += i; @ atomicAdd(data[0], i);}}  // !)",
     1, VK_SHADER_STAGE_FRAGMENT_BIT},
    {"vertices store to one word", kBufferRace, R"(
      data[{{0 @ i}}] = i + 1;  // !)",
     1, VK_SHADER_STAGE_VERTEX_BIT},

    {"all store the same flag", "stores of the same value to a storage buffer", R"(
      {{ @ if (g == 0)}} data[0] = 1;  // !)",
     2},
    {"all store the same total", "stores of the same value to shared memory", R"(
      {{ @ if (subgroupElect() && gl_SubgroupID == 0)}} total = count;  // !
      barrier();
      results[i] = total;)"},

    {"some return before a barrier", kDivergent, R"(
      {{if (i >= 40) return; @ }}
      barrier();  // !
      if (i < 40) results[i] = i;)"},
    {"a barrier stands in a branch on a subgroup", kDivergent, R"(
      if ({{gl_SubgroupID @ gl_WorkGroupID.x}} == 0)
        barrier();  // !)"},
    {"a loop's length differs by invocation", kDivergent, R"(
      for (uint k = {{i @ 0}}; k < 96; k += 64)
        barrier();  // !)"},
    {"each side of a branch has a barrier", kDivergent, R"(
      if (data[{{i @ 0}}] + {{i @ 0}} < 32) {
        barrier();  // !
      } else {
        results[i] = 1;
        barrier();
      })"},
};

}  // namespace

std::span<const Exhibit> raceExhibits() { return kExhibits; }

}  // namespace tuff::client
