#include "conformance/support/catch.h"
#include "conformance/unit/shader_jit/spirv_modules.h"
#include "shader_jit/ir/print.h"

namespace tuff {
namespace {

constexpr VkShaderStageFlagBits kCompute = VK_SHADER_STAGE_COMPUTE_BIT;

std::vector<const ir::Instruction*> findAll(const ir::Program& program, ir::Op op) {
  std::vector<const ir::Instruction*> found;
  ir::forEachInstruction(program.entry().body, [&](const ir::Instruction& instruction) {
    if (instruction.op == op) found.push_back(&instruction);
  });
  return found;
}

size_t depthOf(const ir::Instructions& body) {
  size_t depth = 0;
  for (const ir::Instruction* instruction : body) {
    if (!instruction->body.empty()) depth = std::max(depth, 1 + depthOf(instruction->body));
  }
  return depth;
}

TEST_CASE("a selection is an If inside a Block, and its else side goes on in that Block") {
  const ir::Program program = readCompute(computeModule(R"(
    OpSelectionMerge %merge None
    OpBranchConditional %c %then %else
    %then = OpLabel
    OpStore %out %one
    OpBranch %merge
    %else = OpLabel
    OpStore %out %two
    OpBranch %merge
    %merge = OpLabel
    OpReturn)"));
  CHECK(ir::print(program.entry()) == R"(%1 = System.i32 LocalIndex
%2 = ULess.bool %1, 2
Block b1 {
  If %2 {
    Store shared stride0 0, 0, 0, 1
    Break b1
  }
  Store shared stride0 0, 0, 0, 2
  Break b1
}
)");
}

TEST_CASE("a switch stays flat however many cases it has and however they fall through") {
  std::string cases;
  for (int i = 0; i < 100; ++i) cases += "case " + std::to_string(i) + ": v += 1;" + (i % 3 == 0 ? "break;" : "");
  const std::string source = "shared int v; void main() { switch (gl_LocalInvocationIndex) {" + cases + "} }";
  CHECK(depthOf(readGlsl(kCompute, source).entry().body) == 3);
}

TEST_CASE("code that a specialization constant rules out is not translated") {
  const client::Spirv words = client::compileGlsl(kCompute, R"(
    layout(local_size_x_id = 0) in;
    layout(constant_id = 1) const bool kWrites = true;
    layout(binding = 0) buffer B { uint data[]; };
    shared uint tile[gl_WorkGroupSize.x * 2];
    void main() { tile[0] = 1; if (kWrites) data[0] = 1; })");
  const uint32_t values[] = {24, VK_FALSE};
  const VkSpecializationMapEntry entries[] = {{0, 0, 4}, {1, 4, 4}};
  const VkSpecializationInfo specialization{2, entries, sizeof values, values};
  const ir::Program program = spirv::read({.words = words, .stage = kCompute, .specialization = &specialization});
  CHECK(program.info.workgroupSize[0] == 24);
  CHECK(program.info.sharedBytes == 24 * 2 * 4);
  CHECK_FALSE(program.info.writesMemory);
  CHECK(findAll(program, ir::Op::Descriptor).empty());
}

TEST_CASE("a vector in a buffer is one access, with the runtime array's index apart from the offset") {
  const ir::Program program = readGlsl(kCompute, R"(
    struct Particle { vec4 position; vec3 velocity; };
    layout(binding = 0) readonly buffer In { vec4 header; Particle particles[]; };
    layout(binding = 1) buffer Out { vec3 result; };
    void main() { result = particles[gl_GlobalInvocationID.x].velocity; })");
  const auto loads = findAll(program, ir::Op::Load);
  REQUIRE(loads.size() == 1);
  CHECK(loads[0]->results.size() == 3);
  CHECK(loads[0]->access == ir::Access{.space = ir::Space::StorageBuffer, .readOnly = true, .stride = 32});
  CHECK(loads[0]->operands[2]->is(32));
}

TEST_CASE("a column of a row-major matrix is read a component at a time") {
  const ir::Program program = readGlsl(kCompute, R"(
    layout(binding = 0, row_major) uniform U { mat2x3 m; };
    shared vec3 result;
    void main() { result = m[1]; })");
  std::vector<uint64_t> offsets;
  for (const ir::Instruction* load : findAll(program, ir::Op::Load)) offsets.push_back(load->operands[2]->immediate);
  CHECK(offsets == std::vector<uint64_t>{4, 20, 36});
}

TEST_CASE("a constant array that is only looked up is stored once, outside the invocation") {
  const ir::Program program = readGlsl(kCompute, R"(
    const uint kPrimes[4] = {2, 3, 5, 7};
    shared uint result;
    void main() { result = kPrimes[gl_WorkGroupID.x] + kPrimes[gl_WorkGroupID.y]; })");
  REQUIRE(program.constants.size() == 16);
  CHECK(program.constants[12] == std::byte{7});
  CHECK(findAll(program, ir::Op::StoreVariable).empty());
}

TEST_CASE("an array that is also written is not a table") {
  CHECK(readGlsl(kCompute, R"(
    shared uint result;
    void main() { uint a[2] = {2, 3}; a[gl_WorkGroupID.y] = 1; result = a[gl_WorkGroupID.x]; })")
            .constants.empty());
}

TEST_CASE("precise arithmetic is exact, and other arithmetic is not") {
  const ir::Program program = readGlsl(kCompute, R"(
    shared float a, b, c;
    void main() { precise float p = a * b; c = p - b; })");
  CHECK(findAll(program, ir::Op::FMul).at(0)->exact);
  CHECK_FALSE(findAll(program, ir::Op::FSub).at(0)->exact);
}

TEST_CASE("min tells the two zeros apart where the module does not allow it to ignore their signs") {
  const ir::Program program = readCompute(computeModule(R"(
    %least = OpExtInst %float %glsl FMin %negative %positive
    %bits = OpBitcast %uint %least
    OpStore %out %bits
    OpReturn)",
                                                        R"(
    OpDecorate %least FPFastMathMode NotNaN
    %positive = OpConstant %float 0
    %negative = OpConstant %float -0.0)"));
  CHECK(findAll(program, ir::Op::Store).at(0)->operands[3]->is(0x80000000));
}

TEST_CASE("a pointer to the start of shared memory is not null") {
  const ir::Program program = readCompute(computeModule(R"(
    %isNull = OpPtrEqual %bool %out %null
    %choice = OpSelect %uint %isNull %one %two
    OpStore %out %choice
    OpReturn)",
                                                        "%null = OpConstantNull %shared"));
  CHECK(findAll(program, ir::Op::Store).at(0)->operands[3]->is(2));
}

TEST_CASE("an access knows its instruction, its variable and its line") {
  const client::DebugInfo debugInfo = GENERATE(client::DebugInfo::Lines, client::DebugInfo::NonSemantic);
  const ir::Program program = readGlsl(kCompute,
                                       "#version 460\n"
                                       "layout(binding = 0) buffer Results { uint data[]; };\n"
                                       "void main() {\n"
                                       "  data[1] = 2;\n"
                                       "}\n",
                                       {.debugInfo = debugInfo, .fileName = "fill.comp"});
  const SourceLocation& location = program.locations[findAll(program, ir::Op::Store).at(0)->location];
  CHECK(location.instruction == "OpStore");
  CHECK(location.variable == "Results");
  CHECK(location.file == "fill.comp");
  CHECK(location.line == 4);
}

SlotSet slotsOf(std::initializer_list<uint32_t> slots) {
  SlotSet set;
  for (const uint32_t slot : slots) set.set(slot);
  return set;
}

TEST_CASE("a stage's sets hold the slots that it can reach, and no others") {
  const ShaderInfo info = readGlsl(VK_SHADER_STAGE_FRAGMENT_BIT, R"(
    layout(location = 0) in vec4 unused;
    layout(location = 1, component = 1) noperspective centroid in vec2 pairs[2];
    layout(location = 3) flat in dvec3 wide;
    layout(location = 0, index = 1) out float second;
    void main() { second = pairs[int(gl_FragCoord.y)].y + float(wide.z); })")
                              .info;
  CHECK(info.inputs ==
        slotsOf({kPositionSlot + 1, locationSlot(1, 2), locationSlot(2, 2), locationSlot(4, 0), locationSlot(4, 1)}));
  CHECK(info.outputs == slotsOf({locationSlot(kSecondSourceLocation)}));
  CHECK(info.fragment.inputs[locationSlot(2, 2)].interpolation == Interpolation::NoPerspective);
  CHECK(info.fragment.inputs[locationSlot(2, 2)].point == InterpolationPoint::Centroid);
  CHECK(info.fragment.inputs[locationSlot(4, 1)].interpolation == Interpolation::Flat);
  CHECK_FALSE(info.fragment.needsHelpers);
}

TEST_CASE("a fragment shader says what it needs of the rasterizer") {
  const FragmentInfo fragment = readGlsl(VK_SHADER_STAGE_FRAGMENT_BIT, R"(
    layout(early_fragment_tests) in;
    layout(location = 0) sample in float x;
    void main() { if (dFdx(x) > 0) discard; })")
                                    .info.fragment;
  CHECK(fragment.earlyTests);
  CHECK(fragment.perSample);
  CHECK(fragment.needsHelpers);
  CHECK(fragment.discards);
}

TEST_CASE("a patch's variables lie apart from its vertices'") {
  const ir::Program program = readGlsl(VK_SHADER_STAGE_TESSELLATION_CONTROL_BIT, R"(
    layout(vertices = 3) out;
    layout(location = 0) patch out float whole[2];
    layout(location = 2) out float each[];
    void main() { whole[1] = gl_in[0].gl_PointSize; each[gl_InvocationID] = 1; gl_TessLevelInner[1] = 1; })");
  CHECK(program.info.vertexInputs == slotsOf({kPointSizeSlot}));
  CHECK(program.info.outputs == slotsOf({locationSlot(1), kTessLevelInnerSlot + 1}));
  CHECK(program.info.vertexOutputs == slotsOf({locationSlot(2)}));
  CHECK(program.variables[ir::kOutputs].slots == 4 * kSlotsPerBlock);
}

TEST_CASE("transform feedback captures each word at its offset") {
  const ShaderInfo info = readGlsl(VK_SHADER_STAGE_VERTEX_BIT, R"(
    struct S { float f; double d; };
    layout(location = 1, xfb_buffer = 2, xfb_stride = 32) out Block { vec4 skipped; layout(xfb_offset = 8) S s; };
    void main() {})")
                              .info;
  std::vector<std::array<uint32_t, 3>> outputs;
  outputs.reserve(info.feedback.outputs.size());
  for (const FeedbackOutput& output : info.feedback.outputs)
    outputs.push_back({output.slot, output.buffer, output.offset});
  CHECK(outputs == decltype(outputs){{locationSlot(2), 2, 8}, {locationSlot(3), 2, 16}, {locationSlot(3, 1), 2, 20}});
  CHECK(info.feedback.strides[2] == 32);
}

}  // namespace
}  // namespace tuff
