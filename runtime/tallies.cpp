#include "runtime/tallies.h"

#include <algorithm>
#include <atomic>
#include <cstring>
#include <utility>

#include "base/arithmetic.h"
#include "base/format.h"
#include "base/residency.h"

namespace tuff {
namespace {

// Past these, clearing and searching the counts could take longer than the locked additions that they save.
constexpr uint64_t kMaxBytes = 1 << 20;
constexpr uint64_t kMaxBytesPerInvocation = 2;

constexpr uint32_t kWordsPerTask = 1024;

// In a heap, an offset past the end gives the last record, as it does in the shader.
uint32_t offsetOf(const RecordPlace& place, const ShaderBindings& bindings) {
  if (place.table < kFirstHeapTable) return place.offset;
  uint32_t index = 0;
  std::memcpy(&index, &bindings.pushConstants[place.indexOffset], sizeof index);
  const uint64_t bytes = bindings.tables[endOfTable(place.table)] - bindings.tables[place.table];
  const uint32_t offset = place.offset + index * place.indexStride;
  return std::min<uint64_t>(offset, std::min<uint64_t>(bytes, kMaxTableBytes) - kRecordBytes);
}

template <class Record = BufferRecord>
Record recordOf(const RecordPlace& place, const ShaderBindings& bindings) {
  Record record;
  std::memcpy(&record, bindings.tables[place.table] + offsetOf(place, bindings), sizeof record);
  return record;
}

// At least the bytes of a view's first level, which is all that a storage image or a texel buffer has.
uint64_t reachOf(const Texture& texture) {
  const TextureLevel& level = texture.levels[0];
  return level.offset +
         std::max({uint64_t{level.width} * texture.texelBytes, uint64_t{level.height} * level.rowPitch,
                   uint64_t{level.depth} * level.slicePitch, uint64_t{texture.sampleCount} * level.samplePitch});
}

bool isReachedOtherwise(const BufferRecord& counter, const TallyInfo& info, const ShaderBindings& bindings) {
  const auto overlaps = [&](const std::byte* start, uint64_t bytes) {
    return start < counter.address + counter.size && counter.address < start + bytes;
  };
  const auto bufferOverlaps = [&](const RecordPlace& place) {
    const auto texels = recordOf<TexelBufferRecord>(place, bindings);
    if (texels.isTexelBuffer()) return overlaps(texels.address(), uint64_t{texels.texels} * texels.format().bytes);
    const BufferRecord buffer = recordOf(place, bindings);
    return overlaps(buffer.address, buffer.range());
  };
  const auto textureOverlaps = [&](const RecordPlace& place) {
    const Texture& texture = recordOf<ImageRecord>(place, bindings).texture();
    return overlaps(texture.data, reachOf(texture));
  };
  return std::ranges::any_of(info.otherBuffers, bufferOverlaps) ||
         std::ranges::any_of(info.otherTextures, textureOverlaps);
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
  for (size_t i = 0; i < info.tallies.counters.size(); ++i) {
    const BufferRecord counter = recordOf(info.tallies.counters[i], *call.bindings);
    const uint32_t size = counter.size;
    if (size == 0 || size > std::min(kMaxBytes, invocations * kMaxBytesPerInvocation)) continue;
    if (isReachedOtherwise(counter, info.tallies, *call.bindings)) continue;
    if (Residency::at(counter.address) != nullptr) continue;
    Counts& counts = counts_[worker][i];
    call.tallies[i] = {counts.memory.reserve(size), size};
    counts.words = static_cast<uint32_t*>(std::memset(call.tallies[i].address, 0, size));
  }
}

void Tallies::end(const ShaderInfo& info, const ShaderBindings& bindings) {
  for (size_t i = 0; i < info.tallies.counters.size(); ++i) {
    std::vector<const uint32_t*> parts;
    for (auto& ofWorker : counts_) {
      if (const uint32_t* words = std::exchange(ofWorker[i].words, nullptr)) parts.push_back(words);
    }
    const BufferRecord buffer = recordOf(info.tallies.counters[i], bindings);
    const uint32_t words = parts.empty() ? 0 : buffer.size / sizeof(uint32_t);
    workers_.forEach(divideRoundingUp(words, kWordsPerTask), [&](uint32_t task, uint32_t) {
      const uint32_t first = task * kWordsPerTask;
      addUp(parts, reinterpret_cast<uint32_t*>(buffer.address), first, std::min(words - first, kWordsPerTask));
    });
  }
}

}  // namespace tuff
