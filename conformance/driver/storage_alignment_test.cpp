#include "conformance/support/robustness.h"

namespace tuff::client {

// With a coarser alignment, vkd3d-proton adds an offset of its own to each access, which is wrong for a mismatched
// view.
TEST_CASE("a storage buffer may start at any word") {
  const TestDevice device(deviceWith(GENERATE(Mode::Disabled, Mode::Robust2)));
  REQUIRE(device.properties().limits.minStorageBufferOffsetAlignment == 4);
  const Buffer buffer(device, tabulate(65, [](uint32_t i) { return i; }));
  CHECK(evaluate(device, 16, "layout(binding = 1) buffer Vectors { uvec4 vectors[]; };",
                 "vectors[i] += 100; result = atomicAdd(vectors[i].w, 0);",
                 {storageBuffer(buffer, 4)}) == tabulate(16, [](uint32_t i) { return 4 * i + 104; }));
  CHECK(buffer.read() == tabulate(65, [](uint32_t i) { return i == 0 ? 0 : i + 100; }));
}

TEST_CASE("an atomic of 64 bits works in a buffer that starts at an odd word") {
  const TestDevice device;
  const Buffer buffer(device, Words{7, UINT32_MAX, 0, 0, 0, 7});
  runCompute(device, R"(
    #extension GL_EXT_shader_explicit_arithmetic_types_int64 : require
    #extension GL_EXT_shader_atomic_int64 : require
    layout(local_size_x = 16) in;
    layout(binding = 0) buffer Counters { uint64_t counters[]; };
    void main() {
      atomicAdd(counters[0], 1ul);
      atomicMax(counters[1], uint64_t(gl_GlobalInvocationID.x) << 32);
    })",
             {storageBuffer(buffer, 4)}, {100, 1, 1});
  CHECK(buffer.read() == Words{7, 1599, 1, 0, 1599, 7});
}

}  // namespace tuff::client
