// RANDOM_SCENES=100000 makes a longer search, and RANDOM_SEED=S starts it at that seed.
#include <algorithm>
#include <cstdlib>
#include <sstream>

#include "base/renderer_optimizations.h"
#include "conformance/driver/random_scene_player.h"
#include "conformance/support/driver.h"
#include "conformance/support/emulation.h"

namespace tuff::client {
namespace {

constexpr uint32_t kScenesInCi = 400;

// Seeds that are equal after division by this are a family, which shares its shaders and its devices.
constexpr uint32_t kScenesInFamily = 1000;

const Validation kUnchecked{
    .offBecause = "the layer does not know that structures may be null, and a long search has no time for it"};

const Validation kChecked{
    .except = {// The layer is older than shader objects and VK_KHR_dynamic_rendering_local_read.
               "VUID_Undefined", "VUID-VkDeviceCreateInfo-pNext-pNext", "VUID-VkGraphicsPipelineCreateInfo-pNext-pNext",
               "VUID-VkGraphicsPipelineCreateInfo-renderPass-06061", "VUID-vkCmdPipelineBarrier-None-06191",
               "VUID-vkCmdPipelineBarrier-dependencyFlags-01186",
               // It counts unused attachments as written.
               "UNASSIGNED-CoreValidation-Shader-InterfaceTypeMismatch", "VUID-RuntimeSpirv-Fragment-06427",
               // It takes a pipeline that discards its primitives to have one sample.
               "VUID-vkCmdDraw-colorAttachmentCount-06188", "VUID-vkCmdDrawIndexed-colorAttachmentCount-06188",
               "VUID-vkCmdDraw-pDepthAttachment-06189", "VUID-vkCmdDrawIndexed-pDepthAttachment-06189",
               "VUID-vkCmdDraw-pStencilAttachment-06190", "VUID-vkCmdDrawIndexed-pStencilAttachment-06190"}};

uint32_t numberIn(const char* variable, uint32_t otherwise) {
  const char* text = std::getenv(variable);
  return text != nullptr ? std::stoul(text) : otherwise;
}

std::string chooseSwitches(uint32_t family) {
  Dice dice(family, Dice::Purpose::Switches);
  std::string names = kRendererOptimizations[family % kRendererOptimizations.size()].name;
  for (const auto& row : kRendererOptimizations) {
    if (dice.oneIn(3)) names += std::string(",") + row.name;
  }
  return names;
}

ScenePlayer playerWithout(const std::string& switches, const ShaderPool& shaders, BindingStyle style,
                          const Validation& validation) {
  const ScopedVariable disabled("TUFF_DISABLE", switches.c_str());
  return {shaders, style, validation};
}

// Empty if there is none.
std::string describeDifference(const SceneResults& first, const SceneResults& second) {
  std::ostringstream text;
  for (const auto& [name, bytes] : first) {
    const std::vector<std::byte>& others = second.at(name);
    if (bytes.empty() || std::memcmp(bytes.data(), others.data(), bytes.size()) == 0) continue;
    const auto [own, other] = std::ranges::mismatch(bytes, others);
    text << name << " has " << static_cast<int>(*own) << " and not " << static_cast<int>(*other) << " at byte "
         << own - bytes.begin() << ". ";
  }
  return text.str();
}

void checkFamily(uint32_t firstSeed, uint32_t count, const Validation& validation) {
  const uint32_t family = firstSeed / kScenesInFamily;
  const ShaderPool shaders(family);
  // The devices share what they compile.
  const TemporaryFolder folder;
  const ScopedVariable cache("TUFF_CACHE", folder.path().c_str());
  const std::string some = chooseSwitches(family);
  const ScenePlayer withAll = playerWithout("", shaders, BindingStyle::Mixed, kUnchecked);
  const ScenePlayer withSome = playerWithout(some, shaders, BindingStyle::Static, kUnchecked);
  const ScenePlayer withNone = playerWithout("all", shaders, BindingStyle::Static, validation);
  for (uint32_t seed = firstSeed; seed != firstSeed + count; ++seed) {
    const Scene scene = makeRandomScene(seed, shaders);
    const bool turnsOffAll = seed % 4 != 3;
    INFO("RANDOM_SEED=" << seed << ", against TUFF_DISABLE=" << (turnsOffAll ? "all" : some) << "\n"
                        << describe(scene, shaders));
    const SceneResults results = withAll.play(scene);
    for (const auto& [name, bytes] : results) printResult("scene " + std::to_string(seed) + ", " + name, bytes);
    const std::string difference = describeDifference(results, (turnsOffAll ? withNone : withSome).play(scene));
    INFO(difference);
    REQUIRE(difference.empty());
  }
}

}  // namespace

TEST_CASE("a random scene gives the same bytes whichever optimizations are off, and however its state is bound") {
  const Validation& validation = std::getenv("RANDOM_SCENES") != nullptr ? kUnchecked : kChecked;
  uint32_t seed = numberIn("RANDOM_SEED", 0);
  for (uint32_t left = numberIn("RANDOM_SCENES", kScenesInCi); left != 0;) {
    const uint32_t count = std::min(left, kScenesInFamily - seed % kScenesInFamily);
    checkFamily(seed, count, validation);
    seed += count;
    left -= count;
  }
}

}  // namespace tuff::client
