#include "shader_jit/sparse_writes.h"

#include <cstring>

#include "base/lanes.h"
#include "base/residency.h"
#include "descriptors/texture.h"

namespace tuff {
namespace {

static_assert(sizeof(StoreRequest) <= kTextureArgumentCount * sizeof(Slot), "it must fit the workspace");

// Judges the addresses of one batch, which nearly always lie in one resource.
class WriteFilter {
 public:
  bool admits(uint64_t number) {
    const auto* address = reinterpret_cast<const std::byte*>(number);
    if (last_ == nullptr || !last_->contains(address)) {
      last_ = Residency::at(address);
      if (last_ == nullptr) return true;
      last_->noteWrite();
    }
    return last_->isBound(address);
  }

 private:
  Residency* last_ = nullptr;
};

}  // namespace

void findBound(const ShaderCall&, uint64_t, AddressRequest& request) {
  WriteFilter filter;
  forEachLane(request.lanes, [&](uint32_t lane) {
    if (!filter.admits(request.addresses[lane])) request.lanes &= ~(1U << lane);
  });
}

// A vector may reach from one block into the next, but a component cannot.
void storeWhereBound(const ShaderCall&, uint64_t componentBytes, StoreRequest& request) {
  WriteFilter filter;
  const uint64_t toLast = (request.componentCount - 1) * componentBytes;
  bool isAllBound = true;
  forEachLane(request.lanes, [&](uint32_t lane) {
    const uint64_t first = request.addresses[lane];
    isAllBound &= filter.admits(first) && (toLast == 0 || filter.admits(first + toLast));
  });
  if (isAllBound) request.lanes = 0;

  forEachLane(request.lanes, [&](uint32_t lane) {
    for (uint32_t i = 0; i < request.componentCount; ++i) {
      const uint64_t address = request.addresses[lane] + i * componentBytes;
      if (filter.admits(address))
        std::memcpy(reinterpret_cast<void*>(address), &request.components[i][lane], componentBytes);
    }
  });
}

}  // namespace tuff
