#include "icd/execution/watchdog.h"

#include <cmath>

#include "base/error.h"
#include "icd/device/device.h"
#include "shader_jit/shader.h"

namespace tuff::icd {

Watchdog::Watchdog(Device& device, std::chrono::duration<double> patience)
    : device_(device), patience_(patience), thread_("tuff-watchdog", [this] { serve(); }) {}

Watchdog::~Watchdog() {
  {
    const std::lock_guard lock(mutex_);
    stopping_ = true;
  }
  changed_.notify_one();
}

void Watchdog::watch(const std::function<void()>& work) {
  std::string culprit;
  stages_.clear();
  setDeadline(std::chrono::steady_clock::now() + patience_);
  try {
    work();
  } catch (const ShaderStopped& stopped) {
    culprit = ", and was stopped in the " + stages_.at(stopped.shader)->describe(indexOf(stopped.shader->info().stage));
  }
  setDeadline(std::nullopt);
  if (overran_) {
    fail(VK_ERROR_DEVICE_LOST, "a submission ran longer than the ", std::llround(patience_.count() * 1000),
         " ms of TUFF_TIMEOUT", culprit, "; the device is lost");
  }
}

void Watchdog::setDeadline(std::optional<Deadline> deadline) {
  const std::lock_guard lock(mutex_);
  deadline_ = deadline;
  changed_.notify_one();
}

void Watchdog::serve() {
  std::unique_lock lock(mutex_);
  while (!stopping_) {
    if (!deadline_) {
      changed_.wait(lock);
    } else if (const Deadline deadline = *deadline_; std::chrono::steady_clock::now() < deadline) {
      changed_.wait_until(lock, deadline);
    } else {
      overran_ = true;
      return device_.lose();
    }
  }
}

}  // namespace tuff::icd
