// The handlers that touch memory. They look at the addresses that they get, and not at their lane shapes.

#include <atomic>

#include "shader_jit/interpreter/registers.h"
#include "shader_jit/unaligned_atomics.h"

namespace tuff::interpreter {
namespace {

using ir::AtomicOp;

// The first operand, the second, and the displacement.
class Addresses {
 public:
  TUFF_INLINE Addresses(const Step* step, const Machine& machine, uint64_t displacement)
      : all_(operand<uint64_t>(step, machine, 0) + simd::convert<Vector<uint64_t>>(operand<int32_t>(step, machine, 1)) +
             displacement) {}

  TUFF_INLINE void* of(uint32_t lane) const { return reinterpret_cast<void*>(all_[lane]); }

  TUFF_INLINE bool haveStride(uint64_t stride) const {
    return bitsOf(all_ - simd::convert<Vector<uint64_t>>(simd::kLaneIndex) * stride != all_[0]) == 0;
  }

 private:
  Vector<uint64_t> all_;
};

template <class T, bool kIsGuarded, bool kIsAtomic = false>
const Step* read(const Step* step, Machine& machine) {
  const Addresses addresses(step, machine, step->immediate);
  const LaneBits lanes = kIsGuarded ? operand<bool>(step, machine, 2) : kAllLanes;
  if (lanes != 0 && addresses.haveStride(0))
    return give(step, machine, blend<T>(lanes, simd::load<T>(addresses.of(0)), 0));
  if (!kIsAtomic && lanes == kAllLanes && addresses.haveStride(sizeof(T)))
    return give(step, machine, simd::load<Vector<T>>(addresses.of(0)));
  std::array<T, kLanes> values{};
  forEachLane(lanes, [&](uint32_t lane) { values[lane] = simd::load<T>(addresses.of(lane)); });
  return give(step, machine, values);
}

// Where lanes have one address, the last wins.
template <class T, bool kIsAtomic = false>
const Step* write(const Step* step, Machine& machine) {
  const Addresses addresses(step, machine, step->immediate);
  const LaneBits lanes = operand<bool>(step, machine, 2);
  const auto values = simd::load<std::array<T, kLanes>>(machine.registers + step->result);
  if (!kIsAtomic && lanes == kAllLanes && addresses.haveStride(sizeof(T))) {
    simd::store(addresses.of(0), values);
  } else {
    forEachLane(lanes, [&](uint32_t lane) { simd::store(addresses.of(lane), values[lane]); });
  }
  return step + 1;
}

std::byte* placeOf(const Step* step, const Machine& machine) {
  return scalar<std::byte*>(step, machine, 0) + step->immediate;
}

template <class T>
const Step* loadWhole(const Step* step, Machine& machine) {
  return give(step, machine, simd::load<T>(placeOf(step, machine)));
}

template <class T>
const Step* loadScalar(const Step* step, Machine& machine) {
  return give(step, machine, Vector<T>(simd::load<T>(placeOf(step, machine))));
}

template <class T>
const Step* storeWhole(const Step* step, Machine& machine) {
  simd::store(placeOf(step, machine), scalar<T>(step, machine, 1));
  return step + 1;
}

template <class Bits>
using Real = std::conditional_t<sizeof(Bits) == 2, _Float16, std::conditional_t<sizeof(Bits) == 4, float, double>>;

// What memory holds after an atomic.
template <AtomicOp kOp, class T>
T combine(T old, T value, T comparator) {
  const bool isSignedLess = static_cast<std::make_signed_t<T>>(value) < static_cast<std::make_signed_t<T>>(old);
  if constexpr (kOp == AtomicOp::FAdd || kOp == AtomicOp::FMin || kOp == AtomicOp::FMax) {
    const auto a = std::bit_cast<Real<T>>(old);
    const auto b = std::bit_cast<Real<T>>(value);
    if (kOp == AtomicOp::FAdd) return std::bit_cast<T>(static_cast<Real<T>>(a + b));
    return (kOp == AtomicOp::FMin ? b < a : b > a) || __builtin_isnan(a) ? value : old;
  }
  switch (kOp) {
    case AtomicOp::CompareExchange: return old == comparator ? value : old;
    case AtomicOp::Add: return old + value;
    case AtomicOp::SMin: return isSignedLess ? value : old;
    case AtomicOp::SMax: return isSignedLess ? old : value;
    case AtomicOp::UMin: return std::min(old, value);
    case AtomicOp::UMax: return std::max(old, value);
    case AtomicOp::And: return old & value;
    case AtomicOp::Or: return old | value;
    case AtomicOp::Xor: return old ^ value;
    default: return value;
  }
}

// Returns the old value.
template <AtomicOp kOp, class T>
TUFF_INLINE T updateLane(void* address, T value, T comparator) {
  if (kThisCpu == Cpu::Neon && sizeof(T) == 8 && reinterpret_cast<uintptr_t>(address) % sizeof(T) != 0) {
    lockUnalignedAtomics();
    const T old = simd::load<T>(address);
    simd::store(address, combine<kOp>(old, value, comparator));
    unlockUnalignedAtomics();
    return old;
  }
  const std::atomic_ref memory(*static_cast<T*>(address));
  T old = memory.load();
  T wanted = combine<kOp>(old, value, comparator);
  while (wanted != old && !memory.compare_exchange_weak(old, wanted)) wanted = combine<kOp>(old, value, comparator);
  return old;
}

template <AtomicOp kOp, class T>
const Step* update(const Step* step, Machine& machine) {
  const Addresses addresses(step, machine, 0);
  const auto values = simd::load<std::array<T, kLanes>>(machine.registers + static_cast<Register>(step->immediate));
  const auto comparators = simd::load<std::array<T, kLanes>>(machine.registers + (step->immediate >> 32));
  std::array<T, kLanes> olds{};
  forEachLane(operand<bool>(step, machine, 2), [&](uint32_t lane) {
    olds[lane] = updateLane<kOp>(addresses.of(lane), values[lane], comparators[lane]);
  });
  return give(step, machine, olds);
}

template <AtomicOp... kOps>
Handler* ofUpdate(AtomicOp op, Type type) {
  Handler* found = nullptr;
  // Vulkan has no atomics of 8 bits.
  ((op == kOps &&
    (found = forWidth(type, []<class T> { return &update<kOps, std::conditional_t<sizeof(T) == 1, uint16_t, T>>; }))) ||
   ...);
  return found;
}

}  // namespace

Handler* handlerOfMemory(Op op, Type type) {
  if (type == Type::Bool) return op == Op::LoadLanes ? loadWhole<LaneBits> : storeWhole<LaneBits>;
  return forWidth(type, [op]<class T>() -> Handler* {
    switch (op) {
      case Op::Peek: return read<T, false>;
      case Op::Read: return read<T, true>;
      case Op::Write: return write<T>;
      case Op::LoadLanes: return loadWhole<Vector<T>>;
      case Op::StoreLanes: return storeWhole<Vector<T>>;
      case Op::LoadScalar: return loadScalar<T>;
      default: return storeWhole<T>;
    }
  });
}

Handler* handlerOfAtomicAccess(Special special, Type type) {
  return forWidth(type,
                  [=]<class T> { return special == Special::AtomicRead ? &read<T, true, true> : &write<T, true>; });
}

Handler* handlerOfUpdate(AtomicOp op, Type type) {
  using enum AtomicOp;
  return ofUpdate<Exchange, CompareExchange, Add, SMin, SMax, UMin, UMax, And, Or, Xor, FAdd, FMin, FMax>(op, type);
}

}  // namespace tuff::interpreter
