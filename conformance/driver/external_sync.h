// What the tests of shared fences and semaphores have in common.
#pragma once

#include "base/file_descriptor.h"
#include "conformance/support/driver.h"

namespace tuff::client {

// Fences and semaphores number their handle types differently.
enum class Handle : uint8_t { None, Opaque, SyncFile };
enum class Permanence : uint8_t { Permanent, Temporary };

class SharingDevice : public TestDevice {
 public:
  static constexpr uint64_t kMillisecond = 1'000'000;

  SharingDevice()
      : TestDevice({.extensions = {"VK_KHR_external_fence_fd", "VK_KHR_external_semaphore_fd"}},
                   {.offBecause = "the layer's own waits cannot follow a signal that comes from outside the device"}) {}

  Owned<VkSemaphore> binary(Handle exported = Handle::None) const {
    return semaphore(VK_SEMAPHORE_TYPE_BINARY, exported);
  }
  Owned<VkSemaphore> timeline(Handle exported = Handle::None) const {
    return semaphore(VK_SEMAPHORE_TYPE_TIMELINE, exported);
  }

  Owned<VkFence> fence(Handle exported = Handle::None) const {
    const VkExportFenceCreateInfo exports{VK_STRUCTURE_TYPE_EXPORT_FENCE_CREATE_INFO, nullptr, fenceType(exported)};
    return {*this, vkCreateFence, vkDestroyFence, VkFenceCreateInfo{VK_STRUCTURE_TYPE_FENCE_CREATE_INFO, &exports}};
  }

  FileDescriptor exportFile(VkSemaphore semaphore, Handle handle = Handle::Opaque) const {
    const VkSemaphoreGetFdInfoKHR info{VK_STRUCTURE_TYPE_SEMAPHORE_GET_FD_INFO_KHR, nullptr, semaphore,
                                       semaphoreType(handle)};
    int file = -1;
    check(function<PFN_vkGetSemaphoreFdKHR>("vkGetSemaphoreFdKHR")(*this, &info, &file));
    return FileDescriptor(file);
  }

  FileDescriptor exportFile(VkFence fence, Handle handle = Handle::Opaque) const {
    const VkFenceGetFdInfoKHR info{VK_STRUCTURE_TYPE_FENCE_GET_FD_INFO_KHR, nullptr, fence, fenceType(handle)};
    int file = -1;
    check(function<PFN_vkGetFenceFdKHR>("vkGetFenceFdKHR")(*this, &info, &file));
    return FileDescriptor(file);
  }

  // Each imports a duplicate of `file`, and closes that if the import fails.
  void importFile(VkSemaphore semaphore, const FileDescriptor& file, Handle handle = Handle::Opaque,
                  Permanence permanence = Permanence::Permanent) const {
    FileDescriptor copy(dup(file.get()));
    const VkImportSemaphoreFdInfoKHR info{.sType = VK_STRUCTURE_TYPE_IMPORT_SEMAPHORE_FD_INFO_KHR,
                                          .semaphore = semaphore,
                                          .flags = flagsOf(permanence),
                                          .handleType = semaphoreType(handle),
                                          .fd = copy.get()};
    check(function<PFN_vkImportSemaphoreFdKHR>("vkImportSemaphoreFdKHR")(*this, &info));
    copy.release();
  }

  void importFile(VkFence fence, const FileDescriptor& file, Handle handle = Handle::Opaque,
                  Permanence permanence = Permanence::Permanent) const {
    FileDescriptor copy(dup(file.get()));
    const VkImportFenceFdInfoKHR info{.sType = VK_STRUCTURE_TYPE_IMPORT_FENCE_FD_INFO_KHR,
                                      .fence = fence,
                                      .flags = flagsOf(permanence),
                                      .handleType = fenceType(handle),
                                      .fd = copy.get()};
    check(function<PFN_vkImportFenceFdKHR>("vkImportFenceFdKHR")(*this, &info));
    copy.release();
  }

  struct Point {
    VkSemaphore semaphore;
    uint64_t value = 0;
  };

  void submit(const std::vector<Point>& waits, const std::vector<Point>& signals,
              VkFence fence = VK_NULL_HANDLE) const {
    const std::vector<VkSemaphoreSubmitInfo> before = infosOf(waits);
    const std::vector<VkSemaphoreSubmitInfo> after = infosOf(signals);
    const VkSubmitInfo2 info{.sType = VK_STRUCTURE_TYPE_SUBMIT_INFO_2,
                             .waitSemaphoreInfoCount = countOf(before),
                             .pWaitSemaphoreInfos = before.data(),
                             .signalSemaphoreInfoCount = countOf(after),
                             .pSignalSemaphoreInfos = after.data()};
    check(vkQueueSubmit2(queue(), 1, &info, fence));
  }

  void signal(VkSemaphore semaphore, uint64_t value) const {
    const VkSemaphoreSignalInfo info{VK_STRUCTURE_TYPE_SEMAPHORE_SIGNAL_INFO, nullptr, semaphore, value};
    check(vkSignalSemaphore(*this, &info));
  }

  VkResult wait(const std::vector<Point>& points, uint64_t timeout = UINT64_MAX, VkSemaphoreWaitFlags flags = 0) const {
    const auto semaphores = tabulate<VkSemaphore>(points.size(), [&](uint32_t i) { return points[i].semaphore; });
    const auto values = tabulate<uint64_t>(points.size(), [&](uint32_t i) { return points[i].value; });
    const VkSemaphoreWaitInfo info{
        VK_STRUCTURE_TYPE_SEMAPHORE_WAIT_INFO, nullptr, flags, countOf(points), semaphores.data(), values.data()};
    return vkWaitSemaphores(*this, &info, timeout);
  }

  VkResult wait(VkFence fence, uint64_t timeout = UINT64_MAX) const {
    return vkWaitForFences(*this, 1, &fence, VK_TRUE, timeout);
  }

  void reset(VkFence fence) const { check(vkResetFences(*this, 1, &fence)); }

 private:
  static VkExternalSemaphoreHandleTypeFlagBits semaphoreType(Handle handle) {
    constexpr VkExternalSemaphoreHandleTypeFlagBits kTypes[]{
        {}, VK_EXTERNAL_SEMAPHORE_HANDLE_TYPE_OPAQUE_FD_BIT, VK_EXTERNAL_SEMAPHORE_HANDLE_TYPE_SYNC_FD_BIT};
    return kTypes[static_cast<size_t>(handle)];
  }

  static VkExternalFenceHandleTypeFlagBits fenceType(Handle handle) {
    constexpr VkExternalFenceHandleTypeFlagBits kTypes[]{
        {}, VK_EXTERNAL_FENCE_HANDLE_TYPE_OPAQUE_FD_BIT, VK_EXTERNAL_FENCE_HANDLE_TYPE_SYNC_FD_BIT};
    return kTypes[static_cast<size_t>(handle)];
  }

  static VkFlags flagsOf(Permanence permanence) {
    static_assert(VkFlags{VK_FENCE_IMPORT_TEMPORARY_BIT} == VK_SEMAPHORE_IMPORT_TEMPORARY_BIT);
    return permanence == Permanence::Temporary ? VK_FENCE_IMPORT_TEMPORARY_BIT : 0;
  }

  static std::vector<VkSemaphoreSubmitInfo> infosOf(const std::vector<Point>& points) {
    return tabulate<VkSemaphoreSubmitInfo>(points.size(), [&](uint32_t i) {
      return VkSemaphoreSubmitInfo{VK_STRUCTURE_TYPE_SEMAPHORE_SUBMIT_INFO, nullptr, points[i].semaphore,
                                   points[i].value, VK_PIPELINE_STAGE_2_ALL_COMMANDS_BIT};
    });
  }

  Owned<VkSemaphore> semaphore(VkSemaphoreType type, Handle exported) const {
    const VkExportSemaphoreCreateInfo exports{VK_STRUCTURE_TYPE_EXPORT_SEMAPHORE_CREATE_INFO, nullptr,
                                              semaphoreType(exported)};
    const VkSemaphoreTypeCreateInfo kind{VK_STRUCTURE_TYPE_SEMAPHORE_TYPE_CREATE_INFO, &exports, type};
    return {*this, vkCreateSemaphore, vkDestroySemaphore,
            VkSemaphoreCreateInfo{VK_STRUCTURE_TYPE_SEMAPHORE_CREATE_INFO, &kind}};
  }
};

}  // namespace tuff::client
