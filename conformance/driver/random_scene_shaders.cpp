#include "conformance/driver/random_scene_shaders.h"

#include "conformance/driver/random_scene_dice.h"

namespace tuff::client {
namespace {

constexpr uint32_t kFragmentShaders = 16;

struct TraitRow {
  const char* macro;
  uint32_t oneIn;
};

// By FragmentTrait.
constexpr TraitRow kTraits[kFragmentTraitCount] = {
    {"EARLY_TESTS", 3},    {"POST_DEPTH_COVERAGE", 12},
    {"DISCARDS", 6},       {"DEMOTES", 6},
    {"SAMPLE_MASK", 8},    {"DEPTH", 8},
    {"GREATER_DEPTH", 10}, {"STENCIL", 12},
    {"PER_SAMPLE", 5},     {"CENTROID", 4},
    {"NO_PERSPECTIVE", 6}, {"AT_OFFSET", 10},
    {"DERIVATIVES", 6},    {"ARRAY", 4},
    {"CUBE", 10},          {"TABLE", 2},
    {"BUILT_INS", 4},      {"PRIMITIVE_ID", 8},
    {"COUNTS", 8},         {"INTERLOCKS", 24},
    {"ATTACHMENT", 12},    {"ATTACHMENT_SAMPLES", 2},
    {"DUAL_SOURCE", 12},   {"SKIPS_OUTPUTS", 4},
    {"TEXELS", 8},
};

constexpr const char* kCommon = R"(
  layout(push_constant) uniform Constants { uint salt; uint lookup; float textureScale; float lod; float pointSize; };
  uint hash(uint x) { x = (x ^ salt) * 0x9e3779b9u; return (x ^ x >> 15) * 0x85ebca6bu >> 8; })";

constexpr const char* kVertex = R"(
  layout(location = 0) in vec4 position;
  layout(location = 1) in vec4 color;
  layout(location = 0) out vec4 shade;
  layout(location = 1) out vec2 uv;
  layout(location = 2) flat out uint id;
  layout(binding = 0) buffer Counters { uint counters[]; };
  void main() {
    gl_Position = position + vec4(0.13, 0.07, -0.01, 0) * gl_InstanceIndex * position.w;
    gl_PointSize = pointSize;
    shade = color;
    uv = (position.xy + color.zx * 0.25) * textureScale;
    id = hash(gl_VertexIndex + 4096 * gl_InstanceIndex);
  #ifdef CLIPS
    gl_ClipDistance[0] = color.x - 0.2;
    gl_ViewportIndex = gl_InstanceIndex % 2;
    // A vertex may be shaded any number of times, so this must not count them.
    atomicOr(counters[256 + id % 256], 1u << (id >> 8) % 32);
  #endif
  #ifdef LAYERS
    gl_Layer = int(salt + gl_InstanceIndex) & 1;
  #endif
  })";

constexpr const char* kControl = R"(
  layout(vertices = 3) out;
  layout(location = 0) in vec4 shadeIn[];
  layout(location = 1) in vec2 uvIn[];
  layout(location = 2) in uint idIn[];
  layout(location = 0) out vec4 shade[];
  layout(location = 1) out vec2 uv[];
  layout(location = 2) out uint id[];
  void main() {
    int i = gl_InvocationID;
    gl_out[gl_InvocationID].gl_Position = gl_in[i].gl_Position;
    shade[gl_InvocationID] = shadeIn[i];
    uv[gl_InvocationID] = uvIn[i];
    id[gl_InvocationID] = idIn[i];
    gl_TessLevelOuter[i] = shadeIn[i].y * 4;
    if (i == 0) gl_TessLevelInner[0] = shadeIn[0].z * 4;
  })";

constexpr const char* kEvaluation = R"(
  layout(triangles, fractional_odd_spacing, cw) in;
  layout(location = 0) in vec4 shadeIn[];
  layout(location = 1) in vec2 uvIn[];
  layout(location = 2) in uint idIn[];
  layout(location = 0) out vec4 shade;
  layout(location = 1) out vec2 uv;
  layout(location = 2) flat out uint id;
  void main() {
    gl_Position = mat3x4(gl_in[0].gl_Position, gl_in[1].gl_Position, gl_in[2].gl_Position) * gl_TessCoord;
    gl_PointSize = pointSize;
    shade = mat3x4(shadeIn[0], shadeIn[1], shadeIn[2]) * gl_TessCoord.yzx;
    uv = mat3x2(uvIn[0], uvIn[1], uvIn[2]) * gl_TessCoord;
    id = idIn[0] + uint(gl_TessCoord.x * 8);
  })";

constexpr const char* kGeometry = R"(
  layout(triangles, invocations = 2) in;
  layout(triangle_strip, max_vertices = 4) out;
  layout(location = 0) in vec4 shadeIn[];
  layout(location = 1) in vec2 uvIn[];
  layout(location = 2) in uint idIn[];
  layout(location = 0) out vec4 shade;
  layout(location = 1) out vec2 uv;
  layout(location = 2) flat out uint id;
  void main() {
    for (int i = 0; i < 2 + (idIn[0] + gl_InvocationID) % 3; ++i) {
      gl_Position = gl_in[i % 3].gl_Position + vec4(0.1 * gl_InvocationID, 0.3 * (i / 3), 0, 0);
      gl_PointSize = pointSize;
      gl_PrimitiveID = gl_PrimitiveIDIn;
      shade = shadeIn[(i + gl_InvocationID) % 3];
      uv = uvIn[i % 3];
      id = idIn[i % 3];
      EmitVertex();
    }
  })";

constexpr const char* kFragmentExtensions = R"(
  #extension GL_ARB_fragment_shader_interlock : require
  #extension GL_ARB_post_depth_coverage : require
  #extension GL_ARB_shader_stencil_export : require
  #extension GL_EXT_demote_to_helper_invocation : require
)";

constexpr const char* kFragmentInterface = R"(
  #ifdef EARLY_TESTS
    layout(early_fragment_tests) in;
  #endif
  #ifdef POST_DEPTH_COVERAGE
    layout(post_depth_coverage) in;
  #endif
  #ifdef GREATER_DEPTH
    layout(depth_greater) out float gl_FragDepth;
  #endif
  layout(location = 0)
  #if defined(PER_SAMPLE)
    sample
  #elif defined(CENTROID)
    centroid
  #endif
  #ifdef NO_PERSPECTIVE
    noperspective
  #endif
  in vec4 shade;
  layout(location = 1) in vec2 uv;
  layout(location = 2) flat in uint id;
  layout(location = 0) out vec4 first;
  #if defined(DUAL_SOURCE)
    layout(location = 0, index = 1) out vec4 second;
  #elif !defined(SKIPS_OUTPUTS)
    layout(location = 1) out vec4 second;
    layout(location = 2) out uvec4 third;
  #endif
  layout(binding = 0) buffer Counters { uint counters[]; };
  layout(binding = 1) readonly buffer Table { float table[]; };
  layout(binding = 2) uniform sampler2DArray array;
  layout(binding = 3) uniform samplerCube cube;
  layout(binding = 5) uniform samplerBuffer texels;
  #ifdef ATTACHMENT_SAMPLES
    layout(binding = 4, input_attachment_index = 0) uniform subpassInputMS attachment;
  #elif defined(ATTACHMENT)
    layout(binding = 4, input_attachment_index = 0) uniform subpassInput attachment;
  #endif

  // What a sliver extrapolates can be anything, and the bits of a NaN are not defined.
  vec4 tame(vec4 value) { return clamp(mix(value, vec4(0), isnan(value)), -2, 3); }

  vec4 sampleArray() {
    vec3 at = vec3(uv, id % 2);
    switch (lookup) {
      case 0: return texture(array, at, lod);
      case 1: return textureLod(array, at, lod + uv.x);
      case 2: return textureGrad(array, at, shade.xy * 0.2, shade.zw * 0.1);
      case 3: return textureOffset(array, at, ivec2(-3, 1));
      case 4: return textureGather(array, at, 1);
      case 5: return texelFetch(array, ivec3(gl_FragCoord.xy, id % 2) % textureSize(array, 0), 0);
      default: return texture(array, at);
    }
  })";

constexpr const char* kFragment = R"(
  void main() {
    uint noise = hash(uint(gl_FragCoord.x) / 3 + uint(gl_FragCoord.y) / 2 * 64 + id);
    vec4 color = tame(shade);
    bool isLive = true;
  #ifdef DEMOTES
    isLive = noise % 3 != 0;
    if (!isLive) demote;
  #endif
  #ifdef AT_OFFSET
    color.yz += interpolateAtOffset(uv, vec2(0.25, -0.125)) * 0.125;
  #endif
  #ifdef DERIVATIVES
    color.xy += fwidth(uv);
  #endif
  #ifdef ARRAY
    color = color * 0.25 + sampleArray();
  #endif
  #ifdef CUBE
    color = color * 0.25 + texture(cube, vec3(uv, shade.x - 0.5));
  #endif
  #ifdef DISCARDS
    if (noise % 5 < 2) discard;
  #endif
  #ifdef TABLE
    // The index is wild in every lane that was demoted or covers no sample.
    color.z += table[isLive && gl_SampleMaskIn[0] != 0 ? noise % 256 : 0x10000000 + noise * 16];
  #endif
  #ifdef TEXELS
    // The lanes of a whole block read consecutive texels.
    ivec2 pixel = ivec2(gl_FragCoord.xy);
    color += texelFetch(texels, (pixel.x & 1 | (pixel.y & 1) << 1 | (pixel.x & 2) << 1 | (pixel.y & 2) << 2) + int(id % 49));
  #endif
  #ifdef BUILT_INS
    color += vec4(gl_FragCoord.z, gl_FrontFacing, gl_SampleMaskIn[0] / 64.0, gl_FragCoord.w) * 0.25;
  #endif
  #ifdef PRIMITIVE_ID
    color.y += gl_PrimitiveID % 8 / 16.0;
  #endif
  #ifdef ATTACHMENT_SAMPLES
    color = color * 0.5 + subpassLoad(attachment, int(noise % 2)).yzxw * 0.5;
  #elif defined(ATTACHMENT)
    color = color * 0.5 + subpassLoad(attachment).yzxw * 0.5;
  #endif
  #ifdef COUNTS
    atomicAdd(counters[noise % 256], id);
  #endif
    color = tame(color);
    first = color;
  #if defined(DUAL_SOURCE) || !defined(SKIPS_OUTPUTS)
    second = 1 - color.wxyz;
  #endif
  #if !defined(DUAL_SOURCE) && !defined(SKIPS_OUTPUTS)
    third = uvec4(noise, id, abs(color.xy) * 80) % 256;
  #endif
  #ifdef SAMPLE_MASK
    gl_SampleMask[0] = int(noise >> 4);
  #endif
  #if defined(GREATER_DEPTH)
    gl_FragDepth = max(gl_FragCoord.z, color.y * 0.25);
  #elif defined(DEPTH)
    gl_FragDepth = clamp(color.y, 0, 1);
  #endif
  #ifdef STENCIL
    gl_FragStencilRefARB = int(noise % 4);
  #endif
  #ifdef INTERLOCKS
    beginInvocationInterlockARB();
    atomicAdd(counters[noise % 256], 1);
    endInvocationInterlockARB();
  #endif
  })";

uint32_t bit(FragmentTrait trait) { return 1U << trait; }

uint32_t chooseTraits(Dice& dice) {
  uint32_t traits = 0;
  // Half have few traits, so that the fastest paths are taken often.
  const uint32_t rarity = dice.pick({1U, 2U});
  for (uint32_t trait = 0; trait < kFragmentTraitCount; ++trait) {
    if (dice.oneIn(kTraits[trait].oneIn * rarity)) traits |= 1U << trait;
  }
  if ((traits & bit(kPostDepthCoverage)) != 0) traits |= bit(kEarlyTests);
  if ((traits & bit(kReadsAttachment)) == 0) traits &= ~bit(kReadsSamples);
  // Each invocation must reach the interlock.
  if ((traits & bit(kInterlocks)) != 0) traits &= ~bit(kDiscards);
  return traits;
}

Spirv compileFragment(uint32_t traits) {
  std::string source = kFragmentExtensions;
  for (uint32_t trait = 0; trait < kFragmentTraitCount; ++trait) {
    if ((traits >> trait & 1) != 0) source += std::string("#define ") + kTraits[trait].macro + "\n";
  }
  return compileGlsl(VK_SHADER_STAGE_FRAGMENT_BIT, source + kCommon + kFragmentInterface + kFragment);
}

Spirv compileVertex(const std::string& macro) {
  return compileGlsl(VK_SHADER_STAGE_VERTEX_BIT,
                     "#extension GL_ARB_shader_viewport_layer_array : require\n#define " + macro + kCommon + kVertex,
                     {.spirvMinorVersion = 5});
}

}  // namespace

ShaderPool::ShaderPool(uint32_t seed)
    : vertex{compileVertex("PLAIN"), compileVertex("CLIPS"), compileVertex("LAYERS")},
      control(compileGlsl(VK_SHADER_STAGE_TESSELLATION_CONTROL_BIT, kControl)),
      evaluation(compileGlsl(VK_SHADER_STAGE_TESSELLATION_EVALUATION_BIT, std::string(kCommon) + kEvaluation)),
      geometry(compileGlsl(VK_SHADER_STAGE_GEOMETRY_BIT, std::string(kCommon) + kGeometry)) {
  Dice dice(seed, Dice::Purpose::Shaders);
  for (uint32_t i = 0; i < kFragmentShaders; ++i) {
    // The first one suits every draw.
    const uint32_t traits = i == 0 ? 0 : chooseTraits(dice);
    fragment.push_back({traits, compileFragment(traits)});
  }
}

std::string describeTraits(uint32_t traits) {
  std::string text;
  for (uint32_t trait = 0; trait < kFragmentTraitCount; ++trait) {
    if ((traits >> trait & 1) != 0) text += std::string(text.empty() ? "" : " ") + kTraits[trait].macro;
  }
  return text;
}

}  // namespace tuff::client
