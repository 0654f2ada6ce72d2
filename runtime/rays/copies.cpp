#include "runtime/rays/copies.h"

#define XXH_INLINE_ALL
#define XXH_NO_XXH3
#include <unistd.h>
#include <xxhash.h>

#include <algorithm>
#include <chrono>
#include <cstring>

#include "base/error.h"
#include "runtime/rays/serialized.h"
#include "runtime/rays/validation.h"

namespace tuff {

uint64_t bvh::checksumOf(std::span<const std::byte> structure, uint64_t process) {
  return XXH64(structure.data(), structure.size(), process);
}

namespace {

using bvh::Header;
using bvh::Seal;
using bvh::SerializedPrefix;

constexpr std::array<uint8_t, VK_UUID_SIZE> kCompatibility = {
    'T', 'u', 'f', 'f', ' ', 'B', 'V', 'H', bvh::kFormatVersion};

uint64_t thisProcess() {
  static const uint64_t kFirstUse = std::chrono::system_clock::now().time_since_epoch().count();
  return kFirstUse ^ static_cast<uint64_t>(getpid()) << 40;
}

uint64_t pointersOf(const Header& header) { return header.kind == bvh::Kind::Instances ? header.primitiveCount : 0; }

uint64_t sealOffset(uint64_t pointers) { return sizeof(SerializedPrefix) + pointers * sizeof(uint64_t); }

uint64_t serializedSize(uint64_t size, uint64_t pointers) { return sealOffset(pointers) + sizeof(Seal) + size; }

bool readStructure(std::span<const std::byte> source, std::span<std::byte> destination, DriverUuid driver,
                   FunctionRef<uint64_t(uint64_t)> structureAt) {
  SerializedPrefix prefix;
  if (source.size() < sizeof prefix) return false;
  std::memcpy(&prefix, source.data(), sizeof prefix);
  if (!isCompatibleStructure(reinterpret_cast<const uint8_t*>(&prefix), driver)) return false;
  if (prefix.size < sizeof(Header) || prefix.size > destination.size()) return false;
  if (prefix.pointers > prefix.size / sizeof(bvh::Instance)) return false;
  if (prefix.serializedSize != serializedSize(prefix.size, prefix.pointers)) return false;
  if (prefix.serializedSize > source.size()) return false;

  Seal seal;
  std::memcpy(&seal, &source[sealOffset(prefix.pointers)], sizeof seal);
  std::memmove(destination.data(), &source[prefix.serializedSize - prefix.size], prefix.size);
  if (seal.checksum != bvh::checksumOf(destination.first(prefix.size), seal.process)) return false;
  Header& header = *reinterpret_cast<Header*>(destination.data());
  if (!bvh::isWellFormed(header, prefix.size) || prefix.pointers != pointersOf(header)) return false;

  for (uint64_t index = 0; index < prefix.pointers; ++index) {
    bvh::Instance& instance = header.at<bvh::Instance>(header.leavesOffset)[index];
    uint64_t pointer = 0;
    std::memcpy(&pointer, &source[sizeof prefix + instance.shaderView.index * sizeof pointer], sizeof pointer);
    instance.structure = pointer == 0 ? 0 : structureAt(pointer);
  }
  if (header.hasMicromaps != 0 && seal.process != thisProcess()) {
    const std::span records(header.at<bvh::GeometryMicromap>(sizeof header), header.geometryCount);
    for (bvh::GeometryMicromap& record : records) record.micromap = 0;
  }
  return true;
}

}  // namespace

StructureProperties structureProperties(const std::byte* structure) {
  const Header& header = bvh::headerAt(structure);
  return {header.size, serializedSize(header.size, pointersOf(header)), pointersOf(header)};
}

void copyStructure(const std::byte* source, std::span<std::byte> destination) {
  const Header& header = bvh::headerAt(source);
  if (header.size > destination.size()) {
    fail(VK_ERROR_UNKNOWN, "an acceleration structure or micromap of ", header.size, " bytes does not fit in one of ",
         destination.size());
  }
  if (static_cast<const void*>(&header) != destination.data()) std::memmove(destination.data(), &header, header.size);
}

void serializeStructure(const std::byte* source, std::byte* destination, DriverUuid driver) {
  const Header& header = bvh::headerAt(source);
  const uint64_t pointers = pointersOf(header);
  SerializedPrefix prefix{{}, kCompatibility, serializedSize(header.size, pointers), header.size, pointers};
  std::ranges::copy(driver, prefix.driver.begin());
  std::memcpy(destination, &prefix, sizeof prefix);
  for (uint64_t index = 0; index < pointers; ++index) {
    const bvh::Instance& instance = header.at<bvh::Instance>(header.leavesOffset)[index];
    std::memcpy(destination + sizeof prefix + instance.shaderView.index * sizeof(uint64_t), &instance.structure,
                sizeof(uint64_t));
  }
  const std::span bytes(header.at<std::byte>(0), header.size);
  const uint64_t process = header.hasMicromaps != 0 ? thisProcess() : 0;
  const Seal seal{process, bvh::checksumOf(bytes, process)};
  std::memcpy(destination + sealOffset(pointers), &seal, sizeof seal);
  std::ranges::copy(bytes, destination + sealOffset(pointers) + sizeof seal);
}

bool isCompatibleStructure(const uint8_t* versionData, DriverUuid driver) {
  return std::equal(driver.begin(), driver.end(), versionData) &&
         std::equal(kCompatibility.begin(), kCompatibility.end(), versionData + VK_UUID_SIZE);
}

bool deserializeStructure(std::span<const std::byte> source, std::span<std::byte> destination, DriverUuid driver,
                          FunctionRef<uint64_t(uint64_t pointer)> structureAt) {
  if (readStructure(source, destination, driver, structureAt)) return true;
  std::fill_n(destination.begin(), std::min(destination.size(), sizeof(Header)), std::byte{});
  if (destination.size() >= sizeof(Header)) copyStructure(nullptr, destination);
  return false;
}

}  // namespace tuff
