// A Renderer with attachments in host memory and shaders written in C++, so that its tests need no compiler.
#pragma once

#include <array>
#include <atomic>
#include <functional>
#include <vector>

#include "runtime/graphics/renderer.h"
#include "runtime/image/surface.h"
#include "shader_jit/shader.h"

namespace tuff::test {

using Vec4 = std::array<float, 4>;

struct Vertex {
  Vec4 position;
  Vec4 color{1, 1, 1, 1};
};

class HostImage {
 public:
  HostImage(VkFormat format, uint32_t width, uint32_t height, uint32_t samples = 1);

  const Surface& surface() const { return surface_; }
  const std::vector<std::byte>& bytes() const { return bytes_; }

  template <class Texel>
  Texel& at(uint32_t x, uint32_t y, uint32_t sample = 0) const {
    return *reinterpret_cast<Texel*>(surface_.at(x, y, 0, sample));
  }

 private:
  std::vector<std::byte> bytes_;
  Surface surface_;
};

struct RigOptions {
  uint32_t width = 150;
  uint32_t height = 100;
  uint32_t samples = 1;
  uint32_t threads = 3;
  Cpu cpu = bestCpu();
  VkFormat color = VK_FORMAT_R32G32B32A32_SFLOAT;
  VkFormat depth = VK_FORMAT_D32_SFLOAT;
};

// The vertex shader passes on a Vertex, and the fragment shader writes the interpolated colour.
class DrawRig {
 public:
  explicit DrawRig(const RigOptions& options = {});

  // Changes what the fragment shader says of itself.
  void describeFragmentShader(const std::function<void(ShaderInfo&)>& change);
  void describeVertexShader(const std::function<void(ShaderInfo&)>& change);
  // Adds each fragment's colour to the attachment, so that white ones count how often a sample is covered.
  void blendAdditively();

  // A vertex at a place in pixels.
  Vertex at(float x, float y, float z = 0.5F, float w = 1) const;

  void begin();
  // The vertices and indices are kept until the rig goes.
  void draw(std::vector<Vertex> vertices, std::vector<uint32_t> indices = {}, uint32_t instances = 1);
  // A whole pass with one draw.
  void render(std::vector<Vertex> vertices, std::vector<uint32_t> indices = {});

  float red(uint32_t x, uint32_t y, uint32_t sample = 0) const { return color.at<Vec4>(x, y, sample)[0]; }
  // Over the first sample of every pixel.
  double redSum() const;

  static inline std::atomic<uint64_t> shadedBatches = 0;  // By all rigs.

  RigOptions options;
  HostImage color;
  HostImage depth;
  HostImage stencil;
  RenderTargets targets;
  GraphicsState state;

 private:
  Workers workers_;
  std::unique_ptr<Shader> vertexShader_;
  std::unique_ptr<Shader> fragmentShader_;
  std::vector<std::vector<Vertex>> vertices_;
  std::vector<std::vector<uint32_t>> indices_;

 public:
  Renderer renderer;
};

}  // namespace tuff::test
