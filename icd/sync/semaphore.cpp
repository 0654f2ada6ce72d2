#include "icd/sync/semaphore.h"

#include "icd/core/chain.h"
#include "icd/device/device.h"
#include "icd/sync/sync_wait.h"

namespace tuff::icd {
namespace {

constexpr VkExternalSemaphoreHandleTypeFlags kOpaqueFd = VK_EXTERNAL_SEMAPHORE_HANDLE_TYPE_OPAQUE_FD_BIT;
constexpr VkExternalSemaphoreHandleTypeFlags kSyncFd = VK_EXTERNAL_SEMAPHORE_HANDLE_TYPE_SYNC_FD_BIT;

SyncHandle handleOf(VkExternalSemaphoreHandleTypeFlags type) {
  return type == kOpaqueFd ? SyncHandle::OpaqueFd : type == kSyncFd ? SyncHandle::SyncFile : SyncHandle::None;
}

bool exportsAs(const VkSemaphoreCreateInfo& info, VkExternalSemaphoreHandleTypeFlags type) {
  return (chainedOr(info.pNext, &VkExportSemaphoreCreateInfo::handleTypes, 0) & type) != 0;
}

bool isTimeline(const void* next) {
  return chainedOr(next, &VkSemaphoreTypeCreateInfo::semaphoreType, {}) == VK_SEMAPHORE_TYPE_TIMELINE;
}

}  // namespace

Semaphore::Semaphore(const VkSemaphoreCreateInfo& info)
    : SyncObject(isTimeline(info.pNext) ? SyncKind::TimelineSemaphore : SyncKind::BinarySemaphore,
                 {.opaqueFd = exportsAs(info, kOpaqueFd), .syncFile = exportsAs(info, kSyncFd)}) {
  if (isTimeline(info.pNext))
    payload().counters().value = chainedOr(info.pNext, &VkSemaphoreTypeCreateInfo::initialValue, 0);
}

extern "C" {

VkResult vkCreateSemaphore(VkDevice device, const VkSemaphoreCreateInfo* info, const VkAllocationCallbacks* allocator,
                           VkSemaphore* out) {
  return create<Semaphore>(device, allocator, out, *info);
}

void vkDestroySemaphore(VkDevice device, VkSemaphore semaphore, const VkAllocationCallbacks* allocator) {
  destroy<Semaphore>(device, semaphore, allocator);
}

VkResult vkWaitSemaphores(VkDevice device, const VkSemaphoreWaitInfo* info, uint64_t timeout) {
  const auto pointAt = [info](size_t i) {
    return SyncPoint{&Semaphore::from(info->pSemaphores[i])->payload(), info->pValues[i]};
  };
  const SyncWait wait{info->semaphoreCount, pointAt, (info->flags & VK_SEMAPHORE_WAIT_ANY_BIT) != 0};
  return wait.runOnHost(*Device::from(device), timeout);
}

VkResult vkGetSemaphoreCounterValue(VkDevice device, VkSemaphore semaphore, uint64_t* value) {
  Payload& payload = Semaphore::from(semaphore)->payload();
  *value = payload.value();
  // So that a loop which polls for the next value hears when that will never come.
  if (payload.isExternal()) {
    const SyncPoint next{&payload, *value + 1};
    const VkResult result = SyncWait{1, [next](size_t) { return next; }}.runOnHost(*Device::from(device), 0);
    return result == VK_TIMEOUT ? VK_SUCCESS : result;
  }
  return Device::from(device)->status();
}

VkResult vkSignalSemaphore(VkDevice device, const VkSemaphoreSignalInfo* info) {
  const SyncOperation operation = Semaphore::from(info->semaphore)->submitSignal(info->value);
  operation.point.payload->signal(operation.point.value);
  Device::from(device)->wakeWaiters();
  return VK_SUCCESS;
}

void vkGetPhysicalDeviceExternalSemaphoreProperties(VkPhysicalDevice, const VkPhysicalDeviceExternalSemaphoreInfo* info,
                                                    VkExternalSemaphoreProperties* properties) {
  const VkExternalSemaphoreHandleTypeFlags types = isTimeline(info->pNext) ? kOpaqueFd : kOpaqueFd | kSyncFd;
  *properties = {properties->sType, properties->pNext};
  if ((info->handleType & types) == 0) return;
  properties->exportFromImportedHandleTypes = info->handleType;
  properties->compatibleHandleTypes = types;
  properties->externalSemaphoreFeatures =
      VK_EXTERNAL_SEMAPHORE_FEATURE_EXPORTABLE_BIT | VK_EXTERNAL_SEMAPHORE_FEATURE_IMPORTABLE_BIT;
}

VkResult vkGetSemaphoreFdKHR(VkDevice device, const VkSemaphoreGetFdInfoKHR* info, int* file) {
  *file = Semaphore::from(info->semaphore)->exportFile(*Device::from(device), handleOf(info->handleType));
  return VK_SUCCESS;
}

VkResult vkImportSemaphoreFdKHR(VkDevice, const VkImportSemaphoreFdInfoKHR* info) {
  const bool temporarily = (info->flags & VK_SEMAPHORE_IMPORT_TEMPORARY_BIT) != 0;
  Semaphore::from(info->semaphore)->importFile(handleOf(info->handleType), info->fd, temporarily);
  return VK_SUCCESS;
}

}  // extern "C"
}  // namespace tuff::icd
