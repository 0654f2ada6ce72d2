#include "icd/report/resource_map.h"

#include <algorithm>
#include <map>
#include <mutex>
#include <shared_mutex>

namespace tuff::icd {

struct ResourceMap::Table {
  std::shared_mutex mutex;
  std::multimap<uintptr_t, Found> byStart;
  uint64_t largest = 0;  // Bounds the search for a resource that starts earlier.
};

ResourceMap::ResourceMap() : table_(std::make_unique<Table>()) {}
ResourceMap::~ResourceMap() = default;

ResourceMap::Entry ResourceMap::add(const Object& resource, const void* start, uint64_t bytes) {
  const auto address = reinterpret_cast<uintptr_t>(start);
  const std::lock_guard lock(table_->mutex);
  table_->byStart.emplace(address, Found{&resource, address, bytes});
  table_->largest = std::max(table_->largest, bytes);
  return {&resource, Remove{this, address}};
}

void ResourceMap::Remove::operator()(const Object* resource) const {
  Table& table = *map->table_;
  const std::lock_guard lock(table.mutex);
  const auto [first, last] = table.byStart.equal_range(start);
  table.byStart.erase(std::find_if(first, last, [=](const auto& entry) { return entry.second.resource == resource; }));
}

ResourceMap::Found ResourceMap::holding(uintptr_t address, uint64_t bytes) const {
  const std::shared_lock lock(table_->mutex);
  for (auto entry = table_->byStart.upper_bound(address); entry != table_->byStart.begin();) {
    const Found& found = (--entry)->second;
    const uint64_t offset = address - found.start;
    if (offset > table_->largest) break;
    if (offset + bytes <= found.bytes) return found;
  }
  return {};
}

ResourceMap::Found ResourceMap::before(uintptr_t address) const {
  const std::shared_lock lock(table_->mutex);
  const auto after = table_->byStart.upper_bound(address);
  return after == table_->byStart.begin() ? Found{} : std::prev(after)->second;
}

}  // namespace tuff::icd
