#include "icd/core/allocator.h"

namespace tuff::icd {

Allocator Allocator::overriddenBy(const VkAllocationCallbacks* callbacks) const {
  Allocator result = *this;
  if (callbacks != nullptr) result.callbacks_ = *callbacks;
  return result;
}

void* Allocator::allocate(size_t bytes, VkSystemAllocationScope scope) const {
  static_assert(kAlignment <= __STDCPP_DEFAULT_NEW_ALIGNMENT__);
  if (callbacks_.pfnAllocation == nullptr) return operator new(bytes);
  void* memory = callbacks_.pfnAllocation(callbacks_.pUserData, bytes, kAlignment, scope);
  if (memory == nullptr) throw std::bad_alloc();
  return memory;
}

void Allocator::free(void* memory) const {
  if (callbacks_.pfnFree == nullptr) {
    operator delete(memory);
  } else {
    callbacks_.pfnFree(callbacks_.pUserData, memory);
  }
}

}  // namespace tuff::icd
