#pragma once

#include <cstdint>
#include <optional>
#include <string>

namespace tuff {

// What a container lets this process use. A field is empty where there is no limit.
struct CgroupLimits {
  std::optional<uint32_t> cores;  // The CPU quota, rounded up.
  std::optional<uint64_t> memoryBytes;
};

// The tightest limits of this process's cgroup and its ancestors, version 1 or 2. `root` goes before /proc and /sys.
CgroupLimits cgroupLimits(const std::string& root = "");

// The memory that the process could still take without swapping or passing a cgroup's limit. Empty where the system
// does not say.
std::optional<uint64_t> availableMemoryBytes(const std::string& root = "");

}  // namespace tuff
