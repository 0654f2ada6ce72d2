// Logic operations, and blending beyond the common factors.
#include <cmath>

#include "conformance/support/features.h"

namespace tuff::client {
namespace {

constexpr const char* kPushedColor = "layout(push_constant) uniform P { vec4 pushed; };";

TEST_CASE("each logic operation combines the bits of integer and normalized attachments, and no others") {
  const TestDevice device({.extensions = {"VK_EXT_extended_dynamic_state2"}});
  const Image integers(device, {.format = VK_FORMAT_R32_UINT, .width = 16});
  const Image normalized(device, {.width = 16});
  const Image floats(device, {.format = VK_FORMAT_R32_SFLOAT, .width = 16});
  integers.write(Words(16, 0x55555555));
  normalized.write(Words(16, 0x55555555));
  floats.write(Floats(16, 5));
  render(device, {.colors = {&integers, &normalized, &floats}, .load = true},
         {.vertex = kFullScreenTriangle,
          .fragment = R"(
            layout(location = 0) out uint integer;
            layout(location = 1) out vec4 normalized;
            layout(location = 2) out float real;
            void main() { integer = 0x33333333; normalized = vec4(0.2); real = 3; })",
          .dynamicStates = {VK_DYNAMIC_STATE_LOGIC_OP_EXT},
          .customize = [](GraphicsState& state) { state.colorBlend.logicOpEnable = VK_TRUE; }},
         [&](Commands& commands) {
           drawEachPixel(commands, 16,
                         [&](uint32_t op) { COMMAND(device, vkCmdSetLogicOpEXT)(commands, VkLogicOp(op)); });
         });
  // An operation's number is its truth table, for a source of 0011 and a destination of 0101.
  const Words expected = tabulate(16, [](uint32_t op) { return op * 0x11111111; });
  CHECK(integers.read() == expected);
  CHECK(normalized.read() == expected);
  CHECK(floats.read<float>() == Floats(16, 3));
}

TEST_CASE("each blend factor weighs the source or the destination, those of the second source too") {
  constexpr Vec4 kSource{0.2, 0.4, 0.6, 0.8};
  constexpr Vec4 kSecond{0.9, 0.7, 0.1, 0.3};
  constexpr Vec4 kDestination{1.0 / 3, 2.0 / 3, 1, 0.4};
  constexpr Vec4 kConstant{0.15, 0.25, 0.35, 0.45};
  const auto weight = [&](uint32_t factor, uint32_t c) {
    // In the order of VkBlendFactor, each before its complement.
    const float plain[] = {
        0,          kSource[c], kDestination[c], kSource[3], kDestination[3], kConstant[c], kConstant[3],
        kSecond[c], kSecond[3]};
    if (factor == VK_BLEND_FACTOR_SRC_ALPHA_SATURATE) return c == 3 ? 1 : std::min(kSource[3], 1 - kDestination[3]);
    const uint32_t index = factor - (factor > VK_BLEND_FACTOR_SRC_ALPHA_SATURATE);
    return index % 2 ? 1 - plain[index / 2] : plain[index / 2];
  };
  constexpr uint32_t kFactors = VK_BLEND_FACTOR_ONE_MINUS_SRC1_ALPHA + 1;
  const TestDevice device({.extensions = {"VK_EXT_extended_dynamic_state3"}});
  for (const VkFormat format : {VK_FORMAT_R32G32B32A32_SFLOAT, VK_FORMAT_B8G8R8A8_UNORM}) {
    const Image target(device, {.format = format, .width = 2 * kFactors});
    render(device, {.colors = {&target}, .clearColor = std::bit_cast<VkClearColorValue>(kDestination)},
           {.vertex = kFullScreenTriangle,
            .fragment = fragmentShader("color = vec4(0.2, 0.4, 0.6, 0.8); second = vec4(0.9, 0.7, 0.1, 0.3);",
                                       "layout(location = 0, index = 1) out vec4 second;"),
            .blend = blending(VK_BLEND_FACTOR_ONE, VK_BLEND_FACTOR_ZERO),
            .dynamicStates = {VK_DYNAMIC_STATE_COLOR_BLEND_EQUATION_EXT, VK_DYNAMIC_STATE_BLEND_CONSTANTS}},
           [&](Commands& commands) {
             vkCmdSetBlendConstants(commands, kConstant.data());
             drawEachPixel(commands, 2 * kFactors, [&](uint32_t x) {
               const auto source = VkBlendFactor(x % 2 ? 0 : x / 2);
               const auto destination = VkBlendFactor(x % 2 ? x / 2 : 0);
               const VkColorBlendEquationEXT sum{source, destination, VK_BLEND_OP_ADD, source, destination};
               COMMAND(device, vkCmdSetColorBlendEquationEXT)(commands, 0, 1, &sum);
             });
           });
    const std::vector<Vec4> blended =
        evaluateVectors(device, 2 * kFactors, "layout(binding = 0) uniform sampler2D t;",
                        "texelFetch(t, ivec2(i, 0), 0)", {combinedSampler(target.view(), createSampler(device))});
    for (uint32_t x = 0; x < 2 * kFactors; ++x) {
      CAPTURE(format, x / 2, x % 2);
      Vec4 expected = x % 2 ? kDestination : kSource;
      for (uint32_t c = 0; c < 4; ++c) expected[c] *= weight(x / 2, c);
      checkNear(blended[x], expected, format == VK_FORMAT_B8G8R8A8_UNORM ? 1 / 255.F : 1e-6F);
    }
  }
}

TEST_CASE("each attachment has its own blending, write mask and write enable") {
  const TestDevice device({.extensions = {"VK_EXT_color_write_enable"}});
  const Image added(device, {});
  const Image masked(device, {});
  const Image disabled(device, {});
  const VkPipelineColorBlendAttachmentState states[] = {blending(VK_BLEND_FACTOR_ONE, VK_BLEND_FACTOR_ONE),
                                                        {.colorWriteMask = VK_COLOR_COMPONENT_G_BIT},
                                                        {.colorWriteMask = kAllComponents}};
  const VkBool32 enables[] = {VK_TRUE, VK_TRUE, VK_FALSE};
  const VkPipelineColorWriteCreateInfoEXT writes{VK_STRUCTURE_TYPE_PIPELINE_COLOR_WRITE_CREATE_INFO_EXT, nullptr, 3,
                                                 enables};
  render(device, {.colors = {&added, &masked, &disabled}, .clearColor = {{1, 0, 0, 1}}},
         {.vertex = kFullScreenTriangle,
          .fragment = "layout(location = 0) out vec4 c[3]; void main() { c[0] = c[1] = c[2] = vec4(0, 1, 1, 1); }",
          .customize =
              [&](GraphicsState& state) {
                state.colorBlend.pNext = &writes;
                state.colorBlend.pAttachments = states;
              }},
         drawTriangle);
  CHECK(picture(added) + picture(masked) + picture(disabled) == rows({"W", "Y", "R"}));
}

// The rest of this file follows the specification's tables of advanced blend operations.

float luminosity(const Vec4& c) { return 0.3F * c[0] + 0.59F * c[1] + 0.11F * c[2]; }
float lowest(const Vec4& c) { return std::min({c[0], c[1], c[2]}); }
float highest(const Vec4& c) { return std::max({c[0], c[1], c[2]}); }

Vec4 withLuminosity(Vec4 color, const Vec4& from) {
  const float wanted = luminosity(from);
  const float shift = wanted - luminosity(color);
  for (float& c : color) c += shift;
  const float low = lowest(color);
  const float high = highest(color);
  for (float& c : color) {
    if (low < 0) c = wanted + (c - wanted) * wanted / (wanted - low);
    if (high > 1) c = wanted + (c - wanted) * (1 - wanted) / (high - wanted);
  }
  return color;
}

Vec4 withSaturation(const Vec4& color, const Vec4& from) {
  Vec4 result{};
  for (uint32_t c = 0; c < 3; ++c)
    result[c] = (color[c] - lowest(color)) * (highest(from) - lowest(from)) / (highest(color) - lowest(color));
  return result;
}

constexpr uint32_t kOverlapOperations = VK_BLEND_OP_PLUS_EXT - VK_BLEND_OP_ZERO_EXT;
constexpr uint32_t kOperations = VK_BLEND_OP_BLUE_EXT - VK_BLEND_OP_ZERO_EXT + 1;

// f(Cs, Cd) of each operation from ZERO to HSL_LUMINOSITY.
float overlapColor(uint32_t operation, const Vec4& source, const Vec4& destination, uint32_t c) {
  const float s = source[c];
  const float d = destination[c];
  const float screenTwice = 1 - 2 * (1 - s) * (1 - d);
  const float lightened = d <= 0.25F ? d * ((16 * d - 12) * d + 3) : std::sqrt(d) - d;
  // clang-format off
  const float colors[kOverlapOperations] = {
      0, s, d, s, d, s, d, 0, 0, s, d, 0,  // ZERO to XOR
      s * d, s + d - s * d, d <= 0.5F ? 2 * s * d : screenTwice, std::min(s, d), std::max(s, d),
      std::min(1.F, d / (1 - s)), 1 - std::min(1.F, (1 - d) / s), s <= 0.5F ? 2 * s * d : screenTwice,
      s <= 0.5F ? d - (1 - 2 * s) * d * (1 - d) : d + (2 * s - 1) * lightened,  // SOFTLIGHT
      std::abs(d - s), s + d - 2 * s * d, 1 - d, s * (1 - d), std::min(s + d, 1.F), std::max(s + d - 1, 0.F),
      s < 0.5F ? 1 - std::min(1.F, (1 - d) / (2 * s)) : std::min(1.F, d / (2 * (1 - s))),  // VIVIDLIGHT
      std::clamp(2 * s + d - 1, 0.F, 1.F), std::clamp(d, 2 * s - 1, 2 * s), s + d < 1 ? 0.F : 1.F,
      withLuminosity(withSaturation(source, destination), destination)[c],
      withLuminosity(withSaturation(destination, source), destination)[c],
      withLuminosity(source, destination)[c], withLuminosity(destination, source)[c]};
  // clang-format on
  return colors[operation];
}

// Each operation from PLUS to BLUE, on premultiplied colours.
float additionalColor(uint32_t operation, const Vec4& source, const Vec4& destination, uint32_t c) {
  const float s = source[c];
  const float d = destination[c];
  const float sa = source[3];
  const float da = destination[3];
  const float alpha = std::min(1.F, sa + da);
  const float colors[] = {s + d,
                          std::min(1.F, s + d),
                          std::min(alpha, s + d),
                          std::max(0.F, alpha - (sa - s) - (da - d)),
                          d - s,
                          std::max(0.F, d - s),
                          c == 3 ? da : da / 2 + 2 * (d - da / 2) * (s - sa / 2),
                          c == 3 ? sa + da - sa * da : sa * (1 - d) + (1 - sa) * d,
                          c == 0 ? s : d,
                          c == 1 ? s : d,
                          c == 2 ? s : d};
  return colors[operation];
}

Vec4 scaled(Vec4 color, float scale) { return {color[0] * scale, color[1] * scale, color[2] * scale, color[3]}; }
Vec4 premultiplied(const Vec4& color) { return scaled(color, color[3]); }

// The operands are not premultiplied, and the result is.
Vec4 advancedBlend(uint32_t operation, VkBlendOverlapEXT overlap, const Vec4& source, const Vec4& destination) {
  Vec4 result{};
  if (operation >= kOverlapOperations) {
    for (uint32_t c = 0; c < 4; ++c)
      result[c] = additionalColor(operation - kOverlapOperations, premultiplied(source), premultiplied(destination), c);
    return result;
  }
  // X, Y and Z as bits.
  constexpr uint32_t kPorterDuffParts[] = {0b000, 0b110, 0b101, 0b111, 0b111, 0b100,
                                           0b100, 0b010, 0b001, 0b101, 0b110, 0b011};
  const auto named = VkBlendOp(VK_BLEND_OP_ZERO_EXT + operation);
  const bool inverts = named == VK_BLEND_OP_INVERT_EXT || named == VK_BLEND_OP_INVERT_RGB_EXT;
  const uint32_t parts = named <= VK_BLEND_OP_XOR_EXT ? kPorterDuffParts[operation] : inverts ? 0b101 : 0b111;
  const float sa = source[3];
  const float da = destination[3];
  const float both = std::array{sa * da, std::max(sa + da - 1, 0.F), std::min(sa, da)}[overlap];
  const float sourceAlone = parts & 2 ? sa - both : 0;
  const float destinationAlone = parts & 1 ? da - both : 0;
  for (uint32_t c = 0; c < 3; ++c)
    result[c] = overlapColor(operation, source, destination, c) * both + source[c] * sourceAlone +
                destination[c] * destinationAlone;
  result[3] = (parts & 4 ? both : 0) + sourceAlone + destinationAlone;
  return result;
}

TEST_CASE("each advanced blend operation follows its formula, with any overlap, premultiplied or not") {
  constexpr Vec4 kSource{0.9, 0.1, 0.7, 0.7};
  constexpr Vec4 kDestination{0.15, 0.8, 0.45, 0.6};
  const TestDevice device({.extensions = {"VK_EXT_blend_operation_advanced", "VK_EXT_extended_dynamic_state3"}});
  const Image target(device, {.format = VK_FORMAT_R32G32B32A32_SFLOAT, .width = kOperations});
  for (const auto overlap :
       {VK_BLEND_OVERLAP_UNCORRELATED_EXT, VK_BLEND_OVERLAP_DISJOINT_EXT, VK_BLEND_OVERLAP_CONJOINT_EXT}) {
    const bool premultiplySource = overlap != VK_BLEND_OVERLAP_DISJOINT_EXT;
    const bool premultiplyDestination = overlap != VK_BLEND_OVERLAP_CONJOINT_EXT;
    target.write(std::vector(kOperations, premultiplyDestination ? premultiplied(kDestination) : kDestination));
    render(device, {.colors = {&target}, .load = true},
           {.vertex = kFullScreenTriangle,
            .fragment = fragmentShader("color = pushed;", kPushedColor),
            .blend = blending(VK_BLEND_FACTOR_ONE, VK_BLEND_FACTOR_ZERO),
            .dynamicStates = {VK_DYNAMIC_STATE_COLOR_BLEND_ADVANCED_EXT}},
           [&](Commands& commands) {
             commands.push(premultiplySource ? premultiplied(kSource) : kSource);
             drawEachPixel(commands, kOperations, [&](uint32_t operation) {
               const VkColorBlendAdvancedEXT blend{VkBlendOp(VK_BLEND_OP_ZERO_EXT + operation), premultiplySource,
                                                   premultiplyDestination, overlap};
               COMMAND(device, vkCmdSetColorBlendAdvancedEXT)(commands, 0, 1, &blend);
             });
           });
    const std::vector<Vec4> blended = target.read<Vec4>();
    for (uint32_t operation = 0; operation < kOperations; ++operation) {
      CAPTURE(overlap, operation);
      const Vec4 expected = advancedBlend(operation, overlap, kSource, kDestination);
      const float inverseAlpha = expected[3] == 0 ? 0 : 1 / expected[3];
      checkNear(blended[operation], premultiplyDestination ? expected : scaled(expected, inverseAlpha), 1e-4);
    }
  }
}

TEST_CASE("a pipeline's advanced blending sees the primitives before it, with no barrier") {
  const TestDevice device({.extensions = {"VK_EXT_blend_operation_advanced"}});
  const VkPipelineColorBlendAdvancedStateCreateInfoEXT advanced{
      VK_STRUCTURE_TYPE_PIPELINE_COLOR_BLEND_ADVANCED_STATE_CREATE_INFO_EXT, nullptr, VK_TRUE, VK_TRUE};
  CHECK(painted(device, {3, 1}, rectangle(0, 0, 3, 1) + rectangle(1, 0, 3, 1, kRed) + rectangle(2, 0, 3, 1, kGreen),
                {.blend = blending(VK_BLEND_FACTOR_ONE, VK_BLEND_FACTOR_ZERO, VK_BLEND_OP_DIFFERENCE_EXT),
                 .customize = [&](GraphicsState& state) { state.colorBlend.pNext = &advanced; }}) == rows({"WCB"}));
}

}  // namespace
}  // namespace tuff::client
