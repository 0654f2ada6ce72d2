// Fills and resolves.
#include "runtime/transfer/transfer_kernels.h"

#include "runtime/transfer/blit.h"
#include "runtime/transfer/runs.h"
#include "runtime/transfer/sample_merging.h"

namespace tuff {
namespace simd {
namespace {

// How far a fill asks for its memory ahead of its stores.
constexpr size_t kPrefetchBytes = 4096;

PackedTexel pack(const Format& format, const std::array<uint32_t, 4>& channels) {
  const TexelWords words =
      encodeTexels(format, {U32(channels[0]), U32(channels[1]), U32(channels[2]), U32(channels[3])});
  return {words[0][0], words[1][0], words[2][0], words[3][0]};
}

// A vector of copies of a texel whose size is a power of two.
TUFF_INLINE U32 repeated(uint32_t bytes, const PackedTexel& texel) {
  if (bytes == 1) return (texel[0] & 0xff) * 0x01010101;
  if (bytes == 2) return (texel[0] & 0xffff) * 0x00010001;
  if (bytes == 4) return texel[0];
  const auto words = load<Vector<uint32_t, 4>>(texel.data());
  if (bytes == 8) return __builtin_shufflevector(words, words, 0, 1, 0, 1, 0, 1, 0, 1, 0, 1, 0, 1, 0, 1, 0, 1);
  return __builtin_shufflevector(words, words, 0, 1, 2, 3, 0, 1, 2, 3, 0, 1, 2, 3, 0, 1, 2, 3);
}

// For texels that do not tile a vector, and for rows shorter than one: doubles what is filled, and then copies the row.
void fillByCopying(const TexelRows& rows, size_t rowBytes, size_t height, size_t texelBytes, const PackedTexel& texel) {
  std::memcpy(rows.data, texel.data(), texelBytes);
  for (size_t done = texelBytes; done < rowBytes; done *= 2)
    std::memcpy(rows.data + done, rows.data, std::min(done, rowBytes - done));
  for (size_t row = 1; row < height; ++row) std::memcpy(rows.data + row * rows.rowPitch, rows.data, rowBytes);
}

void fill(const TexelRows& rows, VkExtent2D extent, uint32_t texelBytes, const PackedTexel& texel) {
  const size_t rowBytes = size_t{extent.width} * texelBytes;
  if (rowBytes == 0 || extent.height == 0) return;
  if (rowBytes < sizeof(U32) || !std::has_single_bit(texelBytes))
    return fillByCopying(rows, rowBytes, extent.height, texelBytes, texel);
  const U32 pattern = repeated(texelBytes, texel);
  const size_t pitch = rows.rowPitch;
  const size_t last = rowBytes - sizeof pattern;
  const size_t rowsAhead = std::min<size_t>(kPrefetchBytes / rowBytes, extent.height);
  prefetchRows(rows.data, pitch, rowBytes, rowsAhead);
  std::byte* row = rows.data;
  for (size_t left = extent.height; left != 0; --left, row += pitch) {
    const size_t ahead = rowsAhead == 0 ? kPrefetchBytes : left > rowsAhead ? rowsAhead * pitch : 0;
    for (size_t at = 0; at < last; at += sizeof pattern) {
      prefetch(row + at + ahead);
      store(row + at, pattern);
    }
    prefetch(row + last + ahead);
    store(row + last, pattern);
  }
}

struct Resolve {
  const Format& format;
  uint32_t samples;
  size_t samplePitch;
  VkResolveModeFlagBits mode;
  bool copiesEqualRuns;
};

TexelWords mergeRun(const Resolve& resolve, const std::byte* run, uint32_t count) {
  std::array<TexelWords, kMaxSamples> samples;
  for (uint32_t sample = 0; sample < resolve.samples; ++sample)
    samples[sample] = loadUpTo(resolve.format.bytes, run + sample * resolve.samplePitch, count);
  return mergeSamples(resolve.format, resolve.mode, std::span(samples).first(resolve.samples));
}

// Most pixels lie inside a triangle, so that all their samples are the same and need no arithmetic.
TUFF_INLINE bool samplesAgree(const Resolve& resolve, const std::byte* run) {
  U32 differences = 0;
  for (size_t at = 0; at < resolve.format.bytes * kLanes; at += sizeof(U32)) {
    for (uint32_t sample = 1; sample < resolve.samples; ++sample)
      differences |= load<U32>(run + at) ^ load<U32>(run + at + sample * resolve.samplePitch);
  }
  return !any(differences != 0);
}

void resolveRow(const Resolve& resolve, const std::byte* from, std::byte* to, uint32_t width) {
  const uint32_t bytes = resolve.format.bytes;
  for (uint32_t x = 0; x < width; x += kLanes, from += kLanes * bytes, to += kLanes * bytes) {
    if (resolve.copiesEqualRuns && isWholeRun(bytes, width - x) && samplesAgree(resolve, from)) {
      for (size_t at = 0; at < bytes * kLanes; at += sizeof(U32)) store(to + at, load<U32>(from + at));
    } else {
      storeUpTo(bytes, to, width - x, mergeRun(resolve, from, width - x));
    }
  }
}

// Channels of 8-bit Unorm, in any order.
template <uint32_t Bytes>
void averageByteRow(const Resolve& resolve, const std::byte* from, std::byte* to, uint32_t width) {
  for (size_t x = 0; x < width; x += kLanes) {
    ByteAverage average;
    for (uint32_t sample = 0; sample < resolve.samples; ++sample)
      average.add(loadUpTo(Bytes, from + Bytes * x + sample * resolve.samplePitch, width - x)[0]);
    storeUpTo(Bytes, to + Bytes * x, width - x, {average.over(resolve.samples)});
  }
}

void resolveRows(const Format& format, const TexelRows& source, const TexelRows& destination, VkExtent2D extent,
                 uint32_t samples, VkResolveModeFlagBits mode, RendererSwitches switches) {
  const bool copiesEqualRuns = format.bytes >= 4 && switches.isOn(RendererOptimization::FastResolves);
  const Resolve resolve{format, samples, source.samplePitch, mode, copiesEqualRuns};
  const auto routine = !isUnorm8(format)   ? resolveRow
                       : format.bytes == 1 ? averageByteRow<1>
                       : format.bytes == 2 ? averageByteRow<2>
                                           : averageByteRow<4>;
  for (size_t row = 0; row < extent.height; ++row) {
    routine(resolve, source.data + row * source.rowPitch, destination.data + row * destination.rowPitch, extent.width);
  }
}

}  // namespace
}  // namespace simd

template <>
const TransferKernels& kernelsFor<TransferKernels, kThisCpu>() {
  static constexpr TransferKernels kKernels{simd::pack, simd::fill, simd::resolveRows, simd::blitRows};
  return kKernels;
}

}  // namespace tuff
