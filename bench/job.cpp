#include "bench/job.h"

#include <random>

namespace tuff::bench {

void Job::bindCompute(const Shader& shader, const std::vector<Descriptor>& descriptors) {
  const DescriptorSet& set = keep(DescriptorSet(device_, descriptors));
  commands_.bind(keep(Pipeline::compute(device_, {.shader = shader, .sets = {set.layout()}})), {set});
}

void Job::bindGraphics(GraphicsOptions options, const std::vector<Descriptor>& descriptors) {
  const DescriptorSet& set = keep(DescriptorSet(device_, descriptors));
  options.sets = {set.layout()};
  commands_.bind(keep(Pipeline::graphics(device_, options)), {set});
}

void Job::setOutput(const Buffer& buffer) {
  readOutput_ = [&buffer] { return buffer.read(); };
}

void Job::setOutput(const Image& image, uint32_t level) {
  readOutput_ = [&image, level] { return image.read(level); };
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
