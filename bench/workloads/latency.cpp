// Workloads too small for anything to count but the wait for them. scenes.cpp has the typical draw.

#include "bench/workloads.h"
#include "bench/workloads/targets.h"

namespace tuff::bench {
namespace {

void nothing(Job&) {}

void trivialDraw(Job& job) {
  const Image& picture = colorTarget(job, {64, 64});
  job.commands().beginRendering({.colors = {&picture}});
  job.bindGraphics({.vertex = kFullScreenTriangle, .fragment = R"(
    layout(location = 0) in vec2 uv;
    layout(location = 0) out vec4 color;
    void main() { color = vec4(uv, 0, 1); })"});
  job.commands().draw(3);
  job.commands().endRendering();
  job.setOutput(picture);
}

// Each pipeline is a different specialization of one shader, which takes a running average in shared memory.
void dispatches(Job& job, uint32_t pipelines) {
  const Buffer& values = job.buffer(randomFloats(256, 1));
  const Shader shader = compileGlsl(VK_SHADER_STAGE_COMPUTE_BIT, R"(
    layout(local_size_x = 256) in;
    layout(constant_id = 0) const uint kStep = 1;
    layout(binding = 0) buffer Values { float values[]; };
    shared float tile[256];
    void main() {
      uint i = gl_LocalInvocationID.x;
      tile[i] = values[gl_GlobalInvocationID.x];
      barrier();
      float sum = 0;
      for (uint k = 1; k <= i % 8; ++k) sum += tile[(i + k * kStep) % 256] * exp(-float(k));
      values[gl_GlobalInvocationID.x] = mix(tile[i], sum, 0.01);
    })");
  for (uint32_t step = 1; step <= pipelines; ++step) {
    job.bindCompute(shader.withConstants({step}), {storageBuffer(values)});
    job.commands().dispatch(1);
    job.commands().barrier();
  }
  job.setOutput(values);
}

void oneDispatch(Job& job) { dispatches(job, 1); }

constexpr Workload kWorkloads[] = {
    {"latency/startup", nothing, kExactWords, Timing::Startup},
    {"latency/empty_submission", nothing, kExactWords},
    {"latency/dispatch_first", oneDispatch, kRoundedFloats, Timing::FirstResult},
    {"latency/dispatch_new", oneDispatch, kRoundedFloats, Timing::NewResult},
    {"latency/dispatch_warm", oneDispatch, kRoundedFloats, Timing::WarmResult},
    {"latency/trivial_draw_first", trivialDraw, kRoundedBytes, Timing::FirstResult},
    {"latency/trivial_draw_new", trivialDraw, kRoundedBytes, Timing::NewResult},
    {"latency/trivial_draw_warm", trivialDraw, kRoundedBytes, Timing::WarmResult},
    {"scaling/pipelines_x1", [](Job& job) { dispatches(job, 10); }, kRoundedFloats, Timing::NewResult},
    {"scaling/pipelines_x10", [](Job& job) { dispatches(job, 100); }, kRoundedFloats, Timing::NewResult},
};

}  // namespace

std::span<const Workload> latencyWorkloads() { return kWorkloads; }

}  // namespace tuff::bench
