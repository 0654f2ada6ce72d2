#include "conformance/support/driver.h"

namespace tuff::client {
namespace {

TEST_CASE("without robustness, a read a little past the end of an allocation gives zero") {
  const TestDevice device;
  const Buffer before(device, Words(16, 7));
  const Buffer data(device, Words(16, 7));
  const Buffer after(device, Words(16, 7));
  CHECK(evaluate(device, 256, "layout(binding = 1) buffer Data { uint data[]; };", "result = data[16 + i];",
                 {storageBuffer(data)}) == Words(256));
}

}  // namespace
}  // namespace tuff::client
