#include "runtime/tallies.h"

#include <algorithm>
#include <atomic>
#include <cstring>
#include <utility>

#include "base/arithmetic.h"

namespace tuff {
namespace {

// Past these, clearing and searching the counts could take longer than the locked additions that they save.
constexpr uint64_t kMaxBytes = 1 << 20;
constexpr uint64_t kMaxBytesPerInvocation = 2;

constexpr uint32_t kWordsPerTask = 1024;

const BufferRecord& recordOf(const TalliedBuffer& buffer, const ShaderBindings& bindings) {
  return *reinterpret_cast<const BufferRecord*>(bindings.tables[buffer.table] + buffer.offset);
}

// Another queue may be adding to the buffer too, so each word takes one locked addition.
void addUp(std::span<const uint32_t* const> parts, uint32_t* totals, uint32_t first, uint32_t count) {
  std::array<uint32_t, kWordsPerTask> sums{};
  for (const uint32_t* part : parts) {
    for (size_t i = 0; i < count; ++i) sums[i] += part[first + i];
  }
  for (size_t i = 0; i < count; ++i) {
    if (sums[i] != 0) std::atomic_ref(totals[first + i]).fetch_add(sums[i], std::memory_order_relaxed);
  }
}

}  // namespace

void Tallies::begin(uint32_t worker, const ShaderInfo& info, uint64_t invocations, ShaderCall& call) {
  for (size_t i = 0; i < info.tallies.size(); ++i) {
    const uint32_t size = recordOf(info.tallies[i], *call.bindings).size;
    if (size == 0 || size > std::min(kMaxBytes, invocations * kMaxBytesPerInvocation)) continue;
    Counts& counts = counts_[worker][i];
    call.tallies[i] = {counts.memory.reserve(size), size};
    counts.words = static_cast<uint32_t*>(std::memset(call.tallies[i].address, 0, size));
  }
}

void Tallies::end(const ShaderInfo& info, const ShaderBindings& bindings) {
  for (size_t i = 0; i < info.tallies.size(); ++i) {
    std::vector<const uint32_t*> parts;
    for (auto& ofWorker : counts_) {
      if (const uint32_t* words = std::exchange(ofWorker[i].words, nullptr)) parts.push_back(words);
    }
    const BufferRecord& buffer = recordOf(info.tallies[i], bindings);
    const uint32_t words = parts.empty() ? 0 : buffer.size / sizeof(uint32_t);
    workers_.forEach(divideRoundingUp(words, kWordsPerTask), [&](uint32_t task, uint32_t) {
      const uint32_t first = task * kWordsPerTask;
      addUp(parts, reinterpret_cast<uint32_t*>(buffer.address), first, std::min(words - first, kWordsPerTask));
    });
  }
}

}  // namespace tuff
