#pragma once

#include <sched.h>

namespace tuff {

// Where a thread may run, and how urgently. Linux keeps these for each thread, and a new one inherits its creator's.
struct Scheduling {
  cpu_set_t affinity{};  // Empty where the system does not say.
  int policy = SCHED_OTHER;
  int realTimePriority = 0;
  int nice = 0;

  // Zero is the calling thread.
  static Scheduling ofThread(pid_t thread);

  // What the process was given, as by taskset, chrt or nice, without what single threads have done to themselves: every
  // core that any thread has, and the most ordinary priority among them. It is read once, at the first call.
  static const Scheduling& ofProcess();

  // Gives the calling thread this policy and nice value, as far as it has the right to.
  void applyPriority() const;
};

}  // namespace tuff
