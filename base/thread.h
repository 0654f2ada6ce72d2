#pragma once

#include <chrono>
#include <functional>
#include <thread>

namespace tuff {

// Starts a thread of the driver's own, which has IEEE arithmetic and takes none of the application's signals. `body`
// must not throw. Throws an Error when the system has no thread to give.
std::thread startThread(const char* name, std::function<void()> body);

// Runs `body` on such a thread with a stack of this size, and waits for it. Its exception is thrown here.
void runWithStack(size_t bytes, const std::function<void()>& body);

// Waits without sleeping, but only for about as long as a sleep and a wake-up would take. Returns whether `done` holds.
template <class Done>
bool spinUntil(const Done& done) {
  constexpr std::chrono::microseconds kPatience(50);
  const auto deadline = std::chrono::steady_clock::now() + kPatience;
  while (!done()) {
    if (std::chrono::steady_clock::now() > deadline) return false;
    std::this_thread::yield();  // The awaited thread may need this very core.
  }
  return true;
}

}  // namespace tuff
