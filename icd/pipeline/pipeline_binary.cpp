#include "icd/pipeline/pipeline_binary.h"

#include <cstring>

#include "base/error.h"
#include "icd/core/enumerate.h"
#include "icd/device/device.h"
#include "icd/pipeline/pipeline.h"
#include "shader_jit/cache/hasher.h"
#include "shader_jit/shader.h"

namespace tuff::icd {
namespace {

using Length = uint64_t;

SavedShader moduleIn(std::string_view data) try {
  if (data.size() < sizeof(Length)) return SavedShader(std::span<const std::byte>());
  Length length = 0;
  std::memcpy(&length, data.data(), sizeof length);
  return SavedShader(std::as_bytes(std::span(data.substr(sizeof length, length))));
} catch (const Error&) {
  fail(VK_ERROR_INITIALIZATION_FAILED, "a pipeline binary is damaged, or was not made by this version of Tuff");
}

std::vector<std::string_view> dataFor(const VkPipelineBinaryCreateInfoKHR& info) {
  if (info.pipeline != VK_NULL_HANDLE) {
    const std::vector<std::string>& captured = Pipeline::from(info.pipeline)->captured();
    return {captured.begin(), captured.end()};
  }
  std::vector<std::string_view> all;
  const VkPipelineBinaryKeysAndDataKHR& given = *info.pKeysAndDataInfo;
  for (const VkPipelineBinaryDataKHR& data : std::span(given.pPipelineBinaryData, given.binaryCount))
    all.emplace_back(static_cast<const char*>(data.pData), data.dataSize);
  return all;
}

}  // namespace

PipelineBinary::PipelineBinary(std::string_view data) : data_(data), module_(moduleIn(data)) {}

std::string PipelineBinary::dataOf(std::span<const uint32_t> words, const Shader& shader) {
  const SavedShader module(ShaderSource{.words = words, .stage = shader.info().stage});
  const Length length = module.bytes().size();
  ShaderStore store;
  store.add(shader.key(), shader.code() != nullptr ? &shader.code()->binary : nullptr);
  std::string data(reinterpret_cast<const char*>(&length), sizeof length);
  data.append(reinterpret_cast<const char*>(module.bytes().data()), length);
  return data + store.save().first;
}

void PipelineBinary::restore(ShaderStore& store) const {
  store.restore(std::string_view(data_).substr(sizeof(Length) + module_.bytes().size()));
}

void writeKey(const ShaderKey& key, VkPipelineBinaryKeyKHR& out) {
  out.keySize = sizeof key;
  std::memcpy(out.key, key.data(), sizeof key);
}

extern "C" {

VkResult vkCreatePipelineBinariesKHR(VkDevice device, const VkPipelineBinaryCreateInfoKHR* info,
                                     const VkAllocationCallbacks* allocator, VkPipelineBinaryHandlesInfoKHR* out) {
  if (info->pipeline == VK_NULL_HANDLE && info->pKeysAndDataInfo == nullptr) return VK_PIPELINE_BINARY_MISSING_KHR;
  VkResult firstError = VK_SUCCESS;
  const auto make = [&](VkPipelineBinaryKHR& binary, std::string_view data) {
    try {
      create<PipelineBinary>(device, allocator, &binary, data);
    } catch (...) {
      const VkResult error = Device::from(device)->messengers().tellOfException();
      if (firstError == VK_SUCCESS) firstError = error;
    }
  };
  const VkResult result = enumerate(dataFor(*info), &out->pipelineBinaryCount, out->pPipelineBinaries, make);
  return firstError != VK_SUCCESS ? firstError : result;
}

void vkDestroyPipelineBinaryKHR(VkDevice device, VkPipelineBinaryKHR binary, const VkAllocationCallbacks* allocator) {
  destroy<PipelineBinary>(device, binary, allocator);
}

VkResult vkGetPipelineBinaryDataKHR(VkDevice, const VkPipelineBinaryDataInfoKHR* info, VkPipelineBinaryKeyKHR* key,
                                    size_t* size, void* out) {
  const std::string& data = PipelineBinary::from(info->pipelineBinary)->data();
  const bool fits = out == nullptr || *size >= data.size();
  *size = data.size();
  if (!fits) return VK_ERROR_NOT_ENOUGH_SPACE_KHR;
  if (out != nullptr) std::ranges::copy(data, static_cast<char*>(out));
  Hasher hasher;
  hasher.addBytes(data.data(), data.size());
  writeKey(hasher.hash(), *key);
  return VK_SUCCESS;
}

VkResult vkReleaseCapturedPipelineDataKHR(VkDevice, const VkReleaseCapturedPipelineDataInfoKHR* info,
                                          const VkAllocationCallbacks*) {
  Pipeline::from(info->pipeline)->releaseCaptured();
  return VK_SUCCESS;
}

}  // extern "C"
}  // namespace tuff::icd
