#include "shader_jit/shader_key.h"

#define XXH_INLINE_ALL
#include <xxhash.h>

#include <type_traits>

namespace tuff {
namespace {

class Hasher {
 public:
  Hasher() { XXH3_128bits_reset(&state_); }

  template <class... Fields>
    requires(std::has_unique_object_representations_v<Fields> && ...)
  void add(const Fields&... fields) {
    (XXH3_128bits_update(&state_, &fields, sizeof fields), ...);
  }

  // With its length, so that no byte can be taken for part of what follows.
  void addBytes(const void* bytes, size_t size) {
    add(size);
    XXH3_128bits_update(&state_, bytes, size);
  }

  ShaderKey key() const {
    const XXH128_hash_t hash = XXH3_128bits_digest(&state_);
    return {hash.high64, hash.low64};
  }

 private:
  XXH3_state_t state_{};
};

}  // namespace

ShaderKey keyOf(const ShaderSource& source, const ShaderOptions& options) {
  Hasher hasher;
  hasher.addBytes(source.words.data(), source.words.size_bytes());
  hasher.addBytes(source.entryPoint.data(), source.entryPoint.size());
  const VkSpecializationInfo constants =
      source.specialization != nullptr ? *source.specialization : VkSpecializationInfo{};
  hasher.addBytes(constants.pMapEntries, constants.mapEntryCount * sizeof(VkSpecializationMapEntry));
  hasher.addBytes(constants.pData, constants.dataSize);
  hasher.add(source.stage, options.robustness, options.nullDescriptors, options.report);
  for (const auto& [set, binding, table, offset, count, variableCount, partiallyBound] : options.bindings) {
    hasher.add(set, binding, table, offset, count, variableCount, partiallyBound);
  }
  return hasher.key();
}

}  // namespace tuff
