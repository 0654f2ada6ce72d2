// Pipelines that are created without their modules: from identifiers, and from binaries.
#include "base/vulkan_pipeline_binary.h"
#include "conformance/support/features.h"
#include "tools/client/robustness.h"
#include "tools/client/stages.h"

namespace tuff::client {
namespace {

// It leaves 7 in the first word, and then a 1 past the range of its descriptor if nothing stops that.
const char* const kShader =
    "layout(binding = 0) buffer B { uint words[]; }; void main() { words[0] = 7; words[1] = 1; }";

struct Creator {
  explicit Creator(Mode mode = Mode::Robust2)
      : device(deviceWith(mode, {"VK_EXT_shader_module_identifier", "VK_KHR_pipeline_binary"})) {}

  VkComputePipelineCreateInfo infoOf(const void* stageChain, const void* chain, VkPipelineCreateFlags flags = 0) const {
    return {.sType = VK_STRUCTURE_TYPE_COMPUTE_PIPELINE_CREATE_INFO,
            .pNext = chain,
            .flags = flags,
            .stage = {.sType = VK_STRUCTURE_TYPE_PIPELINE_SHADER_STAGE_CREATE_INFO,
                      .pNext = stageChain,
                      .stage = VK_SHADER_STAGE_COMPUTE_BIT,
                      .pName = "main"},
            .layout = layout};
  }

  // Null where it would have to be compiled.
  Owned<VkPipeline> create(const VkComputePipelineCreateInfo& info) const {
    VkPipeline pipeline = VK_NULL_HANDLE;
    const VkResult result = vkCreateComputePipelines(device, VK_NULL_HANDLE, 1, &info, nullptr, &pipeline);
    REQUIRE(result == (pipeline != VK_NULL_HANDLE ? VK_SUCCESS : VK_PIPELINE_COMPILE_REQUIRED));
    return {device, pipeline, vkDestroyPipeline};
  }

  Words dispatch(VkPipeline pipeline) const {
    REQUIRE(pipeline != VK_NULL_HANDLE);
    run(device, [&](Commands& commands) {
      const VkDescriptorSet handle = set;
      vkCmdBindPipeline(commands, VK_PIPELINE_BIND_POINT_COMPUTE, pipeline);
      vkCmdBindDescriptorSets(commands, VK_PIPELINE_BIND_POINT_COMPUTE, layout, 0, 1, &handle, 0, nullptr);
      commands.dispatch(1);
    });
    return words.read();
  }

  Owned<VkPipelineBinaryKHR> binaryOf(VkPipeline pipeline, const VkPipelineBinaryKeysAndDataKHR* data) const {
    const VkPipelineBinaryCreateInfoKHR info{VK_STRUCTURE_TYPE_PIPELINE_BINARY_CREATE_INFO_KHR, nullptr, data,
                                             pipeline};
    VkPipelineBinaryKHR binary = VK_NULL_HANDLE;
    VkPipelineBinaryHandlesInfoKHR out{VK_STRUCTURE_TYPE_PIPELINE_BINARY_HANDLES_INFO_KHR, nullptr, 1, &binary};
    check(COMMAND(device, vkCreatePipelineBinariesKHR)(device, &info, nullptr, &out));
    return {device, binary, COMMAND(device, vkDestroyPipelineBinaryKHR)};
  }

  ScopedVariable noDiskCache{"TUFF_CACHE", "off"};
  Device14 device;
  Buffer words{device, Words(2)};
  DescriptorSet set{device, {storageBuffer(words, 0, 4)}};
  Owned<VkPipelineLayout> layout = createPipelineLayout(device, {set.layout()});
  Spirv code = compileGlsl(VK_SHADER_STAGE_COMPUTE_BIT, kShader);
  VkShaderModuleCreateInfo module{VK_STRUCTURE_TYPE_SHADER_MODULE_CREATE_INFO, nullptr, 0, 4 * code.size(),
                                  code.data()};
};

TEST_CASE("an identifier stands for a module once a cache has its shader, and gives the same pipeline key") {
  const Creator creator;
  const Device& device = creator.device;
  VkShaderModuleIdentifierEXT identifier{VK_STRUCTURE_TYPE_SHADER_MODULE_IDENTIFIER_EXT};
  COMMAND(device, vkGetShaderModuleCreateInfoIdentifierEXT)(device, &creator.module, &identifier);
  const VkPipelineShaderStageModuleIdentifierCreateInfoEXT given{
      VK_STRUCTURE_TYPE_PIPELINE_SHADER_STAGE_MODULE_IDENTIFIER_CREATE_INFO_EXT, nullptr, identifier.identifierSize,
      identifier.identifier};
  const auto byIdentifier = creator.infoOf(&given, nullptr, VK_PIPELINE_CREATE_FAIL_ON_PIPELINE_COMPILE_REQUIRED_BIT);
  const auto byModule = creator.infoOf(&creator.module, nullptr);
  const auto keyOf = [&](VkComputePipelineCreateInfo info) {
    const VkPipelineCreateInfoKHR wrapped{.pNext = &info};
    VkPipelineBinaryKeyKHR key{VK_STRUCTURE_TYPE_PIPELINE_BINARY_KEY_KHR};
    check(COMMAND(device, vkGetPipelineKeyKHR)(device, &wrapped, &key));
    return Words(key.key, key.key + key.keySize);
  };

  CHECK(creator.create(byIdentifier) == VK_NULL_HANDLE);
  creator.create(byModule);
  CHECK(creator.dispatch(creator.create(byIdentifier)) == Words{7, 0});
  CHECK(keyOf(byIdentifier) == keyOf(byModule));
  ++identifier.identifier[0];
  CHECK(creator.create(byIdentifier) == VK_NULL_HANDLE);
  CHECK(keyOf(byIdentifier) != keyOf(byModule));
}

TEST_CASE("a binary gives a pipeline on another device, in that device's mode, unless it is damaged") {
  const Creator unchecked(Mode::Disabled);
  const VkPipelineCreateFlags2CreateInfo capture{VK_STRUCTURE_TYPE_PIPELINE_CREATE_FLAGS_2_CREATE_INFO, nullptr,
                                                 VK_PIPELINE_CREATE_2_CAPTURE_DATA_BIT_KHR};
  const auto original = unchecked.binaryOf(unchecked.create(unchecked.infoOf(&unchecked.module, &capture)), nullptr);
  const VkPipelineBinaryDataInfoKHR query{VK_STRUCTURE_TYPE_PIPELINE_BINARY_DATA_INFO_KHR, nullptr, original};
  const auto getData = COMMAND(unchecked.device, vkGetPipelineBinaryDataKHR);
  VkPipelineBinaryKeyKHR key{VK_STRUCTURE_TYPE_PIPELINE_BINARY_KEY_KHR};
  std::string bytes(1, 0);
  size_t size = bytes.size();
  CHECK(getData(unchecked.device, &query, &key, &size, bytes.data()) == VK_ERROR_NOT_ENOUGH_SPACE_KHR);
  bytes.resize(size);
  check(getData(unchecked.device, &query, &key, &size, bytes.data()));

  const CapturedStderr messages;
  const Mode mode = GENERATE(Mode::Disabled, Mode::Robust2);
  const Creator other(mode);
  const VkPipelineBinaryDataKHR data{size, bytes.data()};
  const VkPipelineBinaryKeysAndDataKHR saved{1, &key, &data};
  const auto binary = other.binaryOf(VK_NULL_HANDLE, &saved);
  const VkPipelineBinaryInfoKHR binaries{VK_STRUCTURE_TYPE_PIPELINE_BINARY_INFO_KHR, nullptr, 1, binary.address()};
  CHECK(other.dispatch(other.create(other.infoOf(nullptr, &binaries))) == Words{7, mode == Mode::Disabled ? 1U : 0U});

  ++bytes[100];
  CHECK(resultOf([&] { other.binaryOf(VK_NULL_HANDLE, &saved); }) == VK_ERROR_INITIALIZATION_FAILED);
  CHECK_THAT(other.device.driverMessages().at(0), containsText("a pipeline binary is damaged"));
}

}  // namespace
}  // namespace tuff::client
