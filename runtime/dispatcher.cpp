#include "runtime/dispatcher.h"

#include <algorithm>
#include <numeric>

#include "base/arithmetic.h"
#include "base/garbage.h"
#include "shader_jit/chaos.h"

namespace tuff {
namespace {

// A worker's share is cut into pieces, for the others to take when they run out. More pieces balance better, and each
// costs a call.
constexpr uint64_t kFewestPieces = 8;
constexpr uint64_t kMostPieces = 64;
constexpr uint64_t kInvocationsPerPiece = 8192;

// Under chaos the pieces are small and shuffled, whatever the number of threads. Up to this many workgroups, each is a
// piece of its own.
constexpr uint64_t kMostShuffledPieces = 64;

// So few keep to one thread under chaos. Then even a race between their stores has one outcome.
constexpr uint64_t kMostInvocationsOnOneThread = 1 << 14;

std::vector<uint32_t> shuffledOrder(uint32_t count, uint64_t seed) {
  std::vector<uint32_t> order(count);
  std::iota(order.begin(), order.end(), 0);
  for (uint32_t i = 1; i < count; ++i) std::swap(order[i], order[scramble(seed, i) % (i + 1)]);
  return order;
}

// Runs the workgroups from `begin` to `end`, counted with x fastest.
void runRange(const Shader& shader, ShaderCall& call, AlignedBuffer& scratch, std::array<uint32_t, 3> base,
              uint64_t begin, uint64_t end) {
  const auto [width, height, depth] = call.workgroupCount;
  for (; begin < end; begin += call.batchCount) {
    const auto x = static_cast<uint32_t>(begin % width);
    const uint64_t row = begin / width;
    call.firstWorkgroup = {base[0] + x, base[1] + static_cast<uint32_t>(row % height),
                           base[2] + static_cast<uint32_t>(row / height)};
    call.batchCount = static_cast<uint32_t>(std::min<uint64_t>(width - x, end - begin));
    shader.run(call, scratch);
  }
}

}  // namespace

void Dispatcher::dispatch(const Shader& shader, const ShaderBindings& bindings, std::array<uint32_t, 3> base,
                          std::array<uint32_t, 3> count) {
  const uint64_t total = uint64_t{count[0]} * count[1] * count[2];
  if (total == 0) return;
  shader.expect(total);
  // Only machine code has tallies, and it may arrive while the dispatch runs.
  const ShaderInfo& info = shader.code() != nullptr ? shader.code()->binary.info : shader.info();
  const uint64_t shareSize = divideRoundingUp(total, workers_.count());
  const uint64_t shareInvocations = shareSize * shader.info().workgroupInvocations();
  const Chaos* chaos = bindings.chaos;
  const uint64_t pieceSize = chaos != nullptr
                                 ? divideRoundingUp(total, kMostShuffledPieces)
                                 : divideRoundingUp(shareSize, std::clamp(shareInvocations / kInvocationsPerPiece,
                                                                          kFewestPieces, kMostPieces));
  const auto pieces = static_cast<uint32_t>(divideRoundingUp(total, pieceSize));
  const std::vector<uint32_t> order = chaos != nullptr ? shuffledOrder(pieces, chaos->seed()) : std::vector<uint32_t>();
  const bool onOneThread =
      chaos != nullptr && (info.seesOrder || total * info.workgroupInvocations() <= kMostInvocationsOnOneThread);
  const uint32_t piecesPerItem = onOneThread ? pieces : 1;
  workers_.share(pieces / piecesPerItem, [&](Claims& claims) {
    std::optional<uint32_t> item = claims.next();
    if (!item) return;
    ShaderCall call{.bindings = &bindings, .workgroupCount = count};
    tallies_.begin(claims.worker(), info, shareInvocations, call);
    for (; item; item = claims.next()) {
      for (uint32_t turn = *item; turn < *item + piecesPerItem; ++turn) {
        const uint64_t first = (order.empty() ? turn : order[turn]) * pieceSize;
        runRange(shader, call, scratch_[claims.worker()], base, first, std::min(first + pieceSize, total));
      }
    }
  });
  tallies_.end(info, bindings);
}

}  // namespace tuff
