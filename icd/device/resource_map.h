#pragma once

#include <cstdint>
#include <memory>

#include "base/address_map.h"

namespace tuff::icd {

class Object;

// Finds the buffer or image at an address. Any thread may use it.
class ResourceMap final : public AddressMap {
  struct Table;
  struct Remove {
    ResourceMap* map;
    uintptr_t start;
    void operator()(const Object* resource) const;
  };

 public:
  // Keeps its resource in the map.
  using Entry = std::unique_ptr<const Object, Remove>;

  struct Found {
    const Object* resource = nullptr;
    uintptr_t start = 0;
    uint64_t bytes = 0;
  };

  ResourceMap();
  ~ResourceMap();

  Entry add(const Object& resource, const void* start, uint64_t bytes);

  // One that holds all those bytes. Of several that alias, the one that starts last.
  Found holding(uintptr_t address, uint64_t bytes) const;

  bool contains(uint64_t address, uint32_t bytes) const override;

  // How far the resources that hold the address reach from it. Zero where there is none.
  uint64_t bytesFrom(uintptr_t address) const;

  // The one that starts last, at or before the address.
  Found before(uintptr_t address) const;

 private:
  std::unique_ptr<Table> table_;
};

}  // namespace tuff::icd
