#include "icd/sync/fence.h"

#include "icd/core/chain.h"
#include "icd/device/device.h"
#include "icd/sync/sync_wait.h"

namespace tuff::icd {
namespace {

constexpr VkExternalFenceHandleTypeFlags kOpaqueFd = VK_EXTERNAL_FENCE_HANDLE_TYPE_OPAQUE_FD_BIT;
constexpr VkExternalFenceHandleTypeFlags kSyncFd = VK_EXTERNAL_FENCE_HANDLE_TYPE_SYNC_FD_BIT;

SyncHandle handleOf(VkExternalFenceHandleTypeFlags type) {
  return type == kOpaqueFd ? SyncHandle::OpaqueFd : type == kSyncFd ? SyncHandle::SyncFile : SyncHandle::None;
}

bool exportsAs(const VkFenceCreateInfo& info, VkExternalFenceHandleTypeFlags type) {
  return (chainedOr(info.pNext, &VkExportFenceCreateInfo::handleTypes, 0) & type) != 0;
}

}  // namespace

Fence::Fence(const VkFenceCreateInfo& info)
    : SyncObject(SyncKind::Fence, {.opaqueFd = exportsAs(info, kOpaqueFd), .syncFile = exportsAs(info, kSyncFd)}) {
  if ((info.flags & VK_FENCE_CREATE_SIGNALED_BIT) == 0) reset();
}

extern "C" {

VkResult vkCreateFence(VkDevice device, const VkFenceCreateInfo* info, const VkAllocationCallbacks* allocator,
                       VkFence* out) {
  return create<Fence>(device, allocator, out, *info);
}

void vkDestroyFence(VkDevice device, VkFence fence, const VkAllocationCallbacks* allocator) {
  destroy<Fence>(device, fence, allocator);
}

VkResult vkResetFences(VkDevice, uint32_t count, const VkFence* fences) {
  for (const VkFence fence : std::span(fences, count)) Fence::from(fence)->reset();
  return VK_SUCCESS;
}

VkResult vkWaitForFences(VkDevice device, uint32_t count, const VkFence* fences, VkBool32 waitAll, uint64_t timeout) {
  const SyncWait wait{count, [fences](size_t i) { return Fence::from(fences[i])->target(); }, waitAll == VK_FALSE};
  return wait.runOnHost(*Device::from(device), timeout);
}

VkResult vkGetFenceStatus(VkDevice device, VkFence fence) {
  const VkResult result = vkWaitForFences(device, 1, &fence, VK_TRUE, 0);
  return result == VK_TIMEOUT ? VK_NOT_READY : result;
}

void vkGetPhysicalDeviceExternalFenceProperties(VkPhysicalDevice, const VkPhysicalDeviceExternalFenceInfo* info,
                                                VkExternalFenceProperties* properties) {
  *properties = {properties->sType, properties->pNext};
  if (handleOf(info->handleType) == SyncHandle::None) return;
  properties->exportFromImportedHandleTypes = info->handleType;
  properties->compatibleHandleTypes = kOpaqueFd | kSyncFd;
  properties->externalFenceFeatures =
      VK_EXTERNAL_FENCE_FEATURE_EXPORTABLE_BIT | VK_EXTERNAL_FENCE_FEATURE_IMPORTABLE_BIT;
}

VkResult vkGetFenceFdKHR(VkDevice device, const VkFenceGetFdInfoKHR* info, int* file) {
  *file = Fence::from(info->fence)->exportFile(*Device::from(device), handleOf(info->handleType));
  return VK_SUCCESS;
}

VkResult vkImportFenceFdKHR(VkDevice, const VkImportFenceFdInfoKHR* info) {
  const bool temporarily = (info->flags & VK_FENCE_IMPORT_TEMPORARY_BIT) != 0;
  Fence::from(info->fence)->importFile(handleOf(info->handleType), info->fd, temporarily);
  return VK_SUCCESS;
}

}  // extern "C"
}  // namespace tuff::icd
