#include "icd/instance/messengers.h"

#include "base/error.h"
#include "base/log.h"

namespace tuff::icd {

void Messengers::add(const Listener& listener) {
  const std::lock_guard lock(mutex_);
  listeners_.push_back(&listener);
}

void Messengers::remove(const Listener& listener) {
  const std::lock_guard lock(mutex_);
  std::erase(listeners_, &listener);
}

void Messengers::tell(const Message& message) {
  logLine(message.text);

  std::vector<std::string> names;
  std::vector<VkDebugUtilsObjectNameInfoEXT> objects;
  names.reserve(message.objects.size());
  for (const Object* object : message.objects) {
    const std::string& name = names.emplace_back(object->name());
    objects.push_back({.sType = VK_STRUCTURE_TYPE_DEBUG_UTILS_OBJECT_NAME_INFO_EXT,
                       .objectType = object->objectType(),
                       .objectHandle = reinterpret_cast<uint64_t>(object),
                       .pObjectName = name.empty() ? nullptr : name.c_str()});
  }
  forward(message.severity, VK_DEBUG_UTILS_MESSAGE_TYPE_GENERAL_BIT_EXT,
          {.sType = VK_STRUCTURE_TYPE_DEBUG_UTILS_MESSENGER_CALLBACK_DATA_EXT,
           .pMessageIdName = message.id,
           .pMessage = message.text.c_str(),
           .objectCount = static_cast<uint32_t>(objects.size()),
           .pObjects = objects.data()});
}

void Messengers::forward(VkDebugUtilsMessageSeverityFlagBitsEXT severity, VkDebugUtilsMessageTypeFlagsEXT types,
                         const VkDebugUtilsMessengerCallbackDataEXT& data) {
  const std::lock_guard lock(mutex_);
  for (const Listener* listener : listeners_) {
    if ((listener->messageSeverity & severity) != 0 && (listener->messageType & types) != 0) {
      listener->pfnUserCallback(severity, types, &data, listener->pUserData);
    }
  }
}

VkResult Messengers::tellOfException() noexcept {
  try {
    try {
      throw;
    } catch (const std::bad_alloc&) {
      return VK_ERROR_OUT_OF_HOST_MEMORY;
    } catch (const Error& error) {
      tell({"Tuff-Error", error.what()});
      return error.result();
    } catch (const std::exception& error) {
      tell({"Tuff-Error", concat("internal error: ", error.what())});
      return VK_ERROR_UNKNOWN;
    }
  } catch (...) {
    return VK_ERROR_OUT_OF_HOST_MEMORY;
  }
}

}  // namespace tuff::icd
