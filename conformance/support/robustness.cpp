#include "conformance/support/robustness.h"

#include <array>

namespace tuff::client {
namespace {

std::string indexingShader(IndexShape shape, const std::string& declarations, const std::string& body) {
  const char* const index[] = {"first", "first + int(i)", "indices[i]"};
  return declarations + R"(
    layout(local_size_x = 37) in;
    layout(set = 1, binding = 0) buffer Results { uint results[]; };
    layout(set = 1, binding = 1) buffer Indices { int indices[]; };
    layout(push_constant) uniform Step { int first; uint slot; uint count; };
    void main() {
      uint i = gl_LocalInvocationIndex, result = 0;
      if (i >= count) return;
      int index = )" +
         index[static_cast<int>(shape)] + ";\n" + body + "\nresults[slot + i] = result; }";
}

}  // namespace

Words evaluateAt(const Device& device, IndexShape shape, const std::vector<int32_t>& indices,
                 const std::string& declarations, const std::string& body, const std::vector<Descriptor>& descriptors,
                 const Words& dynamicOffsets) {
  const Buffer results(device, Words(indices.size()));
  const Buffer table(device, indices);
  const DescriptorSet subject(device, descriptors);
  const DescriptorSet harness(device, {storageBuffer(results), storageBuffer(table)});
  const Pipeline pipeline = Pipeline::compute(
      device, {.shader = indexingShader(shape, declarations, body), .sets = {subject.layout(), harness.layout()}});
  const uint32_t count = shape == IndexShape::Uniform ? 1 : countOf(indices);
  run(device, [&](Commands& commands) {
    commands.bind(pipeline, {subject, harness}, dynamicOffsets);
    for (uint32_t slot = 0; slot < indices.size(); slot += count) {
      commands.push(std::array{static_cast<uint32_t>(indices[slot]), slot, count});
      commands.dispatch(1);
      commands.barrier();
    }
  });
  return results.read();
}

}  // namespace tuff::client
