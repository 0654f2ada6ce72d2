// The optional types, instructions and storage of shaders. What glslang does not know is written as an intrinsic.
#include <cmath>

#include "conformance/support/features.h"

namespace tuff::client {
namespace {

// Each #extension that this file uses.
std::string withExtensions(const std::string& source) {
  std::string text;
  for (const char* name : {"ARB_shader_ballot",
                           "ARB_shader_clock",
                           "ARB_shader_group_vote",
                           "EXT_demote_to_helper_invocation",
                           "EXT_nonuniform_qualifier",
                           "EXT_scalar_block_layout",
                           "EXT_shader_atomic_float",
                           "EXT_shader_atomic_float2",
                           "EXT_shader_atomic_int64",
                           "EXT_shader_explicit_arithmetic_types",
                           "EXT_shader_image_int64",
                           "EXT_shader_realtime_clock",
                           "EXT_shader_subgroup_extended_types_float16",
                           "EXT_shader_subgroup_extended_types_int64",
                           "EXT_shader_subgroup_extended_types_int8",
                           "EXT_spirv_intrinsics",
                           "EXT_subgroup_uniform_control_flow",
                           "EXT_terminate_invocation",
                           "KHR_memory_scope_semantics",
                           "KHR_shader_subgroup_arithmetic",
                           "KHR_shader_subgroup_ballot",
                           "KHR_shader_subgroup_clustered",
                           "KHR_shader_subgroup_quad",
                           "KHR_shader_subgroup_vote"})
    text += std::string("#extension GL_") + name + " : require\n";
  return text + source;
}

// An expression of `i`, and its value in the first four of 16 invocations.
struct Expression {
  const char* glsl;
  Words expected;
};

// All in one shader, to compile once.
void checkExpressions(const Device& device, const std::string& declarations, const std::vector<Expression>& rows) {
  std::string body;
  for (size_t row = 0; row < rows.size(); ++row)
    body += "results[" + std::to_string(row) + "][i] = uint(" + rows[row].glsl + ");\n";
  const Buffer results(device, Words(16 * rows.size()));
  runCompute(device,
             withExtensions(declarations + R"(
    layout(local_size_x = 16) in;
    layout(binding = 0) buffer Results { uint results[][16]; };
    void main() { int i = int(gl_LocalInvocationIndex);)" +
                            body + "}"),
             {storageBuffer(results)});
  for (size_t row = 0; row < rows.size(); ++row) {
    CAPTURE(rows[row].glsl);
    CHECK(Words(&results.mapped()[16 * row], &results.mapped()[16 * row + 4]) == rows[row].expected);
  }
}

TEST_CASE("subgroup operations work in clusters, on every type, and under their older names") {
  const TestDevice device({.extensions = {"VK_EXT_shader_subgroup_ballot", "VK_EXT_shader_subgroup_vote"}});
  checkExpressions(device, "",
                   {{"subgroupClusteredAdd(i, 2)", {1, 1, 5, 5}},
                    {"subgroupClusteredMax(float16_t(i), 8)", {7, 7, 7, 7}},
                    {"subgroupAdd(int64_t(i) << 32) >> 32", {120, 120, 120, 120}},
                    {"subgroupInclusiveMul(uint8_t(i + 6))", {6, 42, 80, 208}},
                    {"subgroupInclusiveMul(double(i + 2))", {2, 6, 24, 120}},
                    {"subgroupExclusiveMin(5 - i)", {0x7fffffff, 5, 4, 3}},
                    {"subgroupExclusiveMax(i - 1)", {0x80000000, ~0U, 0, 1}},
                    {"subgroupInclusiveMin(5.0 - i)", {5, 4, 3, 2}},
                    {"subgroupInclusiveXor(i == 1 || i == 3)", {0, 1, 1, 0}},
                    {"subgroupExclusiveAnd(15 - i)", {~0U, 15, 14, 12}},
                    {"subgroupAllEqual(ivec2(i / 16, 3))", {1, 1, 1, 1}},
                    {"subgroupAllEqual(i / 15)", {0, 0, 0, 0}},
                    {"subgroupInverseBallot(uvec4(6))", {0, 1, 1, 0}},
                    {"subgroupBallotBitExtract(subgroupBallot(i != 1), 3 - i)", {1, 1, 0, 1}},
                    {"subgroupBallotFindLSB(subgroupBallot(i > 4))", {5, 5, 5, 5}},
                    {"subgroupBallotFindMSB(subgroupBallot(i < 9))", {8, 8, 8, 8}},
                    {"ballotARB(i % 5 == 0)", {0x8421, 0x8421, 0x8421, 0x8421}},
                    {"readInvocationARB(i * 3, 5) + readFirstInvocationARB(i + 2)", {17, 17, 17, 17}},
                    {"int(anyInvocationARB(i == 9)) + 2 * int(allInvocationsARB(i != 9))", {1, 1, 1, 1}}});
}

TEST_CASE("integer dot products extend, add and saturate by their signs") {
  const TestDevice device;
  checkExpressions(
      device, R"(
    #define DOT(opcode) spirv_instruction(extensions = ["SPV_KHR_integer_dot_product"], capabilities = [6016, 6017, 6018, 6019], id = opcode)
    DOT(4450) int signedDot(i8vec4 a, i8vec4 b);
    DOT(4451) uint unsignedDot(uint a, uint b, spirv_literal int packing);
    DOT(4452) int mixedDot(i16vec2 a, u16vec2 b);
    DOT(4453) int signedSum(uint a, uint b, int sum, spirv_literal int packing);
    DOT(4454) uint unsignedSum(uvec2 a, uvec2 b, uint sum);
    DOT(4455) int mixedSum(i8vec4 a, u8vec4 b, int sum);)",
      {{"signedDot(i8vec4(-128, 1, 2, i), i8vec4(-128, -1, 3, -2))", {16389, 16387, 16385, 16383}},
       {"unsignedDot(0xff000000u + i, 0xff000003u, 0)", {65025, 65028, 65031, 65034}},
       {"-mixedDot(i16vec2(-1, i), u16vec2(65535, 1))", {65535, 65534, 65533, 65532}},
       {"signedSum(i, 0xffu, 0x80000001, 0)", {0x80000001, 0x80000000, 0x80000000, 0x80000000}},
       {"unsignedSum(uvec2(i, 0), uvec2(2), 0xfffffffcu)", {0xfffffffc, 0xfffffffe, ~0U, ~0U}},
       {"mixedSum(i8vec4(i), u8vec4(200), 0x7ffffc00)", {0x7ffffc00, 0x7fffff20, 0x7fffffff, 0x7fffffff}}});
}

TEST_CASE("the newest instructions rotate, vote in quads, replicate, and take hints") {
  const Device14 device({.extensions = {"VK_KHR_shader_quad_control", "VK_EXT_shader_replicated_composites"}});
  checkExpressions(device, R"(
    spirv_instruction(capabilities = [6026], id = 4431) int rotate(int scope, int value, int delta);
    spirv_instruction(capabilities = [6026], id = 4431) int rotateIn(int scope, int value, int delta, int cluster);
    spirv_instruction(capabilities = [5087], id = 5110) bool quadAll(bool value);
    spirv_instruction(capabilities = [5087], id = 5111) bool quadAny(bool value);
    spirv_instruction(capabilities = [6024], id = 4463) ivec3 replicate(int value);
    spirv_instruction(capabilities = [5629], id = 5630) void assume(bool condition);
    spirv_instruction(capabilities = [5629], id = 5631) int expect(int value, int likely);
    int assuming(int i) { assume(i >= 0); return i; })",
                   {{"rotate(3, i, 14)", {14, 15, 0, 1}},
                    {"rotateIn(3, i, 1, 4)", {1, 2, 3, 0}},
                    {"int(quadAll(i < 4)) + 2 * int(quadAll(i != 2))", {1, 1, 1, 1}},
                    {"int(quadAny(i > 3)) + 2 * int(quadAny(i == 2))", {2, 2, 2, 2}},
                    {"replicate(i + 1).x * replicate(i).z", {0, 2, 6, 12}},
                    {"expect(assuming(i), 2)", {0, 1, 2, 3}}});
}

TEST_CASE("a subgroup meets again after a branch when a shader asks for either kind of reconvergence") {
  const Device14 device(
      {.extensions = {"VK_KHR_shader_maximal_reconvergence", "VK_KHR_shader_subgroup_uniform_control_flow"}});
  for (const std::string mode : {"4421", "6023"}) {
    CHECK(evaluate(device, 16, withExtensions("spirv_execution_mode(" + mode + ");"), R"(
      uint together = 0;
      for (uint turn = 0; turn <= i % 4; ++turn) together = subgroupAdd(1u);
      result = 100 * together + subgroupAdd(1u);)") == tabulate(16, [](uint32_t i) { return 400 * (4 - i % 4) + 16; }));
  }
}

TEST_CASE("a broadcast takes an index that is not a constant, in a stage that requires full subgroups of its size") {
  const TestDevice device;
  const VkPipelineShaderStageRequiredSubgroupSizeCreateInfo size{
      VK_STRUCTURE_TYPE_PIPELINE_SHADER_STAGE_REQUIRED_SUBGROUP_SIZE_CREATE_INFO, nullptr, 16};
  const Buffer values(device, tabulate(32, [](uint32_t i) { return i + 5; }));
  // From SPIR-V 1.6, subgroups are full without a flag.
  const Shader shader = compileGlsl(VK_SHADER_STAGE_COMPUTE_BIT, withExtensions(R"(
    layout(local_size_x_id = 0) in;
    layout(binding = 0) buffer Values { uint values[]; };
    void main() {
      uint own = values[gl_LocalInvocationIndex];
      values[gl_LocalInvocationIndex] = subgroupBroadcast(own, subgroupMin(own) % 16) * gl_SubgroupSize + gl_NumSubgroups;
    })"),
                                    {.spirvMinorVersion = 6});
  runCompute(device, shader.withConstants({32}).withNext(&size), {storageBuffer(values)});
  CHECK(values.read() == tabulate(32, [](uint32_t i) { return (i < 16 ? 10 : 26) * 16 + 2; }));
}

TEST_CASE("a compute shader has derivatives, over squares or over runs of four invocations") {
  const Device14 device({.extensions = {"VK_KHR_compute_shader_derivatives"}});
  const auto derivativesWith = [&](const std::string& grouping) {
    const Buffer results(device, Floats(16));
    runCompute(device, "#extension GL_NV_compute_shader_derivatives : require\nlayout(" + grouping + R"(,
        local_size_x = 4, local_size_y = 4) in;
      layout(binding = 0) buffer Results { float results[]; };
      void main() {
        float index = gl_LocalInvocationIndex;
        results[gl_LocalInvocationIndex] = 100 * fwidthCoarse(index) + 10 * dFdy(index) + dFdx(index);
      })",
               {storageBuffer(results)});
    return results.read<float>();
  };
  CHECK(derivativesWith("derivative_group_quadsNV") == Floats(16, 541));
  CHECK(derivativesWith("derivative_group_linearNV") == Floats(16, 321));
}

TEST_CASE("atomics add, compare and exchange floats of every width and 64-bit integers, in buffers and shared memory") {
  const TestDevice device({.extensions = {"VK_EXT_shader_atomic_float", "VK_EXT_shader_atomic_float2"}});
  for (const std::string type : {"float16_t", "float", "double", "int64_t"}) {
    const std::string defineType = "#define T " + type + "\n";
    for (const char* place : {"#define cells inBuffer", "#define cells inShared"}) {
      CAPTURE(type, place);
      const Buffer memory(device, 64);
      CHECK(evaluate<int32_t>(device, 20, withExtensions(defineType + place + R"(
        layout(binding = 1) coherent buffer Cells { T inBuffer[4]; };
        shared T inShared[4];)"),
                              R"(
        if (i < 4) atomicStore(cells[i], T(1), gl_ScopeWorkgroup, 0, 0);
        groupMemoryBarrier(); barrier();
        atomicAdd(cells[0], T(i));
        atomicMin(cells[1], -T(i));
        atomicMax(cells[2], T(i));
        if (i == 17) atomicExchange(cells[3], T(i));
        groupMemoryBarrier(); barrier();
        result = int(atomicLoad(cells[i % 4], gl_ScopeWorkgroup, 0, 0));)",
                              {storageBuffer(memory)}) ==
            tabulate<int32_t>(20, [](uint32_t i) { return std::array{191, -19, 19, 17}[i % 4]; }));
    }
  }
}

TEST_CASE("atomics work on images of floats and of 64-bit integers") {
  const TestDevice device({.extensions = {"VK_EXT_shader_atomic_float", "VK_EXT_shader_atomic_float2",
                                          "VK_EXT_shader_image_atomic_int64"}});
  const Image floats(device, {.format = VK_FORMAT_R32_SFLOAT, .width = 3});
  const Image longs(device, {.format = VK_FORMAT_R64_UINT, .width = 2});
  floats.write(Floats{0.5, 0, 0});
  longs.write(Counts{1, 0});
  runCompute(device, withExtensions(R"(
    layout(local_size_x = 20) in;
    layout(binding = 0, r32f) uniform image2D floats;
    layout(binding = 1, r64ui) uniform u64image2D longs;
    void main() {
      uint i = gl_LocalInvocationIndex;
      imageAtomicAdd(floats, ivec2(0, 0), float(i));
      imageAtomicMax(floats, ivec2(1, 0), float(i));
      imageAtomicExchange(floats, ivec2(2, 0), 7.0);
      imageAtomicAdd(longs, ivec2(0, 0), uint64_t(i) << 32);
      imageAtomicOr(longs, ivec2(1, 0), 1ul << 2 * i);
    })"),
             {storageImage(floats.view()), storageImage(longs.view())});
  CHECK(floats.read<float>() == Floats{190.5, 19, 7});
  CHECK(longs.read<uint64_t>() == Counts{uint64_t{190} << 32 | 1, 0x5555555555});
}

TEST_CASE("under the Vulkan memory model, a release makes a store visible to the workgroup that acquires it") {
  const TestDevice device;
  const Buffer memory(device, Words(2 + 64));
  runCompute(device, withExtensions(R"(
    #pragma use_vulkan_memory_model
    layout(binding = 0) devicecoherent buffer Memory { uint finished; uint sum; uint parts[]; };
    void main() {
      parts[gl_WorkGroupID.x] = gl_WorkGroupID.x;
      const int order = gl_SemanticsAcquireRelease | gl_SemanticsMakeAvailable | gl_SemanticsMakeVisible;
      if (atomicAdd(finished, 1, gl_ScopeDevice, gl_StorageSemanticsBuffer, order) != 63) return;
      for (int i = 0; i < 64; ++i) sum += parts[i];
    })"),
             {storageBuffer(memory)}, {64, 1, 1});
  CHECK(memory.read()[1] == 63 * 32);
}

TEST_CASE("both shader clocks run forwards") {
  const TestDevice device({.extensions = {"VK_KHR_shader_clock"}});
  const Buffer times(device, Counts(4));
  for (uint32_t run = 0; run < 2; ++run) {
    runCompute(device, withExtensions(R"(
      layout(binding = 0) buffer Times { uint64_t device; uvec2 subgroup; };
      void main() { device = clockRealtimeEXT(); subgroup = clock2x32ARB(); })"),
               {storageBuffer(times, 16 * run)});
  }
  const Counts read = times.read<uint64_t>();
  CHECK(read[0] < read[2]);
  CHECK(read[1] < read[3]);
}

TEST_CASE("blocks of shared memory with explicit layouts overlap") {
  const TestDevice device({.extensions = {"VK_KHR_workgroup_memory_explicit_layout"}});
  const Buffer results(device, Words(2));
  runCompute(device,
             compileGlsl(VK_SHADER_STAGE_COMPUTE_BIT, withExtensions(R"(
               #extension GL_EXT_shared_memory_block : require
               layout(local_size_x = 16) in;
               shared Bytes { uint8_t bytes[16]; };
               layout(scalar) shared Mixed { uint16_t first; u16vec3 three; uvec2 words; };
               layout(binding = 0) buffer Results { uvec2 results; };
               void main() {
                 bytes[gl_LocalInvocationIndex] = uint8_t(gl_LocalInvocationIndex);
                 barrier();
                 results = uvec2(three.y, words.y);
               })"),
                         {.spirvMinorVersion = 4}),
             {storageBuffer(results)});
  CHECK(results.read() == Words{0x0504, 0x0f0e0d0c});
}

TEST_CASE("8- and 16-bit values travel in uniform blocks and push constants, and 16- and 64-bit ones between stages") {
  const TestDevice device;
  const Buffer uniforms(device, std::vector<uint8_t>{1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16});
  const Image target(device, {.format = VK_FORMAT_R16G16B16A16_UINT});
  render(device, {.colors = {&target}},
         {.vertex = withExtensions(R"(
            layout(binding = 0, std430) uniform U { uint8_t bytes[6]; uint16_t words[5]; };
            layout(push_constant) uniform P { uint8_t pushedByte; uint16_t pushedWord; };
            layout(location = 0) out u16vec3 integers;
            layout(location = 1) out float16_t real;
            layout(location = 2) out dvec3 wide;
            void main() {
              gl_Position = vec4(vec2(gl_VertexIndex << 1 & 2, gl_VertexIndex & 2) * 2 - 1, 0, 1);
              integers = u16vec3(bytes[3], words[1], pushedWord + pushedByte);
              real = float16_t(gl_Position.x + 20);
              wide = dvec3(0, 0, 1e12lf + 5);
            })"),
          .fragment = withExtensions(R"(
            layout(location = 0) flat in u16vec3 integers;
            layout(location = 1) in float16_t real;
            layout(location = 2) flat in dvec3 wide;
            layout(location = 0) out u16vec4 color;
            void main() { color = u16vec4(integers, double(real) + (wide.z - 1e12lf)); })")},
         [](Commands& commands) {
           commands.push(uint32_t{0x1000'ff07});
           commands.draw(3);
         },
         {uniformBuffer(uniforms)});
  CHECK(target.read<uint64_t>() == Counts{0x0019'1007'0a09'0004});
}

TEST_CASE("a demoted invocation still helps with derivatives, and a terminated one stores nothing more") {
  const TestDevice device;
  const Image target(device, {.width = 4, .height = 2});
  const Buffer count(device, Words(1));
  shade(device, target,
        fragmentShader(R"(
    if (gl_FragCoord.x < 1) demote;
    float helping = dFdx(helperInvocationEXT() ? 0.0 : 1.0);
    if (gl_FragCoord.x > 3) terminateInvocation;
    atomicAdd(count, 1);
    color = vec4(helping, 1, 0, 1);)",
                       withExtensions("layout(binding = 0) buffer Count { uint count; };")),
        {storageBuffer(count)});
  CHECK(picture(target) == rows({".YG.", ".YG."}));
  CHECK(count.read() == Words{4});
}

TEST_CASE("decorations from HLSL and instructions without semantics change nothing") {
  const Device14 device({.extensions = {"VK_GOOGLE_decorate_string", "VK_GOOGLE_hlsl_functionality1",
                                        "VK_GOOGLE_user_type", "VK_KHR_shader_relaxed_extended_instruction"}});
  Spirv words = assembleSpirv(R"(
    OpCapability Shader
    OpExtension "SPV_GOOGLE_decorate_string"
    OpExtension "SPV_GOOGLE_hlsl_functionality1"
    OpExtension "SPV_GOOGLE_user_type"
    OpExtension "SPV_KHR_non_semantic_info"
    OpExtension "SPV_KHR_relaxed_extended_instruction"
    %notes = OpExtInstImport "NonSemantic.Notes"
    OpMemoryModel Logical GLSL450
    OpEntryPoint GLCompute %main "main"
    OpExecutionMode %main LocalSize 1 1 1
    OpDecorate %Block Block
    OpMemberDecorate %Block 0 Offset 0
    OpMemberDecorateString %Block 0 HlslSemanticGOOGLE "VALUE"
    OpDecorate %buffer DescriptorSet 0
    OpDecorate %buffer Binding 0
    OpDecorateString %buffer UserTypeGOOGLE "rwstructuredbuffer:<uint>"
    OpDecorateId %buffer HlslCounterBufferGOOGLE %buffer
    %void = OpTypeVoid
    %function = OpTypeFunction %void
    %uint = OpTypeInt 32 0
    %Block = OpTypeStruct %uint
    %pointer = OpTypePointer StorageBuffer %Block
    %buffer = OpVariable %pointer StorageBuffer
    %early = OpExtInst %void %notes 1 %late
    %late = OpExtInst %void %notes 2 %early
    %seven = OpConstant %uint 7
    %value = OpConstantComposite %Block %seven
    %main = OpFunction %void None %function
    %entry = OpLabel
    OpStore %buffer %value
    OpReturn
    OpFunctionEnd)");
  constexpr uint32_t kExtInst = 6 << 16 | 12;
  constexpr uint32_t kExtInstWithForwardRefs = 6 << 16 | 4433;
  *std::ranges::find(words, kExtInst) = kExtInstWithForwardRefs;
  const Buffer result(device, Words(1));
  runCompute(device, words, {storageBuffer(result)});
  CHECK(result.read() == Words{7});
}

TEST_CASE("each invocation picks its own element of an array of any type of descriptor, updated after it was bound") {
  const TestDevice device;
  const Buffer numbers(device, Words{1, 0, 0, 0, 2, 0, 0, 0});
  const Image first(device, {.format = VK_FORMAT_R32_UINT});
  const Image second(device, {.format = VK_FORMAT_R32_UINT});
  first.write(Words{1});
  second.write(Words{2});
  const std::array views{numbers.createView(VK_FORMAT_R32_UINT), numbers.createView(VK_FORMAT_R32_UINT, 16)};
  const auto descriptors = [&](uint32_t i) {
    const VkImageView image = (i == 0 ? first : second).view();
    return std::array{uniformBuffer(numbers, 16 * i), uniformTexelBuffer(views[i]), storageTexelBuffer(views[i]),
                      storageImage(image), sampledImage(image)};
  };
  std::vector<Binding> bindings;
  for (const Descriptor& descriptor : descriptors(0)) {
    bindings.push_back(
        {descriptor.type, 2,
         VK_DESCRIPTOR_BINDING_UPDATE_AFTER_BIND_BIT | VK_DESCRIPTOR_BINDING_UPDATE_UNUSED_WHILE_PENDING_BIT});
  }
  const DescriptorSet set = DescriptorSet::unwritten(device, {bindings});
  const Buffer results(device, Words(2));
  const DescriptorSet output(device, {storageBuffer(results)});
  const Pipeline pipeline = Pipeline::compute(device, {.shader = withExtensions(R"(
    #extension GL_EXT_samplerless_texture_functions : require
    layout(local_size_x = 2) in;
    layout(binding = 0) uniform U { uint value; } a[];
    layout(binding = 1) uniform utextureBuffer b[];
    layout(binding = 2, r32ui) uniform uimageBuffer c[];
    layout(binding = 3, r32ui) uniform uimage2D d[];
    layout(binding = 4) uniform utexture2D e[];
    layout(set = 1, binding = 0) buffer Results { uint results[]; };
    #define i nonuniformEXT(gl_LocalInvocationIndex)
    void main() {
      results[i] = a[i].value << 16 | texelFetch(b[i], 0).x << 12 | imageLoad(c[i], 0).x << 8 |
                   imageLoad(d[i], ivec2(0)).x << 4 | texelFetch(e[i], ivec2(0), 0).x;
    })"),
                                                       .sets = {set.layout(), output.layout()}});
  run(device, [&](Commands& commands) {
    commands.bind(pipeline, {set, output});
    commands.dispatch(1);
    for (uint32_t i = 0; i < 10; ++i) set.write(i / 2, descriptors(i % 2)[i / 2], i % 2);
  });
  CHECK(results.read() == Words{0x11111, 0x22222});
}

TEST_CASE("an inline uniform block that is updated after it was bound is read with its new bytes") {
  const TestDevice device;
  const Buffer result(device, Words(1));
  const DescriptorSet set = DescriptorSet::unwritten(
      device, {{{VK_DESCRIPTOR_TYPE_STORAGE_BUFFER},
                {VK_DESCRIPTOR_TYPE_INLINE_UNIFORM_BLOCK, 4, VK_DESCRIPTOR_BINDING_UPDATE_AFTER_BIND_BIT}}});
  set.write(0, storageBuffer(result));
  const Pipeline pipeline = Pipeline::compute(device, {.shader = R"(
    layout(binding = 0) buffer Result { uint result; };
    layout(binding = 1) uniform Inline { uint value; };
    void main() { result = value; })",
                                                       .sets = {set.layout()}});
  run(device, [&](Commands& commands) {
    commands.bind(pipeline, {set});
    commands.dispatch(1);
    const uint32_t value = 8;
    const VkWriteDescriptorSetInlineUniformBlock bytes{VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET_INLINE_UNIFORM_BLOCK,
                                                       nullptr, 4, &value};
    const VkWriteDescriptorSet write{VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET, &bytes, set, 1, 0, 4,
                                     VK_DESCRIPTOR_TYPE_INLINE_UNIFORM_BLOCK};
    vkUpdateDescriptorSets(device, 1, &write, 0, nullptr);
  });
  CHECK(result.read() == Words{8});
}

}  // namespace
}  // namespace tuff::client
