#include <random>

#include "base/error.h"
#include "conformance/support/catch.h"
#include "conformance/unit/shader_jit/spirv_modules.h"
#include "shader_jit/ir/print.h"

namespace tuff {
namespace {

// It uses a little of everything.
const client::Spirv& sampleModule() {
  static const client::Spirv kWords = client::compileGlsl(VK_SHADER_STAGE_COMPUTE_BIT, R"(
    #extension GL_KHR_shader_subgroup_arithmetic : require
    layout(local_size_x = 8, local_size_y_id = 0) in;
    layout(binding = 0) buffer B { mat3 m; uint counter; vec4 data[]; } buffers[2];
    layout(binding = 1) uniform sampler2DArray picture;
    layout(binding = 2, r32ui) uniform uimage2D target;
    layout(push_constant) uniform P { int count; };
    shared float tile[gl_WorkGroupSize.y * 8];
    const float kWeights[3] = {1, 2, 3};
    float shape(inout vec3 v, int i) {
      switch (i) { case 0: v.x += 1; case 1: return v[i]; default: v = inverse(buffers[i].m) * v; }
      return pow(length(v), kWeights[i]);
    }
    void main() {
      vec3 v = textureLod(picture, vec3(gl_GlobalInvocationID), 0).xyz;
      for (int i = 0; i < count && v.x > 0; ++i) {
        if (i == 5) continue;
        tile[gl_LocalInvocationIndex] += subgroupAdd(shape(v, i));
      }
      barrier();
      buffers[0].data[atomicAdd(buffers[1].counter, 1)] = vec4(v, tile[buffers[0].data.length()]);
      imageAtomicMax(target, imageSize(target) - 1, packHalf2x16(v.xy));
    })",
                                                          {.debugInfo = client::DebugInfo::Lines});
  return kWords;
}

// The message, or nothing where the module is accepted.
std::string errorOf(const client::Spirv& words) {
  try {
    readCompute(words);
  } catch (const Error& error) {
    return error.what();
  }
  return "";
}

std::string repeated(int count, const std::function<std::string(const std::string&, const std::string&)>& line) {
  std::string text;
  for (int i = 0; i < count; ++i) text += line(std::to_string(i), std::to_string(i + 1)) + "\n";
  return text;
}

TEST_CASE("every truncation of a module is refused") {
  REQUIRE(errorOf(sampleModule()).empty());
  size_t accepted = 0;
  for (client::Spirv words = sampleModule(); !words.empty();) {
    words.pop_back();
    accepted += errorOf(words).empty() ? 1 : 0;
  }
  CHECK(accepted == 0);
}

TEST_CASE("a module with damaged words is translated or refused, and nothing else") {
  constexpr int kRounds = 3000;
  const uint32_t bound = sampleModule()[3];
  std::mt19937 random(1);
  int refused = 0;
  for (int round = 0; round < kRounds; ++round) {
    client::Spirv words = sampleModule();
    uint32_t& word = words[random() % words.size()];
    word = round % 2 == 0 ? random() % bound : word ^ 1u << random() % 32;
    refused += errorOf(words).empty() ? 0 : 1;
  }
  CHECK(refused > 0);
  CHECK(refused < kRounds);
}

TEST_CASE("a byte-swapped module reads like the original") {
  client::Spirv swapped = sampleModule();
  for (uint32_t& word : swapped) word = __builtin_bswap32(word);
  CHECK(ir::print(readCompute(swapped).entry()) == ir::print(readCompute(sampleModule()).entry()));
}

TEST_CASE("a malformed instruction is named, with its fault") {
  struct Case {
    const char* body;
    const char* instruction;
    const char* fault;
    const char* declarations = "";
  };
  const Case kCases[] = {
      {"%y = OpIAdd %uint %x %nowhere  OpReturn", "OpIAdd", "is not defined"},
      {"%y = OpIAdd %uint %x %uint  OpReturn", "OpIAdd", "is not a value"},
      {"%y = OpFAdd %float %x %x  OpReturn", "OpFAdd", "vector of floats"},
      {"%y = OpIAdd %uint %x %half  OpReturn", "OpIAdd", "the type that its other operands have"},
      {"%y = OpIAdd %uvec2 %x %x  OpReturn", "OpIAdd", "do not agree with the type"},
      {"!0x00040080 %uint %y %x  OpReturn", "OpIAdd", "too few operands"},
      {"!0x00060080 %uint %y %x %x %x  OpReturn", "OpIAdd", "too many operands"},
      {"OpStore %out %half  OpReturn", "OpStore", "do not agree with the type"},
      {"OpStore %index %one  OpReturn", "OpStore", "writes to an input"},
      {"%y = OpLoad %uint %x  OpReturn", "OpLoad", "is not a pointer"},
      {"%v = OpUndef %uvec2  %y = OpCompositeExtract %uint %v 2  OpReturn", "OpCompositeExtract", "has no part 2"},
      {"%y = OpExtInst %float %glsl !999 %half  OpReturn", "OpExtInst", "has no instruction 999"},
      {"%y = OpFunctionCall %void %main  OpReturn", "OpFunctionCall", "is recursive"},
      {"OpKill", "OpKill", "not allowed in this stage"},
      {"!0x00017fff  OpReturn", "opcode 32767", "not supported"},
      {"OpBranch %x", "OpBranch", "is not a block"},
      {"OpBranch %a  %a = OpLabel  OpBranch %a", "OpBranch", "heads no loop"},
      {"OpStore %out %one", "OpFunction", "does not end"},
      {"OpSelectionMerge %m None  OpBranchConditional %c %a %m"
       "  %a = OpLabel  %y = OpIAdd %uint %x %x  OpBranch %m  %m = OpLabel  OpStore %out %y  OpReturn",
       "OpStore", "does not dominate"},
      {"OpSelectionMerge %m None  OpBranchConditional %c %a %m"
       "  %a = OpLabel  OpBranch %m  %m = OpLabel  %y = OpPhi %uint %one %a  OpReturn",
       "OpPhi", "no value for the block"},
      {"%y = OpUndef %ring  OpReturn", "OpTypeStruct", "contains itself", "%ring = OpTypeStruct %ring"},
      {"OpStore %out %k  OpReturn", "OpSpecConstantOp", "nest more than", "%k = OpSpecConstantOp %uint IAdd %k %one"},
      {"OpReturn", "OpCapability", "Kernel is not supported", "OpCapability Kernel"},
      {"OpReturn", "OpCapability", "99999 is not supported", "OpCapability !99999"},
      {"%v = OpVariable %pointer Function  OpReturn", "OpVariable", "private memory",
       "%n = OpConstant %uint 4000000000  %array = OpTypeArray %uint %n  %pointer = OpTypePointer Function %array"},
  };
  for (const Case& test : kCases) {
    CAPTURE(test.body);
    CHECK_THAT(errorOf(computeModule(test.body, test.declarations)),
               containsText(std::string(test.instruction) + " at word ") && containsText(test.fault));
  }
}

TEST_CASE("a missing entry point is named") {
  CHECK_THROWS_WITH(spirv::read({.words = sampleModule(), .stage = VK_SHADER_STAGE_VERTEX_BIT}),
                    "the module has no vertex entry point named \"main\"");
}

TEST_CASE("what the entry point does not reach is not refused") {
  CHECK(errorOf(computeModule("OpReturn  %dead = OpLabel  %y = OpFAdd %float %x %x  OpReturn", "%e = OpTypeEvent"))
            .empty());
}

TEST_CASE("a long chain of blocks is no deeper than one, and deep nesting is refused") {
  const auto chain = [](auto& i, auto& next) { return "%b" + i + " = OpLabel OpBranch %b" + next; };
  CHECK(errorOf(computeModule("OpBranch %b0\n" + repeated(20000, chain) + "%b20000 = OpLabel OpReturn")).empty());

  const auto nest = [](auto& i, auto& next) {
    return "%b" + i + " = OpLabel OpSelectionMerge %m" + i + " None OpBranchConditional %c %b" + next + " %m" + i +
           " %m" + i + " = OpLabel OpReturn";
  };
  CHECK_THAT(errorOf(computeModule("OpBranch %b0\n" + repeated(2000, nest) + "%b2000 = OpLabel OpReturn")),
             containsText("nest more than 1024 deep"));
}

TEST_CASE("inlined calls that double at every level are refused before they exhaust the memory") {
  const auto function = [](auto& i, auto& next) {
    return "%f" + i + " = OpFunction %void None %procedure  %l" + i + " = OpLabel  %a" + i +
           " = OpFunctionCall %void %f" + next + "  %b" + i + " = OpFunctionCall %void %f" + next +
           "  OpReturn  OpFunctionEnd";
  };
  const std::string last =
      "%f60 = OpFunction %void None %procedure  %l60 = OpLabel  OpControlBarrier %two %two %two  OpReturn  "
      "OpFunctionEnd";
  CHECK_THAT(errorOf(computeModule("%y = OpFunctionCall %void %f0  OpReturn", repeated(60, function) + last)),
             containsText("too large with its calls inlined"));
}

}  // namespace
}  // namespace tuff
