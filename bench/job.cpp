#include "bench/job.h"

#include <chrono>
#include <random>
#include <utility>

namespace tuff::bench {
namespace {

Shader compiled(VkShaderStageFlagBits stage, Shader shader) {
  if (!shader.glsl.empty()) shader.spirv = compileGlsl(stage, std::exchange(shader.glsl, {}));
  return shader;
}

}  // namespace

void Job::bindCompute(const Shader& shader, const std::vector<Descriptor>& descriptors) {
  bindComputeWith(shader, keep(DescriptorSet(device_, descriptors)));
}

void Job::bindComputeWith(const Shader& shader, const DescriptorSet& set) {
  const ComputeOptions options{.shader = compiled(VK_SHADER_STAGE_COMPUTE_BIT, shader),
                               .sets = {set.layout()},
                               .next = session_.pipelineNext(),
                               .cache = session_.cache()};
  pipelineSeconds_ += secondsFor([&] { commands_.bind(keep(Pipeline::compute(device_, options)), {set}); });
}

const Pipeline& Job::bindGraphics(GraphicsOptions options, const std::vector<Descriptor>& descriptors) {
  const DescriptorSet& set = keep(DescriptorSet(device_, descriptors));
  options.vertex = compiled(VK_SHADER_STAGE_VERTEX_BIT, options.vertex);
  options.fragment = compiled(VK_SHADER_STAGE_FRAGMENT_BIT, options.fragment);
  options.sets = {set.layout()};
  options.next = session_.pipelineNext();
  options.cache = session_.cache();
  const Pipeline* pipeline = nullptr;
  pipelineSeconds_ += secondsFor([&] { pipeline = &keep(Pipeline::graphics(device_, options)); });
  commands_.bind(*pipeline, {set});
  return *pipeline;
}

const RayPipeline& Job::bindRayTracing(RayPipelineOptions options, const DescriptorSet& set) {
  options.sets = {set.layout()};
  options.next = session_.pipelineNext();
  options.cache = session_.cache();
  const RayPipeline& pipeline = keep(RayPipeline(device_, options));
  pipeline.bind(commands_, {set});
  return pipeline;
}

void Job::setNative(native::Kernel kernel, const Buffer* output) {
  native_ = std::move(kernel);
  nativeOutput_ = output;
}

void Job::setOutput(const Buffer& buffer) {
  readOutput_ = [&buffer] { return buffer.read(); };
}

void Job::setOutput(const Image& image, uint32_t level) {
  readOutput_ = [&image, level] { return image.read(level); };
}

std::vector<uint32_t> Job::output(bool ofNative) const {
  return ofNative && nativeOutput_ ? nativeOutput_->read() : readOutput_();
}

double secondsFor(const std::function<void()>& action) {
  const auto start = std::chrono::steady_clock::now();
  action();
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

std::vector<uint32_t> randomWords(size_t count, uint32_t seed) {
  std::mt19937 generator(seed);
  std::vector<uint32_t> words(count);
  for (uint32_t& word : words) word = generator();
  return words;
}

std::vector<float> randomFloats(size_t count, uint32_t seed) {
  std::vector<float> floats;
  floats.reserve(count);
  for (const uint32_t word : randomWords(count, seed)) floats.push_back(static_cast<float>(word >> 8) / (1 << 24));
  return floats;
}

}  // namespace tuff::bench
