#pragma once

#include <atomic>
#include <chrono>
#include <condition_variable>
#include <functional>
#include <map>
#include <mutex>
#include <optional>

#include "base/thread.h"
#include "icd/pipeline/shader_stage.h"

namespace tuff::icd {

class Device;

// TUFF_TIMEOUT for one queue: when a submission overruns, it stops the shaders and loses the device.
class Watchdog {
 public:
  Watchdog(Device& device, std::chrono::duration<double> patience);
  ~Watchdog();

  // For ShaderBindings::stop.
  const std::atomic<bool>* flag() const { return &overran_; }

  // So that the message can name it.
  void remember(const ShaderStage& stage) { stages_[stage.shader.get()] = &stage; }

  // Runs a submission. Throws an Error if it took too long.
  void watch(const std::function<void()>& work);

 private:
  using Deadline = std::chrono::time_point<std::chrono::steady_clock, std::chrono::duration<double>>;

  void setDeadline(std::optional<Deadline> deadline);
  void serve();

  Device& device_;
  const std::chrono::duration<double> patience_;
  std::map<const Shader*, const ShaderStage*> stages_;
  std::atomic<bool> overran_ = false;
  std::mutex mutex_;
  std::condition_variable changed_;
  std::optional<Deadline> deadline_;
  bool stopping_ = false;
  Thread thread_;
};

}  // namespace tuff::icd
