#include "shader_jit/matrix_routines.h"

#include <utility>

#include "base/simd.h"

namespace tuff {
namespace {

using simd::F32;

// As many rows of sums as stay in registers.
constexpr uint32_t kRowsAtOnce = kThisCpu == Cpu::Avx512 ? 16 : kThisCpu == Cpu::Baseline ? 2 : 4;

// Within each group of kGroup lanes, takes kRun lanes of `a` and kRun of `b` in turn, from one half of the group.
template <uint32_t kGroup, uint32_t kRun, uint32_t kHalf, size_t... kLane>
TUFF_INLINE F32 zip(F32 a, F32 b, std::index_sequence<kLane...>) {
  return __builtin_shufflevector(a, b,
                                 (kLane / kRun % 2 * kLanes + kLane / kGroup * kGroup + kHalf * kGroup / 2 +
                                  kLane % kGroup / (2 * kRun) * kRun + kLane % kRun)...);
}

// Transposes the four by four runs in each group of four vectors.
template <uint32_t kGroup, uint32_t kRun>
TUFF_INLINE void transposeFour(std::array<F32, 4>& v) {
  constexpr std::make_index_sequence<kLanes> kAll;
#pragma unroll
  for (int round = 0; round < 2; ++round) {
    v = {zip<kGroup, kRun, 0>(v[0], v[2], kAll), zip<kGroup, kRun, 1>(v[0], v[2], kAll),
         zip<kGroup, kRun, 0>(v[1], v[3], kAll), zip<kGroup, kRun, 1>(v[1], v[3], kAll)};
  }
}

// First within each four by four block, and then the blocks.
void transpose(MatrixRows& rows) {
  std::array<std::array<F32, 4>, 4> blocks;
#pragma unroll
  for (size_t i = 0; i < 4; ++i) {
    blocks[i] = simd::load<std::array<F32, 4>>(&rows[4 * i]);
    transposeFour<4, 1>(blocks[i]);
  }
#pragma unroll
  for (size_t i = 0; i < 4; ++i) {
    std::array<F32, 4> across{blocks[0][i], blocks[1][i], blocks[2][i], blocks[3][i]};
    transposeFour<kLanes, 4>(across);
#pragma unroll
    for (size_t j = 0; j < 4; ++j) simd::store(&rows[4 * j + i], across[j]);
  }
}

// The elements of `a` are broadcast from memory, so either order of them costs the same.
template <size_t kRowStep, size_t kColumnStep>
void accumulate(MatrixRequest& request) {
  const auto* a = reinterpret_cast<const float*>(request.a.data());
  for (size_t first = 0; first < kLanes; first += kRowsAtOnce) {
    std::array<F32, kRowsAtOnce> sums;
#pragma unroll
    for (size_t i = 0; i < kRowsAtOnce; ++i) sums[i] = simd::load<F32>(&request.sums[first + i]);
#pragma unroll 4
    for (size_t k = 0; k < kLanes; ++k) {
      const auto b = simd::load<F32>(&request.b[k]);
#pragma unroll
      for (size_t i = 0; i < kRowsAtOnce; ++i)
        sums[i] = simd::fma(F32(a[(first + i) * kRowStep + k * kColumnStep]), b, sums[i]);
    }
#pragma unroll
    for (size_t i = 0; i < kRowsAtOnce; ++i) simd::store(&request.sums[first + i], sums[i]);
  }
}

void multiplyAdd(uint32_t transposed, MatrixRequest& request) {
  if ((transposed & MatrixRequest::kB) != 0) transpose(request.b);
  if ((transposed & MatrixRequest::kA) != 0) return accumulate<1, kLanes>(request);
  accumulate<kLanes, 1>(request);
}

}  // namespace

template <>
const MatrixRoutines& kernelsFor<MatrixRoutines, kThisCpu>() {
  static constexpr MatrixRoutines kRoutines{.multiplyAdd = multiplyAdd, .transpose = transpose};
  return kRoutines;
}

}  // namespace tuff
