// What a shader calls to reach a texel buffer whose format it does not declare.
#pragma once

#include <array>
#include <cstdint>

#include "base/lanes.h"

namespace tuff {

// One read or write for one batch.
struct TexelBufferRequest {
  std::array<Slot, 4> texel;  // What is written, or the result. A 64-bit texel is its low word and then its high one.
  Slot index;
  // The lanes that take part. Any other touches no memory, and reads a zero texel that is filled as the format says.
  uint32_t lanes;
};

struct TexelBufferRoutines {
  // It takes the fields of a TexelBufferRecord. With those of a null descriptor, it reads zero and writes nothing.
  using Routine = void(uint64_t addressAndFormat, uint64_t texels, TexelBufferRequest&);

  Routine* read;
  Routine* write;
  Routine* residency;  // Its first component is 1 in the lanes whose texel is not bound, and 0 in the others.
};

}  // namespace tuff
