// What SPIR-V allows and GLSL's compiler rarely or never emits.
#include "conformance/support/driver.h"

namespace tuff::client {
namespace {

constexpr uint32_t kCount = 20;

// `body` starts in the first block, where `%i` is the invocation's index and `%odd` says whether that is odd, and
// leaves the value for the invocation's element of `%results` in `%result`. `%table` holds 100, 101, 102 and so on.
Words evaluateSpirv(const std::string& body, const std::string& declarations = "") {
  const TestDevice device;
  const Buffer results(device, Words(kCount));
  const Buffer table(device, tabulate(kCount + 2, [](uint32_t i) { return 100 + i; }));
  runCompute(device, assembleSpirv(R"(
    OpCapability Shader
    OpCapability VariablePointers
    OpMemoryModel Logical GLSL450
    OpEntryPoint GLCompute %main "main" %index
    OpExecutionMode %main LocalSize 20 1 1
    OpDecorate %index BuiltIn LocalInvocationIndex
    OpDecorate %array ArrayStride 4
    OpDecorate %element ArrayStride 4
    OpMemberDecorate %block 0 Offset 0
    OpDecorate %block Block
    OpDecorate %results DescriptorSet 0
    OpDecorate %results Binding 0
    OpDecorate %table DescriptorSet 0
    OpDecorate %table Binding 1
    %void = OpTypeVoid
    %procedure = OpTypeFunction %void
    %bool = OpTypeBool
    %uint = OpTypeInt 32 0
    %array = OpTypeRuntimeArray %uint
    %block = OpTypeStruct %array
    %buffer = OpTypePointer StorageBuffer %block
    %element = OpTypePointer StorageBuffer %uint
    %input = OpTypePointer Input %uint
    %index = OpVariable %input Input
    %results = OpVariable %buffer StorageBuffer
    %table = OpVariable %buffer StorageBuffer
    %zero = OpConstant %uint 0
    %one = OpConstant %uint 1
    %two = OpConstant %uint 2
    %ten = OpConstant %uint 10
  )" + declarations + R"(
    %main = OpFunction %void None %procedure
    %entry = OpLabel
    %i = OpLoad %uint %index
    %bit = OpBitwiseAnd %uint %i %one
    %odd = OpIEqual %bool %bit %one
  )" + body + R"(
    %place = OpAccessChain %element %results %zero %i
    OpStore %place %result
    OpReturn
    OpFunctionEnd)"),
             {storageBuffer(results), storageBuffer(table)});
  return results.read();
}

}  // namespace

TEST_CASE("the two sides of a selection may meet before its merge block") {
  CHECK(evaluateSpirv(R"(
    OpSelectionMerge %merge None
    OpBranchConditional %odd %then %else
    %then = OpLabel
    OpBranch %both
    %else = OpLabel
    OpBranch %both
    %both = OpLabel
    %side = OpPhi %uint %ten %then %two %else
    %result = OpIAdd %uint %side %i
    OpBranch %merge
    %merge = OpLabel)") == tabulate(kCount, [](uint32_t i) { return i + (i % 2 == 1 ? 10 : 2); }));
}

TEST_CASE("a loop may be one block, whose phis all change at once") {
  CHECK(evaluateSpirv(R"(
    OpBranch %loop
    %loop = OpLabel
    %result = OpPhi %uint %zero %entry %b %loop
    %b = OpPhi %uint %one %entry %sum %loop
    %k = OpPhi %uint %zero %entry %next %loop
    %sum = OpIAdd %uint %result %b
    %next = OpIAdd %uint %k %one
    %again = OpULessThan %bool %k %i
    OpLoopMerge %merge %loop None
    OpBranchConditional %again %loop %merge
    %merge = OpLabel)") == Words{0, 1, 1, 2, 3, 5, 8, 13, 21, 34, 55, 89, 144, 233, 377, 610, 987, 1597, 2584, 4181});
}

TEST_CASE("a case's phi tells falling through from coming straight") {
  CHECK(evaluateSpirv(R"(
    OpSelectionMerge %merge None
    OpSwitch %i %default 3 %first 17 %first 4 %last 5 %merge
    %first = OpLabel
    OpBranch %default
    %default = OpLabel
    %a = OpPhi %uint %ten %first %one %entry
    OpBranch %last
    %last = OpLabel
    %b = OpPhi %uint %a %default %two %entry
    OpBranch %merge
    %merge = OpLabel
    %result = OpPhi %uint %b %last %i %entry)") == tabulate(kCount, [](uint32_t i) {
          return i == 3 || i == 17 ? 10 : i == 4 ? 2 : i == 5 ? 5 : 1;
        }));
}

TEST_CASE("each invocation's variable pointer leads into its own buffer") {
  CHECK(evaluateSpirv(R"(
    %fromTable = OpAccessChain %element %table %zero %two
    %fromResults = OpAccessChain %element %results %zero %zero
    %start = OpSelect %element %odd %fromTable %fromResults
    %pointer = OpPtrAccessChain %element %start %i
    %result = OpLoad %uint %pointer)") == tabulate(kCount, [](uint32_t i) { return i % 2 == 1 ? 102 + i : 0; }));
}

TEST_CASE("a shared variable with an initializer starts as zero") {
  CHECK(evaluateSpirv(R"(
    %slot = OpAccessChain %sharedElement %tile %ten
    %before = OpAtomicIAdd %uint %slot %two %zero %one
    OpControlBarrier %two %two %workgroupMemory
    %result = OpLoad %uint %slot)",
                      R"(
    %workgroupMemory = OpConstant %uint 264
    %length = OpConstant %uint 77
    %tileType = OpTypeArray %uint %length
    %sharedTile = OpTypePointer Workgroup %tileType
    %sharedElement = OpTypePointer Workgroup %uint
    %nothing = OpConstantNull %tileType
    %tile = OpVariable %sharedTile Workgroup %nothing)") == Words(kCount, kCount));
}

TEST_CASE("a float atomic may take integers for their bits, as Zink's does") {
  const TestDevice device({}, {.offBecause = "the module is not valid"});
  Spirv module = compileGlsl(VK_SHADER_STAGE_COMPUTE_BIT, R"(
    #extension GL_EXT_shader_atomic_float : require
    layout(binding = 0) buffer Sums { float sum; uint bits; };
    void main() { atomicAnd(bits, floatBitsToUint(0.5)); atomicAdd(sum, 0.5); })");
  // The addition gets the pointer, the scope, the semantics and the value of the other.
  const auto operandsOf = [&](uint32_t opcode) { return std::ranges::find(module, 7 << 16 | opcode) + 3; };
  constexpr uint32_t kAtomicAnd = 240;
  constexpr uint32_t kAtomicFAdd = 6035;
  std::copy_n(operandsOf(kAtomicAnd), 4, operandsOf(kAtomicFAdd));
  const Buffer sums(device, Floats{0, 0.5});
  runCompute(device, module, {storageBuffer(sums)});
  CHECK(sums.read<float>() == Floats{0, 1});
}

TEST_CASE("a device address in memory leads to another buffer") {
  const TestDevice device;
  const Buffer values(device, tabulate(kCount, [](uint32_t i) { return i * i; }),
                      {.usage = kCommonBufferUsage | VK_BUFFER_USAGE_SHADER_DEVICE_ADDRESS_BIT});
  const Buffer addresses(device, std::vector<uint64_t>{values.deviceAddress(), values.deviceAddress() + 8});
  CHECK(evaluate(device, kCount, R"(
    #extension GL_EXT_buffer_reference : require
    layout(buffer_reference, buffer_reference_align = 4) buffer Values { uint at[]; };
    layout(binding = 1) buffer Addresses { Values starts[]; };)",
                 "result = starts[i % 2].at[i / 2];", {storageBuffer(addresses)}) ==
        tabulate(kCount, [](uint32_t i) { return (i / 2 + i % 2 * 2) * (i / 2 + i % 2 * 2); }));
}

TEST_CASE("8-, 16- and 64-bit types wrap and round at their own widths") {
  const TestDevice device;
  CHECK(evaluate(device, kCount, "#extension GL_EXT_shader_explicit_arithmetic_types : require", R"(
    uint8_t small = uint8_t(i) * uint8_t(50);
    float16_t coarse = float16_t(2048) + float16_t(i * 4) + float16_t(0.5);
    uint64_t wide = (uint64_t(i) << 40) / 0x100000000ul;
    result = uint(small) + uint(float(coarse) * 2) + uint(wide);)") ==
        tabulate(kCount, [](uint32_t i) { return i * 50 % 256 + (2048 + i * 4) * 2 + i * 256; }));
}

}  // namespace tuff::client
