// Order, tests, attachments and counters, across segments, tiles and threads.

#include <numeric>
#include <random>

#include "conformance/support/catch.h"
#include "conformance/unit/runtime/draw_rig.h"

namespace tuff::test {
namespace {

constexpr uint32_t kRestart = ~0U;

std::vector<Vertex> randomTriangles(const DrawRig& rig, uint32_t count, uint32_t seed) {
  std::mt19937 random(seed);
  const auto upTo = [&](float limit) { return static_cast<float>(random() % 4096) / 4096 * limit; };
  std::vector<Vertex> vertices;
  for (uint32_t i = 0; i < count; ++i) {
    const float reach = i % 40 == 0 ? 300 : i % 4 == 0 ? 30 : 6;
    const float x = upTo(150) - reach / 2;
    const float y = upTo(100) - reach / 2;
    for (int corner = 0; corner < 3; ++corner) {
      vertices.push_back(rig.at(x + upTo(reach), y + upTo(reach), upTo(1.1F), 1 + upTo(2)));
      vertices.back().color = {upTo(1), upTo(1), upTo(1), upTo(1)};
    }
  }
  return vertices;
}

void blendOver(DrawRig& rig) {
  rig.state.blendEnable[0] = VK_TRUE;
  rig.state.blendEquations[0] = {VK_BLEND_FACTOR_SRC_ALPHA, VK_BLEND_FACTOR_ONE_MINUS_SRC_ALPHA, VK_BLEND_OP_ADD,
                                 VK_BLEND_FACTOR_ONE,       VK_BLEND_FACTOR_ONE_MINUS_SRC_ALPHA, VK_BLEND_OP_ADD};
}

void testDepth(DrawRig& rig, VkCompareOp op) {
  rig.state.depthTest = rig.state.depthWrite = VK_TRUE;
  rig.state.depthCompare = op;
}

std::vector<Vertex> wholeScreen(const DrawRig& rig, float z) {
  return {rig.at(0, 0, z), rig.at(400, 0, z), rig.at(0, 400, z)};
}

// The red that transform feedback captures, where each vertex's red is its number.
std::vector<float> captured(DrawRig& rig, uint32_t vertexCount, std::vector<uint32_t> indices, size_t room) {
  rig.describeVertexShader([](ShaderInfo& info) { info.feedback = {{{locationSlot(0), 0, 0}}, {sizeof(float)}}; });
  std::vector<Vertex> vertices(vertexCount);
  for (uint32_t i = 0; i < vertexCount; ++i) vertices[i].color[0] = static_cast<float>(i);
  std::vector<float> values(room);
  rig.begin();
  rig.renderer.beginFeedback({{BufferRange{reinterpret_cast<std::byte*>(values.data()), room * sizeof(float)}}});
  rig.draw(vertices, std::move(indices));
  values.resize(rig.renderer.endFeedback()[0] / sizeof(float));
  rig.renderer.end();
  return values;
}

}  // namespace

TEST_CASE("one draw of many triangles gives the same bytes as a pass for each, on any thread count and CPU") {
  const uint32_t samples = GENERATE(1, 4);
  const bool depthTest = GENERATE(false, true);
  const auto prepare = [&](DrawRig& rig) {
    blendOver(rig);
    if (depthTest) testDepth(rig, VK_COMPARE_OP_LESS);
  };
  DrawRig alone({.samples = samples, .threads = 1, .color = VK_FORMAT_B8G8R8A8_UNORM});
  prepare(alone);
  const std::vector<Vertex> vertices = randomTriangles(alone, 1500, 2);
  for (auto first = vertices.begin(); first != vertices.end(); first += 3) {
    alone.render({first, first + 3});
    alone.targets.colors[0].clear = alone.targets.depth.clear = false;
  }

  for (const Cpu cpu : {Cpu::Avx2, Cpu::Avx512, bestCpu()}) {
    if (!isAvailable(cpu)) continue;
    DrawRig together({.samples = samples, .threads = 7, .cpu = cpu, .color = VK_FORMAT_B8G8R8A8_UNORM});
    prepare(together);
    together.render(vertices);
    CHECK((together.color.bytes() == alone.color.bytes()));
    CHECK((together.depth.bytes() == alone.depth.bytes()));
  }
}

TEST_CASE("the tests give the same bytes and counts before and after the shader") {
  const RigOptions options{.samples = GENERATE(1U, 4U), .depth = GENERATE(VK_FORMAT_D16_UNORM, VK_FORMAT_D32_SFLOAT)};
  const VkCompareOp op = GENERATE(VK_COMPARE_OP_LESS_OR_EQUAL, VK_COMPARE_OP_GREATER);
  DrawRig early(options);
  DrawRig late(options);
  late.describeFragmentShader([](ShaderInfo& info) { info.writesMemory = true; });
  for (DrawRig* rig : {&early, &late}) {
    testDepth(*rig, op);
    rig->targets.depth.clearValue.depthStencil.depth = op == VK_COMPARE_OP_GREATER ? 0 : 1;
    rig->render(randomTriangles(*rig, 1500, 3));
  }
  CHECK((early.color.bytes() == late.color.bytes()));
  CHECK((early.depth.bytes() == late.depth.bytes()));
  CHECK(early.renderer.counters().samplesPassed == late.renderer.counters().samplesPassed);
}

TEST_CASE("what later opaque draws cover is not shaded, and no byte or count shows it") {
  const RigOptions options{.samples = GENERATE(1U, 4U)};
  const auto shadedBy = [](DrawRig& rig) {
    const uint64_t before = DrawRig::shadedBatches;
    rig.begin();
    for (uint32_t draw = 0; draw < 8; ++draw) {
      testDepth(rig, draw % 3 == 0 ? VK_COMPARE_OP_ALWAYS : VK_COMPARE_OP_LESS);
      rig.state.blendEnable[0] = VK_FALSE;
      if (draw == 5) blendOver(rig);
      rig.renderer.setState(rig.state);
      rig.draw(randomTriangles(rig, draw == 5 ? 50 : 3000, draw));
    }
    rig.renderer.end();
    return DrawRig::shadedBatches - before;
  };
  DrawRig deferred(options);
  DrawRig inOrder(options);
  inOrder.describeFragmentShader([](ShaderInfo& info) { info.fragment.seesSubgroup = true; });
  CHECK(shadedBy(deferred) < shadedBy(inOrder) / 2);
  CHECK((deferred.color.bytes() == inOrder.color.bytes()));
  CHECK(deferred.renderer.counters().samplesPassed == inOrder.renderer.counters().samplesPassed);
  CHECK(deferred.renderer.counters().statistics == inOrder.renderer.counters().statistics);
}

TEST_CASE("a common blend gives the same bytes as the general routine") {
  const RigOptions options{.color = GENERATE(VK_FORMAT_R8G8B8A8_UNORM, VK_FORMAT_B8G8R8A8_SRGB)};
  DrawRig common(options);
  DrawRig general(options);
  blendOver(common);
  blendOver(general);
  general.state.blendConstants.fill(1);
  general.state.blendEquations[0].srcAlphaBlendFactor = VK_BLEND_FACTOR_CONSTANT_ALPHA;
  for (DrawRig* rig : {&common, &general}) rig->render(randomTriangles(*rig, 400, 4));
  CHECK((common.color.bytes() == general.color.bytes()));
}

TEST_CASE("a depth bias of one unit keeps two copies of a triangle apart") {
  DrawRig rig({.depth = GENERATE(VK_FORMAT_D16_UNORM, VK_FORMAT_X8_D24_UNORM_PACK32)});
  testDepth(rig, VK_COMPARE_OP_LESS);
  rig.blendAdditively();
  rig.state.depthBias.constantFactor = -1;
  rig.begin();
  for (const VkBool32 biased : {VK_FALSE, VK_TRUE}) {
    rig.state.depthBiasEnable = biased;
    rig.draw({rig.at(0, 0, 0.3F), rig.at(400, 0, 0.9F), rig.at(0, 400, 0.3F)});
  }
  rig.renderer.end();
  CHECK(rig.redSum() == 2 * 150 * 100);
}

TEST_CASE("a blend factor may pass one in a signed format") {
  DrawRig rig({.color = VK_FORMAT_R8G8B8A8_SNORM});
  rig.targets.colors[0].clearValue.color.float32[0] = -1;
  rig.state.blendEnable[0] = VK_TRUE;
  rig.state.blendEquations[0].srcColorBlendFactor = VK_BLEND_FACTOR_ONE_MINUS_DST_COLOR;
  std::vector<Vertex> vertices = wholeScreen(rig, 0);
  for (Vertex& vertex : vertices) vertex.color[0] = 0.5F;
  rig.render(vertices);
  CHECK(rig.color.at<int8_t>(0, 0) == 127);
}

TEST_CASE("a hard mix takes a sum that rounds to one as one") {
  DrawRig rig({.color = VK_FORMAT_R8G8B8A8_UNORM});
  rig.targets.colors[0].clearValue.color = {{0.75F, 0.74F, 0, 1}};
  rig.state.blendEnable[0] = VK_TRUE;
  rig.state.advancedBlends[0].advancedBlendOp = VK_BLEND_OP_HARDMIX_EXT;
  std::vector<Vertex> vertices = wholeScreen(rig, 0);
  for (Vertex& vertex : vertices) vertex.color = {0.25F, 0.25F, 0, 1};
  rig.render(vertices);
  CHECK(rig.color.at<uint32_t>(0, 0) == 0xff0000ff);
}

TEST_CASE("only the rasterization stream is drawn") {
  DrawRig rig;
  rig.state.rasterizationStream = 1;
  rig.render(wholeScreen(rig, 0));
  CHECK(rig.redSum() == 0);
}

TEST_CASE("a depth clear within a pass lets through what was hidden") {
  DrawRig rig;
  testDepth(rig, VK_COMPARE_OP_LESS);
  rig.blendAdditively();
  rig.begin();
  rig.draw(wholeScreen(rig, 0.25F));
  rig.draw(wholeScreen(rig, 0.5F));
  rig.renderer.clearAttachment({VK_IMAGE_ASPECT_DEPTH_BIT, 0, {.depthStencil = {1, 0}}}, {{{61, 7}, {10, 11}}, 0, 1});
  rig.draw(wholeScreen(rig, 0.75F));
  rig.renderer.end();
  CHECK(rig.redSum() == 150 * 100 + 10 * 11);
  CHECK(rig.depth.at<float>(61, 7) == 0.75F);
  CHECK(rig.depth.at<float>(60, 7) == 0.25F);
}

TEST_CASE("each face has its own stencil operations") {
  DrawRig rig;
  rig.state.stencilTest = VK_TRUE;
  rig.state.stencilWriteMask = {0xff, 0x0f};
  rig.state.stencilOps = {{{.pass = VK_STENCIL_OP_INCREMENT_AND_WRAP}, {.pass = VK_STENCIL_OP_DECREMENT_AND_WRAP}}};
  rig.render({rig.at(0, 0), rig.at(0, 20), rig.at(20, 0), rig.at(30, 0), rig.at(50, 0), rig.at(30, 20)});
  CHECK(rig.stencil.at<uint8_t>(1, 1) == 1);
  CHECK(rig.stencil.at<uint8_t>(31, 1) == 0x0f);
}

TEST_CASE("nothing outside the render area changes") {
  DrawRig rig;
  rig.targets.area = {{7, 9}, {123, 65}};
  rig.targets.colors[0].clearValue.color.float32[0] = 2;
  rig.blendAdditively();
  rig.render(wholeScreen(rig, 0));
  CHECK(rig.redSum() == 3 * 123 * 65);
}

TEST_CASE("a discarded attachment is resolved without being stored") {
  DrawRig rig({.samples = 4, .color = VK_FORMAT_R8G8B8A8_UNORM});
  const HostImage resolved(VK_FORMAT_R8G8B8A8_UNORM, 150, 100);
  rig.targets.colors[0].discard = true;
  rig.targets.colors[0].resolveTo = &resolved.surface();
  rig.targets.colors[0].resolveMode = VK_RESOLVE_MODE_AVERAGE_BIT;
  rig.state.sampleMask = 0b0100;
  rig.render(wholeScreen(rig, 0));
  CHECK(resolved.at<uint32_t>(149, 99) == 0x40404040);
  CHECK(rig.color.at<uint32_t>(149, 99, 2) == 0);
}

TEST_CASE("draining the bins at their budget loses nothing") {
  constexpr uint32_t kInstances = 300'000;
  DrawRig rig;
  rig.blendAdditively();
  rig.targets.colors[0].clearValue.color.float32[0] = 1;
  rig.begin();
  rig.draw({rig.at(5, 5), rig.at(6.5F, 5), rig.at(5, 6.5F)}, {}, kInstances);
  rig.renderer.end();
  CHECK(rig.red(5, 5) == kInstances + 1);
  CHECK(rig.renderer.counters().statistics[kInputPrimitives] == kInstances);
}

TEST_CASE("a vertex that triangles share is shaded once") {
  DrawRig rig;
  rig.render(std::vector<Vertex>(4), {0, 1, 2, 2, 1, 3});
  CHECK(rig.renderer.counters().statistics[kVertexInvocations] == 4);
}

TEST_CASE("a restart begins a strip or a fan afresh") {
  DrawRig rig;
  rig.state.primitiveRestart = VK_TRUE;
  const std::vector<uint32_t> indices{0, 1, 2, 3, kRestart, 4, kRestart, kRestart, 5, 6, 7, 8};
  rig.state.topology = VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP;
  CHECK(captured(rig, 9, indices, 99) == std::vector<float>{0, 1, 2, 1, 3, 2, 5, 6, 7, 6, 8, 7});
  rig.state.topology = VK_PRIMITIVE_TOPOLOGY_TRIANGLE_FAN;
  CHECK(captured(rig, 9, indices, 99) == std::vector<float>{1, 2, 0, 2, 3, 0, 6, 7, 5, 7, 8, 5});
}

TEST_CASE("a strip keeps its winding across segments") {
  DrawRig rig;
  rig.state.topology = VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP_WITH_ADJACENCY;
  std::vector<float> expected;
  for (int i = 0; i < 1498; ++i) {
    for (const int step : {0, i % 2 == 0 ? 2 : 4, i % 2 == 0 ? 4 : 2})
      expected.push_back(static_cast<float>(2 * i + step));
  }
  CHECK((captured(rig, 3000, {}, 9999) == expected));
}

TEST_CASE("transform feedback writes only the primitives that fit whole") {
  DrawRig rig;
  CHECK(captured(rig, 9, {}, 8).size() == 6);
  CHECK(rig.renderer.counters().primitivesWritten[0] == 2);
  CHECK(rig.renderer.counters().primitivesNeeded[0] == 3);
}

TEST_CASE("a robust vertex past the end of its buffer is zero") {
  DrawRig rig;
  rig.state.vertexRobustness = RobustnessMode::Robust2;
  CHECK(captured(rig, 3, {2, 3, 0x08000001}, 3) == std::vector<float>{2, 0, 0});
}

}  // namespace tuff::test
