// Long work for a shader that the driver has never seen, so that both compiling and running count.

#include <sstream>

#include "bench/workloads.h"

namespace tuff::bench {
namespace {

void hashes(Job& job, uint32_t dispatches, uint32_t workgroups, uint32_t rounds) {
  const Buffer& words = job.buffer(randomWords(size_t{workgroups} * 64, 1));
  job.bindCompute(R"(
    layout(local_size_x = 64) in;
    layout(binding = 0) buffer Words { uint words[]; };
    layout(push_constant) uniform Push { uint rounds; };
    void main() {
      uint word = words[gl_GlobalInvocationID.x];
      for (uint k = 0; k < rounds; ++k) {
        word = (word ^ word >> 16) * 0x2c1b3c6du + k;
        word = (word ^ word >> 13) * 0x297a2d39u;
      }
      words[gl_GlobalInvocationID.x] = word;
    })",
                  {storageBuffer(words)});
  job.commands().push(rounds);
  for (uint32_t i = 0; i < dispatches; ++i) {
    job.commands().dispatch(workgroups);
    job.commands().barrier();
  }
  job.setOutput(words);
}

// As above, but the workgroup writes as it goes, and so cannot start again.
void writingWorkgroup(Job& job) {
  const Buffer& words = job.buffer(randomWords(4096, 1));
  job.bindCompute(R"(
    layout(local_size_x = 64) in;
    layout(binding = 0) buffer Words { uint words[]; };
    layout(push_constant) uniform Push { uint rounds; };
    void main() {
      for (uint k = 0; k < rounds; ++k) {
        uint at = k % 64 * 64 + gl_LocalInvocationID.x;
        words[at] = (words[at] ^ words[at] >> 16) * 0x2c1b3c6du + k;
      }
    })",
                  {storageBuffer(words)});
  job.commands().push(5'000'000u);
  job.commands().dispatch(1);
  job.setOutput(words);
}

// Terrain from 2,048 calls of one noise function, as a material graph generates them.
void manyCalls(Job& job) {
  std::ostringstream glsl;
  glsl << R"(
    layout(local_size_x = 64) in;
    layout(binding = 0) buffer Places { vec4 places[]; };
    float corner(ivec3 cell) {
      uint word = uint(cell.x) * 73856093u ^ uint(cell.y) * 19349663u ^ uint(cell.z) * 83492791u;
      return float((word ^ word >> 13) * 0x297a2d39u >> 8) / 16777216;
    }
    float noise(vec3 place) {
      ivec3 c = ivec3(floor(place));
      vec3 t = smoothstep(0, 1, fract(place));
      const ivec2 k = ivec2(0, 1);
      vec4 left = vec4(corner(c), corner(c + k.xyx), corner(c + k.xxy), corner(c + k.xyy));
      vec4 right = vec4(corner(c + k.yxx), corner(c + k.yyx), corner(c + k.yxy), corner(c + k.yyy));
      vec4 edges = mix(left, right, t.x);
      return mix(mix(edges.x, edges.y, t.y), mix(edges.z, edges.w, t.y), t.z);
    }
    float level0(vec3 place) { return noise(place); })";
  for (uint32_t level = 1; level <= 11; ++level) {
    glsl << "float level" << level << "(vec3 place) { return mix(level" << level - 1 << "(place), level" << level - 1
         << "(place.yzx * 1.25 + " << level << "), 0.4); }";
  }
  const Buffer& places = job.buffer(randomFloats(256, 1));
  job.bindCompute(
      glsl.str() + "void main() { places[gl_GlobalInvocationID.x].w = level11(places[gl_GlobalInvocationID.x].xyz); }",
      {storageBuffer(places)});
  job.commands().dispatch(1);
  job.setOutput(places);
}

constexpr Workload kWorkloads[] = {
    {"cold/large_dispatch", [](Job& job) { hashes(job, 1, 1 << 14, 2000); }, kExactWords, Timing::FirstResult},
    {"cold/small_dispatches", [](Job& job) { hashes(job, 256, 64, 2000); }, kExactWords, Timing::FirstResult},
    {"cold/one_workgroup", [](Job& job) { hashes(job, 1, 1, 5'000'000); }, kExactWords, Timing::FirstResult},
    {"cold/one_writing_workgroup", writingWorkgroup, kExactWords, Timing::FirstResult},
    {"cold/many_calls", manyCalls, kRoundedFloats, Timing::FirstResult},
};

}  // namespace

std::span<const Workload> coldWorkloads() { return kWorkloads; }

}  // namespace tuff::bench
