#include "icd/device/heap_samplers.h"

#include <new>

#include "base/error.h"
#include "icd/core/chain.h"
#include "icd/instance/limits.h"
#include "runtime/texture/sampler.h"

namespace tuff::icd {
namespace {

static_assert(std::is_trivially_copyable_v<tuff::Sampler> && sizeof(tuff::Sampler) <= sizeof(SamplerBytes) &&
              alignof(tuff::Sampler) <= kSamplerAlignment);

// Apart from its caller, so that the zeros that are there already stay in the padding.
[[gnu::noinline]] void constructSampler(void* place, const VkSamplerCreateInfo& info) {
  new (place) tuff::Sampler(info);
}

// So many pages that two of a program's samplers hardly ever want the same one.
uintptr_t addressFor(const SamplerBytes& state) {
  constexpr uintptr_t kStart = uintptr_t{0x38} << 40;
  constexpr uint64_t kPages = (uint64_t{1} << 44) / kPageBytes;
  return kStart + stableHash(state) % kPages * kPageBytes;
}

}  // namespace

SamplerBytes samplerBytesOf(const VkSamplerCreateInfo& info) {
  alignas(kSamplerAlignment) SamplerBytes bytes{};
  constructSampler(bytes.data(), info);
  return bytes;
}

std::shared_ptr<const ReplayableCopy> replayableSampler(const SamplerBytes& state, uintptr_t captured) {
  static std::mutex mutex;
  static std::map<SamplerBytes, std::weak_ptr<const ReplayableCopy>> copies;

  const std::lock_guard lock(mutex);
  std::shared_ptr<const ReplayableCopy> copy = copies[state].lock();
  if (copy == nullptr) {
    std::erase_if(copies, [](const auto& entry) { return entry.second.expired(); });
    copy = std::make_shared<const ReplayableCopy>(state, captured != 0 ? captured : addressFor(state));
    copies[state] = copy;
  }
  if (captured != 0) copy->requireAt(captured, "a sampler");
  return copy;
}

HeapSamplers::HeapSamplers(const VkDeviceCreateInfo& info)
    : isReplayable_(chainedOr(info.pNext, &VkPhysicalDeviceDescriptorHeapFeaturesEXT::descriptorHeapCaptureReplay,
                              VK_FALSE) != VK_FALSE) {}

const tuff::Sampler* HeapSamplers::intern(const VkSamplerCreateInfo& info) {
  const State wanted{samplerBytesOf(info)};
  const std::lock_guard lock(mutex_);
  auto& [state, copy] = *states_.try_emplace(wanted).first;
  if (isReplayable_ && copy == nullptr) copy = replayableSampler(state);
  return static_cast<const tuff::Sampler*>(isReplayable_ ? copy->data() : state.data());
}

uint32_t HeapSamplers::takeBorderColorIndex() {
  const std::lock_guard lock(mutex_);
  if (borderColorIndices_.size() >= kMaxDescriptors)
    fail(VK_ERROR_TOO_MANY_OBJECTS, "all ", kMaxDescriptors, " custom border colours are registered");
  uint32_t index = borderColorIndices_.empty() ? 0 : *borderColorIndices_.rbegin();
  while (!borderColorIndices_.insert(index).second) index = (index + 1) % kMaxDescriptors;
  return index;
}

void HeapSamplers::takeBorderColorIndex(uint32_t index) {
  const std::lock_guard lock(mutex_);
  if (index >= kMaxDescriptors || !borderColorIndices_.insert(index).second)
    fail(VK_ERROR_INVALID_OPAQUE_CAPTURE_ADDRESS, "the custom border colour index ", index, " is not free");
}

void HeapSamplers::releaseBorderColorIndex(uint32_t index) {
  const std::lock_guard lock(mutex_);
  borderColorIndices_.erase(index);
}

}  // namespace tuff::icd
