#include "base/thread.h"

#include <cerrno>
#include <csignal>
#include <system_error>

#include "base/cpu.h"
#include "base/error.h"
#include "base/scheduling.h"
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

// Without `affinity`, the thread inherits the caller's. Gives an error number.
int startThread(pthread_t& handle, const cpu_set_t* affinity, void* (*run)(void*), void* argument) {
  pthread_attr_t attributes;
  pthread_attr_init(&attributes);
  pthread_attr_setstacksize(&attributes, Thread::kStackBytes);
  if (affinity != nullptr) pthread_attr_setaffinity_np(&attributes, sizeof *affinity, affinity);
  const BlockedSignals blocked;
  const int error = pthread_create(&handle, &attributes, run, argument);
  pthread_attr_destroy(&attributes);
  return error;
}

bool callerHasAffinity(const cpu_set_t& affinity) {
  cpu_set_t current;
  return sched_getaffinity(0, sizeof current, &current) != 0 || CPU_EQUAL(&current, &affinity);
}

}  // namespace

Thread::Thread(const char* name, std::function<void()> body) : body_(std::move(body)) {
  const cpu_set_t& cores = Scheduling::ofProcess().affinity;
  int error = startThread(handle_, callerHasAffinity(cores) ? nullptr : &cores, run, this);
  // The process may have lost those cores since, or a sandbox may forbid the change.
  if (error == EINVAL || error == EPERM) error = startThread(handle_, nullptr, run, this);
  if (error != 0) fail(VK_ERROR_OUT_OF_HOST_MEMORY, "cannot start a thread: ", std::generic_category().message(error));
  pthread_setname_np(handle_, name);
}

Thread::~Thread() { pthread_join(handle_, nullptr); }

void* Thread::run(void* self) noexcept {
  Scheduling::ofProcess().applyPriority();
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
