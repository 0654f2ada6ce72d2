// Compute workloads in which each invocation works alone.

#include "bench/workloads.h"

namespace tuff::bench {
namespace {

void saxpy(Job& job, uint32_t count, uint32_t dispatches) {
  struct Constants {
    float a;
    uint32_t count;
  };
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
                  {storageBuffer(job.buffer(randomFloats(count, 1))), storageBuffer(y)});
  job.commands().push(Constants{0.75f, count});
  for (uint32_t i = 0; i < dispatches; ++i) {
    job.commands().dispatch(count / 256);
    job.commands().barrier();
  }
  job.setOutput(y);
}

// A sparse matrix of eight entries a row, times a vector.
void indexedReads(Job& job) {
  constexpr uint32_t kRows = 1 << 18;
  std::vector<uint32_t> columns = randomWords(8 * kRows, 1);
  for (uint32_t& column : columns) column %= 1 << 16;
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
                  {storageBuffer(job.buffer(columns)), storageBuffer(job.buffer(randomFloats(8 * kRows, 2))),
                   storageBuffer(job.buffer(randomFloats(1 << 16, 3))), storageBuffer(result)});
  job.commands().dispatch(kRows / 128);
  job.setOutput(result);
}

void nBody(Job& job) {
  constexpr uint32_t kBodies = 2048;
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
                  {storageBuffer(job.buffer(randomFloats(4 * kBodies, 1))), storageBuffer(forces)});
  job.commands().dispatch(kBodies / 64);
  job.setOutput(forces);
}

void transcendentals(Job& job) {
  constexpr uint32_t kCount = 1 << 17;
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
                  {storageBuffer(job.buffer(randomFloats(kCount, 1))), storageBuffer(result)});
  job.commands().dispatch(kCount / 64);
  job.setOutput(result);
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
}

void globalAtomics(Job& job) {
  constexpr uint32_t kCount = 1 << 20;
  const Buffer& bins = job.buffer(std::vector<uint32_t>(1 << 16));
  job.bindCompute(R"(
    layout(local_size_x = 256) in;
    layout(binding = 0) readonly buffer Keys { uint keys[]; };
    layout(binding = 1) buffer Bins { uint bins[]; };
    void main() { atomicAdd(bins[keys[gl_GlobalInvocationID.x] >> 16], 1); })",
                  {storageBuffer(job.buffer(randomWords(kCount, 1))), storageBuffer(bins)});
  job.commands().dispatch(kCount / 256);
  job.setOutput(bins);
}

void imageFilter(Job& job) {
  constexpr uint32_t kSize = 1024;
  constexpr ImageOptions kImage{
      .width = kSize,
      .height = kSize,
      .usage = VK_IMAGE_USAGE_STORAGE_BIT | VK_IMAGE_USAGE_TRANSFER_SRC_BIT | VK_IMAGE_USAGE_TRANSFER_DST_BIT};
  const Image& source = job.image(kImage);
  const Image& target = job.image(kImage);
  source.write(randomWords(kSize * kSize, 1));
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
}

// Quantized weights, as a language model keeps them: signed bytes, with a half-precision scale for each 32. They are
// unpacked from words, because SwiftShader has no 8- or 16-bit storage.
void packedData(Job& job) {
  constexpr uint32_t kWords = 1 << 19;
  constexpr uint32_t kHalfFractions = 0x03ff03ff;
  constexpr uint32_t kHalfOnes = 0x3c003c00;
  std::vector<uint32_t> scales = randomWords(kWords / 16, 2);
  for (uint32_t& pair : scales) pair = (pair & kHalfFractions) | kHalfOnes;
  const Buffer& result = job.buffer(std::vector<float>(kWords));
  job.bindCompute(R"(
    layout(local_size_x = 128) in;
    layout(binding = 0) readonly buffer Weights { uint weights[]; };
    layout(binding = 1) readonly buffer Scales { uint scales[]; };
    layout(binding = 2) readonly buffer Inputs { uint inputs[]; };
    layout(binding = 3) writeonly buffer Result { float result[]; };
    void main() {
      uint i = gl_GlobalInvocationID.x;
      vec2 scalePair = unpackHalf2x16(scales[i / 16]);
      float scale = (i & 8) == 0 ? scalePair.x : scalePair.y;
      result[i] = scale * dot(unpackSnorm4x8(weights[i]), unpackUnorm4x8(inputs[i]));
    })",
                  {storageBuffer(job.buffer(randomWords(kWords, 1))), storageBuffer(job.buffer(scales)),
                   storageBuffer(job.buffer(randomWords(kWords, 3))), storageBuffer(result)});
  job.commands().dispatch(kWords / 128);
  job.setOutput(result);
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
};

}  // namespace

std::span<const Workload> bufferWorkloads() { return kWorkloads; }

}  // namespace tuff::bench
