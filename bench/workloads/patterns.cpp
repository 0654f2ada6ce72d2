// Pairs of shaders that do the same work: one as generated code often has it, and one written plainly.

#include "bench/workloads.h"

namespace tuff::bench {
namespace {

constexpr uint32_t kWords = 1 << 18;

// `body` adds to `sum`. The driver cannot know that `one` is 1.
void run(Job& job, uint32_t invocations, const std::string& body) {
  const Buffer& sums = job.buffer(std::vector<uint32_t>(invocations));
  job.bindCompute(R"(
    layout(local_size_x = 64) in;
    struct Palette { uvec4 colors[256]; };
    layout(binding = 0) writeonly buffer Sums { uint sums[]; };
    layout(binding = 1) readonly buffer Data { uint data[]; };
    layout(binding = 2) uniform Constants { Palette palette; };
    layout(push_constant) uniform Push { uint one; };
    uint lookUp(uint history[1024], uint at) { return history[at % 1024]; }
    void main() {
      uint id = gl_GlobalInvocationID.x, sum = 0;)" +
                      body + "sums[id] = sum; }",
                  {storageBuffer(sums), storageBuffer(job.buffer(randomWords(kWords, 1))),
                   uniformBuffer(job.buffer(randomWords(1024, 2)))});
  job.commands().push(1u);
  job.commands().dispatch(invocations / 64);
  job.setOutput(sums);
}

void readsHistory(Job& job, const std::string& read) {
  run(job, 1 << 13,
      R"(
      uint history[1024];
      for (uint k = 0; k < 1024 * one; ++k) history[k] = id + k * k;
      for (uint k = 0; k < 200 * one; ++k) sum += )" +
          read + ";");
}

void readsPalette(Job& job, const std::string& palette) {
  run(job, 1 << 20, "Palette mine = palette; sum = " + palette + ".colors[gl_WorkGroupID.x % 256].y;");
}

void readsRows(Job& job, const std::string& first) {
  run(job, 1 << 17, "for (uint k = 0; k < 64 * one; ++k) sum += data[" + first + " + k * 64];");
}

// An interpreter's loop, in which all invocations take the same case.
void switches(Job& job, uint32_t cases) {
  std::string body = "sum = id; for (uint k = 0; k < 256 * one; ++k) switch (k * 37 % " + std::to_string(cases) + ") {";
  for (uint32_t i = 0; i < cases; ++i) {
    body += "case " + std::to_string(i) + ": sum = (sum ^ " + std::to_string(i * 77 + 1) + ") + (sum >> " +
            std::to_string(i % 13 + 1) + "); break;";
  }
  run(job, 1 << 15, body + "}");
}

constexpr Workload kWorkloads[] = {
    {"patterns/array_argument", [](Job& job) { readsHistory(job, "lookUp(history, k + sum)"); }, kExactWords},
    {"patterns/array_argument_plain", [](Job& job) { readsHistory(job, "history[(k + sum) % 1024]"); }, kExactWords},
    {"patterns/struct_copy", [](Job& job) { readsPalette(job, "mine"); }, kExactWords},
    {"patterns/struct_copy_plain", [](Job& job) { readsPalette(job, "palette"); }, kExactWords},
    {"patterns/stride_at_run_time", [](Job& job) { readsRows(job, "id * one"); }, kExactWords},
    {"patterns/stride_backwards", [](Job& job) { readsRows(job, "131071 - id"); }, kExactWords},
    {"patterns/stride_plain", [](Job& job) { readsRows(job, "id"); }, kExactWords},
    {"patterns/switch_of_256", [](Job& job) { switches(job, 256); }, kExactWords},
    {"patterns/switch_of_8", [](Job& job) { switches(job, 8); }, kExactWords},
};

}  // namespace

std::span<const Workload> patternWorkloads() { return kWorkloads; }

}  // namespace tuff::bench
