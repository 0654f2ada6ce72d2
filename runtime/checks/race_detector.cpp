#include "runtime/checks/race_detector.h"

#include <algorithm>
#include <bit>
#include <cstring>

#include "base/address_map.h"
#include "base/arithmetic.h"
#include "shader_jit/ray_call.h"

namespace tuff {
namespace {

bool haveOneKind(uint64_t a, uint64_t b) { return ((a ^ b) & cell::kKind) == 0; }

// Of two reads or atomics.
bool conflict(uint64_t a, uint64_t b) { return ((a ^ b) & cell::kKind) == cell::kKind && cell::overlap(a, b); }

// A stage may run again for what it has run for, and the stages of one ray run in order.
bool mayRepeat(const ShaderInfo& shader) {
  return shader.stage != VK_SHADER_STAGE_COMPUTE_BIT && shader.stage != VK_SHADER_STAGE_FRAGMENT_BIT;
}

uint64_t batchBit(uint32_t firstIndex) {
  static_assert(kMaxWorkgroupInvocations <= 64 * kLanes);
  return uint64_t{1} << firstIndex / kLanes;
}

// What an earlier lane of the same batch is about to store to the element, if it is the one that made the cell.
std::optional<uint32_t> pendingValue(const RaceDetector::WordAccess& access, uint64_t earlier) {
  const BatchAccess& batch = access.batch;
  const uint32_t lane = cell::invocationOf(earlier) - batch.firstIndex;
  const bool isOfThisProbe =
      cell::segmentOf(earlier) == cell::segmentOf(access.cell) && cell::siteOf(earlier) == cell::siteOf(access.cell);
  if (!isOfThisProbe || lane >= access.lane || (batch.lanes >> lane & 1) == 0) return std::nullopt;
  const uint64_t element = (access.address() - batch.addresses[lane]) / batch.elementBytes;
  return element < batch.elements ? std::optional(batch.values[element].lanes[lane]) : std::nullopt;
}

}  // namespace

InvocationName nameFromInputs(const ShaderInfo& shader, const ShaderCall& call, uint32_t batch, uint32_t lane) {
  const std::array<uint32_t, 3> slots = invocationSlots(shader.stage);
  InvocationName name{};
  for (size_t i = 0; i < name.size() && slots[i] != kNoSlot; ++i) {
    name[i] = call.inputs[size_t{batch} * call.inputStride + slots[i]].lanes[lane];
    if (shader.stage != VK_SHADER_STAGE_FRAGMENT_BIT) continue;
    // An inactive lane may hold anything.
    const float position = std::bit_cast<float>(name[i]);
    name[i] = position >= 0 && position < kMaxImageExtent ? static_cast<uint32_t>(position) : 0;
  }
  return name;
}

void describeGroup(Group& group, const CommandName& command, const ShaderInfo& shader, const ShaderCall& call,
                   uint32_t batch) {
  group.command = &command;
  group.shader = &shader;
  group.workgroup = {call.firstWorkgroup[0] + batch, call.firstWorkgroup[1], call.firstWorkgroup[2]};
  group.rayGroup = call.ray != nullptr ? call.ray->group : 0;
  group.releasedBefore.store(0, std::memory_order_relaxed);
  group.releasedAt.store(0, std::memory_order_relaxed);
}

RaceDetector::RaceDetector(History& history, WorkgroupHistory* workgroup, const CommandName& command,
                           const ShaderInfo& shader, const ShaderCall& call, ViolationBuffer& violations)
    : history_(history),
      workgroup_(workgroup),
      command_(command),
      shader_(shader),
      call_(call),
      violations_(violations),
      subgroupShift_(std::countr_zero(shader.subgroupSize)),
      clock_(workgroup != nullptr ? workgroup->clock : 0) {}

RaceDetector::~RaceDetector() {
  if (workgroup_ != nullptr) workgroup_->clock = clock_;
}

// The batches of a large subgroup of fragments take turns.
void RaceDetector::enterBatch(const ProbeRequest& request) {
  batch_ = request.batch;
  const uint32_t first = shader_.stage == VK_SHADER_STAGE_FRAGMENT_BIT ? batch_ - request.firstIndex / kLanes : batch_;
  if (first == std::exchange(firstBatch_, first)) return;
  if (clock_ > INT32_MAX) {
    clock_ = 0;
    hasSubgroupClocks_ = false;
    if (workgroup_ != nullptr) workgroup_->cells->fill(0);
  }
  passBarrier(0);
  group_ = nullptr;
  readAt_ = 0;
  acquiredAt_[kFar] = 0;
  fenceClock_ = {};
}

// What was released within the group is now ordered anyway.
void RaceDetector::passBarrier(uint32_t phase) {
  phase_ = phase;
  barrierClock_ = tick();
  acquiredAt_[kNear] = 0;
  releasedAt_ = 0;
  fencedBatches_ = 0;
}

bool RaceDetector::isInBuffer(uint64_t address) const { return call_.bindings->addresses->contains(address, 1); }

uint32_t RaceDetector::tick() {
  segment_ = 0;
  return ++clock_;
}

uint64_t RaceDetector::addSegment() {
  if (group_ == nullptr) {
    const uint32_t batches =
        shader_.stage == VK_SHADER_STAGE_FRAGMENT_BIT ? divideRoundingUp(shader_.subgroupSize, kLanes) : 1;
    InvocationName* names = shader_.hasWorkgroups() ? nullptr : history_.addNames(batches * kLanes);
    if (names == nullptr && !shader_.hasWorkgroups()) return 0;
    group_ = history_.addGroup();
    if (group_ == nullptr) return 0;
    describeGroup(*group_, command_, shader_, call_, firstBatch_);
    group_->names = names;
    const uint32_t count = names != nullptr ? std::min(batches, call_.batchCount - firstBatch_) * kLanes : 0;
    for (uint32_t i = 0; i < count; ++i)
      names[i] = nameFromInputs(shader_, call_, firstBatch_ + i / kLanes, i % kLanes);
  }
  segment_ = history_.addSegment(*group_, clock_);
  return segment_;
}

const Group& RaceDetector::localGroup() {
  describeGroup(localGroup_, command_, shader_, call_, firstBatch_);
  return localGroup_;
}

uint64_t RaceDetector::acquiredBy(const WordAccess& access, Reach reach) const {
  return access.batch.probe->has(Probe::kAcquiresByItself) ? readAt_ : acquiredAt_[reach];
}

// The atomic that passes on a fence's release comes after that fence. It counts as released too, so that whoever
// acquires may reset a counter with a plain store.
bool RaceDetector::isOrderedInGroup(const WordAccess& access, uint64_t earlier, uint32_t clock, bool isAtomic) const {
  const uint32_t own = cell::invocationOf(access.cell);
  const uint32_t other = cell::invocationOf(earlier);
  if (other == own || clock < barrierClock_) return true;
  const uint32_t subgroup = own >> subgroupShift_;
  if (hasSubgroupClocks_ && other >> subgroupShift_ == subgroup && clock < subgroupClocks_[subgroup]) return true;
  if ((releasedAt_ & acquiredBy(access, kNear)) != 0 && (isAtomic || clock < releasedBefore_)) return true;
  if (shader_.hasWorkgroups()) return false;
  return mayRepeat(shader_) ? group_->nameOf(own) == group_->nameOf(other) : shader_.fragment.interlocked;
}

bool RaceDetector::isOrderedAcrossGroups(const WordAccess& access, uint64_t earlier, bool isAtomic) const {
  const Group& other = history_.groupOf(earlier);
  if (other.shader == nullptr) return false;
  const uint64_t releasedAt = other.releasedAt;
  if (releasedAt != 0 && (isAtomic || history_.segmentOf(earlier).clock < other.releasedBefore) &&
      (releasedAt & history_.withPassedOn(acquiredBy(access, kFar))) != 0)
    return true;
  if (shader_.fragment.interlocked && other.shader->fragment.interlocked) return true;
  if (other.command != &command_) return false;
  // A later stage of a draw waits for what it takes from an earlier one, and which that is, is not known here.
  if (other.shader->stage != shader_.stage && call_.ray == nullptr) return true;
  return mayRepeat(shader_) &&
         other.nameOf(cell::invocationOf(earlier)) == group_->nameOf(cell::invocationOf(access.cell));
}

bool RaceDetector::isOrdered(const WordAccess& access, uint64_t earlier, bool isAtomic) {
  if (access.isShared()) return isOrderedInGroup(access, earlier, cell::segmentOf(earlier), isAtomic);
  std::atomic_thread_fence(std::memory_order_acquire);
  if (&history_.groupOf(earlier) != group_) return isOrderedAcrossGroups(access, earlier, isAtomic);
  return isOrderedInGroup(access, earlier, history_.segmentOf(earlier).clock, isAtomic);
}

void RaceDetector::report(CheckViolation::Kind kind, const WordAccess& access, uint64_t earlier, bool isWrite) {
  const Group& own = access.isShared() ? localGroup() : *group_;
  const CheckedAccess other = access.isShared() ? own.describe(cell::siteOf(earlier), cell::invocationOf(earlier))
                                                : history_.describe(earlier, isWrite);
  violations_.addRace(kind, own.describe(access.batch.probe->site, cell::invocationOf(access.cell)), other,
                      access.address() - access.batch.sharedMemory);
}

// Another thread may have made its cell and not yet its store. So where the hashes agree and memory does not, nothing
// is said of another group's write.
std::optional<CheckViolation::Kind> RaceDetector::kindOfStores(const WordAccess& access, uint64_t earlier) const {
  const BatchAccess& batch = access.batch;
  const uint32_t value = batch.values[access.element].lanes[access.lane];
  if (const std::optional<uint32_t> pending = pendingValue(access, earlier))
    return *pending == value ? CheckViolation::kSameValueStores : CheckViolation::kRace;

  const Group* other = access.isShared() ? group_ : &history_.groupOf(earlier);
  const bool hasSameBytes = ((earlier ^ access.cell) & cell::kBytes) == 0;
  if ((other != group_ && other->shader == nullptr) || (hasSameBytes && ((earlier ^ access.cell) & cell::kHash) != 0))
    return CheckViolation::kRace;
  if (!batch.storesValues) return CheckViolation::kSameValueStores;
  if (std::memcmp(reinterpret_cast<const void*>(access.address()), &value, batch.elementBytes) == 0)
    return CheckViolation::kSameValueStores;
  return other == group_ || !hasSameBytes ? std::optional(CheckViolation::kRace) : std::nullopt;
}

void RaceDetector::meetWrite(const WordAccess& access, uint64_t earlier) {
  const Probe& probe = *access.batch.probe;
  if (isOrdered(access, earlier, false)) return;
  if (probe.has(Probe::kIsDeviceAddress) && !call_.bindings->addresses->contains(access.address(), probe.elementBytes))
    return;
  const bool isPlainWrite = probe.has(Probe::kWrites) && !probe.has(Probe::kIsAtomic);
  const auto kind = isPlainWrite ? kindOfStores(access, earlier) : CheckViolation::kRace;
  if (kind) report(*kind, access, earlier, true);
}

void RaceDetector::meetOthersAsWrite(const WordAccess& access) {
  const uint64_t first = access.cells[cell::kFirst];
  const uint64_t second = (first & cell::kHasSecond) != 0 ? access.cells[cell::kSecond] : 0;
  for (const uint64_t other : {first, second}) {
    if (other < freshCellOf(access) || !cell::overlap(other, access.cell)) continue;
    if (!isOrdered(access, other, (other & cell::kIsAtomic) != 0)) report(CheckViolation::kRace, access, other, false);
  }
}

bool RaceDetector::isBeforeBarrier(const WordAccess& access, uint64_t earlier) const {
  return !access.isShared() && &history_.groupOf(earlier) == group_ &&
         history_.segmentOf(earlier).clock < barrierClock_;
}

// 0 within a subgroup, 1 within a group, and 2 beyond.
int RaceDetector::distanceBetween(const WordAccess& access, uint64_t a, uint64_t b) const {
  if (!access.isShared() && history_.segmentOf(a).group != history_.segmentOf(b).group) return 2;
  return cell::invocationOf(a) >> subgroupShift_ != cell::invocationOf(b) >> subgroupShift_ ? 1 : 0;
}

void RaceDetector::joinOthers(const WordAccess& access) {
  const uint64_t own = access.cell;
  const auto isReplaceable = [&](uint64_t other) {
    if (other < freshCellOf(access)) return true;
    if (isOrdered(access, other, (other & cell::kIsAtomic) != 0))
      return haveOneKind(other, own) || isBeforeBarrier(access, other);
    if (conflict(other, own)) report(CheckViolation::kRace, access, other, false);
    return false;
  };
  const uint64_t first = access.cells[cell::kFirst];
  uint64_t second = (first & cell::kHasSecond) != 0 ? access.cells[cell::kSecond] : 0;
  const bool replacesFirst = isReplaceable(first);
  const bool replacesSecond = isReplaceable(second);
  if (access.batch.probe->has(Probe::kIsNotRecorded)) return;
  if (replacesFirst) {
    access.cells[cell::kFirst] = own | (first & cell::kHasSecond);
    return;
  }
  const bool addsKind = !haveOneKind(first, own) && haveOneKind(first, second);
  if (replacesSecond || addsKind || distanceBetween(access, first, own) > distanceBetween(access, first, second)) {
    second = own;
    access.cells[cell::kSecond] = own;
  }
  const bool isFull =
      haveOneKind(first, second) && distanceBetween(access, first, second) == (access.isShared() ? 1 : 2);
  const uint64_t flagged = (first & ~cell::kIsFull) | cell::kHasSecond | (isFull ? cell::kIsFull : 0);
  if (flagged != first) access.cells[cell::kFirst] = flagged;
}

void RaceDetector::fence(const Probe& probe, const ProbeRequest& request) {
  const bool isWide = probe.has(Probe::kIsDeviceWide);
  if (probe.has(Probe::kAcquires)) acquiredAt_[kNear] |= readAt_;
  if (probe.has(Probe::kAcquires) && isWide) acquiredAt_[kFar] |= readAt_;
  const uint32_t now = tick();
  if (probe.has(Probe::kReleases)) fenceClock_[kNear] = now;
  if (probe.has(Probe::kReleases)) fencedBatches_ |= batchBit(request.firstIndex);
  if (probe.has(Probe::kReleases) && isWide) fenceClock_[kFar] = now;
  if (!probe.has(Probe::kWaitsForSubgroup)) return;
  if (!std::exchange(hasSubgroupClocks_, true)) subgroupClocks_.fill(0);
  for (uint32_t lane = 0; lane < kLanes; lane += shader_.subgroupSize) {
    const uint32_t lanes = request.lanes >> lane & ((1U << std::min(shader_.subgroupSize, kLanes)) - 1);
    if (lanes != 0) subgroupClocks_[(request.firstIndex + lane) >> subgroupShift_] = now;
  }
}

uint64_t RaceDetector::acquire(const BatchAccess& atomic) {
  const Probe& probe = *atomic.probe;
  uint64_t places = 0;
  // Neighbouring words never share a bit.
  forEachLane(atomic.lanes, [&](uint32_t lane) { places |= uint64_t{1} << atomic.addresses[lane] / 4 % 61; });
  if (!probe.has(Probe::kReads)) return places;
  readAt_ |= places;
  if (probe.has(Probe::kAcquires)) acquiredAt_[kNear] |= places;
  if (probe.has(Probe::kAcquires) && probe.has(Probe::kIsDeviceWide)) acquiredAt_[kFar] |= places;
  return places;
}

// It comes before the atomic itself, so whoever sees that also sees this.
void RaceDetector::release(const BatchAccess& atomic, uint64_t places) {
  const Probe& probe = *atomic.probe;
  if (!probe.has(Probe::kWrites)) return;
  if (probe.has(Probe::kReleases)) fenceClock_[kNear] = tick();
  if (probe.has(Probe::kReleases) && probe.has(Probe::kIsDeviceWide)) fenceClock_[kFar] = clock_;
  if (probe.has(Probe::kReleases) || (fencedBatches_ & batchBit(atomic.firstIndex)) != 0) {
    releasedBefore_ = fenceClock_[kNear];
    releasedAt_ |= places;
  }
  if (fenceClock_[kFar] == 0 || group_ == nullptr || atomic.sharedMemory != 0) return;
  group_->releasedBefore = fenceClock_[kFar];
  group_->releasedAt |= places;
  history_.passOn(places, readAt_);
}

}  // namespace tuff
