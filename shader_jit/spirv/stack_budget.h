#pragma once

#include <cstdint>
#include <exception>

namespace tuff::spirv {

struct StackExhausted : std::exception {};

// Keeps a recursion within some bytes of the stack, counted from where this was made.
class StackBudget {
 public:
  static constexpr size_t kUnlimited = SIZE_MAX;

  explicit StackBudget(size_t bytes) : start_(here()), bytes_(bytes) {}

  // Throws StackExhausted once they are used up.
  void check() const {
    if (start_ > here() && start_ - here() > bytes_) throw StackExhausted();
  }

 private:
  static uintptr_t here() { return reinterpret_cast<uintptr_t>(__builtin_frame_address(0)); }

  uintptr_t start_;
  size_t bytes_;
};

}  // namespace tuff::spirv
