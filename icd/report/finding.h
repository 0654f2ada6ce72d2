// One fault that a check has found, as it goes to stderr, to messengers and to whatever else takes reports.
#pragma once

#include <array>
#include <optional>
#include <string>
#include <vector>

#include "base/vulkan.h"

namespace tuff::icd {

class Object;

enum class FindingKind : uint8_t {
  OutOfBounds,
  Race,
  SameValueStores,
  DivergentBarrier,
  Undefined,
  Descriptor,
  NonUniformIndex,
};

struct FindingKindRow {
  const char* id;  // What messengers get.
  const char* description;
};

// By FindingKind.
inline constexpr auto kFindingKinds = std::to_array<FindingKindRow>({
    {"Tuff-OutOfBounds", "An access is outside its resource or its array."},
    {"Tuff-Race", "Two accesses to the same bytes, one of them a write, have nothing that orders them."},
    {"Tuff-SameValueStores", "Several invocations store one value to the same bytes, with nothing that orders them."},
    {"Tuff-DivergentBarrier", "Only part of a workgroup reaches a barrier."},
    {"Tuff-Undefined", "A value is used that was read from undefined memory or from an unwritten variable."},
    {"Tuff-Descriptor", "A descriptor is unwritten, destroyed, or of another type than the shader takes it for."},
    {"Tuff-NonUniformIndex", "An index into an array of descriptors is not uniform, and lacks NonUniform."},
});

constexpr const FindingKindRow& rowOf(FindingKind kind) { return kFindingKinds[static_cast<size_t>(kind)]; }

// Where an access stands. A name is empty where the application gave none, and a transfer has none of these.
struct FindingPlace {
  std::string shader;    // The name of the module.
  std::string pipeline;  // Or of the shader object.
  std::string file;
  uint32_t line = 0;  // Zero without line information.
};

struct Finding {
  FindingKind kind = FindingKind::OutOfBounds;
  FindingPlace place;
  std::optional<FindingPlace> otherPlace;  // Of a race's other access, or of the use of an undefined value.
  std::string text;
  std::string summary;  // Short enough for VK_EXT_device_fault.
  std::vector<const Object*> objects;
  std::optional<VkDeviceFaultAddressInfoEXT> address;
};

}  // namespace tuff::icd
