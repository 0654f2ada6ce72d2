// TUFF_REPORT names an index that is past its declared length, or that wraps, though its address is inside the range.

#include "conformance/support/driver.h"

namespace tuff::client {
namespace {

// Runs `statements`, in which `zero` is a zero that the compiler does not know.
std::vector<std::string> reportsOf(const std::string& statements, VkDeviceSize range = 256) {
  const ScopedVariable reporting("TUFF_REPORT", "log");
  const CapturedStderr errors;
  const TestDevice device;
  const Buffer data(device, Words(64), {.usage = kCommonBufferUsage | VK_BUFFER_USAGE_SHADER_DEVICE_ADDRESS_BIT});
  const Buffer constants(device, std::vector<uint64_t>{data.deviceAddress(), 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0});
  evaluate(device, 1, R"(
    #extension GL_EXT_buffer_reference : require
    #extension GL_EXT_shader_explicit_arithmetic_types : require
    struct Inner { uint words[4]; };
    struct Item { uint a; uvec4 b; };
    layout(buffer_reference) buffer Pointer { uint head[2]; uint rest[]; };
    layout(binding = 1) buffer Data { uint header[4]; mat2 matrix; Inner tail[]; };
    layout(binding = 1) buffer Items { Item items[]; };
    layout(binding = 2) uniform Constants { Pointer pointer; uvec4 rows[2]; uvec4 after[2]; };
    shared uint grid[3][3];
    uint global[2][2];
    const uint kTable[3] = {5, 6, 7};)",
           "uint zero = rows[0].x; uint local[4] = {zero, 1, 2, 3}; uvec2 pair = uvec2(zero, 1);" + statements,
           {storageBuffer(data, 0, range), uniformBuffer(constants)});
  return device.driverMessages();
}

TEST_CASE("an index past a declared length is reported once, in any storage class and at any depth") {
  const auto [statements, expected] = GENERATE(table<std::string, std::string>({
      {"local[zero + 7] = 9; result = local[zero];", "write to a local variable: index 7, but the length is 4"},
      {"uint k = 4; result = local[k];", "read of a local variable: index 4, but the length is 4"},
      {"result = global[zero][int(zero) - 1];", "read of a local variable: index -1, but the length is 2"},
      {"result = kTable[zero + 3];", "read of a local variable: index 3, but the length is 3"},
      {"result = pair[zero + 2];", "index 2, but the length is 2"},
      {"result = (pair + 1)[zero + 2];", "read of a vector: index 2, but the length is 2"},
      {"result = gl_WorkGroupID[zero + 3];", "read of an input: index 3, but the length is 3"},
      {"grid[zero][zero + 3] = 1;", "write to shared memory: index 3, but the length is 3"},
      {"result = rows[zero + 2].x;", "read of a uniform buffer: index 2, but the length is 2; set 0, binding 2"},
      {"atomicAdd(header[zero + 4], 1);", "atomic on a storage buffer: index 4, but the length is 4"},
      {"matrix[zero + 2] = vec2(1);", "write to a storage buffer: index 2, but the length is 2"},
      {"tail[zero].words[zero + (1u << 30) + 1] = 5;", "storage buffer: index 1073741825, but the length is 4"},
      {"result = pointer.head[zero + 2];", "read of a device address: index 2, but the length is 2"},
      {"result = pointer.rest[zero + (1u << 30)];", "which is in no buffer"},
      {"result = header[zero + 100];", "storage buffer: 4 bytes at offset 400, but the range is 256 bytes"},
  }));
  CAPTURE(statements);
  const std::vector<std::string> reports = reportsOf(statements);
  CAPTURE(reports);
  REQUIRE(reports.size() == 1);
  CHECK_THAT(reports[0], containsText(expected));
}

TEST_CASE("indices that are inside, or that no invocation uses, are not reported") {
  CHECK(reportsOf(R"(
    for (uint k = zero; k < 4; ++k) result += local[k] + header[k] + tail[k].words[3 - k] + grid[k % 3][2];
    if (zero == 1) result = local[zero + 9];)")
            .empty());
}

TEST_CASE("each member of a structure is reported with its own size") {
  const std::vector<std::string> reports = reportsOf("Item item = items[zero]; result = item.a + item.b.w;", 24);
  REQUIRE(reports.size() == 1);
  CHECK_THAT(reports[0], containsText("16 bytes at offset 16, but the range is 24 bytes"));
}

TEST_CASE("an index past an array of inputs or outputs is reported") {
  const ScopedVariable reporting("TUFF_REPORT", "log");
  const CapturedStderr errors;
  const TestDevice device;
  painted(device, {1, 1}, rectangle(0, 0, 1, 1),
          {.vertex = R"(
    layout(location = 0) in vec4 position;
    layout(location = 1) in vec4 color;
    layout(location = 0) out vec4 shade[2];
    void main() { gl_Position = position; shade[0] = shade[gl_InstanceIndex + 2] = color; })",
           .fragment = R"(
    layout(location = 0) in vec4 shade[2];
    layout(location = 0) out vec4 color;
    void main() { color = shade[int(gl_FragCoord.x) + 3]; })"});
  CHECK(device.driverMessages().size() == 2);
  CHECK_THAT(errors.text(), containsText("write to an output: index 2") && containsText("read of an input: index 3"));
}

TEST_CASE("a 64-bit index is reported before it is cut to 32 bits") {
  const ScopedVariable reporting("TUFF_REPORT", "log");
  const CapturedStderr errors;
  const TestDevice device;
  const Buffer data(device, Words(4));
  runCompute(device, assembleSpirv(R"(
    OpCapability Shader
    OpCapability Int64
    OpMemoryModel Logical GLSL450
    OpEntryPoint GLCompute %main "main"
    OpExecutionMode %main LocalSize 1 1 1
    OpDecorate %array ArrayStride 4
    OpMemberDecorate %block 0 Offset 0
    OpDecorate %block Block
    OpDecorate %data DescriptorSet 0
    OpDecorate %data Binding 0
    %void = OpTypeVoid
    %procedure = OpTypeFunction %void
    %uint = OpTypeInt 32 0
    %ulong = OpTypeInt 64 0
    %array = OpTypeRuntimeArray %uint
    %block = OpTypeStruct %array
    %toBlock = OpTypePointer StorageBuffer %block
    %toUint = OpTypePointer StorageBuffer %uint
    %data = OpVariable %toBlock StorageBuffer
    %zero = OpConstant %uint 0
    %far = OpConstant %ulong 4294967297
    %main = OpFunction %void None %procedure
    %entry = OpLabel
    %word = OpAccessChain %toUint %data %zero %far
    OpStore %word %zero
    OpReturn
    OpFunctionEnd)"),
             {storageBuffer(data)});
  CHECK_THAT(errors.text(), containsText("index 4294967297, whose offset wraps around"));
}

}  // namespace
}  // namespace tuff::client
