#include "shader_jit/compile_queue.h"

namespace tuff {

CompileQueue::~CompileQueue() {
  {
    const std::lock_guard lock(mutex_);
    isClosing_ = true;
  }
  changed_.notify_one();
  thread_.reset();
}

void CompileQueue::add(std::weak_ptr<const Shader> shader) {
  const std::lock_guard lock(mutex_);
  waiting_.push_back(std::move(shader));
  if (!thread_) thread_.emplace("tuff-compiler", [this] { work(); });
  changed_.notify_one();
}

void CompileQueue::work() {
  for (std::unique_lock lock(mutex_);; lock.lock()) {
    changed_.wait(lock, [this] { return isClosing_ || !waiting_.empty(); });
    if (isClosing_) return;
    const std::shared_ptr<const Shader> shader = waiting_.front().lock();
    waiting_.pop_front();
    lock.unlock();
    if (shader) promoter_.compileNow(*shader);
  }
}

}  // namespace tuff
