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
    fail(VK_ERROR_OUT_OF_HOST_MEMORY, "cannot start a thread: ", error.what());
  }
}

}  // namespace tuff
