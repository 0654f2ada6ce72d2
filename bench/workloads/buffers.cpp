// Compute workloads in which each invocation works alone.

#include "bench/native/kernels.h"
#include "bench/workloads.h"

namespace tuff::bench {
namespace {

void saxpy(Job& job, uint32_t count, uint32_t dispatches) {
  struct Constants {
    float a;
    uint32_t count;
  };
  const Buffer& x = job.buffer(randomFloats(count, 1));
  const Buffer& y = job.buffer(randomFloats(count, 2));
  job.bindCompute(R"(
    layout(local_size_x = 256) in;
    layout(binding = 0) readonly buffer X { float x[]; };
    layout(binding = 1) buffer Y { float y[]; };
    layout(push_constant) uniform Constants { float a; uint count; };
    void main() {
      uint i = gl_GlobalInvocationID.x;
      if (i < count) y[i] = a * x[i] + y[i];
    })",
                  {storageBuffer(x), storageBuffer(y)});
  job.commands().push(Constants{0.75f, count});
  for (uint32_t i = 0; i < dispatches; ++i) {
    job.commands().dispatch(count / 256);
    job.commands().barrier();
  }
  job.setOutput(y);
  job.setNative([&, dispatches](native::Slice slice) {
    for (uint32_t i = 0; i < dispatches; ++i) native::saxpy(slice, 0.75f, x.mapped<float>(), y.mapped<float>());
  });
}

// A sparse matrix of eight entries a row, times a vector.
void indexedReads(Job& job) {
  constexpr uint32_t kRows = 1 << 18;
  const Buffer& columns = job.buffer(randomWords(8 * kRows, 1));
  for (uint32_t& column : columns.mapped()) column %= 1 << 16;
  const Buffer& weights = job.buffer(randomFloats(8 * kRows, 2));
  const Buffer& vector = job.buffer(randomFloats(1 << 16, 3));
  const Buffer& result = job.buffer(std::vector<float>(kRows));
  job.bindCompute(R"(
    layout(local_size_x = 128) in;
    layout(binding = 0) readonly buffer Columns { uint columns[]; };
    layout(binding = 1) readonly buffer Weights { float weights[]; };
    layout(binding = 2) readonly buffer Vector { float vector[]; };
    layout(binding = 3) writeonly buffer Result { float result[]; };
    void main() {
      uint row = gl_GlobalInvocationID.x;
      float sum = 0;
      for (uint k = 0; k < 8; ++k) {
        uint entry = k * result.length() + row;
        sum += weights[entry] * vector[columns[entry]];
      }
      result[row] = sum;
    })",
                  {storageBuffer(columns), storageBuffer(weights), storageBuffer(vector), storageBuffer(result)});
  job.commands().dispatch(kRows / 128);
  job.setOutput(result);
  job.setNative([&](native::Slice slice) {
    native::sparseProduct(slice, columns.mapped(), weights.mapped<float>(), vector.mapped<float>(),
                          result.mapped<float>());
  });
}

void nBody(Job& job) {
  constexpr uint32_t kBodies = 2048;
  const Buffer& bodies = job.buffer(randomFloats(4 * kBodies, 1));
  const Buffer& forces = job.buffer(std::vector<Vec4>(kBodies));
  job.bindCompute(R"(
    layout(local_size_x = 64) in;
    layout(binding = 0) readonly buffer Bodies { vec4 bodies[]; };
    layout(binding = 1) writeonly buffer Forces { vec4 forces[]; };
    void main() {
      vec3 here = bodies[gl_GlobalInvocationID.x].xyz;
      vec3 force = vec3(0);
      for (int other = 0; other < bodies.length(); ++other) {
        vec4 body = bodies[other];
        vec3 apart = body.xyz - here;
        float closeness = inversesqrt(dot(apart, apart) + 0.01);
        force += apart * (body.w * closeness * closeness * closeness);
      }
      forces[gl_GlobalInvocationID.x] = vec4(force / bodies.length(), 0);
    })",
                  {storageBuffer(bodies), storageBuffer(forces)});
  job.commands().dispatch(kBodies / 64);
  job.setOutput(forces);
  job.setNative([&](native::Slice slice) { native::nBody(slice, bodies.mapped<float>(), forces.mapped<float>()); });
}

void transcendentals(Job& job) {
  constexpr uint32_t kCount = 1 << 17;
  const Buffer& source = job.buffer(randomFloats(kCount, 1));
  const Buffer& result = job.buffer(std::vector<float>(kCount));
  job.bindCompute(R"(
    layout(local_size_x = 64) in;
    layout(binding = 0) readonly buffer Source { float source[]; };
    layout(binding = 1) writeonly buffer Result { float result[]; };
    void main() {
      float x = source[gl_GlobalInvocationID.x];
      float sum = 0;
      for (int k = 1; k <= 16; ++k) sum += sin(3 * x - 0.2 * k) * exp(-0.1 * k * x) + log(x + k) * pow(x + 1, 1.0 / k);
      result[gl_GlobalInvocationID.x] = sum;
    })",
                  {storageBuffer(source), storageBuffer(result)});
  job.commands().dispatch(kCount / 64);
  job.setOutput(result);
  job.setNative(
      [&](native::Slice slice) { native::transcendentals(slice, source.mapped<float>(), result.mapped<float>()); });
}

void mandelbrot(Job& job) {
  constexpr uint32_t kSize = 512;
  const Buffer& counts = job.buffer(std::vector<uint32_t>(kSize * kSize));
  job.bindCompute(R"(
    layout(local_size_x = 8, local_size_y = 8) in;
    layout(binding = 0) writeonly buffer Counts { uint counts[]; };
    void main() {
      uvec2 size = gl_NumWorkGroups.xy * gl_WorkGroupSize.xy;
      vec2 c = vec2(gl_GlobalInvocationID.xy) / vec2(size) * 2.5 - vec2(2, 1.25);
      vec2 z = c;
      uint count = 0;
      for (; count < 256 && dot(z, z) < 4; ++count) z = vec2(z.x * z.x - z.y * z.y, 2 * z.x * z.y) + c;
      counts[gl_GlobalInvocationID.y * size.x + gl_GlobalInvocationID.x] = count;
    })",
                  {storageBuffer(counts)});
  job.commands().dispatch(kSize / 8, kSize / 8);
  job.setOutput(counts);
  job.setNative([&](native::Slice slice) { native::mandelbrot(slice, kSize, counts.mapped()); });
}

void globalAtomics(Job& job) {
  constexpr uint32_t kCount = 1 << 20;
  const Buffer& keys = job.buffer(randomWords(kCount, 1));
  const Buffer& bins = job.buffer(std::vector<uint32_t>(1 << 16));
  job.bindCompute(R"(
    layout(local_size_x = 256) in;
    layout(binding = 0) readonly buffer Keys { uint keys[]; };
    layout(binding = 1) buffer Bins { uint bins[]; };
    void main() { atomicAdd(bins[keys[gl_GlobalInvocationID.x] >> 16], 1); })",
                  {storageBuffer(keys), storageBuffer(bins)});
  job.commands().dispatch(kCount / 256);
  job.setOutput(bins);
  job.setNative([&](native::Slice slice) { native::countHighHalves(slice, keys.mapped(), bins.mapped()); });
}

void imageFilter(Job& job) {
  constexpr uint32_t kSize = 1024;
  constexpr ImageOptions kImage{
      .width = kSize,
      .height = kSize,
      .usage = VK_IMAGE_USAGE_STORAGE_BIT | VK_IMAGE_USAGE_TRANSFER_SRC_BIT | VK_IMAGE_USAGE_TRANSFER_DST_BIT};
  const Image& source = job.image(kImage);
  const Image& target = job.image(kImage);
  const Buffer& texels = job.buffer(randomWords(kSize * kSize, 1));
  const Buffer& blurred = job.buffer(std::vector<uint32_t>(kSize * kSize));
  source.write(texels.read());
  job.bindCompute(R"(
    layout(local_size_x = 16, local_size_y = 16) in;
    layout(binding = 0, rgba8) uniform readonly image2D source;
    layout(binding = 1, rgba8) uniform writeonly image2D target;
    void main() {
      ivec2 pixel = ivec2(gl_GlobalInvocationID.xy);
      vec4 sum = vec4(0);
      for (int y = -1; y <= 1; ++y) {
        for (int x = -1; x <= 1; ++x) {
          ivec2 tap = clamp(pixel + ivec2(x, y), ivec2(0), imageSize(source) - 1);
          sum += imageLoad(source, tap) * float((2 - abs(x)) * (2 - abs(y)));
        }
      }
      imageStore(target, pixel, sum / 16);
    })",
                  {storageImage(source.view()), storageImage(target.view())});
  job.commands().dispatch(kSize / 16, kSize / 16);
  job.setOutput(target);
  job.setNative(
      [&](native::Slice slice) { native::blur(slice, kSize, texels.mapped<uint8_t>(), blurred.mapped<uint8_t>()); },
      &blurred);
}

// Quantized weights, as a language model keeps them: signed bytes, with a half-precision scale for each 32. The shader
// multiplies them by unsigned bytes, and sums each four.
void quantizedProducts(Job& job, const char* shader) {
  constexpr uint32_t kWords = 1 << 19;
  constexpr uint32_t kHalfFractions = 0x03ff03ff;
  constexpr uint32_t kHalfOnes = 0x3c003c00;
  const Buffer& weights = job.buffer(randomWords(kWords, 1));
  const Buffer& scales = job.buffer(randomWords(kWords / 16, 2));
  for (uint32_t& pair : scales.mapped()) pair = (pair & kHalfFractions) | kHalfOnes;
  const Buffer& inputs = job.buffer(randomWords(kWords, 3));
  const Buffer& result = job.buffer(std::vector<float>(kWords));
  job.bindCompute(shader,
                  {storageBuffer(weights), storageBuffer(scales), storageBuffer(inputs), storageBuffer(result)});
  job.commands().dispatch(kWords / 128);
  job.setOutput(result);
  job.setNative([&](native::Slice slice) {
    native::quantizedProducts(slice, weights.mapped<int8_t>(), scales.mapped<_Float16>(), inputs.mapped<uint8_t>(),
                              result.mapped<float>());
  });
}

void packedData(Job& job) {
  quantizedProducts(job, R"(
    layout(local_size_x = 128) in;
    layout(binding = 0) readonly buffer Weights { int weights[]; };
    layout(binding = 1) readonly buffer Scales { uint scales[]; };
    layout(binding = 2) readonly buffer Inputs { uint inputs[]; };
    layout(binding = 3) writeonly buffer Result { float result[]; };
    void main() {
      uint i = gl_GlobalInvocationID.x;
      vec2 scalePair = unpackHalf2x16(scales[i / 16]);
      ivec4 w = ivec4(weights[i]) << ivec4(24, 16, 8, 0) >> 24;
      uvec4 x = uvec4(inputs[i]) >> uvec4(0, 8, 16, 24) & 255;
      result[i] = ((i & 8) == 0 ? scalePair.x : scalePair.y) * dot(vec4(w), vec4(x));
    })");
}

void smallTypes(Job& job) {
  const auto features = featuresOf<VkPhysicalDeviceVulkan12Features>(
      job.device().physicalDevice(), VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_2_FEATURES);
  require(features.storageBuffer8BitAccess && features.shaderInt8 && features.shaderFloat16, "8- and 16-bit types");
  quantizedProducts(job, R"(
    #extension GL_EXT_shader_explicit_arithmetic_types : require
    layout(local_size_x = 128) in;
    layout(binding = 0) readonly buffer Weights { i8vec4 weights[]; };
    layout(binding = 1) readonly buffer Scales { float16_t scales[]; };
    layout(binding = 2) readonly buffer Inputs { u8vec4 inputs[]; };
    layout(binding = 3) writeonly buffer Result { float result[]; };
    void main() {
      uint i = gl_GlobalInvocationID.x;
      result[i] = float(scales[i / 8]) * dot(vec4(weights[i]), vec4(inputs[i]));
    })");
}

constexpr Workload kWorkloads[] = {
    {"compute/saxpy_in_cache", [](Job& job) { saxpy(job, 1 << 17, 32); }, kRoundedFloats},
    {"compute/saxpy_in_memory", [](Job& job) { saxpy(job, 15 << 20, 1); }, kRoundedFloats},
    {"compute/indexed_reads", indexedReads, kRoundedFloats},
    {"compute/n_body", nBody, {"float32", 1e-3}},
    {"compute/transcendentals", transcendentals, {"float32", 1e-3}},
    // On the set's edge, one fused multiply-add changes the count.
    {"compute/mandelbrot", mandelbrot, {"uint32", 0, 0.01}},
    {"compute/global_atomics", globalAtomics, kExactWords},
    {"compute/image_filter", imageFilter, kRoundedBytes},
    {"compute/packed_data", packedData, kRoundedFloats},
    {"compute/small_types", smallTypes, kRoundedFloats},
};

}  // namespace

std::span<const Workload> bufferWorkloads() { return kWorkloads; }

}  // namespace tuff::bench
