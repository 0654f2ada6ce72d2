// A helper invocation, or one that was demoted, may compute any address. In no mode does its read end the process.

#include "conformance/support/driver.h"

namespace tuff::client {
namespace {

constexpr const char* kDeclarations = R"(
  #extension GL_EXT_demote_to_helper_invocation : require
  #extension GL_EXT_buffer_reference : require
  #extension GL_KHR_shader_subgroup_ballot : require
  layout(buffer_reference) readonly buffer Pointer { float at[]; };
  layout(binding = 0) readonly buffer Table { float table[]; };
  layout(binding = 1) uniform Constants { Pointer pointer; vec4 rows[2]; };
  layout(binding = 2, r32f) readonly uniform imageBuffer texels;
  layout(binding = 3, r32f) readonly uniform image2D image;
  layout(location = 0) out vec4 color;
  const int kWild = 100000000;
)";

const std::vector<std::string> kReads{"table[index]", "rows[index].x + 1", "pointer.at[index]",
                                      "imageLoad(texels, index).r", "imageLoad(image, ivec2(index, 0)).r + 1"};

// The red of each of three pixels in a row. Every read at index 0 gives one.
Words redsOf(const std::string& main, const Floats& numbers = {1}) {
  const TestDevice device;
  const Buffer table(device, numbers, {.usage = kCommonBufferUsage | VK_BUFFER_USAGE_SHADER_DEVICE_ADDRESS_BIT});
  const Buffer constants(device, std::vector<uint64_t>{table.deviceAddress(), 0, 0, 0, 0, 0});
  const Owned<VkBufferView> texels = table.createView(VK_FORMAT_R32_SFLOAT);
  const Image image(device, {.format = VK_FORMAT_R32_SFLOAT});
  run(device, [&](Commands& commands) { commands.clear(image, {}); });
  const Image target(device, {.width = 3});
  shade(device, target, kDeclarations + main,
        {storageBuffer(table), uniformBuffer(constants), storageTexelBuffer(texels), storageImage(image.view())});
  Words reds = target.read();
  for (uint32_t& red : reds) red &= 0xff;
  return reds;
}

TEST_CASE("a demoted invocation's wild read is harmless") {
  const std::string read = GENERATE(from_range(kReads));
  CAPTURE(read);
  CHECK(redsOf("void main() { int index = int(gl_FragCoord.x) == 1 ? kWild : 0; if (index != 0) demote; color = vec4(" +
               read + "); }") == Words{255, 0, 255});
}

TEST_CASE("so is a helper invocation's") {
  const std::string read = GENERATE(from_range(kReads));
  CAPTURE(read);
  CHECK(redsOf("void main() { int index = gl_FragCoord.y > 1 ? kWild : 0; float x = " + read +
               "; color = vec4(x, dFdx(x), 0, 0); }") == Words{255, 255, 255});
}

TEST_CASE("so is one at a uniform address, which only such invocations read") {
  const std::string read = GENERATE(from_range(kReads));
  CAPTURE(read);
  CHECK(redsOf("void main() { int index = kWild + int(rows[0].y); demote; color = vec4(" + read + "); }") ==
        Words{0, 0, 0});
  CHECK(redsOf("void main() { float x = 1; if (gl_FragCoord.y > 1) { int index = kWild + int(rows[0].y); x = " + read +
               "; } color = vec4(x, dFdx(x), 0, 0); }") == Words{255, 255, 255});
}

TEST_CASE("a helper invocation reads a device address that lies in a buffer") {
  CHECK(redsOf("void main() { color = vec4(dFdy(pointer.at[int(gl_FragCoord.y)])); }", {1, 2}) == Words{255, 255, 255});
}

}  // namespace
}  // namespace tuff::client
