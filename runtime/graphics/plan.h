// What follows from a GraphicsState and a framebuffer, worked out once for all the draws that use them.
#pragma once

#include <array>
#include <cstdint>
#include <span>

#include "base/renderer_optimizations.h"
#include "runtime/graphics/blend_plan.h"
#include "runtime/graphics/framebuffer.h"
#include "runtime/graphics/shading_rate.h"
#include "runtime/graphics/state.h"
#include "shader_jit/shader.h"

namespace tuff {

inline constexpr int32_t kSubpixels = 1 << kSubpixelBits;
inline constexpr int32_t kHalfPixel = kSubpixels / 2;

// A quad's coverage is a byte for each pixel.
inline constexpr uint32_t kSamplesPerByte = 8;

// A vector with inline storage.
template <class T, uint32_t Capacity>
class SmallList {
 public:
  static constexpr uint32_t kCapacity = Capacity;

  T& add(const T& item) { return items_[size_++] = item; }
  uint32_t size() const { return size_; }
  bool empty() const { return size_ == 0; }
  const T& operator[](uint32_t index) const { return items_[index]; }
  T& back() { return items_[size_ - 1]; }
  const T* begin() const { return items_.data(); }
  const T* end() const { return items_.data() + size_; }

 private:
  uint32_t size_ = 0;
  std::array<T, Capacity> items_;
};

using SlotList = SmallList<uint8_t, kSlotsPerBlock>;

SlotList listOf(const SlotSet& slots);

// The slots from one batch to the next, where only block 0 is used. It is odd, to spread batches over the cache's sets.
uint32_t strideFor(const SlotSet& slots);

// How a topology makes primitives: each takes `size` vertices, and the next one starts `step` further on.
struct Topology {
  uint32_t size;
  uint32_t step;
  uint32_t corners;  // What is left without the adjacent vertices.
};

inline constexpr uint32_t kLocationBytes = 16;

struct Attribute {
  const Format* format;  // Null where the location has no description.
  uint32_t location;
  bool isSecondHalf = false;  // Of a 64-bit attribute that is described at the location before.
};

struct GeometryPlan {
  Topology topology{};
  SmallList<Attribute, kMaxLocations> attributes;  // Those that the vertex shader reads.
  uint32_t vertexInputStride = 0;
  uint32_t vertexOutputStride = 0;
  const ShaderInfo* lastStage = nullptr;  // Null if the stages do not fit together, so that nothing is drawn.
  uint32_t primitivesPerSegment = 1;      // Or workgroups, of a mesh shader.
  bool ordered = false;                   // Segments must run one at a time.

  bool hasMeshShader() const { return lastStage != nullptr && lastStage->stage == VK_SHADER_STAGE_MESH_BIT_EXT; }
};

// About how many primitives take as long as one workgroup of a mesh shader.
uint32_t meshWeight(const ShaderInfo& mesh);

// What a row of a binned vertex holds.
enum class VaryingSource : uint8_t {
  Output,   // The vertex's own outputs.
  Weights,  // Its barycentric coordinates in its primitive.
  Corner0,  // The outputs of one of its primitive's corners, for per-vertex inputs.
  Corner1,
  Corner2,
};

// Up to four fragment inputs that are interpolated alike. They are one row of a binned vertex.
struct VaryingRow {
  std::array<uint8_t, 4> slots;
  uint8_t count;
  uint8_t written;  // A bit for each that the last stage writes. The others are zero.
  Interpolation interpolation;
  InterpolationPoint point;
  VaryingSource source;

  bool isOfCorner() const { return source >= VaryingSource::Corner0; }
  uint32_t corner() const { return static_cast<uint32_t>(source) - static_cast<uint32_t>(VaryingSource::Corner0); }
};

struct Viewport {
  std::array<float, 3> scale;  // From normalized coordinates to subpixels, and to depth.
  std::array<float, 3> offset;
  float depthLow;  // A fragment's depth is clamped to these.
  float depthHigh;
  PixelRect scissor;         // Within the render area.
  PixelRect polygonScissor;  // Within the viewport too, which stands in for clipping to the sides of the view volume.
};

// In subpixels, from the corner of the pixel.
struct SampleOffset {
  int32_t x;
  int32_t y;
};

struct RasterPlan {
  bool enabled = false;
  bool depthClip = false;
  bool makesPrimitiveId = false;  // The fragment shader reads it, and there is no geometry or mesh shader to write it.
  bool depthBias = false;
  float depthStep = 0;  // The bias's unit, or zero where that goes with a primitive's exponent.
  SmallList<Viewport, kMaxViewports> viewports;
  SmallList<SampleOffset, kMaxSamples> samples;
  SampleOffset firstSample{};  // The box around the samples and the centre.
  SampleOffset lastSample{};
  bool offCentre = false;  // There may be a sample elsewhere than at the fragment's centre.
  uint32_t sampleMask = 0;
  // Conservative rasterization tests a pixel's centre against edges that are moved out by this many subpixels in x and
  // in y, or in where it is negative. Zero is ordinary rasterization.
  int32_t edgeShift = 0;
  bool hasDiscardRectangles = false;

  // The shading rate; the outputs, sorted by point and interpolation, of which each of the seven kinds may leave a row
  // part empty; two rows of weights; and the outputs again for each corner.
  SmallList<VaryingRow, kSlotsPerBlock + 7 + 3> varyings;
  bool tellsCorners = false;  // Some row is not of outputs, so primitives cannot share their vertices.

  bool coarse = false;            // A fragment may be larger than a pixel.
  uint32_t primitiveRateRow = 0;  // Of a binned vertex, or zero if the primitive's rate does not count.
  ShadingRateTable rates;

  bool overestimates() const { return edgeShift > 0; }

  // A binned vertex is its position, and then its varyings.
  uint32_t vertexRows() const { return 1 + varyings.size(); }
};

// The tests that run at one time, before or after the shader.
struct DepthStencilTests {
  bool depth = false;
  bool depthWrite = false;
  bool bounds = false;
  bool stencil = false;

  bool any() const { return depth || bounds || stencil; }
};

struct ColorOutput {
  uint32_t target;
  uint32_t slot;                        // Of red.
  std::array<uint32_t, 4> writtenBits;  // Of a texel's words.
  bool blends;
  bool logicOp;
  bool keepsChannels;  // The mask leaves out some that the format has.
  BlendPlan blend;
};

struct FragmentPlan {
  DepthStencilTests early;
  DepthStencilTests late;
  float depthScale = 0;  // The largest value of a fixed-point depth attachment, or zero for a float one.

  bool shades = false;
  bool perSample = false;
  bool hasFloatAlpha = false;    // Or else alpha to coverage and smooth lines leave it alone.
  bool changesCoverage = false;  // The shader can take samples away, whether or not its tests come first.
  bool countsLate = false;       // Which samples pass is known only after the shader.
  bool readsTile = false;        // After the shader, so two fragments of one sample cannot share a batch.
  bool oneAtATime = false;       // The shader must see what earlier primitives did.
  bool isOpaque = false;         // All that a fragment does after its tests is to replace its samples' colours.
  bool wide = false;             // A fragment has several pixels, or more samples than a quad's coverage has bits for.
  bool readsCoverage = false;    // The inputs depend on which of a fragment's samples are covered.
  uint32_t inputStride = 0;
  uint32_t outputStride = 0;
  SmallList<ColorOutput, kMaxColorAttachments> colors;
  SmallList<uint8_t, 4 * (kMaxColorAttachments + 1)> unwrittenSlots;  // Of outputs that are used all the same.

  TargetSet used = 0;
  TargetSet written = 0;
};

struct DrawPlan {
  DrawPlan(const GraphicsState& from, const Framebuffer& framebuffer, RendererSwitches allowed);

  RendererSwitches switches;
  GraphicsState state;
  GeometryPlan geometry;
  RasterPlan raster;
  FragmentPlan fragment;
};

constexpr bool isAdvanced(VkBlendOp op) { return op >= VK_BLEND_OP_ZERO_EXT; }

}  // namespace tuff
