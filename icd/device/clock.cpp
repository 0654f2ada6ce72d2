#include "icd/device/clock.h"

#include <array>
#include <ctime>

#include "icd/core/enumerate.h"

namespace tuff::icd {
namespace {

constexpr std::array kTimeDomains{VK_TIME_DOMAIN_DEVICE_EXT, VK_TIME_DOMAIN_CLOCK_MONOTONIC_EXT,
                                  VK_TIME_DOMAIN_CLOCK_MONOTONIC_RAW_EXT};

uint64_t readClock(clockid_t clock) {
  timespec time{};
  clock_gettime(clock, &time);
  return static_cast<uint64_t>(time.tv_sec) * 1'000'000'000 + time.tv_nsec;
}

}  // namespace

uint64_t deviceTime() { return readClock(CLOCK_MONOTONIC); }

extern "C" {

VkResult vkGetPhysicalDeviceCalibrateableTimeDomainsEXT(VkPhysicalDevice, uint32_t* count, VkTimeDomainEXT* domains) {
  return enumerate(kTimeDomains, count, domains);
}

VkResult vkGetCalibratedTimestampsEXT(VkDevice, uint32_t count, const VkCalibratedTimestampInfoEXT* infos,
                                      uint64_t* timestamps, uint64_t* maxDeviation) {
  const uint64_t start = deviceTime();
  for (uint32_t i = 0; i < count; ++i) {
    const bool raw = infos[i].timeDomain == VK_TIME_DOMAIN_CLOCK_MONOTONIC_RAW_EXT;
    timestamps[i] = raw ? readClock(CLOCK_MONOTONIC_RAW) : start;
  }
  *maxDeviation = deviceTime() - start + 1;
  return VK_SUCCESS;
}

}  // extern "C"
}  // namespace tuff::icd
