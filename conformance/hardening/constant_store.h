#pragma once

#include "tools/client/commands.h"

namespace tuff::client {

// An endless supply of shaders that were never seen: each stores its constant in one word.
class ConstantStore {
 public:
  explicit ConstantStore(const Device& device)
      : device_(device), word_(device, 4), set_(device, {storageBuffer(word_)}) {}

  void compile(uint32_t value) const {
    Pipeline::compute(device_, {.shader = shader_.withConstants({value}), .sets = {set_.layout()}});
  }

  // Gives the word afterwards.
  uint32_t run(uint32_t value) const {
    runComputeWith(device_, shader_.withConstants({value}), set_);
    return word_.read()[0];
  }

 private:
  const Device& device_;
  Buffer word_;
  DescriptorSet set_;
  Shader shader_ = compileGlsl(VK_SHADER_STAGE_COMPUTE_BIT, R"(
    layout(constant_id = 0) const uint kValue = 0;
    layout(binding = 0) buffer Word { uint word; };
    void main() { word = kValue; })");
};

}  // namespace tuff::client
