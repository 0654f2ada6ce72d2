#include "conformance/unit/runtime/draw_rig.h"

#include <algorithm>

namespace tuff::test {
namespace {

void copyLocation(const ShaderCall& call, uint32_t from, uint32_t to) {
  for (size_t batch = 0; batch < call.batchCount; ++batch) {
    std::copy_n(call.inputs + batch * call.inputStride + from, 4, call.outputs + batch * call.outputStride + to);
  }
}

void runVertexShader(const ShaderCall& call) {
  copyLocation(call, locationSlot(0), kPositionSlot);
  copyLocation(call, locationSlot(1), locationSlot(0));
  // For the tests that declare them: green is the point's size, and blue a clip distance.
  for (size_t batch = 0; batch < call.batchCount; ++batch) {
    Slot* outputs = call.outputs + batch * call.outputStride;
    outputs[kPointSizeSlot] = outputs[locationSlot(0, 1)];
    outputs[kClipDistanceSlot] = outputs[locationSlot(0, 2)];
  }
}

void runFragmentShader(const ShaderCall& call) {
  DrawRig::shadedBatches += call.batchCount;
  copyLocation(call, locationSlot(0), locationSlot(0));
}

SlotSet fourSlots(uint32_t first) { return SlotSet(0xf) << first; }

ShaderInfo vertexInfo() {
  return {.stage = VK_SHADER_STAGE_VERTEX_BIT,
          .inputs = fourSlots(locationSlot(0)) | fourSlots(locationSlot(1)),
          .outputs = fourSlots(kPositionSlot) | fourSlots(locationSlot(0))};
}

ShaderInfo fragmentInfo() {
  return {.stage = VK_SHADER_STAGE_FRAGMENT_BIT,
          .inputs = fourSlots(locationSlot(0)),
          .outputs = fourSlots(locationSlot(0))};
}

// A shader whose machine code is a function of the test's.
std::unique_ptr<Shader> shaderOf(const ShaderInfo& info, MachineCode::Entry* entry) {
  return std::make_unique<Shader>(
      ShaderKey(), MachineCode{{.info = info}, {std::shared_ptr<void>(), reinterpret_cast<void*>(entry)}});
}

std::unique_ptr<Shader> changed(const Shader& shader, MachineCode::Entry* entry,
                                const std::function<void(ShaderInfo&)>& change) {
  ShaderInfo info = shader.info();
  change(info);
  return shaderOf(info, entry);
}

template <class T>
BufferRange rangeOf(std::vector<T>& items) {
  return {reinterpret_cast<std::byte*>(items.data()), items.size() * sizeof(T)};
}

}  // namespace

HostImage::HostImage(VkFormat format, uint32_t width, uint32_t height, uint32_t samples) {
  const uint32_t rowPitch = width * formatOf(format).bytes;
  bytes_.resize(size_t{rowPitch} * height * samples + kMemoryPadding);
  surface_ = {bytes_.data(),    &formatOf(format), width, height, 1, samples, rowPitch, rowPitch * height * samples,
              rowPitch * height};
}

DrawRig::DrawRig(const RigOptions& chosen)
    : options(chosen),
      color(options.color, options.width, options.height, options.samples),
      depth(options.depth, options.width, options.height, options.samples),
      stencil(VK_FORMAT_S8_UINT, options.width, options.height, options.samples),
      workers_(options.threads),
      vertexShader_(shaderOf(vertexInfo(), runVertexShader)),
      fragmentShader_(shaderOf(fragmentInfo(), runFragmentShader)),
      renderer(workers_, options.cpu) {
  targets.area = {{}, {options.width, options.height}};
  targets.colors[0] = {.surface = &color.surface(), .clear = true};
  targets.depth = {.surface = &depth.surface(), .clear = true, .clearValue = {.depthStencil = {1, 0}}};
  targets.stencil = {.surface = &stencil.surface(), .clear = true};

  state.shaders = {.vertex = vertexShader_.get(), .fragment = fragmentShader_.get()};
  state.vertexInput.attributes[0] = {VK_FORMAT_R32G32B32A32_SFLOAT, 0, offsetof(Vertex, position)};
  state.vertexInput.attributes[1] = {VK_FORMAT_R32G32B32A32_SFLOAT, 0, offsetof(Vertex, color)};
  state.vertexStrides[0] = sizeof(Vertex);
  state.viewports[0] = {0, 0, static_cast<float>(options.width), static_cast<float>(options.height), 0, 1};
  state.scissors[0] = targets.area;
  state.samples = static_cast<VkSampleCountFlagBits>(options.samples);
  state.colorWriteMasks[0] = 0xf;
}

void DrawRig::describeFragmentShader(const std::function<void(ShaderInfo&)>& change) {
  fragmentShader_ = changed(*fragmentShader_, runFragmentShader, change);
  state.shaders.fragment = fragmentShader_.get();
}

void DrawRig::describeVertexShader(const std::function<void(ShaderInfo&)>& change) {
  vertexShader_ = changed(*vertexShader_, runVertexShader, change);
  state.shaders.vertex = vertexShader_.get();
}

void DrawRig::blendAdditively() {
  state.blendEnable[0] = VK_TRUE;
  state.blendEquations[0] = {VK_BLEND_FACTOR_ONE, VK_BLEND_FACTOR_ONE, VK_BLEND_OP_ADD,
                             VK_BLEND_FACTOR_ONE, VK_BLEND_FACTOR_ONE, VK_BLEND_OP_ADD};
}

Vertex DrawRig::at(float x, float y, float z, float w) const {
  const auto normalized = [w](double pixels, uint32_t size) { return static_cast<float>((2 * pixels / size - 1) * w); };
  return {{normalized(x, options.width), normalized(y, options.height), z * w, w}};
}

void DrawRig::begin() { renderer.begin(targets); }

void DrawRig::draw(std::vector<Vertex> vertices, std::vector<uint32_t> indices, uint32_t instances) {
  Draw draw{.count = static_cast<uint32_t>(indices.empty() ? vertices.size() : indices.size()),
            .instanceCount = instances};
  if (!indices.empty()) {
    draw.indexBytes = sizeof(uint32_t);
    draw.indices = rangeOf(indices_.emplace_back(std::move(indices)));
  }
  renderer.setVertexBuffers({rangeOf(vertices_.emplace_back(std::move(vertices)))});
  renderer.setState(state);
  renderer.draw(draw);
}

void DrawRig::render(std::vector<Vertex> vertices, std::vector<uint32_t> indices) {
  begin();
  draw(std::move(vertices), std::move(indices));
  renderer.end();
}

double DrawRig::redSum() const {
  double sum = 0;
  for (uint32_t y = 0; y < options.height; ++y) {
    for (uint32_t x = 0; x < options.width; ++x) sum += red(x, y);
  }
  return sum;
}

}  // namespace tuff::test
