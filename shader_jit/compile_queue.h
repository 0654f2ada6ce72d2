#pragma once

#include <condition_variable>
#include <deque>
#include <memory>
#include <mutex>
#include <optional>

#include "base/thread.h"
#include "shader_jit/shader.h"

namespace tuff {

// Has shaders compiled one after another, on a thread that starts with the first of them.
class CompileQueue {
 public:
  explicit CompileQueue(Promoter& promoter) : promoter_(promoter) {}

  // Waits for the compile that is under way, and drops the rest.
  ~CompileQueue();

  // One that is gone by the time its turn comes is passed over.
  void add(std::weak_ptr<const Shader> shader);

 private:
  void work();

  Promoter& promoter_;
  std::mutex mutex_;
  std::condition_variable changed_;
  std::deque<std::weak_ptr<const Shader>> waiting_;
  bool isClosing_ = false;
  std::optional<Thread> thread_;
};

}  // namespace tuff
