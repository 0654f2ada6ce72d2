#include "icd/execution/violation_log.h"

#include <algorithm>

#include "icd/execution/wording.h"

namespace tuff::icd {
namespace {

// No AccessSite's identity starts with this. An attribute's location follows it, and for indices one past the last.
constexpr uint32_t kFetch = 0;
// Nor with this. A RayViolation's kind and table follow it.
constexpr uint32_t kRayCall = 1;

const ShaderStage& stageOf(const void* owner, StageIndex index, uint32_t group = 0) {
  return static_cast<const BoundObjects*>(owner)->stage(index, group);
}

}  // namespace

void ViolationLog::report(const ShaderViolation& violation) {
  const auto [x, y, z] = violation.invocation;
  add(stageOf(violation.owner, indexOf(violation.site->stage), violation.group), violation.site->identity(),
      {violation, {z, y, x}, violation.lanes});
}

void ViolationLog::report(const VertexViolation& violation) {
  add(stageOf(violation.owner, kVertex), {kFetch, violation.location},
      {violation, {violation.instanceIndex, violation.vertexIndex}, violation.vertices});
}

void ViolationLog::report(const IndexViolation& violation) {
  const uint64_t outside =
      violation.firstIndex + violation.indexCount - std::max(violation.firstIndex, violation.limit);
  add(stageOf(violation.owner, kVertex), {kFetch, kMaxLocations}, {violation, {violation.firstIndex}, outside});
}

void ViolationLog::report(const RayViolation& violation) {
  const auto [x, y, z] = violation.launchId;
  add(stageOf(violation.owner, indexOf(violation.stage), violation.group),
      {kRayCall, static_cast<uint32_t>(violation.kind), static_cast<uint32_t>(violation.table)},
      {violation, {z, y, x}, violation.lanes});
}

void ViolationLog::add(const ShaderStage& stage, AccessSite::Identity access, const Entry& entry) noexcept {
  if (!reporter_.checksBounds()) return;
  const SiteKey key{stage.ownerSerial, access};
  const std::lock_guard lock(mutex_);
  try {
    const auto [place, isNew] = entries_.try_emplace(key, entry);
    if (isNew) return;
    Entry& known = place->second;
    const uint64_t count = known.count + entry.count;
    if (entry.order < known.order) known = entry;
    known.count = count;
  } catch (const std::bad_alloc&) {
    outOfMemory_ = true;
  }
}

void ViolationLog::publish() {
  if (outOfMemory_) throw std::bad_alloc();
  for (const auto& [site, entry] : entries_) {
    if (!reporter_.claim(site)) continue;
    reporter_.tell(
        std::visit([&](const auto& violation) { return describe(reporter_, violation, entry.count); }, entry.first));
  }
  if (!entries_.empty()) reporter_.loseDeviceIfFatal();
  entries_.clear();
  owners_.clear();
}

}  // namespace tuff::icd
