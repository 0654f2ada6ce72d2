#include "conformance/support/driver.h"

namespace tuff::client {

TEST_CASE("a dispatch writes to a storage buffer") {
  const TestDevice device;
  const Buffer out(device, Words(8));
  runCompute(device, R"(
    layout(local_size_x = 4) in;
    layout(binding = 0) buffer Out { uint values[]; };
    void main() { values[gl_GlobalInvocationID.x] = gl_GlobalInvocationID.x * 3; })",
             {storageBuffer(out)}, {2, 1, 1});
  CHECK(out.read() == Words{0, 3, 6, 9, 12, 15, 18, 21});
}

TEST_CASE("a draw writes to a colour attachment") {
  const TestDevice device;
  const Image target(device, {.width = 4, .height = 2});
  shade(device, target, R"(
    layout(location = 0) in vec2 uv;
    layout(location = 0) out vec4 color;
    void main() { color = vec4(step(0.5, uv), 0, 1); })");
  CHECK(picture(target) == rows({"..RR", "GGYY"}));
}

}  // namespace tuff::client
