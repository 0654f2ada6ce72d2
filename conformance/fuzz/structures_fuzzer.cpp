// Gives the reader of serialized acceleration structures any bytes: as they are, and as changes to a real structure
// under a checksum that fits, since otherwise nothing would get past it. What it accepts is traced and copied.
#include <algorithm>
#include <cstdlib>
#include <cstring>

#include "conformance/unit/runtime/ray_rig.h"
#include "runtime/rays/copies.h"
#include "runtime/rays/micromap.h"
#include "runtime/rays/serialized.h"

namespace tuff::ray_rig {
namespace {

constexpr std::array<uint8_t, VK_UUID_SIZE> kDriver{};

std::vector<std::byte> serialized(const Memory& structure) {
  std::vector<std::byte> data(structureProperties(structure.data()).serializedSize);
  serializeStructure(structure.data(), data.data(), kDriver);
  return data;
}

// Structures of every kind, in which all the rays hit something.
struct Samples {
  std::vector<Triangle> triangles;
  std::vector<Ray> rays;
  Memory mesh{0};
  std::vector<std::vector<std::byte>> data;

  Samples() {
    std::vector<VkAabbPositionsKHR> boxes;
    for (uint32_t index = 0; index < 80; ++index) {
      const auto x = static_cast<float>(index % 9);
      const auto z = static_cast<float>(index % 7);
      triangles.push_back({{{x, 0, z}, {x + 2, 0, z}, {x, 2, z}}});
      if (index < 20) boxes.push_back({x, 0, z, x + 1, 1, z + 1});
      if (index < kLanes) rays.push_back({{x + 0.5F, 0.5F, 9}, {0, 0, -1}});
    }
    mesh = build({inputOf(triangles)});
    data.push_back(serialized(mesh));
    data.push_back(serialized(build({inputOf(boxes)})));
    data.push_back(serialized(build({inputOf(std::vector(10, instanceOf(mesh)))})));

    const uint32_t states = 0x12345678;
    const VkMicromapTriangleEXT triangle{0, 2, VK_OPACITY_MICROMAP_FORMAT_4_STATE_EXT};
    const VkMicromapUsageEXT usage{3, 2, VK_OPACITY_MICROMAP_FORMAT_4_STATE_EXT};
    const VkMicromapBuildInfoEXT info{.usageCountsCount = 1,
                                      .pUsageCounts = &usage,
                                      .data = {.hostAddress = &states},
                                      .triangleArray = {.hostAddress = &triangle}};
    const Memory micromap(micromapBuildSizes(info).micromapSize);
    buildMicromap(info, micromap.bytes());
    data.push_back(serialized(micromap));
    data.push_back(serialized(meshWith(nullptr)));
  }

  Memory meshWith(std::byte* micromap) const {
    const VkAccelerationStructureTrianglesOpacityMicromapEXT attachment{
        .sType = VK_STRUCTURE_TYPE_ACCELERATION_STRUCTURE_TRIANGLES_OPACITY_MICROMAP_EXT,
        .indexType = VK_INDEX_TYPE_NONE_KHR,
        .micromap = reinterpret_cast<VkMicromapEXT>(micromap)};
    Input input = inputOf(triangles);
    input.geometry.geometry.triangles.pNext = &attachment;
    return build({input});
  }
};

void use(const Samples& samples, std::span<const std::byte> data, size_t room) {
  const Memory structure(room);
  if (!deserializeStructure(data, structure.bytes(), kDriver, [&](uint64_t) { return samples.mesh.address(); })) return;
  const AnyHit ignore = [](size_t, const Hit&) { return false; };
  trace(structure.address(), samples.rays, ignore);
  trace(topLevelOf(structure).address(), samples.rays, ignore);
  const Memory mesh = samples.meshWith(structure.data());
  trace(topLevelOf(mesh).address(), samples.rays, ignore);
  if (serialized(structure).size() > data.size()) std::abort();
}

// The first byte picks a sample. Each three after it are a place in its structure, and a value to put there.
void useChanged(const Samples& samples, std::span<const uint8_t> changes) {
  std::vector<std::byte> data = samples.data[changes[0] % samples.data.size()];
  bvh::SerializedPrefix prefix;
  std::memcpy(&prefix, data.data(), sizeof prefix);
  const std::span structure = std::span(data).last(prefix.size);
  for (size_t at = 1; at + 2 < changes.size(); at += 3) {
    structure[(changes[at] << 8 | changes[at + 1]) % structure.size()] = std::byte{changes[at + 2]};
  }
  const bvh::Seal seal{0, bvh::checksumOf(structure, 0)};
  std::memcpy(structure.data() - sizeof seal, &seal, sizeof seal);
  use(samples, data, prefix.size);
}

}  // namespace
}  // namespace tuff::ray_rig

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* bytes, size_t size) {
  static const tuff::ray_rig::Samples kSamples;
  tuff::ray_rig::use(kSamples, std::as_bytes(std::span(bytes, size)), 4096);
  if (size != 0) tuff::ray_rig::useChanged(kSamples, {bytes, size});
  return 0;
}
