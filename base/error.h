#pragma once

#include <stdexcept>

#include "base/text.h"
#include "base/vulkan.h"

namespace tuff {

// A failure with a cause that the user should hear of. The entry point catches it, logs the message and returns the
// result.
class Error : public std::runtime_error {
 public:
  Error(VkResult result, const std::string& message) : std::runtime_error(message), result_(result) {}
  VkResult result() const { return result_; }

 private:
  VkResult result_;
};

template <class... Parts>
[[noreturn, gnu::cold, gnu::noinline]] void fail(VkResult result, const Parts&... parts) {
  throw Error(result, concat(parts...));
}

}  // namespace tuff
