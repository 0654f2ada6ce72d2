// What an image or texel-buffer descriptor points to: the part of a view that shaders read, and the routines that they
// call.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "base/lanes.h"
#include "base/vulkan.h"

namespace tuff {

struct Sampler;  // Only the routines look inside.
struct Texture;

// The operands of an image instruction.
//
// Sampling takes floats: U, V and W are as many as the image has dimensions (three for a cube), with any projection
// done. Reads and writes take integers, and always all of U, V, W: W is the slice, the layer or layer * 6 + face.
enum TextureArgument : uint8_t {
  kU,
  kV,
  kW,
  kLayer,      // Of an arrayed image that is sampled.
  kReference,  // Asks for a depth comparison.
  kLod,        // The bias or the level of detail, as the operation says. For a read, the level.
  kMinLod,
  kSample,
  kDuDx,
  kDvDx,
  kDwDx,
  kDuDy,
  kDvDy,
  kDwDy,
  kOffsetU,  // Integers.
  kOffsetV,
  kOffsetW,
  kTexel0,  // What is written, and every result. A 64-bit texel is its low word and then its high one.
  kTexel1,
  kTexel2,
  kTexel3,
  kTextureArgumentCount,
};

enum class SampleOperation : uint8_t {
  ImplicitLod,  // From the differences within each quad, plus kLod if it is given.
  ExplicitLod,
  Gradient,
  Gather,    // At the base level.
  QueryLod,  // Gives the level and the unclamped level of detail.
};

// One image instruction for one batch. Each four lanes are a quad: top left, top right, bottom left, bottom right.
struct TextureRequest {
  std::array<Slot, kTextureArgumentCount> arguments;
  uint32_t given;  // A bit for each argument that the instruction has. The others hold anything.
  // The lanes that take part. Any other lane's integer coordinates may be out of bounds: it touches no memory, and a
  // read gives it a zero texel, filled and swizzled as the view says. Floats may be anything in every lane.
  LaneBits lanes;
  SampleOperation operation;
  uint8_t gatherComponent;
  uint32_t seriesLength;  // For Texture::sampleSeries, in the first request.

  bool has(TextureArgument argument) const { return (given >> argument & 1) != 0; }
};

// A sample in two calls, so that others can come between them.
struct SplitRequest {
  TextureRequest request;
  // Null, or the texture of a sample that began a little earlier with the same arguments. Its request lies `toAlike`
  // bytes from this one, and still has what was left in it.
  const Texture* alike;
  const Sampler* alikeSampler;
  int64_t toAlike;
  std::array<Slot, 37> between;  // What Texture::beginSample leaves for finishSample.
};

// How many samples a shader may have begun and not finished.
inline constexpr uint32_t kSamplesInFlight = 3;

// Their requests follow an ordinary one.
constexpr size_t splitRequestOffset(uint32_t slot) { return sizeof(TextureRequest) + slot * sizeof(SplitRequest); }

// A series is several samples of one texture with one sampler, which differ only in the values of their arguments. This
// many requests follow the split ones, for all the series that are under way.
inline constexpr uint32_t kSeriesRequests = 16;

constexpr size_t seriesRequestOffset(uint32_t index) {
  return splitRequestOffset(kSamplesInFlight) + index * sizeof(TextureRequest);
}

// One mip level of a view. Sizes are in texels, pitches in bytes.
struct TextureLevel {
  uint32_t width;
  uint32_t height;
  uint32_t depth;   // Slices, or layers; a cube has six.
  uint32_t offset;  // From Texture::data.
  uint32_t rowPitch;
  uint32_t slicePitch;
  uint32_t samplePitch;
  uint32_t unused;  // Makes the size a power of two.
};

// What a texture's coordinates mean. Whether it is arrayed or multisampled makes no difference to them.
enum class TextureShape : uint8_t { Flat, Line, Cube, Volume, Buffer };

// The Texture::residency of a resource that is wholly bound.
void reportResident(const Texture&, const Sampler*, TextureRequest& request);

// A Texture::sampleSeries that calls Texture::sample for each request.
void sampleInTurn(const Texture& texture, const Sampler* sampler, TextureRequest& first);

// A shader finds the texels of an uncompressed format by itself, for atomics and where it declares the format, at
// data + offset + u * texelBytes + v * rowPitch + w * slicePitch + sample * samplePitch.
struct Texture {
  using Routine = void(const Texture&, const Sampler*, TextureRequest&);

  Routine* sample;       // It gives zero for a null sampler, which is what an unwritten descriptor has.
  Routine* beginSample;  // These two do the same in turn, with a SplitRequest.
  Routine* finishSample;
  Routine* sampleSeries;  // Does the same for each of consecutive requests.
  Routine* read;          // A fetch, or a read of a storage image or an input attachment. It is given no sampler.
  Routine* write;
  std::byte* data;
  VkFormat format;      // The view's.
  uint32_t texelBytes;  // Zero for a compressed format.
  uint32_t levelCount;
  uint32_t sampleCount;
  std::array<TextureLevel, kMaxImageLevels> levels;
  TextureShape shape;
  uint32_t alphaIsOne = 0;  // Not zero where the view's swizzle says so.
  // Takes the request of `sample` or, with no sampler, of `read`. Sets kTexel0 to 1 in the lanes that would touch an
  // unbound texel, and to 0 in the others. A gather also sets kTexel3, for the texel at (i0, j0) alone.
  Routine* residency = reportResident;
};

// What a null descriptor points to. Every size is zero, every read gives zero and writes are dropped.
extern const Texture kNullTexture;

}  // namespace tuff
