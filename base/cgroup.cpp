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

}  // namespace

CgroupLimits cgroupLimits(const std::string& root) {
  CgroupLimits limits;
  std::ifstream memberships(root + "/proc/self/cgroup");
  std::string hierarchy;
  std::string controllers;
  std::string path;
  // Each line is hierarchy:controllers:path, and version 2 names no controller.
  while (getline(memberships, hierarchy, ':') && getline(memberships, controllers, ':') && getline(memberships, path)) {
    if (!controllers.empty() && controllers != "memory" && controllers.find("cpu") == std::string::npos) continue;
    for (size_t end = path.size(); end != std::string::npos; end = path.rfind('/')) {
      path.resize(end);
      readFolder(concat(root, "/sys/fs/cgroup/", controllers, path), limits);
    }
  }
  return limits;
}

}  // namespace tuff
