#include "runtime/tallies.h"

#include <algorithm>
#include <atomic>
#include <cstring>

namespace tuff {
namespace {

// Past these, clearing and searching the counts could take longer than the locked additions that they save.
constexpr uint64_t kMaxBytes = 1 << 20;
constexpr uint64_t kMaxBytesPerInvocation = 2;

const BufferRecord& recordOf(const TalliedBuffer& buffer, const ShaderCall& call) {
  return *reinterpret_cast<const BufferRecord*>(call.bindings->tables[buffer.table] + buffer.offset);
}

}  // namespace

void Tallies::begin(const ShaderInfo& info, uint64_t invocations, ShaderCall& call) {
  for (size_t i = 0; i < info.tallies.size(); ++i) {
    const uint32_t size = recordOf(info.tallies[i], call).size;
    if (size == 0 || size > std::min(kMaxBytes, invocations * kMaxBytesPerInvocation)) continue;
    call.tallies[i] = {counts_[i].reserve(size), size};
    std::memset(call.tallies[i].address, 0, size);
  }
}

void Tallies::end(const ShaderInfo& info, const ShaderCall& call) {
  for (size_t i = 0; i < info.tallies.size(); ++i) {
    const auto* counts = reinterpret_cast<const uint32_t*>(call.tallies[i].address);
    auto* sums = reinterpret_cast<uint32_t*>(recordOf(info.tallies[i], call).address);
    for (size_t word = 0; word < call.tallies[i].size / sizeof(uint32_t); ++word) {
      if (counts[word] != 0) std::atomic_ref(sums[word]).fetch_add(counts[word], std::memory_order_relaxed);
    }
  }
}

}  // namespace tuff
