#pragma once

#include <mutex>
#include <string>
#include <vector>

#include "tools/client/device.h"

namespace tuff::client {

// The path of this build's manifest.
std::string manifestPath();

// How a test departs from full validation.
struct Validation {
  // Rules that the test breaks on purpose, or that the layer gets wrong. Each matches the start of a message's ID.
  std::vector<std::string> except;
  // Why the layer must stay out altogether: it drops structures newer than itself, and can crash on a malformed module.
  const char* offBecause = nullptr;
};

inline const Validation kMayFailToStart{.offBecause = "the layer leaks when an instance cannot be created"};

// What the layer and the driver say through VK_EXT_debug_utils. Any validation message fails the test.
class MessageLog {
 public:
  explicit MessageLog(Validation validation);
  MessageLog(const MessageLog&) = delete;
  MessageLog& operator=(const MessageLog&) = delete;
  ~MessageLog();

  InstanceOptions instanceOptions();

  // The warnings and errors so far that came from neither the layer nor the loader.
  std::vector<std::string> driverMessages() const;

 private:
  void record(VkDebugUtilsMessageTypeFlagsEXT types, const VkDebugUtilsMessengerCallbackDataEXT& data);

  Validation validation_;
  mutable std::mutex mutex_;
  std::vector<std::string> violations_;
  std::vector<std::string> driverMessages_;
};

// An instance on this build's driver, or on the one that VK_DRIVER_FILES or VK_ICD_FILENAMES names.
class TestInstance : public MessageLog, public Instance {
 public:
  explicit TestInstance(Validation validation = {}) : MessageLog(std::move(validation)), Instance(instanceOptions()) {}
};

// A device with an instance of its own, which is how most tests start.
class TestDevice : public TestInstance, public Device {
 public:
  explicit TestDevice(DeviceOptions options = {}, Validation validation = {})
      : TestInstance(std::move(validation)), Device(static_cast<const Instance&>(*this), std::move(options)) {}

  using Device::physicalDevice;
};

}  // namespace tuff::client
