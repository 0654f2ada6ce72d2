// SPV_KHR_untyped_pointers, and SPV_EXT_descriptor_heap, which builds on it.
#include <iterator>
#include <map>
#include <sstream>

#include "conformance/support/features.h"
#include "tools/client/descriptor_memory.h"

namespace tuff::client {
namespace {

// Spells out an instruction that the assembler does not know. Its operands must be IDs and numbers.
std::string spelled(const std::string& line) {
  static const std::map<std::string, uint32_t> kOpcodes{
      {"OpTypeUntypedPointerKHR", 4417}, {"OpUntypedVariableKHR", 4418}, {"OpUntypedAccessChainKHR", 4419},
      {"OpUntypedArrayLengthKHR", 4425}, {"OpTypeBufferEXT", 5115},      {"OpBufferPointerEXT", 5119},
      {"OpConstantSizeOfEXT", 5129}};
  std::istringstream stream(line);
  std::vector<std::string> words{std::istream_iterator<std::string>(stream), {}};
  if (words.size() < 4 || !kOpcodes.contains(words[2])) return line;
  const std::string result = words[0];
  const std::string name = words[2];
  words.erase(words.begin(), words.begin() + 3);
  words.insert(words.begin() + (name.starts_with("OpType") ? 0 : 1), result);
  // Without an instruction between, the assembler would take the words for optional operands of the one before.
  std::string text = "OpNoLine !" + std::to_string((words.size() + 1) << 16 | kOpcodes.at(name));
  for (const std::string& word : words) text += " " + word;
  return text;
}

// Four invocations, each with its index in %i. %Words is a block of an array of words, and %raw points into buffers.
Spirv moduleOf(const std::string& variables, const std::string& decorations, const std::string& declarations,
               const std::string& body) {
  std::istringstream lines(R"(
    OpCapability Shader
    OpCapability Int16
    OpCapability StorageBuffer16BitAccess
    OpCapability WorkgroupMemoryExplicitLayoutKHR
    OpCapability !4473
    OpCapability !5128
    OpMemoryModel Logical GLSL450
    OpEntryPoint GLCompute %main "main" %index )" +
                           variables + R"(
    OpExecutionMode %main LocalSize 4 1 1
    OpDecorate %index BuiltIn LocalInvocationIndex
    OpDecorate %words ArrayStride 4
    OpDecorate %Words Block
    OpMemberDecorate %Words 0 Offset 0
    )" + decorations + R"(
    %void = OpTypeVoid
    %action = OpTypeFunction %void
    %uint = OpTypeInt 32 0
    %ushort = OpTypeInt 16 0
    %c0 = OpConstant %uint 0
    %c1 = OpConstant %uint 1
    %c2 = OpConstant %uint 2
    %c4 = OpConstant %uint 4
    %words = OpTypeRuntimeArray %uint
    %Words = OpTypeStruct %words
    %input = OpTypePointer Input %uint
    %index = OpVariable %input Input
    %raw = OpTypeUntypedPointerKHR 12
    )" + declarations + R"(
    %main = OpFunction %void None %action
    %start = OpLabel
    %i = OpLoad %uint %index
    )" + body + R"(
    OpReturn
    OpFunctionEnd)");
  std::string text;
  for (std::string line; std::getline(lines, line);) text += spelled(line) + "\n";
  return assembleSpirv(text, 4);
}

struct UntypedDevice : Device14 {
  UntypedDevice()
      : Device14({.robustness = {.bufferAccess2 = true, .nullDescriptor = true},
                  .extensions = {"VK_KHR_shader_untyped_pointers", "VK_EXT_descriptor_heap",
                                 "VK_KHR_workgroup_memory_explicit_layout"}}) {}

  // `body` makes %result of the buffer %data, which holds three words.
  Words evaluate(const std::string& decorations, const std::string& declarations, const std::string& body,
                 const std::string& variables = "") const {
    const Buffer results(*this, Words(4));
    const Buffer data(*this, Words{0x20001, 0x40003, 0x60005});
    const Spirv module = moduleOf("%results %data " + variables, decorations + R"(
      OpDecorate %results DescriptorSet 0
      OpDecorate %results Binding 0
      OpDecorate %data DescriptorSet 0
      OpDecorate %data Binding 1)",
                                  declarations + R"(
      %results = OpUntypedVariableKHR %raw 12 %Words
      %data = OpUntypedVariableKHR %raw 12 %Words)",
                                  body + R"(
      %place = OpUntypedAccessChainKHR %raw %Words %results %c0 %i
      OpStore %place %result)");
    runCompute(*this, module, {storageBuffer(results), storageBuffer(data)});
    return results.read();
  }
};

constexpr const char* kHalvesLayout =
    "OpDecorate %halves ArrayStride 2\nOpDecorate %Halves Block\nOpMemberDecorate %Halves 0 Offset 6";
constexpr const char* kHalves = "%halves = OpTypeRuntimeArray %ushort\n%Halves = OpTypeStruct %halves";

TEST_CASE("an untyped chain takes the layout of its own type, and is checked against the range") {
  CHECK(UntypedDevice().evaluate(kHalvesLayout, kHalves, R"(
    %at = OpUntypedAccessChainKHR %raw %Halves %data %c0 %i
    %half = OpLoad %ushort %at
    %result = OpUConvert %uint %half)") == Words{4, 5, 6, 0});
}

TEST_CASE("an untyped array's length is that of the type that is asked about") {
  CHECK(UntypedDevice().evaluate(
            "OpDecorate %halves ArrayStride 2\nOpDecorate %Halves Block\nOpMemberDecorate %Halves 0 Offset 2", kHalves,
            "%result = OpUntypedArrayLengthKHR %uint %Halves %data 0") == Words(4, 5));
}

TEST_CASE("a load and an atomic choose their own type, whatever the chain led to") {
  CHECK(UntypedDevice().evaluate("", "", R"(
    %at = OpUntypedAccessChainKHR %raw %Words %data %c0 %i
    %half = OpLoad %ushort %at
    %low = OpUConvert %uint %half
    %first = OpAtomicOr %uint %data %c1 %c0 %c0
    %result = OpIAdd %uint %low %first)") == Words{0x20002, 0x20004, 0x20006, 0x20001});
}

TEST_CASE("a sized copy moves bytes into shared memory, where another type reads them") {
  CHECK(UntypedDevice().evaluate(R"(
    OpDecorate %four ArrayStride 2
    OpDecorate %Four Block
    OpMemberDecorate %Four 0 Offset 0)",
                                 R"(
    %c8 = OpConstant %uint 8
    %order = OpConstant %uint 0x108
    %four = OpTypeArray %ushort %c4
    %Four = OpTypeStruct %four
    %local = OpTypeUntypedPointerKHR 4
    %shared = OpUntypedVariableKHR %local 4 %Four)",
                                 R"(
    OpCopyMemorySized %shared %data %c8
    OpControlBarrier %c2 %c2 %order
    %at = OpUntypedAccessChainKHR %local %Four %shared %c0 %i
    %half = OpLoad %ushort %at
    %result = OpUConvert %uint %half)",
                                 "%shared") == Words{1, 2, 3, 4});
}

TEST_CASE("each lane takes a buffer of its own from the resource heap") {
  const UntypedDevice device;
  const Spirv module = moduleOf("%heap", "OpDecorate %heap BuiltIn !5123\nOpDecorateId %buffers !5124 %size", R"(
    %buffer = OpTypeBufferEXT 12
    %size = OpConstantSizeOfEXT %uint %buffer
    %buffers = OpTypeRuntimeArray %buffer
    %constant = OpTypeUntypedPointerKHR 0
    %heap = OpUntypedVariableKHR %constant 0)",
                                R"(
    %slot = OpUntypedAccessChainKHR %constant %buffers %heap %i
    %data = OpBufferPointerEXT %raw %slot
    %at = OpUntypedAccessChainKHR %raw %Words %data %c0 %c1
    %result = OpLoad %uint %at
    %lastSlot = OpUntypedAccessChainKHR %constant %buffers %heap %c4
    %results = OpBufferPointerEXT %raw %lastSlot
    %place = OpUntypedAccessChainKHR %raw %Words %results %c0 %i
    OpStore %place %result)");
  const Buffer data(device, tabulate(128, [](uint32_t i) { return i; }), kBufferWithAddress);
  const Buffer results(device, Words(4, 99), kBufferWithAddress);
  const DescriptorHeaps heaps(device, 5);
  constexpr VkDescriptorType kType = VK_DESCRIPTOR_TYPE_STORAGE_BUFFER;
  heaps.write(0, resourceOf(kType, data));
  heaps.write(1, {kType, {data.deviceAddress(), 4}});
  heaps.write(2, {kType, {data.deviceAddress() + 256, 8}});
  heaps.write(3, Resource{kType});
  heaps.write(4, resourceOf(kType, results));
  constexpr VkPipelineCreateFlags2CreateInfo kUsesHeaps = heapFlags();
  const Pipeline pipeline = Pipeline::compute(device, {.shader = module, .next = &kUsesHeaps});
  run(device, [&](Commands& commands) {
    heaps.bind(commands);
    commands.bind(pipeline);
    commands.dispatch(1);
  });
  CHECK(results.read() == Words{1, 0, 65, 0});

  const CapturedStderr messages;
  CHECK(resultOf([&] { Pipeline::compute(device, {.shader = module}); }) != VK_SUCCESS);
  CHECK_THAT(device.driverMessages().at(0), containsText("not created for descriptor heaps"));
}

}  // namespace
}  // namespace tuff::client
