// Creating the pipelines, or the shader objects, of one call.
#pragma once

#include <exception>
#include <functional>
#include <optional>
#include <span>
#include <vector>

#include "icd/device/clock.h"
#include "icd/device/deferred_operation.h"
#include "icd/device/device.h"
#include "icd/pipeline/shader_stage.h"
#include "shader_jit/cache/module_identifier.h"
#include "shader_jit/shader_options.h"
#include "shader_jit/shader_source.h"

namespace tuff::icd {

class PipelineBinary;
class PipelineCache;

// The stages that one new object needs compiled.
class Compilation {
 public:
  // What stands for a stage's module, if anything does.
  struct Origin {
    std::optional<ModuleIdentifier> identifier;  // Then its source has no words.
    const PipelineBinary* binary;
  };

  Compilation(VkPipelineCreateFlags2 flags, const VkPipelineCreationFeedbackCreateInfo* feedback)
      : flags_(flags), feedback_(feedback) {}

  // Will set stage.shader. `place` is the stage's among those of its create info.
  void add(ShaderStage& stage, const ShaderSource& source, uint32_t place, const Origin& origin = {});
  size_t stageCount() const { return jobs_.size(); }

  // Of all that shapes the stages' binaries.
  ShaderKey key(Device& device) const;

  // Has finish() put the data of each stage's binary there, if the flags ask for that.
  void captureInto(std::vector<std::string>& binaries) { captured_ = &binaries; }

  // Has finish() call `link` if every stage has its shader.
  void whenCompiled(std::function<void()> link) { link_ = std::move(link); }

  // Compiles the stages of them all at once.
  static void run(Device& device, PipelineCache* cache, std::span<Compilation> compilations, ParallelFor parallelFor);

  // Tells of what went wrong, and writes the creation feedback.
  VkResult finish(Device& device) const;

  void abandon(VkResult result);
  VkPipelineCreateFlags2 flags() const { return flags_; }
  bool returnsEarly() const { return (flags_ & VK_PIPELINE_CREATE_EARLY_RETURN_ON_FAILURE_BIT) != 0; }

 private:
  struct Job {
    ShaderStage* stage;
    ShaderSource source;
    uint32_t place;
    VkPipelineCreateFlags2 flags;
    std::vector<HeapMapping> mappings;  // Those of the source, which need not outlive add().
    Origin origin;
    std::exception_ptr error;
    uint64_t nanoseconds = 0;
    bool hitCache = false;

    ShaderOptions optionsOn(Device& device) const;
    ShaderKey key(Device& device) const;
    void run(Device& device, PipelineCache* cache) noexcept;
  };

  void lookUp(Device& device, PipelineCache* cache);
  void writeFeedback() const;

  VkPipelineCreateFlags2 flags_;
  const VkPipelineCreationFeedbackCreateInfo* feedback_;
  uint64_t start_ = deviceTime();
  std::vector<Job> jobs_;
  std::function<void()> link_;
  std::vector<std::string>* captured_ = nullptr;
  VkResult result_ = VK_SUCCESS;
};

// Makes a T(device, info, compilation) of each create info. One that fails gets a null handle, and the rest are still
// made unless its flags ask for an early return. The work goes to the device's threads, unless `joiners` has others.
template <class T, class Info, class Handle>
VkResult createCompiled(VkDevice handle, PipelineCache* cache, std::span<const Info> infos,
                        const VkAllocationCallbacks* callbacks, Handle* out,
                        std::optional<ParallelFor> joiners = std::nullopt) {
  std::fill_n(out, infos.size(), Handle{});
  Device& device = *Device::from(handle);
  const Allocator allocator = device.allocator().overriddenBy(callbacks);

  std::vector<Compilation> compilations;
  compilations.reserve(infos.size());
  std::vector<Owned<T>> objects(infos.size());
  for (size_t i = 0; i < infos.size(); ++i) {
    Compilation& compilation = compilations.emplace_back(T::plan(infos[i]));
    try {
      objects[i] = makeOwned<T>(allocator, device, infos[i], compilation);
    } catch (...) {
      compilation.abandon(device.messengers().tellOfException());
    }
  }
  const OnWorkers workers{device};
  Compilation::run(device, cache, compilations, joiners.value_or(workers));

  VkResult worst = VK_SUCCESS;
  for (size_t i = 0; i < infos.size(); ++i) {
    const VkResult result = compilations[i].finish(device);
    if (result == VK_SUCCESS) {
      out[i] = objects[i].release()->handle();
      continue;
    }
    if (worst >= VK_SUCCESS) worst = result;
    if (compilations[i].returnsEarly()) break;
  }
  return worst;
}

}  // namespace tuff::icd
