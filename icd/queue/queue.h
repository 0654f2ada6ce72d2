#pragma once

#include <atomic>
#include <list>
#include <memory>
#include <mutex>
#include <vector>

#include "base/thread.h"
#include "base/waiting_room.h"
#include "icd/core/object.h"
#include "icd/sync/semaphore.h"
#include "icd/sync/sync_wait.h"

namespace tuff::icd {

class CommandBuffer;
class Device;
class CommandExecutor;
class Fence;

struct SemaphoreUse {
  Semaphore* semaphore;
  uint64_t value;
  SyncOperation operation;  // From when it is submitted.
};

struct Submission {
  std::vector<SemaphoreUse> waits;
  std::vector<const CommandBuffer*> commands;
  std::vector<SemaphoreUse> signals;
  Fence* fence = nullptr;
  SyncOperation fenceSignal;   // From when it is submitted.
  std::function<void()> task;  // Work that is not a command, done after the commands: a present, or sparse binds.

  SyncWait wait() const;
};

// Runs submissions in order on a thread of its own, which sleeps while there is none.
class Queue : public Handled<Queue, VkQueue, VK_OBJECT_TYPE_QUEUE> {
 public:
  struct Place {
    VkDeviceQueueCreateFlags flags;
    uint32_t family;
    uint32_t index;

    bool operator==(const Place&) const = default;
  };

  Queue(Device& device, const Place& place);
  ~Queue();

  Device& device() const { return device_; }
  const Place& place() const { return place_; }

  // If it throws, nothing has changed.
  void submit(std::list<Submission> submissions);

  // Waits even when the device is lost, so that afterwards nothing of the application's is in use.
  void waitIdle();

 private:
  bool isIdle() const { return finished_ == submitted_; }
  void serve();
  Submission takeNext();
  void execute(const Submission& submission);
  void signal(const Submission& submission);

  Device& device_;
  Place place_;
  std::mutex mutex_;  // For pending_.
  std::list<Submission> pending_;
  std::atomic<uint64_t> submitted_ = 0;
  std::atomic<uint64_t> finished_ = 0;
  std::atomic<bool> stopping_ = false;
  WaitingRoom room_;
  std::unique_ptr<CommandExecutor> executor_;  // Made by the first submission.
  Thread thread_;
};

}  // namespace tuff::icd
