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

// Lights that are written out one after another, as a generated shader has them. Thirty are about 5,000 operations.
void largeShader(Job& job, uint32_t lights) {
  std::string glsl = R"(
    layout(local_size_x = 64) in;
    layout(binding = 0) buffer Colors { vec4 colors[]; };
    layout(binding = 1) uniform Lights { vec4 lights[1024]; };
    layout(binding = 2) uniform sampler2D cookie;
    vec3 shine(vec3 place, vec3 normal, vec4 light, vec4 tint) {
      vec3 toLight = normalize(light.xyz - place);
      if (dot(normal, toLight) < 0) return vec3(0);
      float gloss = pow(max(dot(normal, normalize(toLight + vec3(0, 0, 1))), 0), 1 + 9 * tint.a);
      return (dot(normal, toLight) * tint.rgb + gloss) * textureLod(cookie, toLight.xy * 0.1, 4).rgb * exp(-light.w);
    }
    void main() {
      vec3 place = colors[gl_GlobalInvocationID.x].xyz, normal = normalize(place - 0.5), sum = vec3(0);)";
  for (uint32_t i = 0; i < lights; ++i)
    glsl += "sum += shine(place, normal, lights[" + std::to_string(i) + "], lights[" + std::to_string(512 + i) + "]);";
  const Buffer& colors = job.buffer(randomFloats(256, 1));
  job.bindCompute(glsl + "colors[gl_GlobalInvocationID.x].rgb = sum; }",
                  {storageBuffer(colors), uniformBuffer(job.buffer(randomFloats(4096, 2))), trilinearTexture(job, 64)});
  job.commands().dispatch(1);
  job.setOutput(colors);
}

// Drivers filter with different precisions.
constexpr Tolerance kFilteredFloats{"float32", 0.02};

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
    {"scaling/shader_size_x1", [](Job& job) { largeShader(job, 30); }, kFilteredFloats, Timing::NewResult},
    {"scaling/shader_size_x10", [](Job& job) { largeShader(job, 300); }, kFilteredFloats, Timing::NewResult},
};

}  // namespace

std::span<const Workload> latencyWorkloads() { return kWorkloads; }

}  // namespace tuff::bench
