// Keeps exceptions and floating-point state from crossing an entry point, so that no entry point has to.
#pragma once

#include <type_traits>

#include "base/cpu.h"
#include "base/thread_sanitizer.h"
#include "base/vulkan.h"

namespace tuff::icd {

// Each tells the user of the exception that is being handled, and gives its result. A command buffer also keeps the
// result for vkEndCommandBuffer.
VkResult handleException(VkInstance instance) noexcept;
VkResult handleException(VkPhysicalDevice device) noexcept;
VkResult handleException(VkDevice device) noexcept;
VkResult handleException(VkQueue queue) noexcept;
VkResult handleException(VkCommandBuffer commands) noexcept;
VkResult handleException(const void* noHandle) noexcept;

template <auto kFunction>
struct Guarded;

template <class Result, class First, class... Rest, Result (*kFunction)(First, Rest...)>
struct Guarded<kFunction> {
  static Result call(First first, Rest... rest) noexcept {
    const IeeeFloatScope arithmetic;
    const thread_sanitizer::IgnoreScope unchecked;
    try {
      return kFunction(first, rest...);
    } catch (...) {
      [[maybe_unused]] const VkResult result = handleException(first);
      if constexpr (std::is_same_v<Result, VkResult>) {
        return result;
      } else {
        return Result();
      }
    }
  }
};

}  // namespace tuff::icd
