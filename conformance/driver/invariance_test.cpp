// An Invariant output has the same bits in every shader that computes it the same way.

#include "conformance/support/driver.h"

namespace tuff::client {
namespace {

// The depths of a triangle whose z is `expression`, after `statements`.
Words depthsOf(const Device& device, const std::string& declarations, const std::string& statements,
               const std::string& expression) {
  const Image depth(device, {.format = VK_FORMAT_D32_SFLOAT, .width = 2, .height = 2});
  const Buffer ones(device, Floats(8, 1));
  render(device, {.depthStencil = &depth},
         {.vertex = "layout(binding = 0) readonly buffer Ones { float one[]; };\ninvariant gl_Position;\n" +
                    declarations + "\nvoid main() {" + statements +
                    "gl_Position = vec4(gl_VertexIndex == 1 ? 3 : -1, gl_VertexIndex == 2 ? 3 : -1, " + expression +
                    ", 1); }",
          .colorFormats = {},
          .depthStencilFormat = VK_FORMAT_D32_SFLOAT,
          .depthTest = VK_COMPARE_OP_ALWAYS},
         [](Commands& commands) { commands.draw(3); }, {storageBuffer(ones)});
  return depth.read();
}

TEST_CASE("an invariant position does not depend on which of its terms are outputs too") {
  const TestDevice device;
  const auto [type, statements, expression] = GENERATE(table<std::string, std::string, std::string>({
      {"float", "w = (one[0] * 0.7123) * (one[1] * 3.3117);", "w + (one[2] - 3.25)"},
      {"vec2", "w = vec2(one[0] * 0.7123, 1) * (one[1] * 3.3117);", "distance(w, vec2(2.25, 3.3117))"},
      {"vec2", "w = vec2(0.7123, -2.25);", "dot(w.yx, vec2(one[0], 3.3117))"},
  }));
  CAPTURE(statements);
  const Words local = depthsOf(device, type + " w;", statements, expression);
  CHECK(local == depthsOf(device, "layout(location = 0) out " + type + " w;", statements, expression));
  CHECK(std::bit_cast<float>(local[0]) == Approx(0.10892).margin(0.0001));
}

TEST_CASE("nor on whether an array that it passes through stays in memory") {
  const TestDevice device;
  const std::string fill = "for (int i = 0; i < 2; ++i) w[i] = (one[i] * 0.7123) * (one[i + 1] * 3.3117);";
  const std::string declarations = "float w[2]; layout(location = 0) out float other;";
  CHECK(depthsOf(device, declarations, fill, "w[1] + (one[2] - 3.25)") ==
        depthsOf(device, declarations, fill + "other = w[gl_VertexIndex & 1];", "w[1] + (one[2] - 3.25)"));
}

}  // namespace
}  // namespace tuff::client
