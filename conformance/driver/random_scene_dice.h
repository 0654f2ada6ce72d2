#pragma once

#include <cstdint>
#include <initializer_list>

namespace tuff::client {

// Random choices that are the same for a seed under every standard library. It is SplitMix64.
class Dice {
 public:
  // Each `purpose` has its own sequence.
  enum class Purpose : uint8_t { Shaders, Scene, Binding, Texels, Switches };

  Dice(uint32_t seed, Purpose purpose) : state_(uint64_t{seed} << 8 | static_cast<uint8_t>(purpose)) {}

  uint32_t word() {
    state_ += 0x9e3779b97f4a7c15;
    uint64_t mixed = (state_ ^ state_ >> 30) * 0xbf58476d1ce4e5b9;
    mixed = (mixed ^ mixed >> 27) * 0x94d049bb133111eb;
    return static_cast<uint32_t>(mixed >> 32);
  }

  uint32_t below(uint32_t limit) { return word() % limit; }
  uint32_t from(uint32_t first, uint32_t last) { return first + below(last - first + 1); }
  bool oneIn(uint32_t count) { return below(count) == 0; }
  float between(float low, float high) { return low + (high - low) * static_cast<float>(word() >> 8) * 0x1p-24F; }

  template <class Enum>
  Enum upTo(Enum last) {
    return static_cast<Enum>(below(last + 1));
  }

  template <class T>
  T pick(std::initializer_list<T> choices) {
    return choices.begin()[below(choices.size())];
  }

 private:
  uint64_t state_;
};

}  // namespace tuff::client
