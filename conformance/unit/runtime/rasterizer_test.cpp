// Which samples a primitive covers, and what is interpolated there.

#include <cmath>
#include <limits>
#include <random>

#include "conformance/support/catch.h"
#include "conformance/unit/runtime/draw_rig.h"

namespace tuff::test {
namespace {

struct Point {
  int64_t x;  // In 256ths of a pixel.
  int64_t y;
};

// The top-left rule, plainly.
bool covers(std::array<Point, 3> corners, Point sample) {
  const auto side = [](Point a, Point b, Point p) { return (b.x - a.x) * (p.y - a.y) - (b.y - a.y) * (p.x - a.x); };
  if (side(corners[0], corners[1], corners[2]) < 0) std::swap(corners[1], corners[2]);
  for (size_t i = 0; i < 3; ++i) {
    const Point a = corners[i];
    const Point b = corners[(i + 1) % 3];
    const bool topOrLeft = b.y < a.y || (b.y == a.y && b.x > a.x);
    if (side(a, b, sample) < (topOrLeft ? 0 : 1)) return false;
  }
  return true;
}

uint32_t pixelsWhereRedIsNot(const DrawRig& rig, const std::function<float(uint32_t, uint32_t, uint32_t)>& expected) {
  uint32_t wrong = 0;
  for (uint32_t sample = 0; sample < rig.options.samples; ++sample) {
    for (uint32_t y = 0; y < rig.options.height; ++y) {
      for (uint32_t x = 0; x < rig.options.width; ++x)
        wrong += !(std::abs(rig.red(x, y, sample) - expected(x, y, sample)) < 1e-4);
    }
  }
  return wrong;
}

Vertex withRed(Vertex vertex, float red) {
  vertex.color[0] = red;
  return vertex;
}

}  // namespace

TEST_CASE("triangles of every size cover the samples that the top-left rule gives, within the scissor") {
  constexpr Point kFourSamples[] = {{96, 32}, {224, 96}, {32, 160}, {160, 224}};
  const uint32_t samples = GENERATE(1, 4);
  DrawRig rig({.width = 128, .height = 128, .samples = samples});
  rig.blendAdditively();
  rig.state.scissors[0] = {{3, 5}, {122, 117}};

  std::mt19937 random(1);
  std::vector<std::array<Point, 3>> triangles(90);
  std::vector<Vertex> vertices;
  for (size_t i = 0; i < triangles.size(); ++i) {
    const int64_t reach = std::array{3, 12, 40, 200, 6000}[i % 5] * 256;
    const int64_t grid = i % 2 == 0 ? 1 : 32;  // The coarse one puts many samples on edges.
    const auto near = [&](int64_t centre) {
      return (centre + static_cast<int64_t>(random() % (2 * reach)) - reach) / grid * grid;
    };
    const Point centre{static_cast<int64_t>(random() % 32768), static_cast<int64_t>(random() % 32768)};
    for (Point& corner : triangles[i]) {
      corner = {near(centre.x), near(centre.y)};
      vertices.push_back(rig.at(static_cast<float>(corner.x) / 256, static_cast<float>(corner.y) / 256));
    }
  }
  rig.render(vertices);

  CHECK(pixelsWhereRedIsNot(rig, [&](uint32_t x, uint32_t y, uint32_t sample) {
          if (x < 3 || x >= 125 || y < 5 || y >= 122) return 0.0F;
          const Point offset = samples == 1 ? Point{128, 128} : kFourSamples[sample];
          const Point at{x * 256 + offset.x, y * 256 + offset.y};
          return static_cast<float>(
              std::ranges::count_if(triangles, [&](const auto& corners) { return covers(corners, at); }));
        }) == 0);
}

TEST_CASE("a fan that reaches far past the guard band covers each sample once") {
  DrawRig rig({.samples = GENERATE(1U, 8U)});
  rig.blendAdditively();
  rig.state.topology = VK_PRIMITIVE_TOPOLOGY_TRIANGLE_FAN;
  std::vector<Vertex> vertices{rig.at(70.3F, 40.5F)};
  for (int i = 0; i <= 37; ++i) {
    const float angle = static_cast<float>(i % 37) * 6.2831853F / 37;
    vertices.push_back(
        rig.at(1e7F * std::cos(angle), 1e7F * std::sin(angle), 0.5F, static_cast<float>(1 + i % 37 % 3)));
  }
  rig.render(vertices);
  CHECK(pixelsWhereRedIsNot(rig, [](uint32_t, uint32_t, uint32_t) { return 1; }) == 0);
}

TEST_CASE("inputs are interpolated as their decoration says, whether or not the triangle is clipped") {
  const Interpolation interpolation =
      GENERATE(Interpolation::Smooth, Interpolation::NoPerspective, Interpolation::Flat);
  const float farDepth = GENERATE(0.5F, 1.5F);
  DrawRig rig;
  rig.describeFragmentShader([&](ShaderInfo& info) { info.fragment.inputs[locationSlot(0)] = {interpolation}; });
  rig.state.provokingVertex = VK_PROVOKING_VERTEX_MODE_LAST_VERTEX_EXT;
  rig.render({withRed(rig.at(0, 0, 0), 0), withRed(rig.at(0, 600, 0), 0), withRed(rig.at(600, 0, farDepth, 4), 1)});
  CHECK(pixelsWhereRedIsNot(rig, [&](uint32_t x, uint32_t, uint32_t) {
          const float t = (static_cast<float>(x) + 0.5F) / 600;
          return interpolation == Interpolation::Flat     ? 1
                 : interpolation == Interpolation::Smooth ? t / 4 / (1 - t + t / 4)
                                                          : t;
        }) == 0);
}

TEST_CASE("an input at the sample follows a custom location, even of a single sample") {
  DrawRig rig;
  rig.describeFragmentShader([](ShaderInfo& info) {
    info.fragment.inputs[locationSlot(0)].point = InterpolationPoint::Sample;
    info.fragment.perSample = true;
  });
  rig.state.sampleLocationsEnable = VK_TRUE;
  rig.state.sampleLocations[0] = {0.125F, 0.5F};
  rig.render({withRed(rig.at(0, 0), 0), withRed(rig.at(0, 600), 0), withRed(rig.at(600, 0), 1)});
  CHECK(pixelsWhereRedIsNot(
            rig, [](uint32_t x, uint32_t, uint32_t) { return (static_cast<float>(x) + 0.125F) / 600; }) == 0);
}

TEST_CASE("a clip distance cuts a triangle where it is zero") {
  DrawRig rig;
  rig.describeVertexShader([](ShaderInfo& info) {
    info.outputs.set(kClipDistanceSlot);
    info.clipDistances = 1;
  });
  std::vector vertices{rig.at(0, 0), rig.at(0, 400), rig.at(400, 0)};
  vertices[2].color[2] = -3;
  rig.render(vertices);
  CHECK(pixelsWhereRedIsNot(rig, [](uint32_t x, uint32_t, uint32_t) { return x < 100; }) == 0);
}

TEST_CASE("a primitive with a position that is not finite draws nothing") {
  DrawRig rig;
  rig.state.topology = GENERATE(VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST, VK_PRIMITIVE_TOPOLOGY_LINE_LIST);
  std::vector<Vertex> vertices;
  for (const float bad : {std::numeric_limits<float>::quiet_NaN(), INFINITY, -INFINITY}) {
    for (size_t axis = 0; axis < 4; ++axis) {
      vertices.insert(vertices.end(), {rig.at(0, 0), rig.at(90, 0), rig.at(0, 90)});
      for (size_t i = vertices.size() - 3; i < vertices.size(); i += 2) vertices[i].position[axis] = bad;
    }
  }
  rig.render(vertices);
  CHECK(rig.redSum() == 0);
}

TEST_CASE("the cull mode removes the faces that it names") {
  DrawRig rig;
  rig.state.cullMode = GENERATE(VK_CULL_MODE_FRONT_BIT, VK_CULL_MODE_BACK_BIT);
  const float z = GENERATE(0.5F, -0.1F);
  rig.render({rig.at(0, 0, z), rig.at(0, 90), rig.at(90, 0)});
  CHECK((rig.redSum() > 0) == (rig.state.cullMode == VK_CULL_MODE_BACK_BIT));
}

TEST_CASE("a point is a square that may reach past the viewport") {
  DrawRig rig;
  rig.describeVertexShader([](ShaderInfo& info) { info.outputs.set(kPointSizeSlot); });
  rig.state.topology = VK_PRIMITIVE_TOPOLOGY_POINT_LIST;
  rig.state.viewports[0] = {60, 60, 10, 10, 0, 1};
  rig.render({{{0, 0, 0, 1}, {1, 30, 0, 0}}});
  CHECK(pixelsWhereRedIsNot(
            rig, [](uint32_t x, uint32_t y, uint32_t) { return x >= 50 && x < 80 && y >= 50 && y < 80; }) == 0);
}

TEST_CASE("a Bresenham strip has one pixel in each column, and leaves out the last") {
  DrawRig rig;
  rig.blendAdditively();
  rig.state.topology = VK_PRIMITIVE_TOPOLOGY_LINE_STRIP;
  rig.state.lineMode = VK_LINE_RASTERIZATION_MODE_BRESENHAM_EXT;
  rig.render({rig.at(10.5F, 10.5F), rig.at(70.2F, 60.9F), rig.at(140.5F, 30.5F)});
  for (uint32_t x = 0; x < rig.options.width; ++x) {
    float count = 0;
    for (uint32_t y = 0; y < rig.options.height; ++y) count += rig.red(x, y);
    CHECK(count == (x >= 10 && x < 140 ? 1 : 0));
  }
}

TEST_CASE("a Bresenham line between two pixels' sides has the pixels between them") {
  DrawRig rig;
  rig.state.topology = VK_PRIMITIVE_TOPOLOGY_LINE_LIST;
  rig.state.lineMode = VK_LINE_RASTERIZATION_MODE_BRESENHAM_EXT;
  rig.render(
      {rig.at(20, 5.5F), rig.at(30, 5.5F), rig.at(30, 7.5F), rig.at(20, 7.5F), rig.at(9.5F, 20), rig.at(9.5F, 30)});
  for (uint32_t i = 20; i < 30; ++i) CHECK(rig.red(i, 5) + rig.red(i, 7) + rig.red(9, i) == 3);
  CHECK(rig.redSum() == 30);
}

TEST_CASE("a stipple pattern runs on along a strip of wide lines") {
  DrawRig rig;
  rig.state.topology = VK_PRIMITIVE_TOPOLOGY_LINE_STRIP;
  rig.state.lineMode = GENERATE(VK_LINE_RASTERIZATION_MODE_BRESENHAM_EXT, VK_LINE_RASTERIZATION_MODE_RECTANGULAR_EXT);
  rig.state.lineWidth = 3;
  rig.state.lineStippleEnable = VK_TRUE;
  rig.state.lineStipple = {2, 0x30f1};
  rig.render({rig.at(0.25F, 20.5F), rig.at(37.25F, 20.5F), rig.at(150, 20.5F)});
  CHECK(pixelsWhereRedIsNot(rig, [](uint32_t x, uint32_t y, uint32_t) {
          return y >= 19 && y <= 21 && (0x30f1 >> x / 2 % 16 & 1) != 0;
        }) == 0);
}

TEST_CASE("a smooth line's alpha adds up to its width") {
  DrawRig rig;
  rig.state.topology = VK_PRIMITIVE_TOPOLOGY_LINE_LIST;
  rig.state.lineMode = VK_LINE_RASTERIZATION_MODE_RECTANGULAR_SMOOTH_EXT;
  rig.state.lineWidth = 2.5F;
  rig.render({rig.at(10, 20.3F), rig.at(100, 20.3F)});
  float alpha = 0;
  for (uint32_t y = 0; y < rig.options.height; ++y) alpha += rig.color.at<Vec4>(50, y)[3];
  CHECK(std::abs(alpha - 2.5F) < 0.01F);
}

}  // namespace tuff::test
