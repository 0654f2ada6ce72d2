#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "icd/core/allocator.h"

namespace tuff::icd {

// An object's index among the Children of its pool.
struct Child {
  size_t placeInPool = 0;
};

// The objects that a pool has handed out, which go when it does.
template <class T>
class Children {
 public:
  // Fills `handles` with what make(index) gives. If one fails, none is left and every handle is null.
  template <class Handle, class Make>
  bool add(std::span<Handle> handles, Make make) {
    const size_t before = objects_.size();
    const auto undo = [&] {
      objects_.resize(before);
      std::ranges::fill(handles, Handle{});
    };
    try {
      for (size_t i = 0; i < handles.size(); ++i) {
        Owned<T> object = make(i);
        if (!object) {
          undo();
          return false;
        }
        object->placeInPool = objects_.size();
        handles[i] = object->handle();
        objects_.push_back(std::move(object));
      }
    } catch (...) {
      undo();
      throw;
    }
    return true;
  }

  // Null handles are skipped.
  template <class Handle>
  void remove(std::span<const Handle> handles) {
    for (const Handle handle : handles) {
      if (handle == VK_NULL_HANDLE) continue;
      const size_t place = T::from(handle)->placeInPool;
      objects_.back()->placeInPool = place;
      std::swap(objects_[place], objects_.back());
      objects_.pop_back();
    }
  }

  void clear() { objects_.clear(); }
  std::span<const Owned<T>> all() const { return objects_; }

 private:
  std::vector<Owned<T>> objects_;
};

}  // namespace tuff::icd
