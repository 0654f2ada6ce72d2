#include "conformance/unit/runtime/ray_rig.h"

#include <bit>
#include <cstring>
#include <ranges>

#include "runtime/rays/copies.h"
#include "runtime/workers.h"

namespace tuff::ray_rig {
namespace {

Input inputOf(VkGeometryTypeKHR type, VkGeometryFlagsKHR flags, size_t count) {
  Input input{};
  input.geometry.geometryType = type;
  input.geometry.flags = flags;
  input.range.primitiveCount = count;
  return input;
}

void start(RayQuery& query, uint32_t lane, uint64_t structure, const Ray& ray) {
  query.rays.structure.set(lane, structure);
  query.rays.flags.lanes[lane] = ray.flags;
  query.rays.cullMask.lanes[lane] = ray.cullMask;
  for (uint32_t axis = 0; axis < 3; ++axis) {
    query.rays.origin[axis].lanes[lane] = std::bit_cast<uint32_t>(ray.origin[axis]);
    query.rays.direction[axis].lanes[lane] = std::bit_cast<uint32_t>(ray.direction[axis]);
  }
  query.rays.tMin.lanes[lane] = std::bit_cast<uint32_t>(ray.tMin);
  query.progress.lanes[lane] = static_cast<uint32_t>(RayProgress::New);
  query.committed.type.lanes[lane] = static_cast<uint32_t>(HitType::None);
  query.committed.t.lanes[lane] = std::bit_cast<uint32_t>(ray.tMax);
}

Hit hitOf(RayQuery& query, const RayHit& slots, uint32_t lane, const RayRoutines& routines) {
  const auto number = [lane](const Slot& slot) { return std::bit_cast<float>(slot.lanes[lane]); };
  Hit hit{.type = static_cast<HitType>(slots.type.lanes[lane])};
  if (hit.type == HitType::None) return hit;
  hit.t = number(slots.t);
  hit.instance = reinterpret_cast<const RayInstance*>(slots.instance.of(lane))->index;
  hit.geometry = slots.geometry.lanes[lane];
  hit.primitive = slots.primitive.lanes[lane];
  if (hit.type == HitType::Box) return hit;
  hit.u = number(slots.barycentrics[0]);
  hit.v = number(slots.barycentrics[1]);
  hit.isFrontFace = slots.isFrontFace.lanes[lane] != 0;
  routines.fetchPositions(query, 1U << lane, slots);
  for (uint32_t row = 0; row < 9; ++row) hit.positions[row / 3][row % 3] = number(query.positions[row]);
  return hit;
}

void accept(RayQuery& query, uint32_t lane) {
  const auto* from = reinterpret_cast<const Slot*>(&query.candidate);
  auto* to = reinterpret_cast<Slot*>(&query.committed);
  for (size_t slot = 0; slot * sizeof(Slot) < sizeof(RayHit); ++slot) to[slot].lanes[lane] = from[slot].lanes[lane];
}

}  // namespace

std::vector<Cpu> availableCpus() {
  std::vector<Cpu> cpus;
  for (const Cpu cpu : kCpus | std::views::reverse) {
    if (isAvailable(cpu)) cpus.push_back(cpu);
  }
  return cpus;
}

Memory::Memory(size_t size, uint8_t filling) : bytes_(buffer_.reserve(size), size) {
  std::memset(data(), filling, size);
}

std::vector<std::byte> Memory::used() const { return {data(), data() + structureProperties(data()).size}; }

Input inputOf(const std::vector<Triangle>& triangles, VkGeometryFlagsKHR flags) {
  Input input = inputOf(VK_GEOMETRY_TYPE_TRIANGLES_KHR, flags, triangles.size());
  input.geometry.geometry.triangles = {.vertexFormat = VK_FORMAT_R32G32B32_SFLOAT,
                                       .vertexData = {.hostAddress = triangles.data()},
                                       .vertexStride = sizeof(Point),
                                       .indexType = VK_INDEX_TYPE_NONE_KHR};
  return input;
}

Input inputOf(const std::vector<VkAabbPositionsKHR>& boxes, VkGeometryFlagsKHR flags) {
  Input input = inputOf(VK_GEOMETRY_TYPE_AABBS_KHR, flags, boxes.size());
  input.geometry.geometry.aabbs = {.data = {.hostAddress = boxes.data()}, .stride = sizeof(VkAabbPositionsKHR)};
  return input;
}

Input inputOf(const std::vector<VkAccelerationStructureInstanceKHR>& instances) {
  Input input = inputOf(VK_GEOMETRY_TYPE_INSTANCES_KHR, 0, instances.size());
  input.geometry.geometry.instances = {.data = {.hostAddress = instances.data()}};
  return input;
}

Memory build(const std::vector<Input>& inputs, const BuildOptions& options) {
  std::vector<const VkAccelerationStructureGeometryKHR*> geometries;
  std::vector<VkAccelerationStructureBuildRangeInfoKHR> ranges;
  std::vector<uint32_t> counts;
  for (const Input& input : inputs) {
    geometries.push_back(&input.geometry);
    ranges.push_back(input.range);
    counts.push_back(input.range.primitiveCount);
  }
  const bool isUpdate = options.updateOf != nullptr;
  VkAccelerationStructureBuildGeometryInfoKHR info{.type = VK_ACCELERATION_STRUCTURE_TYPE_GENERIC_KHR,
                                                   .mode = isUpdate ? VK_BUILD_ACCELERATION_STRUCTURE_MODE_UPDATE_KHR
                                                                    : VK_BUILD_ACCELERATION_STRUCTURE_MODE_BUILD_KHR,
                                                   .geometryCount = static_cast<uint32_t>(inputs.size()),
                                                   .ppGeometries = geometries.data()};
  const VkAccelerationStructureBuildSizesInfoKHR sizes = structureBuildSizes(info, counts.data());
  const Memory scratch(isUpdate ? sizes.updateScratchSize : sizes.buildScratchSize, options.filling);
  info.scratchData.hostAddress = scratch.data();
  Memory structure(sizes.accelerationStructureSize, options.filling);
  Workers workers(options.threads);
  buildStructure({info, ranges.data(), isUpdate ? options.updateOf->data() : nullptr, structure.bytes(),
                  [](uint64_t reference) { return reference; },
                  [](VkMicromapEXT micromap) { return reinterpret_cast<const std::byte*>(micromap); }},
                 options.cpu, [&](uint32_t items, FunctionRef<void(uint32_t)> task) {
                   workers.forEach(items, [&](uint32_t item, uint32_t) { task(item); });
                 });
  return structure;
}

VkAccelerationStructureInstanceKHR instanceOf(const Memory& structure, VkGeometryInstanceFlagsKHR flags) {
  return {.transform = {{{1, 0, 0, 0}, {0, 1, 0, 0}, {0, 0, 1, 0}}},
          .mask = 0xff,
          .flags = flags,
          .accelerationStructureReference = structure.address()};
}

Memory topLevelOf(const Memory& structure, VkGeometryInstanceFlagsKHR flags) {
  return build({inputOf(std::vector{instanceOf(structure, flags)})});
}

std::vector<Hit> trace(uint64_t structure, const std::vector<Ray>& rays, const AnyHit& anyHit,
                       const RayRoutines& routines) {
  std::vector<Hit> hits;
  const auto query = std::make_unique<RayQuery>();
  std::memset(query.get(), 0xcd, sizeof(RayQuery));
  for (size_t first = 0; first < rays.size(); first += kLanes) {
    const uint32_t batch = (1U << std::min<size_t>(kLanes, rays.size() - first)) - 1;
    forEachLane(batch, [&](uint32_t lane) { start(*query, lane, structure, rays[first + lane]); });
    for (uint32_t lanes = batch; lanes != 0;) {
      routines.proceed(*query, lanes);
      forEachLane(lanes, [&](uint32_t lane) {
        const Hit candidate = hitOf(*query, query->candidate, lane, routines);
        if (candidate.type == HitType::None) {
          lanes &= ~(1U << lane);
        } else if (!anyHit || anyHit(first + lane, candidate)) {
          accept(*query, lane);
        }
      });
    }
    forEachLane(batch, [&](uint32_t lane) { hits.push_back(hitOf(*query, query->committed, lane, routines)); });
  }
  return hits;
}

}  // namespace tuff::ray_rig
