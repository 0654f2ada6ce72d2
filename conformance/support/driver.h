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
