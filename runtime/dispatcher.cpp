#include "runtime/dispatcher.h"

#include <algorithm>
#include <atomic>

#include "base/arithmetic.h"

namespace tuff {
namespace {

// Each worker's share of a dispatch is cut into about this many pieces, for the others to take when they run out.
constexpr uint64_t kPiecesPerShare = 8;

// The workgroups that one worker starts on. It gets the same ones in each dispatch of a size, so their data is likely
// to be in its cache still.
struct alignas(64) Share {
  std::atomic<uint64_t> next;
  uint64_t end;
};

// Runs the workgroups from `begin` to `end`, counted with x fastest.
void runRange(const Shader& shader, ShaderCall& call, std::array<uint32_t, 3> base, uint64_t begin, uint64_t end) {
  const auto [width, height, depth] = call.workgroupCount;
  for (; begin < end; begin += call.batchCount) {
    const auto x = static_cast<uint32_t>(begin % width);
    const uint64_t row = begin / width;
    call.firstWorkgroup = {base[0] + x, base[1] + static_cast<uint32_t>(row % height),
                           base[2] + static_cast<uint32_t>(row / height)};
    call.batchCount = static_cast<uint32_t>(std::min<uint64_t>(width - x, end - begin));
    shader.run(call);
  }
}

}  // namespace

void Dispatcher::dispatch(const Shader& shader, const ShaderBindings& bindings, std::array<uint32_t, 3> base,
                          std::array<uint32_t, 3> count) {
  const uint64_t total = uint64_t{count[0]} * count[1] * count[2];
  if (total == 0) return;
  const auto shareCount = static_cast<uint32_t>(std::min<uint64_t>(total, workers_.count()));
  const uint64_t shareSize = divideRoundingUp(total, shareCount);
  const uint64_t pieceSize = divideRoundingUp(shareSize, kPiecesPerShare);
  std::vector<Share> shares(shareCount);
  for (uint32_t i = 0; i < shareCount; ++i) {
    shares[i].next = i * shareSize;
    shares[i].end = std::min(total, (i + 1) * shareSize);
  }

  workers_.forEach(shareCount, [&](uint32_t, uint32_t worker) {
    ShaderCall call{.bindings = &bindings,
                    .scratch = memory_[worker].scratch.reserve(shader.scratchBytes()),
                    .workgroupCount = count};
    memory_[worker].tallies.begin(shader.info(), shareSize * shader.info().workgroupInvocations(), call);
    for (uint32_t i = 0; i < shareCount; ++i) {
      Share& share = shares[(worker + i) % shareCount];
      for (uint64_t begin = 0; (begin = share.next.fetch_add(pieceSize, std::memory_order_relaxed)) < share.end;) {
        runRange(shader, call, base, begin, std::min(begin + pieceSize, share.end));
      }
    }
    Tallies::end(shader.info(), call);
  });
}

}  // namespace tuff
