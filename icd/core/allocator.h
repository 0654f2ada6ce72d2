#pragma once

#include <cstddef>
#include <memory>
#include <new>
#include <utility>

#include "base/vulkan.h"

namespace tuff::icd {

// The application's allocation callbacks, or the heap where it gave none.
class Allocator {
 public:
  Allocator() = default;

  // An object's own callbacks, where it has some, replace those of its parent.
  Allocator overriddenBy(const VkAllocationCallbacks* callbacks) const;

  // Aligned for any object of the driver. Throws std::bad_alloc.
  void* allocate(size_t bytes, VkSystemAllocationScope scope = VK_SYSTEM_ALLOCATION_SCOPE_OBJECT) const;
  void free(void* memory) const;

  template <class T, class... Arguments>
  T* make(VkSystemAllocationScope scope, Arguments&&... arguments) const {
    static_assert(alignof(T) <= kAlignment);
    void* memory = allocate(sizeof(T), scope);
    try {
      return new (memory) T(std::forward<Arguments>(arguments)...);
    } catch (...) {
      free(memory);
      throw;
    }
  }

  // Takes null too. The allocator may be a member of the object.
  template <class T>
  void destroy(T* object) const {
    if (object == nullptr) return;
    const Allocator survivor = *this;
    object->~T();
    survivor.free(object);
  }

 private:
  static constexpr size_t kAlignment = 16;

  VkAllocationCallbacks callbacks_{};
};

struct Destroy {
  const Allocator* allocator = nullptr;
  void operator()(auto* object) const { allocator->destroy(object); }
};

template <class T>
using Owned = std::unique_ptr<T, Destroy>;

// The allocator must outlive the object.
template <class T, class... Arguments>
Owned<T> makeOwned(const Allocator& allocator, Arguments&&... arguments) {
  return {allocator.make<T>(VK_SYSTEM_ALLOCATION_SCOPE_OBJECT, std::forward<Arguments>(arguments)...), {&allocator}};
}

}  // namespace tuff::icd
