#pragma once

#include <pthread.h>

#include <cstddef>
#include <functional>

namespace tuff {

// A thread of the driver's own, which has IEEE arithmetic and takes none of the application's signals. It is scheduled
// as the process is, and not as the thread that starts it.
class Thread {
 public:
  // Whatever the process's default is: the passes recurse as deep as a shader nests, and shaders spill to the stack.
  static constexpr size_t kStackBytes = size_t{16} << 20;

  // `body` must not throw. Throws an Error when the system has no thread to give.
  Thread(const char* name, std::function<void()> body);
  Thread(const Thread&) = delete;
  Thread& operator=(const Thread&) = delete;

  // Waits for `body` to return.
  ~Thread();

 private:
  static void* run(void* self) noexcept;

  std::function<void()> body_;
  pthread_t handle_{};
};

// Runs `body` on a new Thread, and waits for it. Its exception is thrown here.
void runOnThread(const char* name, const std::function<void()>& body);

}  // namespace tuff
