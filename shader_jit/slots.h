// Where a graphics stage's inputs and outputs lie.
//
// They are blocks of slots, with one numbering for all stages, so stages are compiled apart and nothing is linked. Each
// lane is an invocation. Block 0 holds all that is not arrayed by vertex (in the tessellation stages, the patch's
// variables), and block 1 + N holds vertex N of an arrayed variable.
//
// A slot holds 32 bits: a 16-bit value is widened to them, a 64-bit one takes two slots with its low word first, and a
// boolean is 0 or 1.
#pragma once

#include <array>
#include <bitset>
#include <cstdint>

#include "base/lanes.h"

namespace tuff {

enum SlotIndex : uint32_t {
  kPositionSlot = 0,  // FragCoord, in a fragment shader.
  kPointSizeSlot = kPositionSlot + 4,
  kLayerSlot,
  kViewportIndexSlot,
  kPrimitiveIdSlot,
  kClipDistanceSlot,
  kCullDistanceSlot = kClipDistanceSlot + kMaxClipDistances,
  kVertexIndexSlot = kCullDistanceSlot + kMaxClipDistances,
  kInstanceIndexSlot,
  kInvocationIdSlot,  // Of a geometry shader.
  kTessCoordSlot,
  kFrontFacingSlot = kTessCoordSlot + 3,
  kSampleIdSlot,
  kTessLevelOuterSlot,
  kTessLevelInnerSlot = kTessLevelOuterSlot + 4,
  kPointCoordSlot = kTessLevelInnerSlot + 2,
  kSamplePositionSlot = kPointCoordSlot + 2,
  kSampleMaskSlot = kSamplePositionSlot + 2,
  kFragDepthSlot,
  kStencilReferenceSlot,
  kShadingRateSlot,  // The primitive's as an output, and the fragment's as an input.
  kFirstLocationSlot = 48,
  kSlotsPerBlock = kFirstLocationSlot + 4 * kMaxLocations,
};

// Inputs of a fragment shader, in the slots of built-ins that only earlier stages have.
inline constexpr uint32_t kFullyCoveredSlot = kInvocationIdSlot;
inline constexpr uint32_t kBaryCoordSlot = kTessCoordSlot;
inline constexpr uint32_t kBaryCoordNoPerspSlot = kTessLevelOuterSlot;

constexpr uint32_t locationSlot(uint32_t location, uint32_t component = 0) {
  return kFirstLocationSlot + 4 * location + component;
}

// Where a fragment shader's output with Index 1 goes.
inline constexpr uint32_t kSecondSourceLocation = kMaxColorAttachments;

using SlotBlock = std::array<Slot, kSlotsPerBlock>;
using SlotSet = std::bitset<kSlotsPerBlock>;

}  // namespace tuff
