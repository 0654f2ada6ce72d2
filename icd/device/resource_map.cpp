#include "icd/device/resource_map.h"

#include <algorithm>
#include <atomic>
#include <map>
#include <mutex>
#include <shared_mutex>

namespace tuff::icd {

namespace {

// Of resources from any map, so that a thread can tell that what it last found is still there.
std::atomic<uint64_t> removals;

}  // namespace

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
  ++removals;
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

bool ResourceMap::contains(uint64_t address, uint32_t bytes) const {
  // A shader asks for each lane, and nearly always about the buffer that it asked about before.
  thread_local Found last;
  thread_local uint64_t removalsThen;
  const uint64_t removalsNow = removals;
  const uint64_t offset = address - last.start;
  if (removalsThen == removalsNow && offset < last.bytes && bytes <= last.bytes - offset) return true;
  last = holding(address, bytes);
  removalsThen = removalsNow;
  return last.resource != nullptr;
}

uint64_t ResourceMap::bytesFrom(uintptr_t address) const {
  const std::shared_lock lock(table_->mutex);
  uint64_t bytes = 0;
  for (auto entry = table_->byStart.upper_bound(address); entry != table_->byStart.begin();) {
    const Found& found = (--entry)->second;
    const uint64_t offset = address - found.start;
    if (offset > table_->largest) break;
    if (offset < found.bytes) bytes = std::max(bytes, found.bytes - offset);
  }
  return bytes;
}

ResourceMap::Found ResourceMap::before(uintptr_t address) const {
  const std::shared_lock lock(table_->mutex);
  const auto after = table_->byStart.upper_bound(address);
  return after == table_->byStart.begin() ? Found{} : std::prev(after)->second;
}

}  // namespace tuff::icd
