// The part of a Tracer that reads the shader binding tables.
#include <algorithm>
#include <bit>
#include <cstring>

#include "runtime/rays/tracer.h"

namespace tuff {
namespace {

constexpr ShaderGroup kNoShaders;

bool belongsIn(RayViolation::Table table, const ShaderGroup& group) {
  using enum RayViolation::Table;
  if (group.general == nullptr) return table == Hit;
  switch (group.general->info().stage) {
    case VK_SHADER_STAGE_RAYGEN_BIT_KHR: return table == Generation;
    case VK_SHADER_STAGE_MISS_BIT_KHR: return table == Miss;
    default: return table == Callable;
  }
}

}  // namespace

const VkStridedDeviceAddressRegionKHR& Tracer::regionOf(Table table) const {
  switch (table) {
    case Table::Generation: return launch_->generation;
    case Table::Miss: return launch_->miss;
    case Table::Hit: return launch_->hit;
    default: return launch_->callable;
  }
}

// Calls visit() once for each group that the records of `lanes` name, having set those lanes' shader records.
void Tracer::forEachGroup(const Callees& callees, Table table, LaneBits lanes,
                          FunctionRef<uint64_t(uint32_t lane)> indexOf, FunctionRef<void(Group, LaneBits)> visit) {
  const VkStridedDeviceAddressRegionKHR& region = regionOf(table);
  std::array<uint32_t, kLanes> groups{};
  uint64_t lastIndex = UINT64_MAX;
  uint32_t lastGroup = 0;
  forEachLane(lanes, [&](uint32_t lane) {
    const uint64_t index = indexOf(lane);
    if (index != lastIndex) lastGroup = findGroup(callees.caller, table, index, lane);
    // Each lane that finds no group is looked at, so that reports count them all.
    lastIndex = lastGroup == ShaderGroups::kNotFound ? UINT64_MAX : index;
    groups[lane] = lastGroup;
    callees.inputs.shaderRecord.set(lane, region.deviceAddress + index * region.stride + sizeof(GroupHandle));
  });
  while (lanes != 0) {
    const uint32_t group = groups[std::countr_zero(lanes)];
    uint32_t same = 0;
    forEachLane(lanes, [&](uint32_t lane) { same |= uint32_t{groups[lane] == group} << lane; });
    visit({group == ShaderGroups::kNotFound ? &kNoShaders : &launch_->groups->all()[group], group}, same);
    lanes &= ~same;
  }
}

uint32_t Tracer::findGroup(const Activation& caller, Table table, uint64_t index, uint32_t lane) const {
  const VkStridedDeviceAddressRegionKHR& region = regionOf(table);
  if (region.deviceAddress == 0) return ShaderGroups::kNotFound;
  const uint64_t offset = index * region.stride;
  const uint64_t address = region.deviceAddress + offset;
  if (offset + sizeof(GroupHandle) > region.size) {
    if (region.size != 0) {
      const uint64_t records = region.size / std::max<uint64_t>(region.stride, sizeof(GroupHandle));
      report(caller, 1U << lane,
             {.kind = RayViolation::Kind::RecordPastTable, .table = table, .index = index, .limit = records});
    }
    return ShaderGroups::kNotFound;
  }
  GroupHandle handle;
  std::memcpy(&handle, reinterpret_cast<const void*>(address), sizeof(handle));
  const uint32_t group = launch_->groups->find(handle);
  if (group != ShaderGroups::kNotFound && belongsIn(table, launch_->groups->all()[group])) return group;
  if (handle != GroupHandle())
    report(caller, 1U << lane, {.kind = RayViolation::Kind::BadHandle, .table = table, .index = index});
  return ShaderGroups::kNotFound;
}

void Tracer::report(const Activation& caller, LaneBits lanes, RayViolation violation) const {
  const ShaderBindings& bindings = *launch_->bindings;
  if (bindings.monitor == nullptr) return;
  violation.owner = bindings.owner;
  violation.stage = caller.shader != nullptr ? caller.shader->info().stage : VK_SHADER_STAGE_RAYGEN_BIT_KHR;
  violation.group = caller.group;
  violation.lanes = std::popcount(lanes);
  for (size_t axis = 0; axis < 3; ++axis)
    violation.launchId[axis] = caller.inputs->launchId[axis].lanes[std::countr_zero(lanes)];
  bindings.monitor->report(violation);
}

}  // namespace tuff
