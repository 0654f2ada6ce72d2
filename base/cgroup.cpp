#include "base/cgroup.h"

#include <algorithm>
#include <fstream>

#include "base/arithmetic.h"
#include "base/text.h"

namespace tuff {
namespace {

// The file's number at `position`, if it is a positive one. "max" and -1 both mean that there is no limit.
std::optional<uint64_t> readNumber(const std::string& path, int position = 0) {
  std::ifstream file(path);
  int64_t number = 0;
  for (int i = 0; i <= position; ++i) file >> number;
  return file && number > 0 ? std::optional<uint64_t>(number) : std::nullopt;
}

template <class T>
void tighten(std::optional<T>& limit, std::optional<uint64_t> bound) {
  if (bound) limit = static_cast<T>(std::min<uint64_t>(*bound, limit.value_or(~T{0})));
}

std::optional<uint64_t> coresOf(std::optional<uint64_t> quota, std::optional<uint64_t> period) {
  return quota && period ? std::optional(divideRoundingUp(*quota, *period)) : std::nullopt;
}

void readFolder(const std::string& folder, CgroupLimits& limits) {
  tighten(limits.cores, coresOf(readNumber(folder + "/cpu.max"), readNumber(folder + "/cpu.max", 1)));
  tighten(limits.cores, coresOf(readNumber(folder + "/cpu.cfs_quota_us"), readNumber(folder + "/cpu.cfs_period_us")));
  tighten(limits.memoryBytes, readNumber(folder + "/memory.max"));
  tighten(limits.memoryBytes, readNumber(folder + "/memory.limit_in_bytes"));
}

// The number after `name`, in a file with a name at the start of each line.
std::optional<uint64_t> readField(const std::string& path, std::string_view name) {
  std::ifstream file(path);
  std::string word;
  uint64_t number = 0;
  while (file >> word >> number) {
    if (word == name) return number;
    getline(file, word);
  }
  return std::nullopt;
}

// The names of one version's files, and of the statistic for the cached files that the kernel drops first.
struct MemoryFiles {
  const char* limit;
  const char* usage;
  const char* reclaimable;
};

constexpr MemoryFiles kMemoryFiles[] = {{"/memory.max", "/memory.current", "inactive_file"},
                                        {"/memory.limit_in_bytes", "/memory.usage_in_bytes", "total_inactive_file"}};

std::optional<uint64_t> roomIn(const std::string& folder, const MemoryFiles& files) {
  const std::optional<uint64_t> limit = readNumber(folder + files.limit);
  if (!limit) return std::nullopt;
  uint64_t used = readNumber(folder + files.usage).value_or(0);
  used -= std::min(used, readField(folder + "/memory.stat", files.reclaimable).value_or(0));
  return *limit - std::min(*limit, used);
}

// Calls visit(folder) for each of the process's cgroups that can limit cores or memory, and for their ancestors.
template <class Visit>
void forEachCgroup(const std::string& root, Visit visit) {
  std::ifstream memberships(root + "/proc/self/cgroup");
  std::string hierarchy;
  std::string controllers;
  std::string path;
  // Each line is hierarchy:controllers:path, and version 2 names no controller.
  while (getline(memberships, hierarchy, ':') && getline(memberships, controllers, ':') && getline(memberships, path)) {
    if (!controllers.empty() && controllers != "memory" && controllers.find("cpu") == std::string::npos) continue;
    for (size_t end = path.size(); end != std::string::npos; end = path.rfind('/')) {
      path.resize(end);
      visit(concat(root, "/sys/fs/cgroup/", controllers, path));
    }
  }
}

}  // namespace

CgroupLimits cgroupLimits(const std::string& root) {
  CgroupLimits limits;
  forEachCgroup(root, [&](const std::string& folder) { readFolder(folder, limits); });
  return limits;
}

std::optional<uint64_t> availableMemoryBytes(const std::string& root) {
  std::optional<uint64_t> bytes = readField(root + "/proc/meminfo", "MemAvailable:");
  if (bytes) *bytes *= 1024;
  forEachCgroup(root, [&](const std::string& folder) {
    for (const MemoryFiles& files : kMemoryFiles) tighten(bytes, roomIn(folder, files));
  });
  return bytes;
}

}  // namespace tuff
