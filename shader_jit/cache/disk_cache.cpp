#include "shader_jit/cache/disk_cache.h"

#include <dirent.h>
#include <fcntl.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <chrono>
#include <memory>
#include <tuple>
#include <vector>

#include "base/text.h"
#include "shader_jit/cache/record.h"

namespace tuff {
namespace {

constexpr size_t kSubfolderDigits = 2;
constexpr uint64_t kSubfolders = 256;
constexpr std::string_view kExtension = ".tuff-code";

constexpr const char* kLargeFiles = "large";

std::string subfolderOf(const ShaderKey& key) { return nameOf(key).substr(0, kSubfolderDigits); }

// An open file or folder that is this user's alone to change. Any other counts as not open.
class PrivateFile {
 public:
  PrivateFile(int folder, const std::string& name, int flags)
      : descriptor_(openat(folder, name.c_str(), flags | O_CLOEXEC | O_NOFOLLOW | O_NONBLOCK, 0600)) {}
  PrivateFile(const PrivateFile&) = delete;
  PrivateFile& operator=(const PrivateFile&) = delete;
  ~PrivateFile() {
    if (descriptor_ >= 0) close(descriptor_);
  }

  int descriptor() const { return descriptor_; }
  uint64_t size() const { return status_.st_size; }
  bool isOpen() {
    return descriptor_ >= 0 && fstat(descriptor_, &status_) == 0 && status_.st_uid == geteuid() &&
           (status_.st_mode & (S_IWGRP | S_IWOTH)) == 0;
  }

 private:
  int descriptor_;
  struct stat status_{};
};

void makeFolders(const std::string& path) {
  if (mkdir(path.c_str(), 0700) == 0 || errno != ENOENT) return;
  const size_t slash = path.rfind('/');
  if (slash == std::string::npos || slash == 0) return;
  makeFolders(path.substr(0, slash));
  mkdir(path.c_str(), 0700);
}

// Removes our files, those that were used longest ago first, until they take no more than `room`.
void shrinkTo(int folder, uint64_t room) {
  const auto closeListing = [](DIR* listing) { closedir(listing); };
  const std::unique_ptr<DIR, decltype(closeListing)> listing(fdopendir(fcntl(folder, F_DUPFD_CLOEXEC, 0)));
  if (!listing) return;
  std::vector<std::tuple<time_t, long, uint64_t, std::string>> files;
  uint64_t total = 0;
  while (const dirent* entry = readdir(listing.get())) {
    struct stat status{};
    if (!std::string_view(entry->d_name).ends_with(kExtension) ||
        fstatat(folder, entry->d_name, &status, AT_SYMLINK_NOFOLLOW) != 0)
      continue;
    files.emplace_back(status.st_mtim.tv_sec, status.st_mtim.tv_nsec, status.st_size, entry->d_name);
    total += status.st_size;
  }
  std::ranges::sort(files);
  for (const auto& [seconds, nanoseconds, size, name] : files) {
    if (total <= room) return;
    unlinkat(folder, name.c_str(), 0);
    total -= size;
  }
}

// Past this, a write would not fail but raise SIGXFSZ.
uint64_t fileSizeLimit() {
  rlimit limit{};
  return getrlimit(RLIMIT_FSIZE, &limit) == 0 ? limit.rlim_cur : 0;
}

}  // namespace

std::optional<ShaderBinary> DiskCache::find(const ShaderKey& key) const {
  if (folder_.empty()) return std::nullopt;
  std::optional<ShaderBinary> binary = findIn(subfolderOf(key), key);
  return binary ? binary : findIn(kLargeFiles, key);
}

std::optional<ShaderBinary> DiskCache::findIn(std::string_view name, const ShaderKey& key) const {
  PrivateFile subfolder(AT_FDCWD, concat(folder_, "/", name), O_RDONLY | O_DIRECTORY);
  if (!subfolder.isOpen()) return std::nullopt;
  PrivateFile file(subfolder.descriptor(), concat(nameOf(key), kExtension), O_RDONLY);
  if (!file.isOpen() || file.size() > capacity_ / 2) return std::nullopt;
  std::string bytes(file.size(), '\0');
  if (read(file.descriptor(), bytes.data(), bytes.size()) < 0) return std::nullopt;
  futimens(file.descriptor(), nullptr);
  return readRecord(key, bytes);
}

void DiskCache::add(const ShaderKey& key, const ShaderBinary& binary) const {
  if (folder_.empty()) return;
  const std::string record = writeRecord(key, binary);
  const uint64_t smallShare = capacity_ / 2 / kSubfolders;
  const bool isLarge = record.size() > smallShare / 4;
  const uint64_t share = isLarge ? capacity_ / 2 : smallShare;
  if (record.size() > std::min(share, fileSizeLimit())) return;
  const std::string name = nameOf(key);
  const std::string path = concat(folder_, "/", isLarge ? kLargeFiles : subfolderOf(key));
  makeFolders(path);
  PrivateFile subfolder(AT_FDCWD, path, O_RDONLY | O_DIRECTORY);
  if (!subfolder.isOpen()) return;
  const int folder = subfolder.descriptor();
  shrinkTo(folder, share - record.size());

  // A reader sees the whole file or none. What a killed writer leaves is in time removed like any old file.
  // A thread's ID would not tell it apart, because each container counts those afresh.
  const std::string draft = concat(name, ".", std::chrono::system_clock::now().time_since_epoch().count(), kExtension);
  const PrivateFile file(folder, draft, O_WRONLY | O_CREAT | O_EXCL);
  if (file.descriptor() < 0) return;
  const bool isWhole = write(file.descriptor(), record.data(), record.size()) == static_cast<ssize_t>(record.size());
  if (!isWhole || renameat(folder, draft.c_str(), folder, concat(name, kExtension).c_str()) != 0)
    unlinkat(folder, draft.c_str(), 0);
}

}  // namespace tuff
