// Gives the readers of VkPipelineCache data and of the disk cache any bytes: as they are, and under a checksum that
// fits, since otherwise nothing would get past it.
#include <unistd.h>

#include <cstdlib>
#include <filesystem>
#include <fstream>

#include "shader_jit/cache/disk_cache.h"
#include "shader_jit/cache/record.h"
#include "shader_jit/cache/shader_store.h"

namespace tuff {
namespace {

constexpr ShaderKey kKey{1, 2};

void require(bool holds) {
  if (!holds) std::abort();
}

// A disk cache of one file, whose contents can be replaced.
class OneFile {
 public:
  OneFile() {
    require(mkdtemp(folder_.data()) != nullptr);
    DiskCache(folder_).add(kKey, {});
    for (const auto& entry : std::filesystem::recursive_directory_iterator(folder_)) path_ = entry.path();
  }
  OneFile(const OneFile&) = delete;
  OneFile& operator=(const OneFile&) = delete;
  ~OneFile() { std::filesystem::remove_all(folder_); }

  std::optional<ShaderBinary> readAs(std::string_view contents) const {
    std::fstream(path_) << contents;
    std::filesystem::resize_file(path_, contents.size());
    return DiskCache(folder_).find(kKey);
  }

 private:
  std::string folder_ = std::filesystem::temp_directory_path() / "tuff-fuzz-XXXXXX";
  std::filesystem::path path_;
};

void readEveryWay(std::string_view bytes) {
  static const OneFile kFile;
  ShaderStore store;
  store.restore(bytes);
  require(store.save().first.size() <= bytes.size());
  const std::optional<ShaderBinary> binary = store.find(kKey);
  require(binary || !kFile.readAs(bytes));
  if (!binary) return;
  const std::string again = writeRecord(kKey, *binary);
  const std::optional<ShaderBinary> fromDisk = kFile.readAs(again);
  require(fromDisk && writeRecord(kKey, *fromDisk) == again);
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const char* start, size_t size) {
  const std::string_view bytes(start, size);
  readEveryWay(bytes);
  // The seeds are whole records, so their fields follow a header.
  const size_t headerBytes = recordOf(kKey, "").size();
  const std::string record = recordOf(kKey, bytes.substr(std::min(headerBytes, size)));
  readEveryWay(record + std::string(bytes));
  return 0;
}

}  // namespace tuff
