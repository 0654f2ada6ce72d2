// What the workloads of the geometry stages share: a camera over a square of ground, and one pass at 1280×720.
#pragma once

#include "bench/workloads/targets.h"

namespace tuff::bench {

inline constexpr VkExtent2D kGeometryScreen{1280, 720};
inline constexpr Vec3 kGeometryEye{3, 9, 17};

inline const std::string kGroundCamera = "layout(binding = 0) uniform Camera { mat4 viewProjection; vec3 eye; };";

inline constexpr const char* kLambertFragments = R"(
  layout(location = 0) in vec3 normal;
  layout(location = 0) out vec4 color;
  void main() { color = vec4(vec3(0.9, 0.8, 0.6) * (0.2 + max(dot(normalize(normal), vec3(0.5, 0.8, 0.3)), 0)), 1); })";

// It sees the ground from -12 to 12.
inline Descriptor groundCamera(Job& job) {
  struct Camera {
    Mat4 viewProjection;
    Vec4 eye;
  };
  const float aspect = static_cast<float>(kGeometryScreen.width) / kGeometryScreen.height;
  const Camera camera{perspective(0.9f, aspect, 0.5f, 200) * lookAt(kGeometryEye, {}), extend(kGeometryEye, 1)};
  return uniformBuffer(job.buffer(std::vector{camera}));
}

// Begins the pass whose picture is the job's output, and binds a depth-tested pipeline. The camera is binding 0, and
// `descriptors` follow it.
inline const Pipeline& beginGeometryPass(Job& job, GraphicsOptions options, std::vector<Descriptor> descriptors = {}) {
  const Image& picture = colorTarget(job, kGeometryScreen);
  job.setOutput(picture);
  job.commands().beginRendering({.colors = {&picture},
                                 .depthStencil = &depthTarget(job, kGeometryScreen),
                                 .clearColor = {{0.1f, 0.2f, 0.3f, 1}}});
  options.depthStencilFormat = kDepthFormat;
  options.depthTest = VK_COMPARE_OP_LESS;
  descriptors.insert(descriptors.begin(), groundCamera(job));
  return job.bindGraphics(std::move(options), descriptors);
}

// An extension's command. The workload is unsupported where the device lacks it.
template <typename Function>
Function requireCommand(const Job& job, const char* name) {
  require(vkGetDeviceProcAddr(job.device(), name) != nullptr, name);
  return job.device().function<Function>(name);
}

}  // namespace tuff::bench
