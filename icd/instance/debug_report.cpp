// VK_EXT_debug_report and VK_EXT_debug_marker, in terms of VK_EXT_debug_utils, which replaced them.
#include <algorithm>

#include "icd/instance/instance.h"

namespace tuff::icd {
namespace {

struct Severity {
  VkDebugReportFlagBitsEXT report;
  VkDebugUtilsMessageSeverityFlagBitsEXT utils;
  VkDebugUtilsMessageTypeFlagsEXT type;
};

constexpr VkDebugUtilsMessageTypeFlagsEXT kGeneral = VK_DEBUG_UTILS_MESSAGE_TYPE_GENERAL_BIT_EXT;
constexpr VkDebugUtilsMessageTypeFlagsEXT kPerformance = VK_DEBUG_UTILS_MESSAGE_TYPE_PERFORMANCE_BIT_EXT;

constexpr Severity kSeverities[] = {
    {VK_DEBUG_REPORT_ERROR_BIT_EXT, VK_DEBUG_UTILS_MESSAGE_SEVERITY_ERROR_BIT_EXT, kGeneral},
    {VK_DEBUG_REPORT_PERFORMANCE_WARNING_BIT_EXT, VK_DEBUG_UTILS_MESSAGE_SEVERITY_WARNING_BIT_EXT, kPerformance},
    {VK_DEBUG_REPORT_WARNING_BIT_EXT, VK_DEBUG_UTILS_MESSAGE_SEVERITY_WARNING_BIT_EXT, kGeneral},
    {VK_DEBUG_REPORT_INFORMATION_BIT_EXT, VK_DEBUG_UTILS_MESSAGE_SEVERITY_INFO_BIT_EXT, kGeneral},
    {VK_DEBUG_REPORT_DEBUG_BIT_EXT, VK_DEBUG_UTILS_MESSAGE_SEVERITY_VERBOSE_BIT_EXT, kGeneral},
};

// The two extensions number the object types of Vulkan 1.0 alike. Any other type becomes unknown.
template <class To, class From>
To convertType(From type) {
  const auto number = static_cast<uint32_t>(type);
  return static_cast<To>(number <= static_cast<uint32_t>(VK_OBJECT_TYPE_COMMAND_POOL) ? number : 0);
}

class DebugReportCallback
    : public Handled<DebugReportCallback, VkDebugReportCallbackEXT, VK_OBJECT_TYPE_DEBUG_REPORT_CALLBACK_EXT> {
 public:
  DebugReportCallback(Messengers& messengers, const VkDebugReportCallbackCreateInfoEXT& info)
      : messengers_(messengers),
        info_(info),
        listener_{.messageSeverity = ~0U, .messageType = ~0U, .pfnUserCallback = hear, .pUserData = this} {
    messengers_.add(listener_);
  }
  ~DebugReportCallback() { messengers_.remove(listener_); }

 private:
  static VkBool32 hear(VkDebugUtilsMessageSeverityFlagBitsEXT severity, VkDebugUtilsMessageTypeFlagsEXT types,
                       const VkDebugUtilsMessengerCallbackDataEXT* data, void* self) {
    const VkDebugReportCallbackCreateInfoEXT& info = static_cast<DebugReportCallback*>(self)->info_;
    const Severity* row = std::ranges::find_if(kSeverities, [=](const Severity& each) {
      return each.utils == severity && (each.type == kGeneral || (each.type & types) != 0);
    });
    if (row == std::end(kSeverities) || (info.flags & row->report) == 0) return VK_FALSE;
    const VkDebugUtilsObjectNameInfoEXT object =
        data->objectCount != 0 ? data->pObjects[0] : VkDebugUtilsObjectNameInfoEXT{};
    return info.pfnCallback(row->report, convertType<VkDebugReportObjectTypeEXT>(object.objectType),
                            object.objectHandle, 0, data->messageIdNumber,
                            data->pMessageIdName ? data->pMessageIdName : "", data->pMessage, info.pUserData);
  }

  Messengers& messengers_;
  VkDebugReportCallbackCreateInfoEXT info_;
  Messengers::Listener listener_;
};

}  // namespace

extern "C" {

VkResult vkCreateDebugReportCallbackEXT(VkInstance handle, const VkDebugReportCallbackCreateInfoEXT* info,
                                        const VkAllocationCallbacks* callbacks, VkDebugReportCallbackEXT* out) {
  Instance& instance = *Instance::from(handle);
  const Allocator allocator = instance.allocator().overriddenBy(callbacks);
  *out = makeOwned<DebugReportCallback>(allocator, instance.messengers(), *info).release()->handle();
  return VK_SUCCESS;
}

void vkDestroyDebugReportCallbackEXT(VkInstance instance, VkDebugReportCallbackEXT callback,
                                     const VkAllocationCallbacks* callbacks) {
  Instance::from(instance)->allocator().overriddenBy(callbacks).destroy(DebugReportCallback::from(callback));
}

// The loader calls the callbacks itself, after it has passed the message to every driver.
void vkDebugReportMessageEXT(VkInstance, VkDebugReportFlagsEXT, VkDebugReportObjectTypeEXT, uint64_t, size_t, int32_t,
                             const char*, const char*) {}

VkResult vkDebugMarkerSetObjectNameEXT(VkDevice device, const VkDebugMarkerObjectNameInfoEXT* info) {
  const VkDebugUtilsObjectNameInfoEXT name{.objectType = convertType<VkObjectType>(info->objectType),
                                           .objectHandle = info->object,
                                           .pObjectName = info->pObjectName};
  return vkSetDebugUtilsObjectNameEXT(device, &name);
}

// Tags and markers are for layers and tools.
VkResult vkDebugMarkerSetObjectTagEXT(VkDevice, const VkDebugMarkerObjectTagInfoEXT*) { return VK_SUCCESS; }
void vkCmdDebugMarkerBeginEXT(VkCommandBuffer, const VkDebugMarkerMarkerInfoEXT*) {}
void vkCmdDebugMarkerEndEXT(VkCommandBuffer) {}
void vkCmdDebugMarkerInsertEXT(VkCommandBuffer, const VkDebugMarkerMarkerInfoEXT*) {}

}  // extern "C"
}  // namespace tuff::icd
