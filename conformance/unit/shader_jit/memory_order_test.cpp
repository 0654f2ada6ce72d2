// Scopes and semantics reach the IR, and become the barriers that Arm needs. Running the code would show nothing on a
// CPU that keeps more order than it has to, so these look at its instructions.
#include <sstream>

#include "conformance/support/catch.h"
#include "conformance/unit/shader_jit/kernel.h"

namespace tuff {
namespace {

using ir::Op;
using ir::Scope;

Kernel kernelOf(const std::string& body, bool hasVulkanModel = true) {
  return Kernel(std::string(hasVulkanModel ? "#pragma use_vulkan_memory_model" : "") + R"(
    #extension GL_KHR_memory_scope_semantics : require
    #extension GL_KHR_shader_subgroup_basic : require
    #define BUFFERS gl_StorageSemanticsBuffer
    layout(local_size_x = 64) in;
    layout(binding = 0) buffer Data { uint flag; uint data[]; };
    layout(binding = 1) coherent buffer Coherent { uint coherentData[]; };
    layout(binding = 2, r32ui) coherent uniform uimage2D picture;
    shared uint tile[64];
    void main() {
      uint i = gl_LocalInvocationID.x;
    )" + body + "}");
}

// Of the first instruction of that operation, once every pass has run.
ir::MemoryOrder orderOf(Op op, const Kernel& kernel) {
  std::vector<ir::MemoryOrder> orders;
  const ir::Program program = kernel.lowered();
  forEachInstruction(program.entry().body, [&](const ir::Instruction& instruction) {
    if (instruction.op == op) orders.push_back(instruction.order);
  });
  return orders.at(0);
}

// The barriers and the atomic additions, in order.
std::string orderingIn(const std::string& body) {
  const std::string assembly = kernelOf(body).listings(Cpu::Dotprod).assembly;
  std::istringstream words(assembly);
  std::string found;
  for (std::string word; words >> word;) {
    if (word == "ish" || word == "ishld" || word.starts_with("ldadd") || word.starts_with("stadd")) found += word + " ";
  }
  return found;
}

TEST_CASE("an atomic keeps its scope and semantics") {
  const ir::MemoryOrder expected{.scope = Scope::Workgroup,
                                 .classes = ir::kBufferMemory | ir::kImageMemory,
                                 .releases = true,
                                 .makesAvailable = true,
                                 .isAtomic = true,
                                 .isNonPrivate = true};
  const std::string order =
      "gl_ScopeWorkgroup, BUFFERS | gl_StorageSemanticsImage, gl_SemanticsRelease | gl_SemanticsMakeAvailable);";
  CHECK(orderOf(Op::Update, kernelOf("atomicOr(flag, i, " + order)) == expected);
  CHECK(orderOf(Op::Write, kernelOf("atomicStore(flag, i, " + order)) == expected);
  CHECK(orderOf(Op::Update, kernelOf("imageAtomicOr(picture, ivec2(i), i, " + order)) == expected);
}

TEST_CASE("a barrier keeps both of its scopes") {
  const ir::MemoryOrder subgroup = orderOf(Op::Fence, kernelOf("subgroupBarrier();"));
  CHECK(subgroup.executionScope == Scope::Subgroup);
  CHECK(subgroup.scope == Scope::Subgroup);
  const ir::MemoryOrder workgroup = orderOf(Op::Barrier, kernelOf("barrier();", false));
  CHECK(workgroup.executionScope == Scope::Workgroup);
  CHECK(workgroup.classes == ir::kSharedMemory);
  CHECK((workgroup.acquires && workgroup.releases && workgroup.makesAvailable && workgroup.makesVisible));
}

TEST_CASE("coherent means the same in both memory models") {
  const bool hasVulkanModel = GENERATE(false, true);
  const auto write = [&](const char* body) { return orderOf(Op::Write, kernelOf(body, hasVulkanModel)); };
  CHECK(write("data[i] = 1;") == ir::MemoryOrder());
  for (const char* body : {"coherentData[i] = 1;", "imageStore(picture, ivec2(i), uvec4(1));"}) {
    const ir::MemoryOrder order = write(body);
    CHECK((order.isNonPrivate && order.makesAvailable && order.scope == Scope::QueueFamily));
  }
  const ir::MemoryOrder shared = write("tile[i] = 1;");
  CHECK((shared.isNonPrivate && shared.makesAvailable && shared.scope == Scope::Workgroup));
}

TEST_CASE("on Arm, a barrier comes before a release and after an acquire") {
  const std::string add = "data[i] = atomicAdd(flag, 1u, gl_ScopeQueueFamily, BUFFERS, ";
  CHECK(orderingIn(add + "gl_SemanticsRelease);") == "ish ldadd ");
  CHECK(orderingIn(add + "gl_SemanticsAcquire);") == "ldadd ishld ");
  CHECK(orderingIn(add + "gl_SemanticsAcquireRelease);") == "ish ldadd ishld ");
  CHECK(orderingIn("atomicStore(flag, 1u, gl_ScopeDevice, BUFFERS, gl_SemanticsRelease);") == "ish ");
  CHECK(orderingIn("data[i] = atomicLoad(flag, gl_ScopeDevice, BUFFERS, gl_SemanticsAcquire);") == "ishld ");
  CHECK(orderingIn("memoryBarrierImage();") == "ish ");
  CHECK(orderingIn("controlBarrier(gl_ScopeWorkgroup, gl_ScopeDevice, BUFFERS, gl_SemanticsAcquireRelease);") ==
        "ish ");
  CHECK(orderingIn("controlBarrier(gl_ScopeSubgroup, gl_ScopeDevice, BUFFERS, gl_SemanticsAcquire);") == "ishld ");
  CHECK(
      orderingIn(
          "imageAtomicStore(picture, ivec2(i), 1u, gl_ScopeDevice, gl_StorageSemanticsImage, gl_SemanticsRelease);") ==
      "ish ");
}

TEST_CASE("on Arm, an order that only one thread can see costs no barrier") {
  CHECK(orderingIn("data[i] = atomicAdd(flag, 1);") == "ldadd ");
  CHECK(orderingIn("data[i] = atomicAdd(flag, 1u, gl_ScopeWorkgroup, BUFFERS, gl_SemanticsAcquireRelease);") ==
        "ldadd ");
  CHECK(orderingIn("data[i] = atomicLoad(flag, gl_ScopeDevice, 0, 0);").empty());
  CHECK(
      orderingIn("tile[i] = i; memoryBarrierShared(); barrier(); subgroupBarrier(); data[i] = tile[63 - i];").empty());
}

TEST_CASE("on x86-64, no order costs a barrier") {
  const Kernel kernel = kernelOf(R"(
    atomicStore(flag, 1u, gl_ScopeDevice, BUFFERS, gl_SemanticsRelease);
    memoryBarrier();
    data[i] = atomicLoad(flag, gl_ScopeDevice, BUFFERS, gl_SemanticsAcquire);)");
  const std::string assembly = kernel.listings(Cpu::Avx2).assembly;
  CHECK(countOf(assembly, "fence") + countOf(assembly, "lock\t") + countOf(assembly, "xchg") == 0);
}

}  // namespace
}  // namespace tuff
