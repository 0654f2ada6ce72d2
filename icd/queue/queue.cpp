#include "icd/queue/queue.h"

#include "base/error.h"
#include "base/log.h"
#include "base/thread_sanitizer.h"
#include "icd/core/chain.h"
#include "icd/device/device.h"
#include "icd/execution/command_buffer.h"
#include "icd/execution/command_executor.h"
#include "icd/queue/sparse_binds.h"
#include "icd/report/reporter.h"
#include "icd/resources/device_memory.h"
#include "icd/sync/fence.h"
#include "runtime/checks/memory_contents.h"
#include "runtime/image/sparse_images.h"
#include "runtime/workers.h"

namespace tuff::icd {
namespace {

Submission submissionOf(const VkSubmitInfo2& info) {
  Submission submission;
  for (const auto& wait : std::span(info.pWaitSemaphoreInfos, info.waitSemaphoreInfoCount)) {
    submission.waits.push_back({Semaphore::from(wait.semaphore), wait.value});
  }
  for (const auto& commands : std::span(info.pCommandBufferInfos, info.commandBufferInfoCount)) {
    submission.commands.push_back(CommandBuffer::from(commands.commandBuffer));
  }
  for (const auto& signal : std::span(info.pSignalSemaphoreInfos, info.signalSemaphoreInfoCount)) {
    submission.signals.push_back({Semaphore::from(signal.semaphore), signal.value});
  }
  return submission;
}

Submission submissionOf(const VkSubmitInfo& info) {
  static constexpr VkTimelineSemaphoreSubmitInfo kNoValues{};
  const auto* values = findInChain<VkTimelineSemaphoreSubmitInfo>(info.pNext);
  if (values == nullptr) values = &kNoValues;
  const auto upgrade = [](std::span<const VkSemaphore> semaphores, const uint64_t* given, uint32_t givenCount) {
    std::vector<VkSemaphoreSubmitInfo> infos(semaphores.size());
    for (size_t i = 0; i < infos.size(); ++i)
      infos[i] = {.semaphore = semaphores[i], .value = given && i < givenCount ? given[i] : 0};
    return infos;
  };
  const auto waits = upgrade({info.pWaitSemaphores, info.waitSemaphoreCount}, values->pWaitSemaphoreValues,
                             values->waitSemaphoreValueCount);
  const auto signals = upgrade({info.pSignalSemaphores, info.signalSemaphoreCount}, values->pSignalSemaphoreValues,
                               values->signalSemaphoreValueCount);
  std::vector<VkCommandBufferSubmitInfo> commands(info.commandBufferCount);
  for (size_t i = 0; i < commands.size(); ++i) commands[i].commandBuffer = info.pCommandBuffers[i];
  return submissionOf(VkSubmitInfo2{{},
                                    nullptr,
                                    0,
                                    info.waitSemaphoreCount,
                                    waits.data(),
                                    info.commandBufferCount,
                                    commands.data(),
                                    info.signalSemaphoreCount,
                                    signals.data()});
}

template <class Info>
std::list<Submission> submissionsOf(std::span<const Info> infos) {
  std::list<Submission> submissions;
  for (const Info& info : infos) submissions.push_back(submissionOf(info));
  return submissions;
}

// A call that fails must change nothing, so the mappings of all its batches are counted together, and last.
std::list<Submission> submissionsOf(std::span<const VkBindSparseInfo> infos) {
  std::list<Submission> submissions;
  std::vector<RangeBind> ranges;
  for (const VkBindSparseInfo& info : infos) {
    SparseBinds binds(info);
    ranges.insert(ranges.end(), binds.ranges().begin(), binds.ranges().end());
    submissions.push_back(submissionOf(VkSubmitInfo{.pNext = info.pNext,
                                                    .waitSemaphoreCount = info.waitSemaphoreCount,
                                                    .pWaitSemaphores = info.pWaitSemaphores,
                                                    .signalSemaphoreCount = info.signalSemaphoreCount,
                                                    .pSignalSemaphores = info.pSignalSemaphores}));
    submissions.back().task = [binds = std::move(binds)] { binds.run(); };
  }
  SparseRange::reserveMappings(ranges);
  return submissions;
}

// Memory that is bound to a sparse resource is written at other addresses than its own.
void untrackSparseMemory(MemoryContents& contents, const VkBindSparseInfo& info) {
  const auto untrack = [&](const auto* lists, uint32_t count) {
    for (const auto& list : std::span(lists, count)) {
      for (const auto& bind : std::span(list.pBinds, list.bindCount)) {
        if (bind.memory != VK_NULL_HANDLE) contents.untrack(DeviceMemory::from(bind.memory)->data());
      }
    }
  };
  untrack(info.pBufferBinds, info.bufferBindCount);
  untrack(info.pImageOpaqueBinds, info.imageOpaqueBindCount);
  untrack(info.pImageBinds, info.imageBindCount);
}

template <class Info>
VkResult submitAll(Queue& queue, std::span<const Info> infos, VkFence fence) {
  if (queue.device().isLost()) return VK_ERROR_DEVICE_LOST;
  std::list<Submission> submissions = submissionsOf(infos);
  if (submissions.empty()) submissions.emplace_back();
  submissions.back().fence = Fence::from(fence);
  queue.submit(std::move(submissions));
  return VK_SUCCESS;
}

template <class Visit>
void forEachSignal(const Submission& submission, Visit visit) {
  for (const SemaphoreUse& use : submission.signals) visit(use.operation);
  if (submission.fence != nullptr) visit(submission.fenceSignal);
}

}  // namespace

SyncWait Submission::wait() const {
  return {waits.size(), [this](size_t i) { return waits[i].operation.point; }};
}

Queue::Queue(Device& device, const Place& place)
    : device_(device), place_(place), thread_("tuff-queue", [this] { serve(); }) {}

Queue::~Queue() {
  stopping_ = true;
  room_.wake();
}

void Queue::submit(std::list<Submission> submissions) {
  if (!executor_) executor_ = std::make_unique<CommandExecutor>(device_);
  for (Submission& submission : submissions) {
    for (SemaphoreUse& use : submission.waits) use.operation = use.semaphore->submitWait(use.value);
    for (SemaphoreUse& use : submission.signals) use.operation = use.semaphore->submitSignal(use.value);
    if (submission.fence != nullptr) submission.fenceSignal = submission.fence->submitSignal(0);
  }
  const size_t count = submissions.size();
  const Submission& first = submissions.front();
  if (count == 1 && first.commands.empty() && !first.task && isIdle() && first.wait().isSatisfied()) {
    thread_sanitizer::acquire(this);
    thread_sanitizer::release(this);
    return signal(first);
  }
  {
    const std::lock_guard lock(mutex_);
    pending_.splice(pending_.end(), submissions);
  }
  submitted_ += count;
  room_.wake();
}

void Queue::waitIdle() {
  room_.wait(kForever, [this] { return isIdle(); });
  thread_sanitizer::acquire(this);
}

void Queue::serve() {
  while (room_.wait(kForever, [this] { return stopping_ || !isIdle(); }) && !stopping_) {
    execute(takeNext());
    thread_sanitizer::release(this);
    ++finished_;
    room_.wake();
  }
}

Submission Queue::takeNext() {
  const std::lock_guard lock(mutex_);
  Submission submission = std::move(pending_.front());
  pending_.pop_front();
  return submission;
}

void Queue::execute(const Submission& submission) {
  try {
    submission.wait().run(device_, kForever);
    device_.sparseImages().whileWriting([&] { executor_->run(submission.commands); });
    if (submission.task && !device_.isLost()) submission.task();
  } catch (...) {
    if (device_.messengers().tellOfException() == VK_ERROR_OUT_OF_HOST_MEMORY) {
      logLine("a queue ran out of memory; the device is lost");
      device_.loseForLackOfMemory();
    }
    device_.lose();
  }
  if (!device_.isLost()) return signal(submission);
  forEachSignal(submission, [](const SyncOperation& operation) { operation.owner->withdraw(); });
}

void Queue::signal(const Submission& submission) {
  forEachSignal(submission,
                [](const SyncOperation& operation) { operation.point.payload->signal(operation.point.value); });
  device_.wakeWaiters();
}

extern "C" {

VkResult vkQueueSubmit2(VkQueue queue, uint32_t count, const VkSubmitInfo2* infos, VkFence fence) {
  return submitAll(*Queue::from(queue), std::span(infos, count), fence);
}

VkResult vkQueueSubmit(VkQueue queue, uint32_t count, const VkSubmitInfo* infos, VkFence fence) {
  return submitAll(*Queue::from(queue), std::span(infos, count), fence);
}

VkResult vkQueueBindSparse(VkQueue queue, uint32_t count, const VkBindSparseInfo* infos, VkFence fence) {
  if (MemoryContents* contents = contentsOf(Queue::from(queue)->device())) {
    for (const VkBindSparseInfo& info : std::span(infos, count)) untrackSparseMemory(*contents, info);
  }
  return submitAll(*Queue::from(queue), std::span(infos, count), fence);
}

VkResult vkQueueWaitIdle(VkQueue handle) {
  Queue& queue = *Queue::from(handle);
  queue.waitIdle();
  return queue.device().status();
}

}  // extern "C"
}  // namespace tuff::icd
