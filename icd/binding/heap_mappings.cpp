#include "icd/binding/heap_mappings.h"

#include "base/error.h"
#include "icd/core/chain.h"
#include "icd/device/heap_samplers.h"

namespace tuff::icd {
namespace {

// The fields that the sources of descriptors share by name. Those that one lacks are zero.
template <class Source>
void mapDescriptors(const Source& source, MappedValue index, MappedValue samplerIndex, HeapMapping& mapping) {
  mapping.place = {.offset = source.heapOffset, .index = index};
  mapping.samplerPlace = {.offset = source.samplerHeapOffset, .index = samplerIndex};
  if constexpr (requires { source.heapArrayStride; }) {
    mapping.place.arrayStride = source.heapArrayStride;
    mapping.samplerPlace.arrayStride = source.samplerHeapArrayStride;
  }
  if constexpr (requires { source.heapIndexStride; }) {
    mapping.place.indexStride = source.heapIndexStride;
    mapping.samplerPlace.indexStride = source.samplerHeapIndexStride;
    mapping.packsIndices = source.useCombinedImageSamplerIndex;
  }
  constexpr uint32_t kHasSampler =
      VK_SPIRV_RESOURCE_TYPE_SAMPLER_BIT_EXT | VK_SPIRV_RESOURCE_TYPE_COMBINED_SAMPLED_IMAGE_BIT_EXT;
  if (source.pEmbeddedSampler == nullptr || (mapping.resourceMask & kHasSampler) == 0) return;
  mapping.embedsSampler = 1;
  mapping.embeddedSampler = samplerBytesOf(*source.pEmbeddedSampler);
}

template <class Source>
void mapIndirectly(const Source& source, MappedValue::Source from, HeapMapping& mapping) {
  mapDescriptors(source, {from, source.pushOffset, source.addressOffset},
                 {from, source.samplerPushOffset, source.samplerAddressOffset}, mapping);
}

void mapMemory(HeapMapping::Backing backing, MappedValue address, HeapMapping& mapping) {
  mapping.backing = backing;
  mapping.address = address;
}

// The sources that ray tracing adds are not enumerants in every version of the headers.
void mapSource(int32_t source, const VkDescriptorMappingSourceDataEXT& data, HeapMapping& mapping) {
  using enum MappedValue::Source;
  switch (source) {
    case VK_DESCRIPTOR_MAPPING_SOURCE_HEAP_WITH_CONSTANT_OFFSET_EXT:
      return mapDescriptors(data.constantOffset, {}, {}, mapping);
    case VK_DESCRIPTOR_MAPPING_SOURCE_HEAP_WITH_PUSH_INDEX_EXT:
      return mapDescriptors(data.pushIndex, {PushData, data.pushIndex.pushOffset},
                            {PushData, data.pushIndex.samplerPushOffset}, mapping);
    case VK_DESCRIPTOR_MAPPING_SOURCE_HEAP_WITH_INDIRECT_INDEX_EXT:
      return mapIndirectly(data.indirectIndex, Indirect, mapping);
    case VK_DESCRIPTOR_MAPPING_SOURCE_HEAP_WITH_INDIRECT_INDEX_ARRAY_EXT:
      return mapIndirectly(data.indirectIndexArray, IndirectArray, mapping);
    case VK_DESCRIPTOR_MAPPING_SOURCE_HEAP_WITH_SHADER_RECORD_INDEX_EXT:
      return mapDescriptors(data.shaderRecordIndex, {ShaderRecord, data.shaderRecordIndex.shaderRecordOffset},
                            {ShaderRecord, data.shaderRecordIndex.samplerShaderRecordOffset}, mapping);
    case VK_DESCRIPTOR_MAPPING_SOURCE_RESOURCE_HEAP_DATA_EXT:
      mapping.backing = HeapMapping::HeapData;
      mapping.place = {.offset = data.heapData.heapOffset, .index = {PushData, data.heapData.pushOffset}};
      return;
    case VK_DESCRIPTOR_MAPPING_SOURCE_PUSH_DATA_EXT:
      return mapMemory(HeapMapping::PushData, {.offset = data.pushDataOffset}, mapping);
    case VK_DESCRIPTOR_MAPPING_SOURCE_SHADER_RECORD_DATA_EXT:
      return mapMemory(HeapMapping::ShaderRecord, {.offset = data.shaderRecordDataOffset}, mapping);
    case VK_DESCRIPTOR_MAPPING_SOURCE_PUSH_ADDRESS_EXT:
      return mapMemory(HeapMapping::Address, {PushData, data.pushAddressOffset}, mapping);
    case VK_DESCRIPTOR_MAPPING_SOURCE_INDIRECT_ADDRESS_EXT:
      return mapMemory(HeapMapping::Address,
                       {Indirect, data.indirectAddress.pushOffset, data.indirectAddress.addressOffset}, mapping);
    case VK_DESCRIPTOR_MAPPING_SOURCE_SHADER_RECORD_ADDRESS_EXT:
      return mapMemory(HeapMapping::Address, {ShaderRecord, data.shaderRecordAddressOffset}, mapping);
    default:
      fail(VK_ERROR_UNKNOWN, "the mapping of set ", mapping.set, ", binding ", mapping.firstBinding, " has the source ",
           source, ", which is not supported");
  }
}

BindingLocation locationOf(DescriptorHeap heap) {
  return {.set = kHeapSet,
          .binding = static_cast<uint32_t>(heap),
          .table = tableOf(heap),
          .count = kMaxTableBytes,
          .variableCount = true,
          .partiallyBound = true,
          .isInBuffer = true,
          .stride = 1};
}

}  // namespace

std::vector<HeapMapping> heapMappingsOf(const void* next) {
  const auto* info = findInChain<VkShaderDescriptorSetAndBindingMappingInfoEXT>(next);
  if (info == nullptr) return {};
  std::vector<HeapMapping> mappings;
  mappings.reserve(info->mappingCount);
  for (const VkDescriptorSetAndBindingMappingEXT& given : std::span(info->pMappings, info->mappingCount)) {
    mappings.push_back({given.descriptorSet, given.firstBinding, given.bindingCount, given.resourceMask});
    mapSource(given.source, given.sourceData, mappings.back());
  }
  return mappings;
}

BindingLocations heapLocations() {
  return std::make_shared<const std::vector<BindingLocation>>(
      std::vector{locationOf(DescriptorHeap::Resources), locationOf(DescriptorHeap::Samplers)});
}

}  // namespace tuff::icd
