#include "icd/sync/shared_payload.h"

#include <fcntl.h>
#include <linux/futex.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/syscall.h>

#include <array>
#include <cerrno>
#include <optional>

#include "base/error.h"
#include "base/thread.h"
#include "icd/device/device.h"
#include "icd/sync/sync_file.h"
#include "icd/sync/sync_wait.h"

namespace tuff::icd {
namespace {

constexpr uint64_t kMagic = 0x3163'7973'6666'7554;  // "Tuffsyc1". The digit is the version of the layout.
constexpr int kSeals = F_SEAL_SHRINK | F_SEAL_GROW | F_SEAL_SEAL;

// A process that dies wakes no futex, so a watcher checks for dead signallers this often.
constexpr timespec kLivenessInterval{.tv_nsec = 200'000'000};

// Another process can write anything here, so nothing in it is used as an index or a size.
struct SharedPage {
  uint64_t magic;
  SyncKind kind;
  std::atomic<uint32_t> changes;  // The futex.
  Payload::Counters counters;
  // The greatest value that each signaller has submitted. Slot N belongs to the holder of the lock on byte N of the
  // file.
  std::array<std::atomic<uint64_t>, 256> promises;

  void wakeWatchers() {
    ++changes;
    syscall(SYS_futex, &changes, FUTEX_WAKE, INT32_MAX);
  }
};

struct Unmap {
  void operator()(SharedPage* page) const { munmap(page, sizeof *page); }
};
using MappedPage = std::unique_ptr<SharedPage, Unmap>;

MappedPage mapPage(int file) {
  void* page = mmap(nullptr, sizeof(SharedPage), PROT_READ | PROT_WRITE, MAP_SHARED, file, 0);
  if (page != MAP_FAILED) return MappedPage(static_cast<SharedPage*>(page));
  if (errno == ENOMEM) throw std::bad_alloc();
  fail(VK_ERROR_INVALID_EXTERNAL_HANDLE, "file descriptor ", file, " cannot be mapped for writing");
}

// Unlike a duplicate, it has locks of its own. It needs /proc.
FileDescriptor reopen(int file) {
  return FileDescriptor(open(concat("/proc/self/fd/", file).c_str(), O_RDWR | O_CLOEXEC));
}

// Descriptors are handed out from the lowest, so a high one means that the process has used half of what it may.
bool isScarce(int file) {
  rlimit limit{};
  return getrlimit(RLIMIT_NOFILE, &limit) == 0 && static_cast<rlim_t>(file) >= limit.rlim_cur / 2;
}

flock lockOn(size_t slot, short type) {
  return {.l_type = type, .l_whence = SEEK_SET, .l_start = static_cast<off_t>(slot), .l_len = 1};
}

class SharedWatcher : public Watcher {
 public:
  SharedWatcher(Device& device, SharedPage& page, SyncPoint point)
      : page_(page), thread_("tuff-watcher", [this, &device, point] { serve(device, point); }) {}

  ~SharedWatcher() override {
    stopping_ = true;
    if (!hasEnded()) page_.wakeWatchers();
  }

 private:
  void serve(Device& device, SyncPoint point) {
    for (;;) {
      const uint32_t seen = page_.changes;
      if (stopping_ || point.isReached() || point.isAbandoned()) break;
      syscall(SYS_futex, &page_.changes, FUTEX_WAIT, seen, &kLivenessInterval);
    }
    end(device);
  }

  SharedPage& page_;
  std::atomic<bool> stopping_ = false;
  Thread thread_;
};

class SharedPayload : public ExportablePayload {
 public:
  explicit SharedPayload(MappedPage page) : ExportablePayload(page->counters), page_(std::move(page)) {}

  // The file serves for exports and for locks. `reopened` is the same file, if it could be opened again.
  void keep(FileDescriptor file, FileDescriptor reopened) noexcept {
    canLock_ = reopened.isOpen();
    file_ = std::move(canLock_ ? reopened : file);
  }

  void promise(uint64_t value) noexcept override {
    const std::lock_guard lock(mutex_);
    promised_ = std::max(promised_, value);
    if (!slot_ && canLock_) slot_ = claimSlot();
    if (slot_) page_->promises[*slot_] = promised_;
  }

  void signal(uint64_t value) noexcept override {
    ExportablePayload::signal(value);
    page_->wakeWatchers();
  }

  void withdraw() noexcept override {
    ExportablePayload::withdraw();
    const std::lock_guard lock(mutex_);
    if (slot_) setLock(*slot_, F_UNLCK);
    page_->wakeWatchers();
  }

  bool isExternal() const override { return true; }

  std::unique_ptr<Watcher> watch(Device& device, uint64_t value) override {
    return std::make_unique<SharedWatcher>(device, *page_, SyncPoint{this, value});
  }

  // A signaller that ends well gives its value before it lets go of its lock, so the value is read last.
  bool isAbandoned(uint64_t wanted) override {
    const std::lock_guard lock(mutex_);
    for (size_t slot = 0; slot < page_->promises.size(); ++slot) {
      if (slot != slot_ && page_->promises[slot] >= wanted && !mayBeLocked(slot)) return value() < wanted;
    }
    return false;
  }

  FileDescriptor exportOpaque() override {
    if (!file_.isOpen()) {
      fail(VK_ERROR_TOO_MANY_OBJECTS,
           "cannot export a fence or semaphore that was imported while the process was short of file descriptors");
    }
    FileDescriptor file = canLock_ ? reopen(file_.get()) : FileDescriptor();
    if (!file.isOpen()) file = FileDescriptor(fcntl(file_.get(), F_DUPFD_CLOEXEC, 0));
    if (!file.isOpen())
      fail(VK_ERROR_TOO_MANY_OBJECTS, "cannot get a file descriptor for an exported fence or semaphore");
    return file;
  }

  // A signal that comes through another object would not reach the sync file, so it is waited for.
  FileDescriptor exportSyncFile(Device& device, uint64_t value) override {
    const SyncPoint point{this, value};
    if (!hasPromised(value)) SyncWait{1, [point](size_t) { return point; }}.runOnHost(device, kForever);
    if (device.isLost()) ExportablePayload::withdraw();
    return ExportablePayload::exportSyncFile(device, value);
  }

 private:
  bool hasPromised(uint64_t value) {
    const std::lock_guard lock(mutex_);
    return promised_ >= value;
  }

  bool setLock(size_t slot, short type) const {
    flock lock = lockOn(slot, type);
    return fcntl(file_.get(), F_OFD_SETLK, &lock) == 0;
  }

  bool mayBeLocked(size_t slot) const {
    flock lock = lockOn(slot, F_WRLCK);
    return fcntl(file_.get(), F_OFD_GETLK, &lock) != 0 || lock.l_type != F_UNLCK;
  }

  // The slot of a signal that will never come stays as it is, for the waiters to find.
  std::optional<size_t> claimSlot() {
    for (size_t slot = 0; slot < page_->promises.size(); ++slot) {
      if (page_->promises[slot] <= value() && setLock(slot, F_WRLCK)) return slot;
    }
    return std::nullopt;
  }

  MappedPage page_;
  FileDescriptor file_;
  bool canLock_ = false;
  std::mutex mutex_;  // For the two below.
  uint64_t promised_ = 0;
  std::optional<size_t> slot_;
};

const char* nameOf(SyncKind kind) {
  constexpr std::array kNames{"fence", "binary semaphore", "timeline semaphore"};
  return kNames[static_cast<size_t>(kind)];
}

// Without the seals, a peer could shrink the file and crash this process.
bool isSealedPage(int file) {
  const int seals = fcntl(file, F_GET_SEALS);
  struct stat status{};
  return seals >= 0 && (seals & kSeals) == kSeals && fstat(file, &status) == 0 && status.st_size == sizeof(SharedPage);
}

}  // namespace

std::shared_ptr<Payload> createSharedPayload(SyncKind kind) {
  FileDescriptor file(memfd_create("tuff-sync", MFD_CLOEXEC | MFD_ALLOW_SEALING));
  if (!file.isOpen() || ftruncate(file.get(), sizeof(SharedPage)) != 0 || fcntl(file.get(), F_ADD_SEALS, kSeals) != 0) {
    fail(VK_ERROR_OUT_OF_HOST_MEMORY, "cannot make a file for an exportable ", nameOf(kind));
  }
  MappedPage page = mapPage(file.get());
  page->magic = kMagic;
  page->kind = kind;
  auto payload = std::make_shared<SharedPayload>(std::move(page));
  FileDescriptor reopened = reopen(file.get());
  payload->keep(std::move(file), std::move(reopened));
  return payload;
}

std::shared_ptr<Payload> importSharedPayload(SyncKind kind, int file) {
  MappedPage page = isSealedPage(file) ? mapPage(file) : nullptr;
  if (!page || page->magic != kMagic || page->kind != kind) {
    fail(VK_ERROR_INVALID_EXTERNAL_HANDLE, "file descriptor ", file, " is not a ", nameOf(kind), " of Tuff's");
  }
  auto payload = std::make_shared<SharedPayload>(std::move(page));
  FileDescriptor reopened = reopen(file);
  FileDescriptor original(file);
  // Signals and waits need only the mapping, so imports never use up the process's descriptors.
  if (!isScarce(std::max(file, reopened.get()))) payload->keep(std::move(original), std::move(reopened));
  return payload;
}

}  // namespace tuff::icd
