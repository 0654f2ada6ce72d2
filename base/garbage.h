// The numbers that TUFF_CHAOS makes of its seed. They are the same on every machine.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

namespace tuff {

// A random number for each pair of a seed and a salt. It is the finalizer of SplitMix64.
constexpr uint64_t scramble(uint64_t seed, uint64_t salt) {
  uint64_t bits = seed + (salt + 1) * 0x9e3779b97f4a7c15;
  bits = (bits ^ bits >> 30) * 0xbf58476d1ce4e5b9;
  bits = (bits ^ bits >> 27) * 0x94d049bb133111eb;
  return bits ^ bits >> 31;
}

// Garbage has these bits set, so that it passes for zero as no integer and no float of 16 bits or more.
inline constexpr uint64_t kGarbageBits = 0x4000'4000'4000'4000;

constexpr uint64_t garbage(uint64_t seed, uint64_t salt) { return scramble(seed, salt) | kGarbageBits; }

// The bytes depend on the seed and on their offsets alone.
void fillWithGarbage(std::span<std::byte> memory, uint64_t seed);

}  // namespace tuff
