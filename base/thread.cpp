#include "base/thread.h"

#include <pthread.h>

#include <csignal>
#include <system_error>

#include "base/cpu.h"
#include "base/error.h"

namespace tuff {
namespace {

// Blocks this thread's asynchronous signals for a while. A thread that starts meanwhile inherits that.
class BlockedSignals {
 public:
  BlockedSignals() {
    sigset_t blocked;
    sigfillset(&blocked);
    // A fault must still reach the application's crash handler, and a timer its profiler.
    for (const int signal : {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGTRAP, SIGSYS, SIGPROF}) sigdelset(&blocked, signal);
    pthread_sigmask(SIG_BLOCK, &blocked, &saved_);
  }
  ~BlockedSignals() { pthread_sigmask(SIG_SETMASK, &saved_, nullptr); }

 private:
  sigset_t saved_{};
};

[[noreturn]] void failToStart(const std::string& cause) {
  fail(VK_ERROR_OUT_OF_HOST_MEMORY, "cannot start a thread: ", cause);
}

}  // namespace

std::thread startThread(const char* name, std::function<void()> body) {
  const BlockedSignals blocked;
  try {
    return std::thread([name, body = std::move(body)] {
      pthread_setname_np(pthread_self(), name);
      const IeeeFloatScope ieee;
      body();
    });
  } catch (const std::system_error& error) {
    failToStart(error.what());
  }
}

void runWithStack(size_t bytes, const std::function<void()>& body) {
  struct Task {
    const std::function<void()>& body;
    std::exception_ptr error;

    static void* run(void* self) noexcept {
      Task& task = *static_cast<Task*>(self);
      try {
        const IeeeFloatScope ieee;
        task.body();
      } catch (...) {
        task.error = std::current_exception();
      }
      return nullptr;
    }
  } task{body};

  pthread_attr_t attributes;
  pthread_attr_init(&attributes);
  pthread_attr_setstacksize(&attributes, bytes);
  pthread_t thread{};
  const int error = (BlockedSignals(), pthread_create(&thread, &attributes, Task::run, &task));
  pthread_attr_destroy(&attributes);
  if (error != 0) failToStart(std::generic_category().message(error));
  pthread_join(thread, nullptr);
  if (task.error) std::rethrow_exception(task.error);
}

}  // namespace tuff
