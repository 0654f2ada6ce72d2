#pragma once

#include <cstdint>

namespace tuff {

// Knows which device addresses can be read. Any thread may ask at any time.
class AddressMap {
 public:
  // Whether the bytes lie inside one buffer.
  virtual bool contains(uint64_t address, uint32_t bytes) const = 0;

 protected:
  ~AddressMap() = default;
};

}  // namespace tuff
