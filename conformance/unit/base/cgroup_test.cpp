#include "base/cgroup.h"

#include <filesystem>
#include <fstream>
#include <map>

#include "conformance/support/catch.h"
#include "conformance/support/process.h"

namespace tuff {
namespace {

using Files = std::map<std::string, std::string>;

auto readWith(const Files& files, auto read) {
  const TemporaryFolder folder;
  const std::filesystem::path root = folder.path();
  for (const auto& [name, contents] : files) {
    std::filesystem::create_directories((root / name).parent_path());
    std::ofstream(root / name) << contents;
  }
  return read(root);
}

CgroupLimits limitsWith(const Files& files) { return readWith(files, cgroupLimits); }

TEST_CASE("the memory that is available is the least of the machine's and each cgroup's") {
  Files files{{"proc/meminfo", "MemTotal: 100 kB\nMemFree: 1 kB\nMemAvailable: 8 kB\n"}};
  CHECK(readWith(files, availableMemoryBytes) == 8192U);
  files.insert({{"proc/self/cgroup", "0::/job\n"},
                {"sys/fs/cgroup/job/memory.max", "5000\n"},
                {"sys/fs/cgroup/job/memory.current", "4000\n"},
                {"sys/fs/cgroup/job/memory.stat", "anon 3000\ninactive_file 700\n"}});
  CHECK(readWith(files, availableMemoryBytes) == 1700U);
  files["sys/fs/cgroup/job/memory.current"] = "9000\n";
  CHECK(readWith(files, availableMemoryBytes) == 0U);
  CHECK_FALSE(readWith({}, availableMemoryBytes));
}

TEST_CASE("the tightest limit of a cgroup and its ancestors holds") {
  const CgroupLimits limits = limitsWith({{"proc/self/cgroup", "0::/ci/job\n"},
                                          {"sys/fs/cgroup/ci/cpu.max", "250000 100000\n"},
                                          {"sys/fs/cgroup/ci/memory.max", "8000\n"},
                                          {"sys/fs/cgroup/ci/job/cpu.max", "max 100000\n"},
                                          {"sys/fs/cgroup/ci/job/memory.max", "4000\n"}});
  CHECK(limits.cores == 3U);
  CHECK(limits.memoryBytes == 4000U);
}

TEST_CASE("a version 1 container sees its own quota at the root") {
  const CgroupLimits limits = limitsWith({{"proc/self/cgroup", "5:memory:/docker/a\n4:cpu,cpuacct:/docker/a\n"},
                                          {"sys/fs/cgroup/cpu,cpuacct/cpu.cfs_quota_us", "50000\n"},
                                          {"sys/fs/cgroup/cpu,cpuacct/cpu.cfs_period_us", "100000\n"}});
  CHECK(limits.cores == 1U);
  CHECK_FALSE(limits.memoryBytes);
}

TEST_CASE("without cgroups there is no limit") { CHECK_FALSE(limitsWith({}).cores); }

}  // namespace
}  // namespace tuff
