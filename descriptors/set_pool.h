#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>

#include "descriptors/set_view.h"

namespace tuff {

// A budget of sets and of records. Each set is a heap block of its own, so a pool cannot fragment, and a large one
// costs nothing until it is used. Records all have one size, so the budget does not tell their types apart.
class SetPool {
  struct Refund {
    SetPool* pool;
    size_t bytes;
    void operator()(std::byte* memory) const;
  };

 public:
  // Gives its share back when it is destroyed, which must be before the pool is.
  struct Set {
    std::shared_ptr<const SetLayout> layout;
    std::unique_ptr<std::byte, Refund> memory;
    SetView view;
  };

  SetPool(uint32_t maxSets, std::span<const VkDescriptorPoolSize> sizes, uint32_t maxInlineBlocks);
  SetPool(const SetPool&) = delete;
  SetPool& operator=(const SetPool&) = delete;

  // Empty when the pool is used up.
  std::optional<Set> allocate(std::shared_ptr<const SetLayout> layout, uint32_t variableCount);

 private:
  uint32_t setsLeft_;
  size_t bytesLeft_;
};

}  // namespace tuff
