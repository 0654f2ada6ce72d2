// Makes the system refuse the driver something. This program's own operator new, calloc(), mmap(), mprotect() and
// pthread_create() stand before the C library's.
#pragma once

#include <cstdint>

namespace tuff {

class InjectedFault {
 public:
  // Grants the driver, which must be loaded, `successes` requests, refuses the next one, and grants the rest.
  explicit InjectedFault(int64_t successes);
  InjectedFault(const InjectedFault&) = delete;
  InjectedFault& operator=(const InjectedFault&) = delete;
  ~InjectedFault();

  bool hasHappened() const;

  // How many more blocks and mappings the process has than when this was made.
  int64_t leaks() const;

 private:
  int64_t liveBefore_;
};

}  // namespace tuff
