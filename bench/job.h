#pragma once

#include <memory>

#include "bench/native/slice.h"
#include "bench/session.h"
#include "tools/client/mesh.h"
#include "tools/client/ray_pipeline.h"

namespace tuff::bench {

// One workload on one device: its resources, and the command buffer whose submission is timed.
class Job {
 public:
  explicit Job(const Session& session) : session_(session), device_(session.device()), commands_(device_) {}

  const Device& device() const { return device_; }
  Commands& commands() { return commands_; }
  // For the chain of a pipeline that the workload creates by itself.
  const void* pipelineNext() const { return session_.pipelineNext(); }

  // Makes a resource live as long as the job.
  template <typename Resource>
  const Resource& keep(Resource resource) {
    const auto kept = std::make_shared<Resource>(std::move(resource));
    resources_.push_back(kept);
    return *kept;
  }

  template <typename T>
  const Buffer& buffer(const std::vector<T>& contents) {
    return keep(Buffer(device_, contents));
  }
  const Image& image(const ImageOptions& options) { return keep(Image(device_, options)); }
  const Mesh& mesh(const MeshData& data) { return keep(Mesh(device_, data)); }
  VkSampler sampler(const SamplerOptions& options) { return keep(createSampler(device_, options)); }

  // Both create a pipeline, with `descriptors` as set 0, and record its binding.
  void bindCompute(const Shader& shader, const std::vector<Descriptor>& descriptors);
  const Pipeline& bindGraphics(GraphicsOptions options, const std::vector<Descriptor>& descriptors = {});
  // The same, with a set that the job keeps.
  void bindComputeWith(const Shader& shader, const DescriptorSet& set);
  const RayPipeline& bindRayTracing(RayPipelineOptions options, const DescriptorSet& set);

  // The time that the driver has spent on modules and pipelines. Compiling GLSL is not part of it, and neither are
  // ray-tracing pipelines.
  double pipelineSeconds() const { return pipelineSeconds_; }

  // Plain C++ that does the same work on the same mapped buffers, as a yardstick for a driver.
  void setNative(native::Kernel kernel, const Buffer* output = nullptr);
  const native::Kernel& native() const { return native_; }

  // What is compared between drivers. An image has four bytes a texel.
  void setOutput(const Buffer& buffer);
  void setOutput(const Image& image, uint32_t level = 0);
  void setOutput(std::function<std::vector<uint32_t>()> read) { readOutput_ = std::move(read); }
  std::vector<uint32_t> output(bool ofNative = false) const;

  // Of the acceleration structure that the job builds, if it builds one.
  void setCompactedBytesPerTriangle(double bytes) { compactedBytesPerTriangle_ = bytes; }
  double compactedBytesPerTriangle() const { return compactedBytesPerTriangle_; }

 private:
  const Session& session_;
  const Device& device_;
  std::vector<std::shared_ptr<void>> resources_;
  Commands commands_;
  std::function<std::vector<uint32_t>()> readOutput_ = [] { return std::vector<uint32_t>(); };
  native::Kernel native_;
  const Buffer* nativeOutput_ = nullptr;
  double pipelineSeconds_ = 0;
  double compactedBytesPerTriangle_ = 0;
};

double secondsFor(const std::function<void()>& action);

// The same values on every run.
std::vector<uint32_t> randomWords(size_t count, uint32_t seed);
// From 0 to 1.
std::vector<float> randomFloats(size_t count, uint32_t seed);

}  // namespace tuff::bench
