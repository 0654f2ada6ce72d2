// All that a test of the driver needs.
#pragma once

#include "conformance/support/canvas.h"
#include "conformance/support/catch.h"
#include "conformance/support/process.h"
#include "conformance/support/test_device.h"
#include "tools/client/commands.h"

namespace tuff::client {

using Words = std::vector<uint32_t>;
using Floats = std::vector<float>;

// {f(0), f(1), ..., f(count - 1)}
template <typename T = uint32_t, typename Function>
std::vector<T> tabulate(size_t count, Function f) {
  std::vector<T> values(count);
  for (uint32_t i = 0; i < count; ++i) values[i] = static_cast<T>(f(i));
  return values;
}

// Runs one workgroup of `count` invocations, and returns what each leaves in `result`. `body` is statements, in which
// `i` is the invocation's index. `descriptors` have bindings from 1.
template <typename T = uint32_t>
std::vector<T> evaluate(const Device& device, uint32_t count, const std::string& declarations, const std::string& body,
                        std::vector<Descriptor> descriptors = {}) {
  const std::string type = std::is_same_v<T, float> ? "float" : std::is_signed_v<T> ? "int" : "uint";
  const Buffer results(device, std::vector<T>(count));
  descriptors.insert(descriptors.begin(), storageBuffer(results));
  runCompute(device,
             declarations + "\nlayout(local_size_x = " + std::to_string(count) + ") in;\n" +
                 "layout(binding = 0) buffer Results { " + type + " results[]; };\n" +
                 "#define result results[gl_LocalInvocationIndex]\n" +
                 "void main() { uint i = gl_LocalInvocationIndex;\n" + body + "\n}",
             descriptors);
  return results.read<T>();
}

// The result of the Vulkan call that fails inside `action`, or VK_SUCCESS.
template <typename Action>
VkResult resultOf(Action action) {
  try {
    action();
  } catch (const VulkanError& error) {
    return error.result();
  }
  return VK_SUCCESS;
}

}  // namespace tuff::client
