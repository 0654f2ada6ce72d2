#include "runtime/rays/ray_dispatcher.h"

#include <algorithm>

#include "base/arithmetic.h"
#include "runtime/one_thread.h"
#include "runtime/rays/shader_groups.h"
#include "runtime/rays/tracer.h"

namespace tuff {
namespace {

// Rays differ much in cost, so a worker's share has many pieces.
constexpr uint64_t kPiecesPerWorker = 256;

// The launch, cut into batches that are as nearly square as it allows. Neighbouring rays then take the same path.
class Batches {
 public:
  explicit Batches(const std::array<uint32_t, 3>& size)
      : size_(size),
        widthBits_(size[1] == 1   ? 4
                   : size[0] == 1 ? 0
                                  : 2),
        columns_(divideRoundingUp(uint64_t{size[0]}, uint64_t{1} << widthBits_)),
        rows_(divideRoundingUp(uint64_t{size[1]}, uint64_t{kLanes} >> widthBits_)) {}

  // Zero for a launch too large to count, which only a wild indirect argument gives.
  uint64_t count() const {
    uint64_t batches = 0;
    return __builtin_mul_overflow(columns_ * rows_, size_[2], &batches) || batches > INT64_MAX ? 0 : batches;
  }

  // Sets a batch's launch IDs, and gives the lanes that lie inside the launch.
  LaneBits place(uint64_t batch, std::array<Slot, 3>& ids) const {
    const auto left = static_cast<uint32_t>(batch % columns_ << widthBits_);
    const auto top = static_cast<uint32_t>(batch / columns_ % rows_ * (kLanes >> widthBits_));
    ids[2].lanes.fill(static_cast<uint32_t>(batch / columns_ / rows_));
    uint32_t inside = 0;
    for (uint32_t lane = 0; lane < kLanes; ++lane) {
      ids[0].lanes[lane] = left + lane % (1U << widthBits_);
      ids[1].lanes[lane] = top + (lane >> widthBits_);
      inside |= uint32_t{ids[0].lanes[lane] < size_[0] && ids[1].lanes[lane] < size_[1]} << lane;
    }
    return inside;
  }

 private:
  std::array<uint32_t, 3> size_;
  uint32_t widthBits_;
  uint64_t columns_;
  uint64_t rows_;
};

bool seesOrder(const ShaderGroup& group) {
  return std::ranges::any_of(std::array{group.general, group.closestHit, group.anyHit, group.intersection},
                             [](const Shader* shader) { return shader != nullptr && shader->info().seesOrder; });
}

}  // namespace

RayDispatcher::RayDispatcher(Workers& workers) : workers_(workers), tracers_(workers.count()) {}

RayDispatcher::~RayDispatcher() = default;

void RayDispatcher::launch(const RayLaunch& launch) {
  const Batches batches(launch.size);
  const uint64_t total = batches.count();
  if (total == 0) return;
  const uint64_t pieceSize = divideRoundingUp(total, kPiecesPerWorker * workers_.count());
  const bool onOneThread = launch.bindings->chaos != nullptr && std::ranges::any_of(launch.groups->all(), seesOrder);
  forEachItem(workers_, onOneThread, static_cast<uint32_t>(divideRoundingUp(total, pieceSize)),
              [&](uint32_t piece, uint32_t worker) {
                std::unique_ptr<Tracer>& tracer = tracers_[worker];
                if (tracer == nullptr) tracer = std::make_unique<Tracer>();
                RayInputs inputs;
                for (uint64_t batch = piece * pieceSize; batch < std::min((piece + 1) * pieceSize, total); ++batch) {
                  tracer->generate(launch, inputs, batches.place(batch, inputs.launchId));
                }
              });
}

}  // namespace tuff
