#include "runtime/checks/history.h"

#include <bit>

namespace tuff {

InvocationName Group::nameOf(uint32_t invocation) const {
  if (shader->stage == VK_SHADER_STAGE_TESSELLATION_CONTROL_BIT)
    return {names[invocation % kLanes][0], invocation / kLanes};
  if (!shader->hasWorkgroups()) return names[invocation];
  const auto [width, height, depth] = shader->workgroupSize;
  return {workgroup[0] * width + invocation % width, workgroup[1] * height + invocation / width % height,
          workgroup[2] * depth + invocation / (width * height)};
}

CheckedAccess Group::describe(uint32_t site, uint32_t invocation) const {
  const AccessSite& where = shader->probes.sites[site];
  return {&where, where.verb, command->name, command->serial, command->owner, rayGroup, nameOf(invocation)};
}

uint64_t History::addSegment(const Group& group, uint32_t clock) {
  Segment* segment = segments_.add();
  if (segment == nullptr) return 0;
  *segment = {static_cast<uint32_t>(&group - groups_.data()), clock};
  // Another thread finds both through a cell.
  std::atomic_thread_fence(std::memory_order_release);
  return static_cast<uint64_t>(firstSegment_ + (segment - segments_.data())) << cell::kSegmentShift;
}

CheckedAccess History::describe(uint64_t cell, bool isWrite) const {
  const Group& group = groupOf(cell);
  if (group.shader != nullptr) return group.describe(cell::siteOf(cell), cell::invocationOf(cell));
  return {.verb = isWrite ? AccessVerb::Write : AccessVerb::Read,
          .command = group.command->name,
          .commandSerial = group.command->serial};
}

void History::passOn(uint64_t places, uint64_t acquired) {
  for (; places != 0; places &= places - 1) {
    std::atomic<uint64_t>& known = passedOn_[std::countr_zero(places)];
    if ((acquired & ~known.load()) != 0) known |= acquired;
  }
}

uint64_t History::withPassedOn(uint64_t places) const {
  for (uint64_t followed = 0; followed != places;) {
    const int place = std::countr_zero(places & ~followed);
    followed |= uint64_t{1} << place;
    places |= passedOn_[place].load();
  }
  return places;
}

void History::passBarrier() {
  if (groups_.size() == 0) return;
  firstSegment_ += segments_.size();
  groups_.clear();
  segments_.clear();
  names_.clear();
  for (std::atomic<uint64_t>& places : passedOn_) places.store(0, std::memory_order_relaxed);
  if (firstSegment_ <= INT32_MAX) return;
  cells.clear();
  firstSegment_ = 1;
}

}  // namespace tuff
