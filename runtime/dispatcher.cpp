#include "runtime/dispatcher.h"

#include <algorithm>

#include "base/arithmetic.h"

namespace tuff {
namespace {

// A worker's share is cut into pieces, for the others to take when they run out. More pieces balance better, and each
// costs a call.
constexpr uint64_t kFewestPieces = 8;
constexpr uint64_t kMostPieces = 64;
constexpr uint64_t kInvocationsPerPiece = 8192;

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
  const uint64_t pieceSize =
      divideRoundingUp(shareSize, std::clamp(shareInvocations / kInvocationsPerPiece, kFewestPieces, kMostPieces));

  workers_.share(static_cast<uint32_t>(divideRoundingUp(total, pieceSize)), [&](Claims& claims) {
    std::optional<uint32_t> piece = claims.next();
    if (!piece) return;
    ShaderCall call{.bindings = &bindings, .workgroupCount = count};
    tallies_.begin(claims.worker(), info, shareInvocations, call);
    for (; piece; piece = claims.next())
      runRange(shader, call, scratch_[claims.worker()], base, *piece * pieceSize,
               std::min((*piece + 1) * pieceSize, total));
  });
  tallies_.end(info, bindings);
}

}  // namespace tuff
