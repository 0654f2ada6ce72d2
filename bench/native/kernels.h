// The compute workloads in plain C++, written for the compiler's vectorizer. Each gives its shader's result by the
// method that suits a CPU, with no bounds check.
#pragma once

#include <cstdint>
#include <span>

#include "bench/native/slice.h"

namespace tuff::bench::native {

template <typename T>
using In = std::span<const T>;
template <typename T>
using Out = std::span<T>;

void saxpy(Slice slice, float a, In<float> x, Out<float> y);
void sparseProduct(Slice slice, In<uint32_t> columns, In<float> weights, In<float> vector, Out<float> result);
void nBody(Slice slice, In<float> bodies, Out<float> forces);
void transcendentals(Slice slice, In<float> source, Out<float> result);
void mandelbrot(Slice slice, size_t size, Out<uint32_t> counts);
void countHighHalves(Slice slice, In<uint32_t> keys, Out<uint32_t> bins);
void countBytes(Slice slice, In<uint8_t> bytes, Out<uint32_t> bins);
void blur(Slice slice, size_t size, In<uint8_t> source, Out<uint8_t> target);
void quantizedProducts(Slice slice, In<int8_t> weights, In<_Float16> scales, In<uint8_t> inputs, Out<float> result);
void matrixProduct(Slice slice, size_t size, In<float> a, In<float> b, Out<float> product);
void groupSums(Slice slice, In<float> values, Out<float> sums);
void groupPrefixSums(Slice slice, In<uint32_t> values, Out<uint32_t> sums);

}  // namespace tuff::bench::native
