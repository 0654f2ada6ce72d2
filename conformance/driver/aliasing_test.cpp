// A sum that a shader only adds to is there at once for every other way to the same memory.

#include "conformance/support/driver.h"

namespace tuff::client {
namespace {

constexpr uint32_t kWorkgroups = 256;

TEST_CASE("a workgroup sees its own atomic additions through any alias of the buffer") {
  const TestDevice device;
  const Buffer counts(device, Words(kWorkgroups + 64),
                      {.usage = kCommonBufferUsage | VK_BUFFER_USAGE_SHADER_DEVICE_ADDRESS_BIT});
  const Buffer seen(device, Words(kWorkgroups));
  const Buffer address(device, std::vector{counts.deviceAddress() + 256});
  const Owned<VkBufferView> texels = counts.createView(VK_FORMAT_R32_UINT);
  const std::string read = GENERATE("same.at[group + 64]", "imageLoad(texels, int(group) + 64).r", "pointer.at[group]",
                                    "several[gl_NumWorkGroups.y - 1].at[group + 64]");
  CAPTURE(read);
  runCompute(device,
             R"(
    #extension GL_EXT_buffer_reference : require
    layout(local_size_x = 64) in;
    layout(buffer_reference) coherent buffer Pointer { uint at[]; };
    layout(binding = 0) coherent buffer Counts { uint at[]; } counts;
    layout(binding = 1) buffer Seen { uint seen[]; };
    layout(binding = 2) coherent buffer Same { uint at[]; } same;
    layout(binding = 3, r32ui) coherent uniform uimageBuffer texels;
    layout(binding = 4) readonly buffer Address { Pointer pointer; };
    layout(binding = 5) coherent buffer Several { uint at[]; } several[1];
    void main() {
      uint group = gl_WorkGroupID.x;
      atomicAdd(counts.at[group], 1);
      memoryBarrier();
      barrier();
      if (gl_LocalInvocationIndex == 0) seen[group] = )" +
                 read + "; }",
             {storageBuffer(counts, 256), storageBuffer(seen), storageBuffer(counts), storageTexelBuffer(texels),
              storageBuffer(address), storageBuffer(counts)},
             {kWorkgroups, 1, 1});
  CHECK(seen.read() == Words(kWorkgroups, 64));
}

TEST_CASE("a store through an alias replaces the additions before it") {
  const TestDevice device;
  const Buffer counts(device, Words(kWorkgroups));
  runCompute(device, R"(
    layout(local_size_x = 64) in;
    layout(binding = 0) coherent buffer Counts { uint at[]; } counts;
    layout(binding = 1) coherent buffer Same { uint at[]; } same;
    void main() {
      atomicAdd(counts.at[gl_WorkGroupID.x], 1);
      memoryBarrierBuffer();
      barrier();
      if (gl_LocalInvocationIndex == 0) same.at[gl_WorkGroupID.x] = 7;
    })",
             {storageBuffer(counts), storageBuffer(counts)}, {kWorkgroups, 1, 1});
  CHECK(counts.read() == Words(kWorkgroups, 7));
}

}  // namespace
}  // namespace tuff::client
