#include "icd/pipeline/compilation.h"

#include "base/error.h"
#include "icd/pipeline/pipeline_binary.h"
#include "icd/pipeline/pipeline_cache.h"
#include "shader_jit/cache/hasher.h"
#include "shader_jit/compiler.h"

namespace tuff::icd {

void Compilation::add(ShaderStage& stage, const ShaderSource& source, uint32_t place, const Origin& origin) {
  jobs_.push_back({.stage = &stage,
                   .source = source,
                   .place = place,
                   .flags = flags_,
                   .mappings = {source.mappings.begin(), source.mappings.end()},
                   .origin = origin});
}

ShaderKey Compilation::key(Device& device) const {
  Hasher hasher;
  hasher.add(jobs_.size());
  for (const Job& job : jobs_) {
    const ShaderKey key = job.key(device);
    hasher.add(key[0], key[1]);
  }
  return hasher.hash();
}

void Compilation::abandon(VkResult result) {
  jobs_.clear();
  result_ = result;
}

// A binary always holds machine code, so that it does not depend on how long its pipeline has run.
ShaderOptions Compilation::Job::optionsOn(Device& device) const {
  return {
      .bindings = *stage->bindings,
      .robustness = stage->robustness,
      .subgroupSize = device.settings().subgroupSize,
      .chaosSeed = device.settings().chaosSeed,
      .nullDescriptors = device.robustness().nullDescriptors(),
      .sparseResidency = device.robustness().sparseResidency(),
      .report = device.reporter() != nullptr,
      .checks = device.settings().checks,
      .interruptible = device.settings().timeoutSeconds.has_value(),
      .showsCode = origin.binary != nullptr ||
                   (flags & (VK_PIPELINE_CREATE_2_CAPTURE_DATA_BIT_KHR | VK_PIPELINE_CREATE_CAPTURE_STATISTICS_BIT_KHR |
                             VK_PIPELINE_CREATE_CAPTURE_INTERNAL_REPRESENTATIONS_BIT_KHR)) != 0,
      .keepListings = (flags & VK_PIPELINE_CREATE_CAPTURE_INTERNAL_REPRESENTATIONS_BIT_KHR) != 0,
      .switches = device.settings().compilerSwitches};
}

ShaderKey Compilation::Job::key(Device& device) const {
  ShaderOptions options = optionsOn(device);
  options.showsCode = true;
  ShaderSource whole = source;
  whole.mappings = mappings;
  return keyOf(origin.identifier.value_or(identifierOf(source.words)), whole, options, device.settings().cpu);
}

void Compilation::Job::run(Device& device, PipelineCache* cache) noexcept {
  const ShaderOptions options = optionsOn(device);
  source.mappings = mappings;
  const uint64_t start = deviceTime();
  try {
    ShaderStore fromBinary;
    if (origin.binary != nullptr) origin.binary->restore(fromBinary);
    ShaderStore* cached = cache != nullptr ? &cache->store : nullptr;
    ShaderStore* store = origin.binary != nullptr ? &fromBinary : cached;
    Compiler& compiler = device.compiler();
    Compiler::Result result;
    if (!origin.identifier) {
      const bool onlyLooksUp = (flags & VK_PIPELINE_CREATE_FAIL_ON_PIPELINE_COMPILE_REQUIRED_BIT) != 0;
      result = onlyLooksUp ? compiler.findCompiled(source, options, store) : compiler.compile(source, options, store);
    } else if ((flags & VK_PIPELINE_CREATE_2_CAPTURE_DATA_BIT_KHR) == 0) {
      result = compiler.findCompiled(*origin.identifier, source, options, store);
    }
    stage->shader = result.shader;
    hitCache = result.wasInStore && store == cached;
  } catch (...) {
    error = std::current_exception();
  }
  nanoseconds = deviceTime() - start;
}

void Compilation::run(Device& device, PipelineCache* cache, std::span<Compilation> compilations,
                      ParallelFor parallelFor) {
  std::vector<Job*> pending;
  const auto runPending = [&] {
    parallelFor(static_cast<uint32_t>(pending.size()), [&](uint32_t item) { pending[item]->run(device, cache); });
    pending.clear();
  };
  for (Compilation& compilation : compilations) {
    if ((compilation.flags_ & VK_PIPELINE_CREATE_FAIL_ON_PIPELINE_COMPILE_REQUIRED_BIT) == 0) {
      for (Job& job : compilation.jobs_) pending.push_back(&job);
    } else {
      // A look-up may find what the earlier ones compile, and its failure may spare compiling the later ones.
      runPending();
      compilation.lookUp(device, cache);
    }
    if (compilation.result_ != VK_SUCCESS && compilation.returnsEarly()) break;
  }
  runPending();
}

void Compilation::lookUp(Device& device, PipelineCache* cache) {
  for (Job& job : jobs_) {
    job.run(device, cache);
    if (!job.stage->shader && !job.error) result_ = VK_PIPELINE_COMPILE_REQUIRED;
  }
}

VkResult Compilation::finish(Device& device) const try {
  if (feedback_ != nullptr) {
    *feedback_->pPipelineCreationFeedback = {};
    std::fill_n(feedback_->pPipelineStageCreationFeedbacks, feedback_->pipelineStageCreationFeedbackCount,
                VkPipelineCreationFeedback{});
  }
  if (result_ != VK_SUCCESS) return result_;
  for (const Job& job : jobs_) {
    try {
      if (job.error) std::rethrow_exception(job.error);
    } catch (const Error& error) {
      fail(error.result(), "cannot compile the ", job.stage->describe(indexOf(job.source.stage)), ": ", error.what());
    }
  }
  if (!std::ranges::all_of(jobs_, [](const Job& job) { return job.stage->shader != nullptr; }))
    return VK_PIPELINE_COMPILE_REQUIRED;
  if (captured_ != nullptr && (flags_ & VK_PIPELINE_CREATE_2_CAPTURE_DATA_BIT_KHR) != 0) {
    for (const Job& job : jobs_) captured_->push_back(PipelineBinary::dataOf(job.source.words, *job.stage->shader));
  }
  if (link_) link_();
  writeFeedback();
  return VK_SUCCESS;
} catch (...) {
  return device.messengers().tellOfException();
}

void Compilation::writeFeedback() const {
  constexpr VkPipelineCreationFeedbackFlags kValid = VK_PIPELINE_CREATION_FEEDBACK_VALID_BIT;
  constexpr VkPipelineCreationFeedbackFlags kHit =
      kValid | VK_PIPELINE_CREATION_FEEDBACK_APPLICATION_PIPELINE_CACHE_HIT_BIT;

  VkPipelineCreationFeedback whole{.flags = jobs_.empty() ? kValid : kHit, .duration = deviceTime() - start_};
  for (const Job& job : jobs_) {
    const VkPipelineCreationFeedback stage{job.hitCache ? kHit : kValid, job.nanoseconds};
    whole.flags &= stage.flags;
    if (feedback_ != nullptr && job.place < feedback_->pipelineStageCreationFeedbackCount) {
      feedback_->pPipelineStageCreationFeedbacks[job.place] = stage;
    }
  }
  if (feedback_ != nullptr) *feedback_->pPipelineCreationFeedback = whole;
}

}  // namespace tuff::icd
