#include "shader_jit/chaos.h"

#include <algorithm>
#include <cstring>
#include <new>

#include "base/lanes.h"
#include "shader_jit/runtime_symbols.h"

namespace tuff {

void Chaos::addStrayWrites(uint32_t componentBytes, const StoreRequest& request) noexcept try {
  const std::lock_guard lock(mutex_);
  forEachLane(request.lanes, [&](uint32_t lane) {
    for (uint32_t i = 0; i < request.componentCount; ++i) {
      uint64_t& bits = strayWrites_[{request.addresses[lane] + i * componentBytes, componentBytes}];
      bits = std::max(bits, request.components[i][lane]);
    }
  });
} catch (const std::bad_alloc&) {
  return;
}

void Chaos::landStrayWrites() {
  for (const auto& [place, bits] : strayWrites_) std::memcpy(reinterpret_cast<void*>(place.first), &bits, place.second);
  strayWrites_.clear();
}

}  // namespace tuff
