#include "shader_jit/passes/shapes.h"
#include "conformance/support/catch.h"
#include "conformance/unit/shader_jit/kernel.h"

namespace tuff {
namespace {

// The shape of `x` after these statements.
std::string shapeOf(const std::string& size, const std::string& statements) {
  const ir::Program program = Kernel("layout(" + size + R"() in;
    layout(binding = 0) buffer Data { uint result; uint n; uint data[]; };
    void main() {
      uvec3 local = gl_LocalInvocationID, global = gl_GlobalInvocationID;
      uint x = 0;
      )" + statements + "result = x; }")
                                  .lowered();
  return describe(ir::Shapes(program.entry()).of(program.entry().body.back()->operands.back()));
}

const std::string kRow = "local_size_x = 64";
const std::string kSquare = "local_size_x = 16, local_size_y = 16";
const std::string kSmallSquare = "local_size_x = 8, local_size_y = 8";

TEST_CASE("the workgroup's size decides the shapes of the invocation's IDs") {
  CHECK(shapeOf(kRow, "x = global.x;") == "affine +1");
  CHECK(shapeOf(kSquare, "x = global.y;") == "uniform");
  CHECK(shapeOf("local_size_x = 48, local_size_y = 2", "x = local.x;") == "affine +1");
  CHECK(shapeOf(kSmallSquare, "x = global.y * n + global.x;") == "runs of 8, +1");
  CHECK(shapeOf("local_size_x = 7, local_size_y = 7", "x = local.x;") == "varying");
}

TEST_CASE("arithmetic keeps a shape while it can") {
  CHECK(shapeOf(kRow, "x = n - 3 * global.x;") == "affine -3");
  CHECK(shapeOf(kRow, "x = global.x / 32;") == "uniform");
  CHECK(shapeOf(kRow, "x = global.x % 4;") == "runs of 4, +1");
  CHECK(shapeOf(kRow, "x = (global.x + 1) / 32;") == "varying");
  CHECK(shapeOf(kRow, "x = global.x * n;") == "varying");
}

TEST_CASE("a load is uniform where its address is") {
  CHECK(shapeOf(kRow, "x = data[n];") == "uniform");
  CHECK(shapeOf(kRow, "x = data[global.x];") == "varying");
}

TEST_CASE("values keep their shapes through control flow that the lanes agree on") {
  CHECK(shapeOf(kRow, "for (x = local.x; n > data[0]; x += 64) data[0]++;") == "affine +1");
  CHECK(shapeOf(kRow, "if (n > 4) x = data[1]; else x = data[2];") == "uniform");
  CHECK(shapeOf(kRow, "for (; x < n; ++x) { if (data[local.x] == x) continue; data[local.x] = 1; }") == "uniform");
}

TEST_CASE("lanes that part bring back different values") {
  CHECK(shapeOf(kRow, "if (local.x > 4) x = data[1]; else x = data[2];") == "varying");
  CHECK(shapeOf(kRow, "while (x < data[local.x]) ++x;") == "varying");
}

}  // namespace
}  // namespace tuff
