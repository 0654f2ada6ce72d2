// Subgroups of other sizes than a batch's.
#include <bit>
#include <bitset>
#include <random>

#include "base/text.h"
#include "conformance/support/features.h"
#include "tools/client/stages.h"

namespace tuff::client {
namespace {

// The last subgroup of 32 or 64 lacks a batch, and has another that is half empty.
constexpr uint32_t kCount = 136;

const Validation kQuickly{.offBecause = "the layer takes longer than the test"};

std::string extensions() {
  std::string text = "#extension GL_NV_shader_subgroup_partitioned : require\n";
  for (const char* name : {"vote", "ballot", "arithmetic", "clustered", "shuffle", "shuffle_relative", "quad"})
    text += concat("#extension GL_KHR_shader_subgroup_", name, " : require\n");
  return text;
}

VkPipelineShaderStageRequiredSubgroupSizeCreateInfo requiring(uint32_t size) {
  return {.sType = VK_STRUCTURE_TYPE_PIPELINE_SHADER_STAGE_REQUIRED_SUBGROUP_SIZE_CREATE_INFO,
          .requiredSubgroupSize = size};
}

// `body` leaves a number in `r` for invocation `i`.
Spirv kernel(uint32_t count, const std::string& body, const std::string& functions = "") {
  return compileGlsl(VK_SHADER_STAGE_COMPUTE_BIT,
                     concat(extensions(), "layout(local_size_x = ", count, ") in;\n",
                            "layout(binding = 0) buffer Results { uint results[]; };\n#define r results[i]\n",
                            functions, "void main() { uint i = gl_LocalInvocationIndex;\n", body, "}"));
}

Words runAtSize(const Device& device, const Spirv& module, uint32_t words, uint32_t size) {
  const Buffer results(device, Words(words));
  const auto required = requiring(size);
  runCompute(device, Shader(module).withNext(&required), {storageBuffer(results)});
  return results.read();
}

// What an invocation knows of its subgroup, in which those with an index that 3 divides, or from 16 to 31, are
// inactive.
struct Peers {
  uint32_t count;
  uint32_t size;
  uint32_t own;

  static bool isActive(uint32_t i) { return i % 3 != 0 && i / 16 != 1; }
  uint32_t start() const { return own / size * size; }

  uint64_t sum(const std::function<uint64_t(uint32_t)>& term) const {
    uint64_t total = 0;
    for (uint32_t k = start(); k < std::min(count, start() + size); ++k) total += isActive(k) ? term(k) : 0;
    return total;
  }

  uint64_t ballot() const {
    return sum([this](uint32_t k) { return uint64_t{1} << k % size; });
  }

  uint32_t first() const { return start() + std::countr_zero(ballot()); }
};

struct Operation {
  const char* glsl;
  uint64_t (*expected)(const Peers&);
};

constexpr Operation kOperations[] = {
    {"gl_SubgroupSize + 100 * gl_NumSubgroups",
     [](const Peers& p) -> uint64_t { return p.size + 100 * ((p.count + p.size - 1) / p.size); }},
    {"gl_SubgroupID * gl_SubgroupSize + gl_SubgroupInvocationID", [](const Peers& p) -> uint64_t { return p.own; }},
    {"subgroupBallot(true).x", [](const Peers& p) { return p.ballot(); }},
    {"subgroupBallot(true).y", [](const Peers& p) { return p.ballot() >> 32; }},
    {"subgroupBallotBitCount(gl_SubgroupGeMask)", [](const Peers& p) -> uint64_t { return p.size - p.own % p.size; }},
    {"subgroupBallotExclusiveBitCount(uvec4(~0))", [](const Peers& p) -> uint64_t { return p.own % p.size; }},
    {"subgroupBallotFindMSB(uvec4(~0))", [](const Peers& p) -> uint64_t { return p.size - 1; }},
    {"uint(subgroupElect())", [](const Peers& p) -> uint64_t { return p.own == p.first(); }},
    {"subgroupBroadcastFirst(uvec2(0, i)).y", [](const Peers& p) -> uint64_t { return p.first(); }},
    {"uint(subgroupAny(i == 62))", [](const Peers& p) -> uint64_t { return p.own / p.size == 62 / p.size; }},
    {"uint(subgroupAllEqual(i / 32))",
     [](const Peers& p) -> uint64_t { return p.sum([&](uint32_t k) { return k / 32 != p.own / 32; }) == 0; }},
    {"uint(subgroupAdd(dvec2(1, i)).y)", [](const Peers& p) { return p.sum([](uint32_t k) { return k; }); }},
    {"subgroupInclusiveAdd(i)", [](const Peers& p) { return p.sum([&](uint32_t k) { return k <= p.own ? k : 0; }); }},
    {"uint(subgroupExclusiveXor(true))",
     [](const Peers& p) { return p.sum([&](uint32_t k) { return k < p.own; }) % 2; }},
    {"gl_SubgroupSize >= 32 ? subgroupClusteredAdd(i, 32) : subgroupClusteredAdd(i, 4)",
     [](const Peers& p) { return p.sum([&](uint32_t k) { return (k ^ p.own) < (p.size >= 32 ? 32 : 4) ? k : 0; }); }},
    {"subgroupShuffle(i, subgroupBallotFindMSB(subgroupBallot(true)))",
     [](const Peers& p) -> uint64_t { return p.start() + std::bit_width(p.ballot()) - 1; }},
    {"subgroupPartitionedExclusiveAddNV(i, subgroupPartitionNV(i % 5))",
     [](const Peers& p) { return p.sum([&](uint32_t k) { return k % 5 == p.own % 5 && k < p.own ? k : 0; }); }},
};

// Structured control flow with ballots in it, and what it gives when a whole subgroup runs in step under a mask.
class RandomFlow {
 public:
  using Lanes = std::bitset<kCount>;

  struct State {
    uint32_t size;
    Words results = Words(kCount);
    Lanes active = ~Lanes();
    Lanes broken;
    Lanes continued;
  };

  struct Statement {
    std::string glsl;
    std::function<void(State&)> run;
  };

  explicit RandomFlow(uint32_t seed, bool hasLoops = true) : random_(seed), kinds_(hasLoops ? 5 : 3) {}

  Statement sequence(uint32_t depth, bool isInLoop) {
    const Statement first = statement(depth, isInLoop);
    const Statement second = statement(depth, isInLoop);
    return {first.glsl + second.glsl, [=](State& state) {
              first.run(state);
              second.run(state);
            }};
  }

 private:
  static Statement ballot() {
    return {"{ uvec4 b = subgroupBallot(true); r = r * 31 + b.x + 7 * b.y; }", [](State& state) {
              for (uint32_t i = 0; i < kCount; ++i) {
                uint64_t bits = 0;
                for (uint32_t k = i - i % state.size; k < kCount && k / state.size == i / state.size; ++k)
                  bits |= uint64_t{state.active[k]} << k % state.size;
                if (state.active[i]) state.results[i] = state.results[i] * 31 + bits + 7 * (bits >> 32);
              }
            }};
  }

  Statement statement(uint32_t depth, bool isInLoop) {
    if (depth == 0) return ballot();
    switch (random_() % kinds_) {
      case 0: return ballot();
      case 1: return branch(exit(isInLoop), ballot());
      case 2: {
        const Statement then = sequence(depth - 1, isInLoop);
        return branch(then, statement(depth - 1, isInLoop));
      }
      default: return loop(sequence(depth - 1, true));
    }
  }

  Statement exit(bool isInLoop) {
    const uint32_t kind = isInLoop ? random_() % 5 : 0;
    const char* word = kind == 0 ? "return;" : kind % 2 == 0 ? "break;" : "continue;";
    return {ballot().glsl + word, [kind](State& state) {
              ballot().run(state);
              if (kind != 0) (kind % 2 == 0 ? state.broken : state.continued) |= state.active;
              state.active.reset();
            }};
  }

  // Its condition parts whole batches as well as lanes, and changes from one trip of a loop to the next.
  Statement branch(const Statement& then, const Statement& otherwise) {
    const uint32_t run = 1U << random_() % 6;
    return {concat("if ((i / ", run, " + r) % 3 == 0) {", then.glsl, "} else {", otherwise.glsl, "}"),
            [=](State& state) {
              const Lanes taken = where([&](uint32_t i) { return (i / run + state.results[i]) % 3 == 0; });
              const Lanes others = state.active & ~taken;
              state.active &= taken;
              then.run(state);
              const Lanes done = std::exchange(state.active, others);
              otherwise.run(state);
              state.active |= done;
            }};
  }

  Statement loop(const Statement& body) {
    const uint32_t run = 4U << random_() % 4;
    return {concat("for (uint k = 0; k <= i / ", run, " % 3; ++k) {", body.glsl, "}"), [=](State& state) {
              const Lanes outerBroken = std::exchange(state.broken, {});
              const Lanes outerContinued = std::exchange(state.continued, {});
              for (uint32_t k = 0; state.active.any(); ++k) {
                const Lanes staying = where([&](uint32_t i) { return k <= i / run % 3; });
                state.broken |= state.active & ~staying;
                state.active &= staying;
                body.run(state);
                state.active |= std::exchange(state.continued, {});
              }
              state.active = std::exchange(state.broken, outerBroken);
              state.continued = outerContinued;
            }};
  }

  static Lanes where(const std::function<bool(uint32_t)>& holds) {
    Lanes lanes;
    for (uint32_t i = 0; i < kCount; ++i) lanes[i] = holds(i);
    return lanes;
  }

  std::mt19937 random_;
  uint32_t kinds_;  // Of statement.
};

TEST_CASE("each subgroup operation takes in the active invocations of a subgroup of the required size") {
  std::string body = "if (i % 3 == 0 || i / 16 == 1) return;";
  for (uint32_t n = 0; n < std::size(kOperations); ++n)
    body += concat("results[", n * kCount, " + i] = ", kOperations[n].glsl, ";\n");
  const Spirv module = kernel(kCount, body);
  const Device14 device({.extensions = {"VK_NV_shader_subgroup_partitioned"}});
  for (const uint32_t size : {4, 8, 32, 64}) {
    const Words results = runAtSize(device, module, kCount * std::size(kOperations), size);
    for (uint32_t n = 0; n < std::size(kOperations); ++n) {
      CAPTURE(size, kOperations[n].glsl);
      CHECK(Words(results.begin() + n * kCount, results.begin() + (n + 1) * kCount) ==
            tabulate(kCount,
                     [&](uint32_t i) { return Peers::isActive(i) ? kOperations[n].expected({kCount, size, i}) : 0; }));
    }
  }
}

TEST_CASE("shuffles and subgroup barriers reach across the batches of a subgroup, in loops and in functions") {
  const Spirv module = kernel(
      128, R"(
    for (uint trip = 0; trip < results.length() / 32; ++trip) r = r + subgroupAdd(trip);
    uint sum = i;
    for (uint flip = gl_SubgroupSize / 2; flip > 0; flip /= 2) sum += subgroupShuffleXor(sum, flip);
    passed[i] = sum + i;
    subgroupBarrier();
    r += 1000 * passed[i ^ (gl_SubgroupSize - 1)] + above(i);)",
      "shared uint passed[128];\n"
      "uint above(uint x) { uint y = subgroupShuffleDown(x, 1); return (x + 1) % gl_SubgroupSize == 0 ? 0 : y; }\n");
  const ScopedVariable tier("TUFF_COMPILE", GENERATE("never", "eager"));
  const TestDevice device({}, kQuickly);
  for (const uint32_t size : {4, 32, 64}) {
    CAPTURE(size);
    CHECK(runAtSize(device, module, 128, size) == tabulate(128, [&](uint32_t i) {
            const uint32_t sum = i / size * size * size + size * (size - 1) / 2;
            return 6 * size + 1000 * (sum + (i ^ (size - 1))) + ((i + 1) % size == 0 ? 0 : i + 1);
          }));
  }
}

TEST_CASE("a subgroup of any size reconverges as if all its invocations ran in step") {
  const TestDevice device({}, kQuickly);
  for (uint32_t seed = 0; seed < 6; ++seed) {
    const RandomFlow::Statement flow = RandomFlow(seed).sequence(3, false);
    const Spirv module = kernel(kCount, flow.glsl);
    for (const uint32_t size : {seed % 2 == 0 ? 4 : 32, 64}) {
      RandomFlow::State state{size};
      flow.run(state);
      CAPTURE(flow.glsl, size);
      CHECK(runAtSize(device, module, kCount, size) == state.results);
    }
  }
}

TEST_CASE("batches that are joined into one body give what they give when they take turns") {
  std::vector<Spirv> modules{kernel(128, R"(
    uint own[4] = uint[](1, 2, 3, 4);
    for (uint k = 0; k <= gl_SubgroupID; ++k) own[(i + k) % 4] += subgroupInclusiveAdd(own[k % 4]);
    barrier();
    if (i % 7 == 0 || i / 16 == 2) return;
    r = own[i % 3] + subgroupBroadcastFirst(i) * results.length();
    for (uint k = 0; k < i % 3; ++k) r += k;
    if (subgroupElect()) r += subgroupAdd(i);)")};
  for (uint32_t seed = 0; seed < 4; ++seed)
    modules.push_back(kernel(128, RandomFlow(seed, false).sequence(2, false).glsl));
  const ScopedVariable tier("TUFF_COMPILE", "eager");
  const TestDevice joining({}, kQuickly);
  const ScopedVariable interpreted("TUFF_COMPILE", "never");
  const TestDevice takingTurns({}, kQuickly);
  for (size_t i = 0; i < modules.size(); ++i) {
    const uint32_t size = i % 2 == 0 ? 32 : 64;
    CAPTURE(i);
    CHECK(runAtSize(joining, modules[i], 128, size) == runAtSize(takingTurns, modules[i], 128, size));
  }
}

TEST_CASE("a subgroup of fragments fills the required size, and loses those that are discarded") {
  const TestDevice device({}, kQuickly);
  const Shader fragment = compileGlsl(VK_SHADER_STAGE_FRAGMENT_BIT, extensions() + R"(
    layout(binding = 0) buffer Counts { uint fragments; uint fullest; uint size; };
    void main() {
      atomicMax(fullest, subgroupBallotBitCount(subgroupBallot(true)));
      if (uint(gl_FragCoord.x) % 2 == 0) discard;
      uint count = subgroupAdd(1);
      if (subgroupElect()) atomicAdd(fragments, count);
      size = gl_SubgroupSize;
    })");
  for (const uint32_t size : {4, 32, 64}) {
    const Buffer counts(device, Words(3));
    const auto required = requiring(size);
    render(device, {.extent = {20, 12}},
           {.vertex = kFullScreenTriangle, .fragment = fragment.withNext(&required), .colorFormats = {}}, drawTriangle,
           {storageBuffer(counts)});
    CHECK(counts.read() == Words{10 * 12, size, size});
  }
}

TEST_CASE("task and mesh shaders each take their own required size") {
  VkPhysicalDeviceMeshShaderFeaturesEXT features{.sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_MESH_SHADER_FEATURES_EXT,
                                                 .taskShader = VK_TRUE,
                                                 .meshShader = VK_TRUE};
  const TestDevice device({.extensions = {VK_EXT_MESH_SHADER_EXTENSION_NAME}, .next = &features}, kQuickly);
  const std::string start = extensions() + R"(#extension GL_EXT_mesh_shader : require
    layout(local_size_x = 64) in;
    layout(binding = 0) buffer Sums { uint sums[]; };)";
  const auto ofTask = requiring(64);
  const auto ofMesh = requiring(8);
  const Buffer sums(device, Words(2));
  const GraphicsOptions options{
      .task = Shader(start + "void main() { sums[0] = subgroupAdd(1); EmitMeshTasksEXT(1, 1, 1); }").withNext(&ofTask),
      .mesh = Shader(start + "layout(points, max_vertices = 1, max_primitives = 1) out;"
                             "void main() { sums[1] = subgroupAdd(1); SetMeshOutputsEXT(0, 0); }")
                  .withNext(&ofMesh),
      .colorFormats = {}};
  render(device, {.extent = {1, 1}}, options,
         [&](Commands& commands) { COMMAND(device, vkCmdDrawMeshTasksEXT)(commands, 1, 1, 1); }, {storageBuffer(sums)});
  CHECK(sums.read() == Words{64, 8});
}

TEST_CASE("a shader object keeps its required size in its binary") {
  const Device14 device({.extensions = {"VK_EXT_shader_object"}});
  const Spirv module = kernel(64, "r = subgroupAdd(1);");
  const Buffer results(device, Words(64));
  const DescriptorSet set(device, {storageBuffer(results)});
  const VkDescriptorSetLayout setLayout = set.layout();
  const auto create = [&](const void* next, VkShaderCodeTypeEXT type, std::span<const uint32_t> code, size_t bytes) {
    const VkShaderCreateInfoEXT info{.sType = VK_STRUCTURE_TYPE_SHADER_CREATE_INFO_EXT,
                                     .pNext = next,
                                     .stage = VK_SHADER_STAGE_COMPUTE_BIT,
                                     .codeType = type,
                                     .codeSize = bytes,
                                     .pCode = code.data(),
                                     .pName = "main",
                                     .setLayoutCount = 1,
                                     .pSetLayouts = &setLayout};
    VkShaderEXT shader = VK_NULL_HANDLE;
    check(COMMAND(device, vkCreateShadersEXT)(device, 1, &info, nullptr, &shader));
    return Owned<VkShaderEXT>(device, shader, COMMAND(device, vkDestroyShaderEXT));
  };
  const auto required = requiring(32);
  const Owned<VkShaderEXT> original = create(&required, VK_SHADER_CODE_TYPE_SPIRV_EXT, module, 4 * module.size());
  Words binary(module.size() + 100);
  size_t bytes = 4 * binary.size();
  check(COMMAND(device, vkGetShaderBinaryDataEXT)(device, original, &bytes, binary.data()));
  const Owned<VkShaderEXT> copy = create(nullptr, VK_SHADER_CODE_TYPE_BINARY_EXT, binary, bytes);
  const Owned<VkPipelineLayout> layout = createPipelineLayout(device, {setLayout});
  run(device, [&](Commands& commands) {
    const VkShaderStageFlagBits stage = VK_SHADER_STAGE_COMPUTE_BIT;
    const VkShaderEXT shader = copy;
    const VkDescriptorSet handle = set;
    COMMAND(device, vkCmdBindShadersEXT)(commands, 1, &stage, &shader);
    vkCmdBindDescriptorSets(commands, VK_PIPELINE_BIND_POINT_COMPUTE, layout, 0, 1, &handle, 0, nullptr);
    commands.dispatch(1);
  });
  CHECK(results.read() == Words(64, 32));
}

TEST_CASE("TUFF_SUBGROUP is the size that the device reports and that a shader has, whatever the disk cache holds") {
  const TemporaryFolder folder;
  const ScopedVariable cache("TUFF_CACHE", folder.path().c_str());
  const ScopedVariable tier("TUFF_COMPILE", "eager");
  const Spirv module = kernel(64, "r = subgroupAdd(1);");
  for (const auto& [value, size] : {std::pair("", 16U), std::pair(" 64", 64U), std::pair("4", 4U)}) {
    const ScopedVariable variable("TUFF_SUBGROUP", value);
    const TestDevice device({}, kQuickly);
    CHECK(device.properties<VkPhysicalDeviceSubgroupProperties>(VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_SUBGROUP_PROPERTIES)
              .subgroupSize == size);
    CHECK(device.properties<VkPhysicalDeviceVulkan11Properties>(VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_1_PROPERTIES)
              .subgroupSize == size);
    const Buffer results(device, Words(64));
    runCompute(device, module, {storageBuffer(results)});
    CHECK(results.read() == Words(64, size));
  }
}

TEST_CASE("a required size that the device does not offer is refused") {
  const TestDevice device({}, {.offBecause = "the size is not valid"});
  const Spirv module = kernel(1, "r = 1;");
  const CapturedStderr errors;
  for (const uint32_t size : {0, 2, 24, 128})
    CHECK(resultOf([&] { runAtSize(device, module, 1, size); }) == VK_ERROR_UNKNOWN);
  CHECK_THAT(errors.text(), containsText("required subgroup size is 24, and must be 4, 8, 16, 32 or 64"));
}

}  // namespace
}  // namespace tuff::client
