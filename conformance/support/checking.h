// What the tests of TUFF_CHECK share.
#pragma once

#include <string>
#include <vector>

#include "conformance/support/driver.h"
#include "conformance/support/process.h"

namespace tuff::client {

// A device that is created under TUFF_CHECK, and whose reports stay off the terminal. It has one thread, because two
// accesses in the same nanoseconds can miss each other.
class Checking {
 public:
  explicit Checking(const char* checks = "all", DeviceOptions options = {}, const char* report = nullptr)
      : checks_("TUFF_CHECK", checks),
        report_("TUFF_REPORT", report),
        threads_("TUFF_THREADS", "1"),
        device(std::move(options), {.offBecause = "the programs are faulty on purpose"}) {}

  // Those since the last call.
  std::vector<std::string> takeReports() {
    std::vector<std::string> reports = device.driverMessages();
    reports.erase(reports.begin(), reports.begin() + static_cast<ptrdiff_t>(taken_));
    taken_ += reports.size();
    return reports;
  }

  // The same, as lines of one text.
  std::string takeText() {
    std::string text;
    for (const std::string& report : takeReports()) text += report + "\n";
    return text;
  }

 private:
  ScopedVariable checks_;
  ScopedVariable report_;
  ScopedVariable threads_;
  CapturedStderr errors_;
  size_t taken_ = 0;

 public:
  TestDevice device;
};

// A buffer whose memory is never mapped, and so starts undefined.
class UnmappedBuffer {
 public:
  UnmappedBuffer(const Device& device, VkDeviceSize size)
      : handle_(device, vkCreateBuffer, vkDestroyBuffer,
                VkBufferCreateInfo{
                    .sType = VK_STRUCTURE_TYPE_BUFFER_CREATE_INFO, .size = size, .usage = kCommonBufferUsage}) {
    VkMemoryRequirements requirements;
    vkGetBufferMemoryRequirements(device, handle_, &requirements);
    memory = device.allocate(requirements, false);
    check(vkBindBufferMemory(device, handle_, memory, 0));
  }

  operator VkBuffer() const { return handle_; }

  Owned<VkDeviceMemory> memory;

 private:
  Owned<VkBuffer> handle_;
};

// A transition from the undefined layout.
inline void forgetContents(Commands& commands, const Image& image, uint32_t firstLevel = 0) {
  VkImageMemoryBarrier barrier{.sType = VK_STRUCTURE_TYPE_IMAGE_MEMORY_BARRIER,
                               .newLayout = VK_IMAGE_LAYOUT_GENERAL,
                               .image = image,
                               .subresourceRange = image.wholeRange()};
  barrier.subresourceRange.baseMipLevel = firstLevel;
  barrier.subresourceRange.levelCount = VK_REMAINING_MIP_LEVELS;
  vkCmdPipelineBarrier(commands, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT, 0, 0, nullptr,
                       0, nullptr, 1, &barrier);
}

}  // namespace tuff::client
