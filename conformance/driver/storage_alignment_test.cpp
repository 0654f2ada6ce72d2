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

}  // namespace tuff::client
