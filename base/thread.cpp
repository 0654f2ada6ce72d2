#include "base/thread.h"

#include <csignal>
#include <system_error>

#include "base/cpu.h"
#include "base/error.h"
#include "base/thread_sanitizer.h"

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

Thread::Thread(const char* name, std::function<void()> body) : body_(std::move(body)) {
  pthread_attr_t attributes;
  pthread_attr_init(&attributes);
  pthread_attr_setstacksize(&attributes, kStackBytes);
  const int error = (BlockedSignals(), pthread_create(&handle_, &attributes, run, this));
  pthread_attr_destroy(&attributes);
  if (error != 0) fail(VK_ERROR_OUT_OF_HOST_MEMORY, "cannot start a thread: ", std::generic_category().message(error));
  pthread_setname_np(handle_, name);
}

Thread::~Thread() { pthread_join(handle_, nullptr); }

void* Thread::run(void* self) noexcept {
  const IeeeFloatScope ieee;
  const thread_sanitizer::IgnoreScope unchecked;
  static_cast<const Thread*>(self)->body_();
  return nullptr;
}

void runOnThread(const char* name, const std::function<void()>& body) {
  std::exception_ptr error;
  {
    const Thread thread(name, [&] {
      try {
        body();
      } catch (...) {
        error = std::current_exception();
      }
    });
  }
  if (error) std::rethrow_exception(error);
}

}  // namespace tuff
