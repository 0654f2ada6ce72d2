// Compute workloads in which a workgroup cooperates through shared memory and barriers.

#include "bench/native/kernels.h"
#include "bench/workloads.h"

namespace tuff::bench {
namespace {

constexpr uint32_t kCount = 1 << 19;

void matrixMultiply(Job& job) {
  constexpr uint32_t kSize = 256;
  const Buffer& a = job.buffer(randomFloats(kSize * kSize, 1));
  const Buffer& b = job.buffer(randomFloats(kSize * kSize, 2));
  const Buffer& product = job.buffer(std::vector<float>(kSize * kSize));
  job.bindCompute(R"(
    const uint kTile = 16;
    layout(local_size_x = kTile, local_size_y = kTile) in;
    layout(binding = 0) readonly buffer A { float a[]; };
    layout(binding = 1) readonly buffer B { float b[]; };
    layout(binding = 2) writeonly buffer C { float c[]; };
    layout(push_constant) uniform Constants { uint size; };
    shared float tileA[kTile][kTile];
    shared float tileB[kTile][kTile];
    void main() {
      uint x = gl_LocalInvocationID.x, y = gl_LocalInvocationID.y;
      uint column = gl_GlobalInvocationID.x, row = gl_GlobalInvocationID.y;
      float sum = 0;
      for (uint start = 0; start < size; start += kTile) {
        tileA[y][x] = a[row * size + start + x];
        tileB[y][x] = b[(start + y) * size + column];
        barrier();
        for (uint k = 0; k < kTile; ++k) sum += tileA[y][k] * tileB[k][x];
        barrier();
      }
      c[row * size + column] = sum;
    })",
                  {storageBuffer(a), storageBuffer(b), storageBuffer(product)});
  job.commands().push(kSize);
  job.commands().dispatch(kSize / 16, kSize / 16);
  job.setOutput(product);
  job.setNative([&](native::Slice slice) {
    native::matrixProduct(slice, kSize, a.mapped<float>(), b.mapped<float>(), product.mapped<float>());
  });
}

void reduction(Job& job) {
  const Buffer& values = job.buffer(randomFloats(kCount, 1));
  const Buffer& sums = job.buffer(std::vector<float>(kCount / 256));
  job.bindCompute(R"(
    layout(local_size_x = 256) in;
    layout(binding = 0) readonly buffer Values { float values[]; };
    layout(binding = 1) writeonly buffer Sums { float sums[]; };
    shared float partial[256];
    void main() {
      uint i = gl_LocalInvocationID.x;
      partial[i] = values[gl_GlobalInvocationID.x];
      barrier();
      for (uint stride = 128; stride > 0; stride >>= 1) {
        if (i < stride) partial[i] += partial[i + stride];
        barrier();
      }
      if (i == 0) sums[gl_WorkGroupID.x] = partial[0];
    })",
                  {storageBuffer(values), storageBuffer(sums)});
  job.commands().dispatch(kCount / 256);
  job.setOutput(sums);
  job.setNative([&](native::Slice slice) { native::groupSums(slice, values.mapped<float>(), sums.mapped<float>()); });
}

void scan(Job& job) {
  const Buffer& values = job.buffer(randomWords(kCount, 1));
  const Buffer& sums = job.buffer(std::vector<uint32_t>(kCount));
  job.bindCompute(R"(
    layout(local_size_x = 256) in;
    layout(binding = 0) readonly buffer Values { uint values[]; };
    layout(binding = 1) writeonly buffer Sums { uint sums[]; };
    shared uint partial[256];
    void main() {
      uint i = gl_LocalInvocationID.x;
      partial[i] = values[gl_GlobalInvocationID.x];
      barrier();
      for (uint stride = 1; stride < 256; stride <<= 1) {
        uint earlier = i >= stride ? partial[i - stride] : 0;
        barrier();
        partial[i] += earlier;
        barrier();
      }
      sums[gl_GlobalInvocationID.x] = partial[i];
    })",
                  {storageBuffer(values), storageBuffer(sums)});
  job.commands().dispatch(kCount / 256);
  job.setOutput(sums);
  job.setNative([&](native::Slice slice) { native::groupPrefixSums(slice, values.mapped(), sums.mapped()); });
}

void sharedAtomics(Job& job) {
  const Buffer& words = job.buffer(randomWords(kCount, 1));
  const Buffer& histogram = job.buffer(std::vector<uint32_t>(256));
  job.bindCompute(R"(
    layout(local_size_x = 256) in;
    layout(binding = 0) readonly buffer Words { uint words[]; };
    layout(binding = 1) buffer Histogram { uint histogram[]; };
    shared uint bins[256];
    void main() {
      bins[gl_LocalInvocationID.x] = 0;
      barrier();
      for (uint i = gl_GlobalInvocationID.x; i < words.length(); i += gl_NumWorkGroups.x * 256) {
        for (int shift = 0; shift < 32; shift += 8) atomicAdd(bins[words[i] >> shift & 255], 1);
      }
      barrier();
      atomicAdd(histogram[gl_LocalInvocationID.x], bins[gl_LocalInvocationID.x]);
    })",
                  {storageBuffer(words), storageBuffer(histogram)});
  job.commands().dispatch(128);
  job.setOutput(histogram);
  job.setNative([&](native::Slice slice) { native::countBytes(slice, words.mapped<uint8_t>(), histogram.mapped()); });
}

constexpr Workload kWorkloads[] = {
    {"compute/matrix_multiply", matrixMultiply, kRoundedFloats},
    {"compute/reduction", reduction, kRoundedFloats},
    {"compute/scan", scan, kExactWords},
    {"compute/shared_atomics", sharedAtomics, kExactWords},
};

}  // namespace

std::span<const Workload> workgroupWorkloads() { return kWorkloads; }

}  // namespace tuff::bench
