// What fences and semaphores are made of.
#pragma once

#include <atomic>
#include <cstdint>
#include <memory>

#include "base/file_descriptor.h"

namespace tuff::icd {

class Device;

// A thread that wakes a device's waiters when something outside the device signals a payload, or abandons it.
class Watcher {
 public:
  Watcher() = default;
  Watcher(const Watcher&) = delete;
  Watcher& operator=(const Watcher&) = delete;
  virtual ~Watcher() = default;

  bool hasEnded() const { return ended_; }

 protected:
  void end(Device& device);

 private:
  std::atomic<bool> ended_ = false;
};

// A counter that only grows. This class is the whole of an ordinary one, which only its own device signals.
class Payload {
 public:
  struct Counters {
    std::atomic<uint64_t> value = 0;
    // The value at which a fence or a binary semaphore counts as signalled. Each reset of the one, and each submitted
    // signal of the other, adds one.
    std::atomic<uint64_t> target = 0;
  };

  Payload() = default;
  Payload(const Payload&) = delete;
  Payload& operator=(const Payload&) = delete;
  virtual ~Payload() = default;

  Counters& counters() { return *counters_; }
  virtual uint64_t value();

  // A signal operation is promised when it is submitted. Then it is carried out, or withdrawn if the device is lost.
  virtual void promise(uint64_t /*value*/) noexcept {}
  virtual void signal(uint64_t value) noexcept;
  virtual void withdraw() noexcept {}

  // Whether something outside the device can signal it, so that a wait needs a Watcher.
  virtual bool isExternal() const { return false; }
  virtual std::unique_ptr<Watcher> watch(Device& /*device*/, uint64_t /*value*/) { return nullptr; }
  // Whether the signal that was to bring `value` will never come.
  virtual bool isAbandoned(uint64_t /*value*/) { return false; }

  // These throw an Error unless the payload was made to be exported so.
  virtual FileDescriptor exportOpaque();
  virtual FileDescriptor exportSyncFile(Device& device, uint64_t value);

 protected:
  explicit Payload(Counters& elsewhere) : counters_(&elsewhere) {}

 private:
  Counters own_;
  Counters* counters_ = &own_;
};

struct SyncPoint {
  Payload* payload = nullptr;
  uint64_t value = 0;

  bool isReached() const { return payload->value() >= value; }
  bool isAbandoned() const { return payload->isAbandoned(value); }
};

}  // namespace tuff::icd
