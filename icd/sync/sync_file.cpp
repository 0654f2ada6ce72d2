#include "icd/sync/sync_file.h"

#include <fcntl.h>
#include <poll.h>
#include <sys/epoll.h>
#include <sys/eventfd.h>

#include <array>
#include <cerrno>

#include "base/error.h"
#include "base/thread.h"

namespace tuff::icd {
namespace {

FileDescriptor exported(int file) {
  if (file < 0) fail(VK_ERROR_TOO_MANY_OBJECTS, "cannot get a file descriptor for an exported sync file");
  return FileDescriptor(file);
}

// What poll() says of the file now.
int eventsOf(int file) {
  pollfd request{.fd = file, .events = POLLIN};
  while (poll(&request, 1, 0) < 0 && errno == EINTR) {
  }
  return request.revents;
}

bool meansAbandoned(int events) { return events != 0 && (events & POLLIN) == 0; }

// poll() calls a file that cannot be waited for, such as one on a disk, readable. epoll refuses it.
bool canBeWaitedFor(int file) {
  if (fcntl(file, F_GETFD) < 0) return false;
  const FileDescriptor set(epoll_create1(EPOLL_CLOEXEC));
  epoll_event event{.events = EPOLLIN};
  return epoll_ctl(set.get(), EPOLL_CTL_ADD, file, &event) == 0 || errno != EPERM;
}

class SyncFileWatcher : public Watcher {
 public:
  SyncFileWatcher(Device& device, Payload& payload, int file)
      : payload_(payload),
        stop_(makeEvent()),
        thread_("tuff-watcher", [this, &device, file] { serve(device, file); }) {}
  ~SyncFileWatcher() override { eventfd_write(stop_.get(), 1); }

 private:
  static FileDescriptor makeEvent() {
    FileDescriptor event(eventfd(0, EFD_CLOEXEC));
    if (!event.isOpen()) fail(VK_ERROR_OUT_OF_HOST_MEMORY, "cannot get a file descriptor to wait for a sync file");
    return event;
  }

  void serve(Device& device, int file) {
    std::array<pollfd, 2> requests{{{.fd = file, .events = POLLIN}, {.fd = stop_.get(), .events = POLLIN}}};
    while (poll(requests.data(), requests.size(), -1) < 0) {
    }
    // Another holder of the file may read from it, which must not take the signal back.
    if ((requests[0].revents & POLLIN) != 0) payload_.signal(1);
    end(device);
  }

  Payload& payload_;
  FileDescriptor stop_;
  Thread thread_;
};

class SyncFilePayload : public Payload {
 public:
  explicit SyncFilePayload(int file) : file_(file) { counters().target = 1; }

  uint64_t value() override {
    if (Payload::value() == 0 && (eventsOf(file_.get()) & POLLIN) != 0) signal(1);
    return Payload::value();
  }

  bool isExternal() const override { return true; }

  std::unique_ptr<Watcher> watch(Device& device, uint64_t) override {
    return std::make_unique<SyncFileWatcher>(device, *this, file_.get());
  }

  bool isAbandoned(uint64_t) override { return meansAbandoned(eventsOf(file_.get())); }

  FileDescriptor exportSyncFile(Device&, uint64_t) override { return exported(fcntl(file_.get(), F_DUPFD_CLOEXEC, 0)); }

 private:
  FileDescriptor file_;
};

}  // namespace

void ExportablePayload::PendingFile::signal() const {
  // An empty pipe with a reader cannot refuse a byte.
  [[maybe_unused]] const ssize_t written = write(writer.get(), "", 1);
}

// The files come first, so whoever sees the value finds them readable.
void ExportablePayload::signal(uint64_t value) noexcept {
  const std::lock_guard lock(mutex_);
  const auto isDue = [value](const PendingFile& file) { return file.value <= value; };
  for (const PendingFile& file : pending_) {
    if (isDue(file)) file.signal();
  }
  Payload::signal(value);
  std::erase_if(pending_, isDue);
}

// A pipe that closes without its byte tells the reader that the signal will never come, as when this process dies.
void ExportablePayload::withdraw() noexcept {
  const std::lock_guard lock(mutex_);
  withdrawn_ = true;
  pending_.clear();
}

FileDescriptor ExportablePayload::exportSyncFile(Device&, uint64_t value) {
  std::array<int, 2> ends{};
  if (pipe2(ends.data(), O_CLOEXEC) != 0) ends = {-1, -1};
  PendingFile file{value, exported(ends[1]), exported(ends[0])};

  const std::lock_guard lock(mutex_);
  const bool isReached = Payload::value() >= value;
  if (isReached) file.signal();
  if (isReached || withdrawn_) return std::move(file.reader);
  FileDescriptor copy = exported(fcntl(file.reader.get(), F_DUPFD_CLOEXEC, 0));
  pending_.push_back(std::move(file));
  return copy;
}

std::shared_ptr<Payload> importSyncFile(int file) {
  if (file == -1) return std::make_shared<ExportablePayload>();
  if (!canBeWaitedFor(file)) fail(VK_ERROR_INVALID_EXTERNAL_HANDLE, "file descriptor ", file, " is not a sync file");
  const int events = eventsOf(file);
  if (meansAbandoned(events)) {
    fail(VK_ERROR_INVALID_EXTERNAL_HANDLE, "the sync file with descriptor ", file, " will never be signalled");
  }
  if (events == 0) return std::make_shared<SyncFilePayload>(file);
  auto signalled = std::make_shared<ExportablePayload>();
  close(file);
  return signalled;
}

}  // namespace tuff::icd
