#include <array>
#include <bit>
#include <cmath>

#include "conformance/support/driver.h"

namespace tuff::client {

TEST_CASE("every invocation of a dispatch runs once, with its own IDs") {
  const TestDevice device;
  const auto [x, y, z] = GENERATE(table<uint32_t, uint32_t, uint32_t>({{1, 1, 1}, {5, 3, 2}, {8, 8, 1}, {33, 1, 2}}));
  const uint32_t width = 3 * x, height = 2 * y, depth = 2 * z;
  const Buffer out(device, Words(width * height * depth));
  runCompute(device,
             Shader(R"(
    layout(local_size_x_id = 0, local_size_y_id = 1, local_size_z_id = 2) in;
    layout(binding = 0) buffer Out { uint values[]; };
    void main() {
      uvec3 id = gl_GlobalInvocationID, size = gl_NumWorkGroups * gl_WorkGroupSize;
      if (id != gl_WorkGroupID * gl_WorkGroupSize + gl_LocalInvocationID) return;
      values[(id.z * size.y + id.y) * size.x + id.x] += 1 + gl_LocalInvocationIndex;
    })")
                 .withConstants({x, y, z}),
             {storageBuffer(out)}, {3, 2, 2});
  Words expected;
  for (uint32_t i = 0; i < width * height * depth; ++i) {
    expected.push_back(1 + i % width % x + i / width % height % y * x + i / width / height % z * x * y);
  }
  CHECK(out.read() == expected);
}

TEST_CASE("a dispatch takes its groups from its arguments, a base or a buffer") {
  const TestDevice device;
  const Buffer out(device, Words(6));
  const Buffer arguments(device, Words{9, 2, 1, 1});
  const DescriptorSet set(device, {storageBuffer(out)});
  const Pipeline pipeline = Pipeline::compute(device, {.shader = R"(
    layout(binding = 0) buffer Out { uint values[]; };
    void main() { values[gl_WorkGroupID.x] = gl_NumWorkGroups.x; })",
                                                       .sets = {set.layout()},
                                                       .flags = VK_PIPELINE_CREATE_DISPATCH_BASE_BIT});
  run(device, [&](Commands& commands) {
    commands.bind(pipeline, {set});
    commands.dispatch(6, 0);
    vkCmdDispatchIndirect(commands, arguments, 4);
    vkCmdDispatchBase(commands, 3, 0, 0, 3, 1, 1);
  });
  CHECK(out.read() == Words{2, 2, 0, 3, 3, 3});
}

TEST_CASE("each dispatch sees the push constants that were set before it") {
  const TestDevice device;
  const Buffer out(device, Words(3));
  const DescriptorSet set(device, {storageBuffer(out)});
  const Pipeline pipeline = Pipeline::compute(device, {.shader = R"(
    layout(binding = 0) buffer Out { uint values[]; };
    layout(push_constant) uniform Constants { uint index; uint table[3]; };
    void main() { values[index] = table[index]; })",
                                                       .sets = {set.layout()}});
  run(device, [&](Commands& commands) {
    commands.bind(pipeline, {set});
    commands.push(std::array{0u, 10u, 11u, 12u});
    commands.dispatch(1);
    commands.push(2u);
    commands.dispatch(1);
  });
  CHECK(out.read() == Words{10, 0, 12});
}

TEST_CASE("specialization constants replace their defaults, in expressions and array lengths too") {
  const TestDevice device;
  const Buffer out(device, Words(4));
  runCompute(device,
             Shader(R"(
    layout(constant_id = 0) const int kLength = 1;
    layout(constant_id = 1) const bool kFlag = false;
    layout(constant_id = 2) const float kScale = 0;
    layout(constant_id = 7) const uint kUntouched = 42;
    const int kDerived = kLength * 2 + 1;
    layout(binding = 0) buffer Out { uvec4 value; };
    void main() {
      uint table[kDerived];
      for (int k = 0; k < kDerived; ++k) table[k] = k * k;
      value = uvec4(table[kDerived - 1], kFlag ? 5 : 6, kScale * 4, kUntouched);
    })")
                 .withConstants({3, VK_TRUE, std::bit_cast<uint32_t>(2.5f)}),
             {storageBuffer(out)});
  CHECK(out.read() == Words{36, 5, 10, 42});
}

TEST_CASE("loads and stores reach the right element whatever the shape of the index") {
  const TestDevice device;
  struct Pattern {
    const char* glsl;
    uint32_t (*index)(uint32_t);
  };
  const Pattern pattern = GENERATE(
      Pattern{"i + 3", [](uint32_t i) { return i + 3; }}, Pattern{"i * 2 + 1", [](uint32_t i) { return i * 2 + 1; }},
      Pattern{"i * 3", [](uint32_t i) { return i * 3; }}, Pattern{"i * 4 + 2", [](uint32_t i) { return i * 4 + 2; }},
      Pattern{"99 - i", [](uint32_t i) { return 99 - i; }},
      Pattern{"(i + 7) % 37", [](uint32_t i) { return (i + 7) % 37; }},
      Pattern{"i ^ 5", [](uint32_t i) { return i ^ 5; }});
  CAPTURE(pattern.glsl);
  Words contents = tabulate(160, [](uint32_t i) { return 1000 + i; });
  const Buffer data(device, contents);
  const Words loaded =
      evaluate(device, 37, "layout(binding = 1) buffer Data { uint data[]; };",
               "uint at = " + std::string(pattern.glsl) + "; result = data[at]; data[at] = i;", {storageBuffer(data)});
  CHECK(loaded == tabulate(37, [&](uint32_t i) { return 1000 + pattern.index(i); }));
  for (uint32_t i = 0; i < 37; ++i) contents[pattern.index(i)] = i;
  CHECK(data.read() == contents);
}

TEST_CASE("a block's members lie where its offsets and strides say") {
  const TestDevice device;
  const Buffer data(device, tabulate<float>(64, [](uint32_t i) { return i; }));
  CHECK(evaluate<float>(device, 2, R"(
    struct Item { vec3 a; float b; };
    layout(binding = 1, std140) uniform Block { float x[2]; mat2 columns; layout(row_major) mat2 lines; Item items[2]; };)",
                        "result = x[i] + 100 * columns[i].y + 1e4 * lines[i].y + 1e5 * (items[i].b - items[0].a.z);",
                        {uniformBuffer(data)}) == Floats{0 + 900 + 200000 + 100000, 4 + 1300 + 210000 + 500000});
}

TEST_CASE("a runtime array's length counts the whole elements in the descriptor's range") {
  const TestDevice device;
  const Buffer data(device, Words(256));
  CHECK(evaluate(device, 1, "layout(binding = 1) buffer Data { uvec4 head; uvec2 tail[]; };", "result = tail.length();",
                 {storageBuffer(data, 256, 16 + 5 * 8 + 4)}) == Words{5});
}

TEST_CASE("each invocation has private arrays of its own") {
  const TestDevice device;
  CHECK(evaluate(device, 20, "uint table[7] = uint[](1, 2, 3, 4, 5, 6, 7);",
                 "table[i % 7] += i; result = table[i % 7] * 10 + table[(i + 1) % 7];") ==
        tabulate(20, [](uint32_t i) { return (i % 7 + 1 + i) * 10 + (i + 1) % 7 + 1; }));
}

TEST_CASE("integer operations follow SPIR-V's rules for sign and overflow") {
  const TestDevice device;
  const auto [expression, expected] = GENERATE(table<std::string, std::vector<int32_t>>({
      {"x / 2", {-3, 0, 2}},
      {"x >> 1", {-4, -1, 2}},
      {"int(uint(x) >> 28)", {15, 15, 0}},
      {"x * 0x40000001", {0x3ffffff9, -0x40000001, 0x40000005}},
      {"abs(x) + sign(x)", {6, 0, 6}},
      {"findMSB(x) * 10 + findLSB(x + 1)", {21, -11, 21}},
      {"bitCount(x)", {30, 32, 2}},
      {"bitfieldExtract(x, 1, 2)", {0, -1, -2}},
      {"bitfieldInsert(0, x, 4, 4)", {0x90, 0xf0, 0x50}},
      {"int(float(x) * 0.5)", {-3, 0, 2}},
  }));
  CAPTURE(expression);
  CHECK(evaluate<int32_t>(device, 3, "", "int x = int(i) * 6 - 7; result = " + expression + ";") == expected);
}

TEST_CASE("an integer division by zero does not stop the other invocations") {
  const TestDevice device;
  const auto results = evaluate<int32_t>(device, 4, "", "int d = int(i) - 1; result = (1 << 31) / d + 7 % d;");
  CHECK(results[3] == INT32_MIN / 2 + 1);
}

TEST_CASE("GLSL.std.450 functions agree with the C library") {
  const TestDevice device;
  struct Function {
    const char* glsl;
    double (*reference)(double);
  };
  const Function function =
      GENERATE(Function{"sin(x)", std::sin}, Function{"cos(x)", std::cos}, Function{"atan(x)", std::atan},
               Function{"exp(x)", std::exp}, Function{"log2(x)", std::log2}, Function{"sqrt(x)", std::sqrt},
               Function{"tanh(x)", std::tanh}, Function{"floor(x)", std::floor},
               Function{"pow(x, 2.5)", [](double x) { return std::pow(x, 2.5); }},
               Function{"length(vec2(x, 2))", [](double x) { return std::hypot(x, 2); }},
               Function{"inverse(mat2(x, 0, 1, 2))[1][0]", [](double x) { return -0.5 / x; }});
  CAPTURE(function.glsl);
  const Floats results =
      evaluate<float>(device, 24, "", "float x = (i + 1) / 8.0; result = " + std::string(function.glsl) + ";");
  for (uint32_t i = 0; i < 24; ++i) CHECK_THAT(results[i], within(0.0005, function.reference((i + 1) / 8.0)));
}

TEST_CASE("a shader reads and writes storage images in their formats") {
  const TestDevice device;
  const Image source(device, {.width = 19, .height = 3});
  const Image target(device, {.format = VK_FORMAT_R32_SFLOAT, .width = 3, .height = 19});
  source.write(tabulate(57, [](uint32_t i) { return rgba(0, i, 0); }));
  runCompute(device, R"(
    layout(local_size_x = 19) in;
    layout(binding = 0, rgba8) uniform image2D source;
    layout(binding = 1, r32f) uniform image2D target;
    void main() {
      ivec2 place = ivec2(gl_GlobalInvocationID.xy);
      imageStore(target, place.yx, vec4(round(imageLoad(source, place).g * 255) + imageSize(target).y));
    })",
             {storageImage(source.view()), storageImage(target.view())}, {1, 3, 1});
  CHECK(target.read<float>() == tabulate<float>(57, [](uint32_t i) { return i % 3 * 19 + i / 3 + 19; }));
}

}  // namespace tuff::client
