#include "icd/pipeline/saved_shader.h"

#include <algorithm>
#include <cstring>

#include "base/error.h"
#include "icd/instance/limits.h"

namespace tuff::icd {
namespace {

constexpr uint64_t kNoSize = UINT64_MAX;

// The parts follow in this order, which keeps each one aligned.
struct Header {
  uint64_t checksum;  // Of all that follows it.
  Uuid driver;
  uint32_t stage;
  uint32_t mapEntries;
  uint32_t mappings;
  uint16_t has64BitIndexing;
  uint16_t usesHeaps;
  uint64_t requiredSubgroupSize;  // Or kNoSize.
  uint64_t words;
  uint64_t specializationBytes;
  uint64_t nameBytes;
};

// FNV-1a.
uint64_t checksumOf(std::span<const std::byte> binary) {
  uint64_t hash = 0xcbf29ce484222325;
  for (const std::byte byte : binary.subspan(sizeof Header::checksum))
    hash = (hash ^ static_cast<uint8_t>(byte)) * 0x100000001b3;
  return hash;
}

[[noreturn]] void refuse() {
  fail(VK_INCOMPATIBLE_SHADER_BINARY_EXT, "a shader binary is damaged, or was not made by this version of Tuff");
}

template <class T>
std::span<const T> take(std::span<const std::byte>& rest, uint64_t count) {
  if (count > rest.size() / sizeof(T)) refuse();
  const std::span part(reinterpret_cast<const T*>(rest.data()), count);
  rest = rest.subspan(part.size_bytes());
  return part;
}

}  // namespace

SavedShader::SavedShader(const ShaderSource& source) {
  const VkSpecializationInfo constants = source.specialization ? *source.specialization : VkSpecializationInfo{};
  const Header header{.driver = driverUuid(),
                      .stage = source.stage,
                      .mapEntries = constants.mapEntryCount,
                      .mappings = static_cast<uint32_t>(source.mappings.size()),
                      .has64BitIndexing = source.has64BitIndexing,
                      .usesHeaps = source.usesHeaps,
                      .requiredSubgroupSize = source.requiredSubgroupSize ? *source.requiredSubgroupSize : kNoSize,
                      .words = source.words.size(),
                      .specializationBytes = constants.dataSize,
                      .nameBytes = source.entryPoint.size()};
  const auto append = [this](auto part) { std::ranges::copy(std::as_bytes(part), std::back_inserter(bytes_)); };
  append(std::span(&header, 1));
  append(std::span(constants.pMapEntries, constants.mapEntryCount));
  append(source.mappings);
  append(source.words);
  append(std::span(static_cast<const std::byte*>(constants.pData), constants.dataSize));
  append(std::span(source.entryPoint));

  const uint64_t checksum = checksumOf(bytes_);
  std::memcpy(bytes_.data(), &checksum, sizeof checksum);
  parse();
}

SavedShader::SavedShader(std::span<const std::byte> bytes) : bytes_(bytes.begin(), bytes.end()) { parse(); }

void SavedShader::parse() {
  std::span<const std::byte> rest = bytes_;
  const Header& header = take<Header>(rest, 1).front();
  if (header.driver != driverUuid() || header.checksum != checksumOf(bytes_)) refuse();

  const auto entries = take<VkSpecializationMapEntry>(rest, header.mapEntries);
  const auto mappings = take<HeapMapping>(rest, header.mappings);
  const auto words = take<uint32_t>(rest, header.words);
  const auto data = take<std::byte>(rest, header.specializationBytes);
  const auto name = take<char>(rest, header.nameBytes);
  specialization_ = {header.mapEntries, entries.data(), data.size(), data.data()};
  source_ = {.words = words,
             .stage = static_cast<VkShaderStageFlagBits>(header.stage),
             .entryPoint = {name.data(), name.size()},
             .specialization = &specialization_,
             .has64BitIndexing = header.has64BitIndexing != 0,
             .usesHeaps = header.usesHeaps != 0,
             .mappings = mappings};
  if (header.requiredSubgroupSize != kNoSize) source_.requiredSubgroupSize = header.requiredSubgroupSize;
}

}  // namespace tuff::icd
