#include "shader_jit/cache/shader_key.h"

#include "base/text.h"
#include "shader_jit/cache/hasher.h"
#include "shader_jit/cache/module_identifier.h"
#include "shader_jit/shader_options.h"
#include "shader_jit/shader_source.h"
#include "shader_jit/target.h"

namespace tuff {

ModuleIdentifier identifierOf(std::span<const uint32_t> words) {
  const XXH128_hash_t hash = XXH3_128bits(words.data(), words.size_bytes());
  return {hash.high64, hash.low64};
}

ShaderKey keyOf(const ShaderSource& source, const ShaderOptions& options, Cpu cpu) {
  return keyOf(identifierOf(source.words), source, options, cpu);
}

ShaderKey keyOf(const ModuleIdentifier& module, const ShaderSource& source, const ShaderOptions& options, Cpu cpu) {
  Hasher hasher;
  hasher.add(module[0], module[1]);
  hasher.addBytes(source.entryPoint.data(), source.entryPoint.size());
  const VkSpecializationInfo constants =
      source.specialization != nullptr ? *source.specialization : VkSpecializationInfo{};
  hasher.addBytes(constants.pMapEntries, constants.mapEntryCount * sizeof(VkSpecializationMapEntry));
  hasher.addBytes(constants.pData, constants.dataSize);
  hasher.add(source.stage, source.viewIndexIsDeviceIndex, options.robustness, options.nullDescriptors, options.report,
             options.interruptible, options.showsCode, options.keepListings, options.switches.offBits(), cpu);
  hasher.add(source.has64BitIndexing, source.usesHeaps, options.sparseResidency, targetOf(cpu).byteDotLanes);
  hasher.add(source.requiredSubgroupSize.value_or(options.subgroupSize));
  hasher.add(options.chaosSeed.has_value(), options.chaosSeed.value_or(0));
  hasher.add(options.checks.races, options.checks.undefined, options.checks.descriptors);
  hasher.addBytes(source.mappings.data(), source.mappings.size_bytes());
  for (const auto& [set, binding, table, offset, count, isVariable, isPartial, isInBuffer, stride, inlineBytes] :
       options.bindings) {
    hasher.add(set, binding, table, offset, count, isVariable, isPartial, isInBuffer, stride, inlineBytes);
  }
  return hasher.hash();
}

std::string nameOf(const ShaderKey& key) {
  std::string name;
  for (const uint64_t half : key) {
    const std::string digits = hex(half).substr(2);
    name += std::string(16 - digits.size(), '0') + digits;
  }
  return name;
}

}  // namespace tuff
