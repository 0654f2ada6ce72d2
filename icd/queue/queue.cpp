#include "icd/queue/queue.h"

#include "base/log.h"
#include "icd/commands/command_buffer.h"
#include "icd/core/chain.h"
#include "icd/device/device.h"
#include "icd/queue/executor.h"
#include "icd/queue/fence.h"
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
VkResult submitAll(Queue& queue, std::span<const Info> infos, VkFence fence) {
  if (queue.device().isLost()) return VK_ERROR_DEVICE_LOST;
  std::list<Submission> submissions(infos.empty() ? 1 : 0);
  for (const Info& info : infos) submissions.push_back(submissionOf(info));
  submissions.back().fence = Fence::from(fence);
  queue.submit(std::move(submissions));
  return VK_SUCCESS;
}

}  // namespace

bool Submission::isReady() const { return std::ranges::all_of(waits, &SemaphorePoint::isReached); }

Queue::Queue(Device& device, const Place& place) : device_(device), place_(place) {}

Queue::~Queue() {
  stopping_ = true;
  room_.wake();
}

void Queue::submit(std::list<Submission> submissions) {
  if (!thread_) start();
  for (Submission& submission : submissions) {
    for (SemaphorePoint& point : submission.waits) point = point.semaphore->pointToAwait(point.value);
    for (SemaphorePoint& point : submission.signals) point = point.semaphore->pointToSignal(point.value);
  }
  const size_t count = submissions.size();
  const Submission& first = submissions.front();
  if (count == 1 && first.commands.empty() && !first.task && isIdle() && first.isReady()) return signal(first);
  {
    const std::lock_guard lock(mutex_);
    pending_.splice(pending_.end(), submissions);
  }
  submitted_ += count;
  room_.wake();
}

// The workers start here too, where a failure is the caller's result and need not lose the device.
void Queue::start() {
  device_.workers().start();
  executor_ = std::make_unique<Executor>(device_);
  thread_.emplace("tuff-queue", [this] { serve(); });
}

void Queue::waitIdle() {
  room_.wait(kForever, [this] { return isIdle(); });
}

void Queue::serve() {
  while (room_.wait(kForever, [this] { return stopping_ || !isIdle(); }) && !stopping_) {
    std::unique_lock lock(mutex_);
    const Submission submission = std::move(pending_.front());
    pending_.pop_front();
    lock.unlock();

    execute(submission);
    ++finished_;
    room_.wake();
  }
}

void Queue::execute(const Submission& submission) {
  try {
    device_.waitOnQueue([&] { return submission.isReady(); });
    executor_->run(submission.commands);
    if (submission.task && !device_.isLost()) submission.task();
  } catch (...) {
    if (device_.messengers().tellOfException() != VK_ERROR_OUT_OF_HOST_MEMORY) return device_.lose();
    logLine("a queue ran out of memory; the device is lost");
    device_.loseForLackOfMemory();
  }
  if (!device_.isLost()) signal(submission);
}

void Queue::signal(const Submission& submission) {
  for (const SemaphorePoint& point : submission.signals) point.semaphore->advanceTo(point.value);
  if (submission.fence != nullptr) submission.fence->signaled = true;
  device_.wakeWaiters();
}

extern "C" {

VkResult vkQueueSubmit2(VkQueue queue, uint32_t count, const VkSubmitInfo2* infos, VkFence fence) {
  return submitAll(*Queue::from(queue), std::span(infos, count), fence);
}

VkResult vkQueueSubmit(VkQueue queue, uint32_t count, const VkSubmitInfo* infos, VkFence fence) {
  return submitAll(*Queue::from(queue), std::span(infos, count), fence);
}

VkResult vkQueueWaitIdle(VkQueue handle) {
  Queue& queue = *Queue::from(handle);
  queue.waitIdle();
  return queue.device().status();
}

}  // extern "C"
}  // namespace tuff::icd
