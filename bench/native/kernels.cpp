#include "bench/native/kernels.h"

#include <algorithm>
#include <atomic>
#include <cmath>
#include <numeric>
#include <vector>

namespace tuff::bench::native {
namespace {

constexpr size_t kWidth = 16;
using Floats = float __attribute__((ext_vector_type(kWidth), aligned(4)));
using Ints = int32_t __attribute__((ext_vector_type(kWidth), aligned(4)));

#ifdef __x86_64__
template <typename Body>
[[gnu::target("arch=x86-64-v4")]] void withAvx512(Body body, size_t begin, size_t end) {
  for (size_t i = begin; i < end; ++i) [[clang::always_inline]]
    body(i);
}

template <typename Body>
[[gnu::target("arch=x86-64-v3")]] void withAvx2(Body body, size_t begin, size_t end) {
  for (size_t i = begin; i < end; ++i) [[clang::always_inline]]
    body(i);
}
#endif

// Calls body(i) for the slice's part of `count` items, in code for the widest vectors that the CPU has.
template <typename Body>
void forEach(Slice slice, size_t count, Body body) {
#ifdef __x86_64__
  if (__builtin_cpu_supports("x86-64-v4")) return withAvx512(body, slice.begin(count), slice.end(count));
  if (__builtin_cpu_supports("x86-64-v3")) return withAvx2(body, slice.begin(count), slice.end(count));
#endif
  for (size_t i = slice.begin(count); i < slice.end(count); ++i) body(i);
}

// Each thread counts by itself, and adds its counts at the end.
template <typename Key>
void count(Slice slice, In<Key> keys, int shift, Out<uint32_t> bins) {
  std::vector<uint32_t> own(bins.size());
  forEach(slice, keys.size(), [keys, shift, counts = own.data()](size_t i) { ++counts[keys[i] >> shift]; });
  for (size_t bin = 0; bin < own.size(); ++bin) std::atomic_ref(bins[bin]) += own[bin];
}

}  // namespace

void saxpy(Slice slice, float a, In<float> x, Out<float> y) {
  forEach(slice, y.size(), [=](size_t i) { y[i] += a * x[i]; });
}

void sparseProduct(Slice slice, In<uint32_t> columns, In<float> weights, In<float> vector, Out<float> result) {
  forEach(slice, result.size(), [=](size_t row) {
    float sum = 0;
    for (size_t k = 0; k < 8; ++k) sum += weights[k * result.size() + row] * vector[columns[k * result.size() + row]];
    result[row] = sum;
  });
}

void nBody(Slice slice, In<float> bodies, Out<float> forces) {
  const size_t count = bodies.size() / 4;
  forEach(slice, count / kWidth, [=](size_t batch) {
    const size_t first = batch * kWidth * 4;
    Floats here[3];
    Floats force[3] = {};
    for (size_t i = 0; i < 3 * kWidth; ++i) here[i % 3][i / 3] = bodies[first + i / 3 * 4 + i % 3];
    for (size_t other = 0; other < bodies.size(); other += 4) {
      const Floats apart[] = {bodies[other] - here[0], bodies[other + 1] - here[1], bodies[other + 2] - here[2]};
      const Floats closeness =
          1 / __builtin_elementwise_sqrt(apart[0] * apart[0] + apart[1] * apart[1] + apart[2] * apart[2] + 0.01f);
      for (int axis = 0; axis < 3; ++axis)
        force[axis] += apart[axis] * (bodies[other + 3] * closeness * closeness * closeness);
    }
    for (size_t i = 0; i < 3 * kWidth; ++i) forces[first + i / 3 * 4 + i % 3] = force[i % 3][i / 3] / count;
  });
}

void transcendentals(Slice slice, In<float> source, Out<float> result) {
  forEach(slice, result.size(), [=](size_t i) {
    const float x = source[i];
    const float logarithm = std::log(x + 1);
    float sum = 0;
#pragma unroll
    for (int k = 1; k <= 16; ++k) {
      sum += std::sin(3 * x - 0.2f * k) * std::exp(-0.1f * k * x) + std::log(x + k) * std::exp(logarithm / k);
    }
    result[i] = sum;
  });
}

void mandelbrot(Slice slice, size_t size, Out<uint32_t> counts) {
  forEach(slice, counts.size() / kWidth, [=](size_t batch) {
    // Rows are dealt out like cards, because those in the middle take longest.
    const size_t perRow = size / kWidth;
    const size_t row = batch / perRow * 37 % size;
    const size_t column = batch % perRow * kWidth;
    Floats cx;
    for (size_t lane = 0; lane < kWidth; ++lane) cx[lane] = static_cast<float>(column + lane) / size * 2.5f - 2;
    const Floats cy = static_cast<float>(row) / size * 2.5f - 1.25f;
    Floats x = cx, y = cy;
    Ints steps = 0, alive = -1;
    for (int step = 0; step < 256; ++step) {
      alive &= x * x + y * y < 4;
      if (!__builtin_reduce_or(alive < 0)) break;
      steps -= alive;
      const Floats nextX = x * x - y * y + cx;
      y = alive ? 2 * x * y + cy : y;
      x = alive ? nextX : x;
    }
    *reinterpret_cast<Ints*>(&counts[row * size + column]) = steps;
  });
}

void countHighHalves(Slice slice, In<uint32_t> keys, Out<uint32_t> bins) { count(slice, keys, 16, bins); }

void countBytes(Slice slice, In<uint8_t> bytes, Out<uint32_t> bins) { count(slice, bytes, 0, bins); }

void blur(Slice slice, size_t size, In<uint8_t> source, Out<uint8_t> target) {
  const size_t pitch = size * 4;
  std::vector<uint16_t> padded(pitch + 8);
  forEach(slice, size, [=, sums = padded.data() + 4](size_t y) {
    const uint8_t* above = &source[(std::max<size_t>(y, 1) - 1) * pitch];
    const uint8_t* middle = &source[y * pitch];
    const uint8_t* below = &source[std::min(y + 1, size - 1) * pitch];
    uint8_t* out = &target[y * pitch];
    for (size_t x = 0; x < pitch; ++x) sums[x] = above[x] + 2 * middle[x] + below[x];
    std::copy_n(sums, 4, sums - 4);
    std::copy_n(sums + pitch - 4, 4, sums + pitch);
    for (size_t x = 0; x < pitch; ++x)
      out[x] = static_cast<uint16_t>((sums - 4)[x] + 2 * sums[x] + sums[x + 4] + 8) >> 4;
  });
}

void quantizedProducts(Slice slice, In<int8_t> weights, In<_Float16> scales, In<uint8_t> inputs, Out<float> result) {
  forEach(slice, result.size() / kWidth, [=](size_t batch) {
    const Ints w = reinterpret_cast<const Ints*>(weights.data())[batch];
    const Ints x = reinterpret_cast<const Ints*>(inputs.data())[batch];
    Ints sum = 0;
    for (int shift = 0; shift < 32; shift += 8) sum += (w << (24 - shift) >> 24) * (x >> shift & 255);
    Floats scale;
    scale.lo = static_cast<float>(scales[2 * batch]);
    scale.hi = static_cast<float>(scales[2 * batch + 1]);
    reinterpret_cast<Floats*>(result.data())[batch] = scale * __builtin_convertvector(sum, Floats);
  });
}

// Eight rows by one vector of the product stay in registers.
void matrixProduct(Slice slice, size_t size, In<float> a, In<float> b, Out<float> product) {
  constexpr size_t kRows = 8;
  forEach(slice, size / kRows, [=](size_t band) {
    for (size_t column = 0; column < size; column += kWidth) {
      Floats sums[kRows] = {};
      for (size_t k = 0; k < size; ++k) {
        const Floats across = *reinterpret_cast<const Floats*>(&b[k * size + column]);
        for (size_t r = 0; r < kRows; ++r) sums[r] += a[(band * kRows + r) * size + k] * across;
      }
      for (size_t r = 0; r < kRows; ++r)
        *reinterpret_cast<Floats*>(&product[(band * kRows + r) * size + column]) = sums[r];
    }
  });
}

void groupSums(Slice slice, In<float> values, Out<float> sums) {
  const size_t groupSize = values.size() / sums.size();
  forEach(slice, sums.size(), [=](size_t group) {
    const float* first = &values[group * groupSize];
    sums[group] = std::accumulate(first, first + groupSize, 0.0f);
  });
}

void groupPrefixSums(Slice slice, In<uint32_t> values, Out<uint32_t> sums) {
  forEach(slice, values.size() / 256, [=](size_t group) {
    const uint32_t* first = &values[group * 256];
    std::inclusive_scan(first, first + 256, &sums[group * 256]);
  });
}

}  // namespace tuff::bench::native
