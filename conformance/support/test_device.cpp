#include "conformance/support/test_device.h"

#include <algorithm>
#include <cstdlib>

#include "conformance/support/catch.h"
#include "conformance/support/emulation.h"

namespace tuff::client {
namespace {

void chooseDriver() {
  if (!std::getenv("VK_DRIVER_FILES")) setenv("VK_ICD_FILENAMES", TUFF_MANIFEST, 0);
  // Whatever overlays and device pickers the machine has stay out of the tests.
  setenv("VK_LOADER_LAYERS_DISABLE", "~implicit~", 0);
  setenv("TUFF_CACHE", "off", 0);
}

}  // namespace

std::string manifestPath() { return TUFF_MANIFEST; }

MessageLog::MessageLog(Validation validation) : validation_(std::move(validation)) { chooseDriver(); }

// Catch2 is not thread-safe, and a message can arrive on any thread, so the failures wait until now.
MessageLog::~MessageLog() {
  for (const std::string& violation : violations_) FAIL_CHECK(violation);
}

InstanceOptions MessageLog::instanceOptions() {
  // ThreadSanitizer finds races and inverted locks inside the layer. Emulated, it takes longer than the tests.
  return {.validation = !validation_.offBecause && !__has_feature(thread_sanitizer) && !isEmulated(),
          .onMessage = [this](VkDebugUtilsMessageTypeFlagsEXT types, const auto& data) { record(types, data); }};
}

std::vector<std::string> MessageLog::driverMessages() const {
  const std::lock_guard lock(mutex_);
  return driverMessages_;
}

void MessageLog::record(VkDebugUtilsMessageTypeFlagsEXT types, const VkDebugUtilsMessengerCallbackDataEXT& data) {
  const std::string id = data.pMessageIdName ? data.pMessageIdName : "";
  if (id == "Loader Message") return;
  const std::lock_guard lock(mutex_);
  if (id.starts_with("Tuff") || !(types & VK_DEBUG_UTILS_MESSAGE_TYPE_VALIDATION_BIT_EXT)) {
    driverMessages_.emplace_back(data.pMessage);
  } else if (std::ranges::none_of(validation_.except, [&](const std::string& rule) { return id.starts_with(rule); })) {
    violations_.emplace_back(data.pMessage);
  }
}

}  // namespace tuff::client
