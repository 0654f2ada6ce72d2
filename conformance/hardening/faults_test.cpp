// What the driver does when the system has no memory, no mapping or no thread to give.
#include "conformance/hardening/constant_store.h"
#include "conformance/hardening/fault_injection.h"
#include "conformance/hardening/small_scene.h"
#include "conformance/support/driver.h"

namespace tuff::client {
namespace {

const Validation kNoLayer{.offBecause = "the layer takes work that a lost device dropped to be still in flight"};

bool isOutOfMemory(VkResult result) {
  return result == VK_ERROR_OUT_OF_HOST_MEMORY || result == VK_ERROR_OUT_OF_DEVICE_MEMORY;
}

struct Attempt {
  bool wasFaulty;
  VkResult result;
  bool isRight;
  int64_t leaks;
};

Attempt attempt(int64_t successes, const std::function<bool()>& givesRightResult) {
  const InjectedFault fault(successes);
  bool isRight = false;
  const VkResult result = resultOf([&] { isRight = givesRightResult(); });
  return {fault.hasHappened(), result, isRight, fault.leaks()};
}

TEST_CASE("each refused allocation, mapping or thread gives an out-of-memory result and no leak") {
  // The shaders are interpreted, or come from the disk cache, so that LLVM has no part.
  const TemporaryFolder cache;
  const ScopedVariable folder("TUFF_CACHE", cache.path().c_str());
  const ScopedVariable threads("TUFF_THREADS", "3");
  const bool watches = GENERATE(false, true);
  const ScopedVariable compile("TUFF_COMPILE", watches ? "eager" : "tiered");
  const ScopedVariable report("TUFF_REPORT", watches ? "log" : nullptr);
  const ScopedVariable timeout("TUFF_TIMEOUT", watches ? "1000" : nullptr);
  const CapturedStderr messages;
  const TestInstance keepsTheDriverLoaded(kNoLayer);
  const Words expected = drawSmallScene(Device(keepsTheDriverLoaded));

  int64_t refusals = 0;
  for (int64_t successes = 0;; ++successes) {
    const auto [wasFaulty, result, isRight, leaks] =
        attempt(successes, [&] { return drawSmallScene(Device(Instance())) == expected; });
    CAPTURE(successes, result);
    REQUIRE((isRight || (wasFaulty && isOutOfMemory(result))));
    REQUIRE(leaks == 0);
    refusals += isRight ? 0 : 1;
    if (!wasFaulty) break;
  }
  CHECK(refusals > 100);
}

TEST_CASE("a compile that runs out of memory anywhere is an error result, and the device goes on working") {
  const bool isEager = GENERATE(false, true);
  const ScopedVariable compile("TUFF_COMPILE", isEager ? "eager" : "tiered");
  const TestDevice device({}, kNoLayer);
  const ConstantStore store(device);
  drawSmallScene(device);

  const CapturedStderr messages;
  uint32_t successes = 0;
  for (bool wasFaulty = true; wasFaulty; successes += 1 + successes / 32) {
    const Attempt first = attempt(successes, [&] { return store.compile(successes + 1), true; });
    wasFaulty = first.wasFaulty;
    CAPTURE(successes, first.result);
    REQUIRE((first.isRight || isOutOfMemory(first.result)));
    REQUIRE(store.run(successes + 1) == successes + 1);
  }
  CHECK(successes > (isEager ? 500 : 100));
}

TEST_CASE("a submission that fails can be made again") {
  const ScopedVariable threads("TUFF_THREADS", "3");
  const TestInstance instance(kNoLayer);
  const CapturedStderr messages;
  const VkSemaphoreCreateInfo binary{VK_STRUCTURE_TYPE_SEMAPHORE_CREATE_INFO};
  const VkPipelineStageFlags stage = VK_PIPELINE_STAGE_ALL_COMMANDS_BIT;
  int64_t successes = 0;
  for (VkResult result = VK_INCOMPLETE; result != VK_SUCCESS; ++successes) {
    const Device device(instance);
    const Owned<VkSemaphore> semaphore(device, vkCreateSemaphore, vkDestroySemaphore, binary);
    const std::array<VkSubmitInfo, 2> infos{{
        {.sType = VK_STRUCTURE_TYPE_SUBMIT_INFO, .signalSemaphoreCount = 1, .pSignalSemaphores = semaphore.address()},
        {VK_STRUCTURE_TYPE_SUBMIT_INFO, nullptr, 1, semaphore.address(), &stage},
    }};
    const auto submit = [&] { return check(vkQueueSubmit(device.queue(), 2, infos.data(), VK_NULL_HANDLE)), true; };
    result = attempt(successes, submit).result;
    if (result != VK_SUCCESS) {
      REQUIRE(result == VK_ERROR_OUT_OF_HOST_MEMORY);
      submit();
    }
    REQUIRE(vkQueueWaitIdle(device.queue()) == VK_SUCCESS);
  }
  CHECK(successes > 5);
}

}  // namespace
}  // namespace tuff::client
