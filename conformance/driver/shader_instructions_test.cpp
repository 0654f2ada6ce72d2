// The instructions that ordinary shaders use least, on values that the compiler cannot know.
#include <numbers>

#include "conformance/support/features.h"

namespace tuff::client {
namespace {

struct Row {
  const char* glsl;  // The arguments of a vec4. `one` is a float, and `i1` an int.
  Vec4 expected;
};

void checkRows(const std::string& declarations, const std::vector<Row>& rows) {
  const TestDevice device;
  std::string all = "vec4[](vec4(0)";
  for (const Row& row : rows) all += std::string(", vec4(") + row.glsl + ")";
  const std::vector<Vec4> results = evaluateVectors(
      device, countOf(rows),
      "#extension GL_EXT_spirv_intrinsics : require\n#define i1 int(gl_NumWorkGroups.x)\n#define one float(i1)\n" +
          declarations,
      all + ")[i + 1]", {});
  for (size_t i = 0; i < rows.size(); ++i) {
    CAPTURE(rows[i].glsl);
    checkNear(results[i], rows[i].expected, 1e-4);
  }
}

TEST_CASE("the common functions of GLSL follow their definitions") {
  checkRows(R"(
    spirv_instruction(id = 140) float remainder(float x, float y);
    spirv_instruction(id = 116) float quantize(float x);
    vec2 parts(float x) { float whole; float fraction = modf(x, whole); return vec2(fraction, whole); }
    vec2 normalized(float x) { int exponent; float mantissa = frexp(x, exponent); return vec2(mantissa, exponent); })",
            {{"radians(180 * one), degrees(one) / 100, sign(-3 * one), fract(-1.25 * one)",
              {std::numbers::pi_v<float>, 0.57296, -1, 0.75}},
             {"mod(-7 * one, 3), remainder(-7 * one, 3), mix(2, 6, one / 4), fma(one, 3, 4)", {2, -1, 3, 7}},
             {"smoothstep(0, 4, one), clamp(5 * one, 0, 2), clamp(-5 * i1, -2, 2), clamp(uint(-i1), 1u, 9u)",
              {0.15625, 2, -2, 9}},
             {"parts(-2.75 * one), normalized(24 * one)", {-0.75, -2, 0.75, 5}},
             {"ldexp(3 * one, 4 * i1), quantize(2049.5 * one), step(2, one), roundEven(2.5 * one)", {48, 2050, 0, 2}},
             {"isnan((one - 1) / (one - 1)), isinf(1 / (one - 1)), isnan(one), isinf(one)", {1, 1, 0, 0}}});
}

TEST_CASE("the geometric and matrix functions follow their definitions") {
  checkRows(
      "",
      {{"normalize(vec2(3, 4) * one), distance(vec2(one), vec2(4, 5)), normalize(-2 * one)", {0.6, 0.8, 5, -1}},
       {"cross(vec3(one, 2, 3), vec3(4, 5, 6)), 0", {-3, 6, -3, 0}},
       {"faceforward(vec2(one, 2), vec2(1, 0), vec2(one)), reflect(vec2(one, -2), vec2(0, 1))", {-1, -2, 1, 2}},
       {"refract(vec2(0.8, -0.6), vec2(0, one), 0.75), refract(vec2(0.8, -0.6), vec2(0, one), 2)", {0.6, -0.8, 0, 0}},
       {"transpose(mat2(one, 2, 3, 4))", {1, 3, 2, 4}},
       {"outerProduct(vec2(one, 2), vec2(3, 5))", {3, 6, 5, 10}},
       {"inverse(mat2(one, 2, 3, 4))", {-2, 1, 1.5, -0.5}}});
}

TEST_CASE("packing, carries and wide products keep every bit") {
  checkRows(
      R"(
    vec4 carries(uint x) { uint carry, borrow; uint sum = uaddCarry(x, 3, carry), rest = usubBorrow(2, x, borrow); return vec4(sum, carry, rest, borrow); }
    vec4 products(int x) { uvec2 u; ivec2 s; umulExtended(x, 5, u.x, u.y); imulExtended(x, 5, s.x, s.y); return vec4(u.x, ~u.y, s); })",
      {{"carries(-i1)", {2, 1, 3, 1}},
       {"products(-i1)", {4, 4, -1, -5}},
       {"unpackUnorm4x8(0xff660033 * i1)", {0.2, 0, 0.4, 1}},
       {"unpackSnorm2x16(0x80007fff * i1), unpackHalf2x16(0xc0003800 * i1)", {1, -1, 0.5, -2}},
       {"packUnorm4x8(vec4(0.2, 2, 0, -1) * one), packSnorm4x8(vec4(-one, 0, 0, 0)), packUnorm2x16(vec2(one, 0)), 0",
        {0xff33, 0x81, 0xffff, 0}},
       {"packDouble2x32(uvec2(0, 0x40080000 * i1)), unpackDouble2x32(double(one)) >> 20, 0", {3, 0, 0x3ff, 0}}});
}

TEST_CASE("parts are inserted into composites, and lanes shift within a subgroup") {
  checkRows(R"(
    #extension GL_KHR_shader_subgroup_ballot : require
    #extension GL_KHR_shader_subgroup_shuffle_relative : require
    spirv_instruction(id = 78) vec4 insertAt(vec4 whole, float part, int index);
    spirv_instruction(id = 82) vec4 insert(float part, vec4 whole, spirv_literal int index);)",
            {{"insertAt(vec4(one), 7, 2 * i1)", {1, 1, 7, 1}},
             {"subgroupShuffleUp(i + 5, 1), subgroupShuffleDown(i + 5, 2), 0, 0", {5, 8, 0, 0}},
             {"gl_SubgroupEqMask.x, gl_SubgroupGtMask.x, gl_SubgroupLeMask.x, gl_SubgroupLtMask.x", {4, 0xfff8, 7, 3}},
             {"insert(7 * one, vec4(one), 3)", {1, 1, 1, 7}}});
}

TEST_CASE("atomics increment, decrement and subtract, and load and store a texel") {
  const TestDevice device;
  const Buffer words(device, Words(4, 100));
  const Image image(device, {.format = VK_FORMAT_R32_UINT, .width = 2});
  image.write(Words{6, 0});
  runCompute(device, R"(
    #extension GL_EXT_spirv_intrinsics : require
    #extension GL_KHR_memory_scope_semantics : require
    spirv_instruction(id = 232) uint increment(spirv_by_reference uint word, uint scope, uint semantics);
    spirv_instruction(id = 233) uint decrement(spirv_by_reference uint word, uint scope, uint semantics);
    spirv_instruction(id = 235) uint subtract(spirv_by_reference uint word, uint scope, uint semantics, uint amount);
    layout(local_size_x = 20) in;
    layout(binding = 0) buffer Words { uint up; uint down; uint less; };
    layout(binding = 1, r32ui) uniform uimage2D texels;
    void main() {
      increment(up, 1, 0);
      decrement(down, 1, 0);
      subtract(less, 1, 0, 3);
      imageAtomicStore(texels, ivec2(1, 0), imageAtomicLoad(texels, ivec2(0), 1, 0, 0) + 1, 1, 0, 0);
    })",
             {storageBuffer(words), storageImage(image.view())});
  CHECK(words.read() == Words{120, 80, 40, 100});
  CHECK(image.read() == Words{6, 7});
}

TEST_CASE("a device address converts to an integer and back, with arithmetic between") {
  const TestDevice device;
  const Buffer words(device, Words{5, 6, 7}, {VK_BUFFER_USAGE_SHADER_DEVICE_ADDRESS_BIT});
  const Buffer address(device, Counts{words.deviceAddress()});
  CHECK(evaluate(device, 3, R"(
    #extension GL_EXT_buffer_reference : require
    #extension GL_EXT_shader_explicit_arithmetic_types : require
    layout(buffer_reference, buffer_reference_align = 4) buffer Word { uint value; };
    layout(binding = 1) buffer Address { Word first; };)",
                 "result = Word(uint64_t(first) + 4 * (2 - i)).value;", {storageBuffer(address)}) == Words{7, 6, 5});
}

TEST_CASE("variable pointers into shared memory are chosen, and those into a buffer compared and subtracted") {
  const TestDevice device;
  const Buffer results(device, Words(4));
  runCompute(device,
             assembleSpirv(R"(
    OpCapability Shader
    OpCapability VariablePointers
    OpMemoryModel Logical GLSL450
    OpEntryPoint GLCompute %main "main" %buffer %first %second
    OpExecutionMode %main LocalSize 1 1 1
    OpDecorate %Array ArrayStride 4
    OpDecorate %InBuffer ArrayStride 4
    OpDecorate %Block Block
    OpMemberDecorate %Block 0 Offset 0
    OpDecorate %buffer DescriptorSet 0
    OpDecorate %buffer Binding 0
    %void = OpTypeVoid
    %function = OpTypeFunction %void
    %bool = OpTypeBool
    %uint = OpTypeInt 32 0
    %zero = OpConstant %uint 0
    %one = OpConstant %uint 1
    %three = OpConstant %uint 3
    %Array = OpTypeRuntimeArray %uint
    %Block = OpTypeStruct %Array
    %BlockPointer = OpTypePointer StorageBuffer %Block
    %InBuffer = OpTypePointer StorageBuffer %uint
    %Shared = OpTypePointer Workgroup %uint
    %buffer = OpVariable %BlockPointer StorageBuffer
    %first = OpVariable %Shared Workgroup
    %second = OpVariable %Shared Workgroup
    %main = OpFunction %void None %function
    %entry = OpLabel
    %start = OpAccessChain %InBuffer %buffer %zero %zero
    %loaded = OpLoad %uint %start
    %index = OpIAdd %uint %loaded %three
    %end = OpPtrAccessChain %InBuffer %start %index
    %distance = OpPtrDiff %uint %end %start
    %differ = OpPtrNotEqual %bool %end %start
    %chosen = OpSelect %Shared %differ %second %first
    OpStore %second %one
    OpStore %chosen %distance
    %stored = OpLoad %uint %second
    OpStore %end %stored
    OpReturn
    OpFunctionEnd)",
                           4),
             {storageBuffer(results)});
  CHECK(results.read() == Words{0, 0, 0, 3});
}

TEST_CASE("a shader that promises which way it moves the depth is tested by the depth that it writes") {
  const TestDevice device;
  const Image color(device, {.width = 4});
  const Image depth(device, {.format = VK_FORMAT_D32_SFLOAT, .width = 4});
  const auto passing = [&](const std::string& promise, const std::string& shift, VkCompareOp compare) {
    paint(device, {.colors = {&color}, .depthStencil = &depth, .clearDepthStencil = {0.5}},
          {{0, -9, kWhite, 0}, {0, 9, kWhite, 0}, {4, -9, kWhite, 1}, {4, 9, kWhite, 1}},
          {.fragment = fragmentShader("color = vec4(1); gl_FragDepth = gl_FragCoord.z + " + shift + ";",
                                      "layout(" + promise + ") out float gl_FragDepth;"),
           .topology = VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP,
           .depthTest = compare});
    return picture(color);
  };
  CHECK(passing("depth_greater", "0.25", VK_COMPARE_OP_LESS) == rows({"W..."}));
  CHECK(passing("depth_greater", "0.25", VK_COMPARE_OP_GREATER) == rows({".WWW"}));
  CHECK(passing("depth_less", "-0.25", VK_COMPARE_OP_GREATER) == rows({"...W"}));
  CHECK(passing("depth_unchanged", "0", VK_COMPARE_OP_LESS) == rows({"WW.."}));
}

}  // namespace
}  // namespace tuff::client
