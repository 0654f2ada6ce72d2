#pragma once

#define XXH_INLINE_ALL
#include <xxhash.h>

#include <array>
#include <type_traits>

#include "base/build_id.h"

namespace tuff {

// A 128-bit hash that starts from the driver's build, so that nothing from another build ever matches.
class Hasher {
 public:
  Hasher() {
    XXH3_128bits_reset(&state_);
    addBytes(buildId().data(), buildId().size());
  }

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

  std::array<uint64_t, 2> hash() const {
    const XXH128_hash_t hash = XXH3_128bits_digest(&state_);
    return {hash.high64, hash.low64};
  }

 private:
  XXH3_state_t state_{};
};

}  // namespace tuff
