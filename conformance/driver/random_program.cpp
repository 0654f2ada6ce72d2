// A program is a grammar's expansion. In a rule, $ and a letter stand for an expansion of that letter.

#include "conformance/driver/random_program.h"

#include <algorithm>
#include <random>
#include <vector>

#include "conformance/support/float_controls.h"

namespace tuff::client {
namespace {

// Each program has some of these, because one of them often rules out an optimization that another would meet.
enum Feature : uint32_t {
  kAlways = 0,
  kFloats = 1 << 0,
  kWideAndNarrow = 1 << 1,
  kSubgroups = 1 << 2,
  kAddresses = 1 << 3,
  kImages = 1 << 4,
  kAtomics = 1 << 5,
  kCalls = 1 << 6,
  kAggregates = 1 << 7,
  kOutOfBounds = 1 << 8,
  kRandomFeatures = (1 << 9) - 1,
  // These depend on where the code stands.
  kDemotes = 1 << 9,
  kInLoop = 1 << 10,
};

struct Rule {
  char letter;
  uint32_t needs;
  const char* text;
};

// u, f, d, h and b are a uint, a float, a double, a half and a bool. v and g are variables, k is a constant, x an index
// with a pattern, and s a statement. A letter's first rule ends the recursion, as does each of its capital's.
// clang-format off
constexpr Rule kRules[] = {
    {'v', kAlways, "v0"}, {'v', kAlways, "v1"}, {'v', kAlways, "v2"}, {'v', kAlways, "v3"},
    {'n', kAlways, "2u"}, {'n', kAlways, "one"}, {'n', kAlways, "group % 3u"}, {'n', kAlways, "5u"},
    {'g', kAlways, "f0"}, {'g', kAlways, "f1"},
    {'k', kAlways, "1u"}, {'k', kAlways, "0u"}, {'k', kAlways, "2u"}, {'k', kAlways, "3u"}, {'k', kAlways, "4u"},
    {'k', kAlways, "7u"}, {'k', kAlways, "8u"}, {'k', kAlways, "16u"}, {'k', kAlways, "33u"}, {'k', kAlways, "63u"},
    {'U', kAlways, "$v"}, {'U', kAlways, "$v"}, {'U', kAlways, "$k"}, {'U', kAlways, "id"}, {'U', kAlways, "column"},
    {'U', kAlways, "row"}, {'U', kAlways, "group"}, {'U', kAlways, "one"}, {'U', kAlways, "0xfffffffdu"},
    {'U', kAlways, "0x40000000u"}, {'U', kInLoop, "i"}, {'U', kInLoop, "i"},
    {'x', kAlways, "$U"}, {'x', kAlways, "$u"}, {'x', kAlways, "(id + $k)"}, {'x', kAlways, "(id * $k + $k)"},
    {'x', kAlways, "(id * one + group)"}, {'x', kAlways, "(40u - id)"}, {'x', kAlways, "min(id + $k, 37u * one)"},
    {'x', kAlways, "(row * 9u * one + column)"}, {'x', kAlways, "(id / 4u + $k)"}, {'x', kAlways, "(id * $k * one)"},
    {'x', kAlways, "((id * 8u + group * $k) / 32u * 9u + id % 4u)"}, {'x', kAlways, "((id ^ $k) * 2u + $v / 0x7fffffffu)"},
    {'u', kAlways, "$U"}, {'u', kAlways, "$U"}, {'u', kAlways, "$x"}, {'u', kAlways, "($u + $u)"}, {'u', kAlways, "($u - $u)"},
    {'u', kAlways, "uint(dotBytes(int($u), int($u), 0))"},
    {'u', kAlways, "($u * $U)"}, {'u', kAlways, "($u & $u)"}, {'u', kAlways, "($u | $k)"}, {'u', kAlways, "($u ^ $u)"},
    {'u', kAlways, "($u >> ($U & 7u))"}, {'u', kAlways, "($u << ($U & 3u))"}, {'u', kAlways, "($u / max($U, 1u))"},
    {'u', kAlways, "($u % max($U, 1u))"}, {'u', kAlways, "uint(int($u) / int($U % 64u + 1u))"},
    {'u', kAlways, "uint(int($u) >> ($k & 31u))"}, {'u', kAlways, "min($u, $u)"}, {'u', kAlways, "uint(max(int($u), int($U)))"},
    {'u', kAlways, "($b ? $u : $u)"}, {'u', kAlways, "uint(bitCount($u) + findMSB($U))"}, {'u', kAlways, "bitfieldReverse($u)"},
    {'u', kAlways, "words[AT($x, 204u)]"}, {'u', kAlways, "words[AT($x, 204u)]"}, {'u', kAlways, "sum(rows[AT($x, 51u)])"},
    {'u', kAlways, "sum(pairs[AT($x, 102u)].xyxx)"}, {'u', kAlways, "rows[AT($x, 51u)].z"}, {'u', kAlways, "table.rows[$x % 8u].y"},
    {'u', kAlways, "array[$u % 5u]"}, {'u', kAlways, "kPrimes[$u % 6u]"}, {'u', kAlways, "own[id * 16u + 12u + $u % 4u]"},
    {'u', kAlways, "sum(ownRows[id * 4u + 3u])"},
    {'u', kOutOfBounds, "words[$x + one - 1u]"}, {'u', kOutOfBounds, "sum(rows[$x + one])"}, {'u', kOutOfBounds, "pairs[$x - one].y"},
    {'u', kFloats, "bitsOf($f)"}, {'u', kFloats, "bitsOf($f)"}, {'u', kFloats, "uint(int(clamp($f, -1e6, 1e6)))"},
    {'u', kFloats, "packUnorm4x8(vec4($f, $g, $g, 0.3))"},
    {'u', kWideAndNarrow, "uint(shorts[AT($x, 408u)])"}, {'u', kWideAndNarrow, "uint(bytes[AT($x, 816u)])"},
    {'u', kWideAndNarrow, "uint((uint64_t($u) * uint64_t($U) + 5ul) / uint64_t($U | 1u) >> 3)"},
    {'u', kWideAndNarrow, "uint(int16_t($u) / int16_t($U % 9u + 1u))"}, {'u', kWideAndNarrow, "uint(uint8_t($u) * uint8_t($U))"},
    {'u', kSubgroups, "subgroupAdd($u)"}, {'u', kSubgroups, "subgroupExclusiveXor($u)"}, {'u', kSubgroups, "subgroupBallot($b).x"},
    {'u', kSubgroups, "subgroupBroadcastFirst($u)"}, {'u', kSubgroups, "subgroupShuffle($u, subgroupBallotFindMSB(subgroupBallot(true)))"},
    {'u', kAddresses, "input_.at[AT($x, 204u)]"}, {'u', kAddresses, "own_.at[id * 16u + 12u + $U % 4u]"},
    {'u', kImages, "packUnorm4x8(imageLoad(ownTexels, ivec2(id % 32u, id / 32u)))"},
    {'u', kImages, "packUnorm4x8(textureLod(picture, vec2($u % 64u, $U % 64u) / 50, 0))"},
    {'u', kCalls, "mixed($u, $U)"}, {'u', kCalls, "mixed($u, $U)"}, {'u', kAggregates, "pick(array, $u)"},
    {'u', kAggregates, "rowOf(table, $x)"}, {'u', kAggregates, "saved[$u % 5u]"},
    {'F', kAlways, "$g"}, {'F', kAlways, "$g"}, {'F', kAlways, "0.37"}, {'F', kAlways, "1.0"}, {'F', kAlways, "-3.1e-38"},
    {'F', kAlways, "float($U % 19u)"},
    {'f', kAlways, "$F"}, {'f', kAlways, "($f + $f)"}, {'f', kAlways, "($f * $F - $f)"}, {'f', kAlways, "($f * $f)"},
    {'f', kAlways, "($f / $F)"}, {'f', kAlways, "float(int($u))"}, {'f', kAlways, "float($u)"}, {'f', kAlways, "(- $f)"},
    {'f', kAlways, "sqrt(abs($f))"}, {'f', kAlways, "fract($f)"}, {'f', kAlways, "roundEven($f)"}, {'f', kAlways, "max($f, $F)"},
    {'f', kAlways, "sin($f)"}, {'f', kAlways, "exp2($f * 0.01)"}, {'f', kAlways, "mix($f, $F, $F)"}, {'f', kAlways, "($b ? $f : $F)"},
    {'f', kAlways, "dot(vec2($f, $F), vec2($F, $F))"}, {'f', kWideAndNarrow, "float($d)"}, {'f', kWideAndNarrow, "float($h)"},
    {'f', kSubgroups, "subgroupInclusiveAdd($f)"},
    {'d', kAlways, "double($F)"}, {'d', kAlways, "($d * $d + 0.1lf)"}, {'d', kAlways, "($d / double($U | 1u))"}, {'d', kAlways, "floor($d)"},
    {'h', kAlways, "float16_t($F)"}, {'h', kAlways, "($h * $h + $h)"}, {'h', kAlways, "abs($h - float16_t($U % 99u))"},
    {'b', kAlways, "($U % 3u == 1u)"}, {'b', kAlways, "($u < $u)"}, {'b', kAlways, "(int($u) <= int($U))"}, {'b', kAlways, "(($x & 1u) == 0u)"},
    {'b', kAlways, "($b && $b)"}, {'b', kAlways, "(!$b || $b)"}, {'b', kFloats, "($f < $F)"}, {'b', kSubgroups, "subgroupAny($b)"},
    {'S', kAlways, "$v = $e;"}, {'S', kAlways, "$v += $e;"}, {'S', kAlways, "$v ^= $e;"}, {'S', kAlways, "array[$U % 5u] = $e;"},
    {'S', kAlways, "own[id * 16u + 12u + $U % 4u] += $e;"}, {'S', kAlways, "ownRows[id * 4u + 3u] = uvec4($e, $U, $U, $U);"},
    {'S', kAlways, "atomicAdd(counters[group % 8u * 4u + $U % 4u], $e);"}, {'S', kAlways, "if ($c) return;"},
    {'S', kInLoop, "if ($c) break;"}, {'S', kInLoop, "if ($c) continue;"},
    {'S', kFloats, "$g = $r;"}, {'S', kFloats, "$g += $r;"}, {'S', kAddresses, "own_.at[id * 16u + 12u + $U % 4u] = $e;"},
    {'S', kImages, "imageStore(ownTexels, ivec2(id % 32u, id / 32u), unpackUnorm4x8($e) * 0.9);"},
    {'S', kAtomics, "$v = atomicMax(own[id * 16u + 12u], $e);"}, {'S', kAtomics, "$v = atomicCompSwap(own[id * 16u + 13u], $U, $e);"},
    {'S', kAtomics, "atomicXor(own[8191], $e);"}, {'S', kCalls, "stir($v, $e);"}, {'S', kCalls, "stir($v, $e);"},
    {'S', kAggregates, "saved = array;"}, {'S', kAggregates, "array = saved;"}, {'S', kAggregates, "$v += rotate(array, $U);"},
    {'S', kDemotes, "if ($c && $c) { demote; isHelper = true; }"},
    {'S', kDemotes, "if (id % 7u == 3u) { demote; isHelper = true; }"},
    {'s', kAlways, "$S\n"}, {'s', kAlways, "$S\n"}, {'s', kAlways, "$s$s"}, {'s', kAlways, "$s$S\n$s"},
    {'s', kAlways, "if ($c) {\n$s}\n"}, {'s', kAlways, "if ($c) {\n$s} else {\n$s}\n"},
    {'s', kAlways, "for (uint i = 0, n = $U % 5u; i < n; ++i) {\n$l}\n"}, {'s', kAlways, "for (uint i = 0; i < 3; ++i) {\n$l}\n"},
    {'s', kAlways, "switch ($U % 9u) {\ncase 0u: $S\ncase 1u: $s break;\ncase 2u: case 7u: $S break;\ncase 4u: $S break;\n"
                   "case 5u: $S break;\ndefault: $s}\n"},
};
// clang-format on

constexpr const char* kDeclarations = R"(
#extension GL_EXT_buffer_reference : require
#extension GL_EXT_shader_explicit_arithmetic_types : require
#extension GL_KHR_shader_subgroup_arithmetic : require
#extension GL_KHR_shader_subgroup_ballot : require
#extension GL_KHR_shader_subgroup_shuffle : require
#extension GL_KHR_shader_subgroup_vote : require
#extension GL_EXT_demote_to_helper_invocation : enable
#extension GL_EXT_spirv_intrinsics : require
spirv_instruction(extensions = ["SPV_KHR_integer_dot_product"], capabilities = [6018, 6019], id = 4450)
int dotBytes(int a, int b, spirv_literal int format);
struct Table { uvec4 rows[8]; };
layout(buffer_reference, buffer_reference_align = 4) coherent buffer Words { uint at[]; };
layout(binding = 0) readonly buffer InputWords { uint words[]; };
layout(binding = 0) readonly buffer InputPairs { uvec2 pairs[]; };
layout(binding = 0) readonly buffer InputRows { uvec4 rows[]; };
layout(binding = 0) readonly buffer InputShorts { uint16_t shorts[]; };
layout(binding = 0) readonly buffer InputBytes { uint8_t bytes[]; };
layout(binding = 1) coherent buffer OwnWords { uint own[]; };
layout(binding = 2) coherent buffer OwnRows { uvec4 ownRows[]; };
layout(binding = 3) coherent buffer Counters { uint counters[]; };
layout(binding = 4) coherent buffer CountersAgain { uint countersAgain[]; };
layout(binding = 5) uniform Constants { Words input_; Words own_; uint one; Table table; };
layout(binding = 6, rgba8) coherent uniform image2D ownTexels;
layout(binding = 7) uniform sampler2D picture;
const uint kPrimes[6] = {2, 3, 5, 7, 11, 13};
uint id, column, row, group, v0 = 0, v1 = 1, v2 = 2, v3 = 3, array[5] = {4, 5, 6, 7, 8}, saved[5] = {9, 8, 7, 6, 5};
float f0 = 0.1, f1 = -2.7;
bool isHelper = false;
uint sum(uvec4 v) { return v.x + 3 * v.y + 5 * v.z + 7 * v.w; }
uint bitsOf(float x) { return isnan(x) ? 7 : floatBitsToUint(x); }
uint pick(uint from[5], uint i) { return from[i % 5]; }
uint rowOf(Table from, uint i) { return from.rows[i % 8].w; }
uint rotate(uint from[5], uint i) { array[i % 5] = from[(i + 1) % 5] + 1; return from[i % 5]; }
)";

struct Stage {
  VkShaderStageFlagBits stage;
  const char* declarations;
  const char* start;
  const char* between;  // After each phase, where every invocation gets to.
  const char* end;
};

constexpr Stage kCompute{
    VK_SHADER_STAGE_COMPUTE_BIT,
    "layout(local_size_x = WIDTH, local_size_y = HEIGHT) in; shared uint offers[WIDTH * HEIGHT];",
    "group = gl_WorkGroupID.x; id = group * WIDTH * HEIGHT + gl_LocalInvocationIndex; "
    "column = gl_LocalInvocationID.x; row = gl_LocalInvocationID.y;",
    "\n#if BARRIERS\noffers[gl_LocalInvocationIndex] = $e; memoryBarrier(); barrier();\n"
    "v0 += offers[$U % (WIDTH * HEIGHT)] + countersAgain[group * 4u + $U % 4u]; barrier();\n"
    "for (uint step = 0; step < $n; ++step) {\nif (gl_LocalInvocationIndex < $k) offers[gl_LocalInvocationIndex] += "
    "$e;\n"
    "barrier(); if (step == $n) continue; v1 ^= offers[$U % (WIDTH * HEIGHT)]; barrier(); }\n#endif\n",
    ""};

constexpr Stage kStages[] = {
    kCompute,
    {VK_SHADER_STAGE_VERTEX_BIT, "", "column = gl_VertexIndex; row = group = gl_InstanceIndex; id = row * 37 + column;",
     "", "gl_Position = vec4(0, 0, 0, 1); gl_PointSize = 1;"},
    kCompute,
    {VK_SHADER_STAGE_TESSELLATION_CONTROL_BIT, "layout(vertices = 3) out; layout(location = 0) out uint offers[];",
     "column = gl_InvocationID; row = group = gl_PrimitiveID; id = row * 3 + column;",
     "offers[gl_InvocationID] = $e; barrier(); v0 += offers[$U % 3u]; barrier();\n", "gl_TessLevelOuter[column] = 0;"},
    {VK_SHADER_STAGE_FRAGMENT_BIT, "layout(location = 0) out vec4 color;",
     "column = uint(gl_FragCoord.x); row = uint(gl_FragCoord.y); group = 1; id = row * 16 + column; "
     "isHelper = gl_HelperInvocation;",
     "\n#if BARRIERS\nf0 += dFdx(float(v0 % 99u)); v1 += packUnorm4x8(texture(picture, vec2(v1 % 9u, v2 % 9u) / "
     "7));\n#endif\n",
     "color = unpackUnorm4x8(v0 ^ v1);"},
    {VK_SHADER_STAGE_TESSELLATION_EVALUATION_BIT, "layout(quads, point_mode) in;",
     "column = uint(gl_TessCoord.x * 2); row = uint(gl_TessCoord.y * 2); group = gl_PrimitiveID; "
     "id = group * 9 + row * 3 + column;",
     "", "gl_Position = vec4(0, 0, 0, 1); gl_PointSize = 1;"},
    {VK_SHADER_STAGE_GEOMETRY_BIT, "layout(points, invocations = 3) in; layout(points, max_vertices = 3) out;",
     "column = gl_InvocationID; row = group = gl_PrimitiveIDIn; id = row * 3 + column;",
     "if ($c) { gl_Position = vec4(vec2(v0 % 16u, v1 % 16u) / 8 - 0.94, 0, 1); gl_PointSize = 1; EmitVertex(); }\n",
     ""},
};

class Generator {
 public:
  explicit Generator(uint32_t seed) : random_(seed), features_(random_() & kRandomFeatures) {}

  uint32_t below(size_t end) { return random_() % end; }
  bool has(uint32_t features) const { return (features_ & features) == features; }

  // Expands `text` with some features put in or taken out.
  std::string expand(std::string_view text, uint32_t depth, uint32_t with = 0, uint32_t without = 0) {
    const uint32_t before = std::exchange(features_, (features_ | with) & ~without);
    std::string result;
    for (size_t i = 0; i < text.size(); ++i)
      result += text[i] == '$' ? expandLetter(text[++i], depth) : std::string(1, text[i]);
    features_ = before;
    return result;
  }

 private:
  std::string expandLetter(char letter, uint32_t depth) {
    // An expression's depth does not depend on that of its statement.
    switch (letter) {
      case 'e': return expand("$u", 3);
      case 'r': return expand("$f", 3);
      case 'c': return expand("$b", 2);
      case 'l': return expand("$s", depth, kInLoop);
      default: break;
    }
    std::vector<const Rule*> choices;
    for (const Rule& rule : kRules) {
      if (rule.letter == letter && has(rule.needs)) choices.push_back(&rule);
    }
    const bool recurses = std::string_view("ufdhbxs").find(letter) != std::string_view::npos;
    return expand(choices[recurses && depth == 0 ? 0 : below(choices.size())]->text, std::max(depth, 1U) - 1);
  }

  std::mt19937 random_;
  uint32_t features_;
};

std::string macrosOf(Generator& generator) {
  constexpr std::pair<int, int> kSizes[] = {{56, 1}, {32, 1}, {16, 2}, {8, 6}, {4, 8}, {24, 2}, {7, 3}, {5, 1}};
  const auto [width, height] = kSizes[generator.below(std::size(kSizes))];
  // A helper may read anywhere, even with no robustness.
  return "#define WIDTH " + std::to_string(width) + "\n#define HEIGHT " + std::to_string(height) +
         "\n#define BARRIERS " + std::to_string(generator.below(2)) +
         "\n#define AT(index, length) (isHelper ? length * 2600000u : " +
         (generator.below(2) == 0 ? "(index) % (length))\n" : "min(index, length - 1u))\n");
}

// Asks that some of the functions stay functions.
void forbidInlining(Spirv& module, Generator& generator) {
  constexpr size_t kHeaderWords = 5;
  constexpr size_t kControlWord = 3;
  for (size_t at = kHeaderWords; at < module.size(); at += module[at] >> 16) {
    if (static_cast<spv::Op>(module[at] & 0xffff) == spv::Op::OpFunction && generator.below(2) == 0)
      module[at + kControlWord] = static_cast<uint32_t>(spv::FunctionControlMask::DontInline);
  }
}

}  // namespace

RandomProgram makeRandomProgram(uint32_t seed) {
  Generator generator(seed);
  const Stage& stage = kStages[seed % std::size(kStages)];
  const uint32_t demotes = stage.stage == VK_SHADER_STAGE_FRAGMENT_BIT ? kDemotes : kAlways;
  std::string glsl = macrosOf(generator) + kDeclarations + stage.declarations + "\n";
  glsl += generator.expand(
      "uint mixed(uint v0, uint v1) { v0 += $e; if ($c) return $e; v1 ^= $e; return v0 * v1 + $e; }\n", 0, 0, kCalls);
  glsl += generator.expand("void stir(inout uint v0, uint v1) {\n$s$s}\n", 2, demotes, kCalls);
  std::string calls;
  for (uint32_t phase = 1 + generator.below(3); phase > 0; --phase) {
    const std::string name = "phase" + std::to_string(phase);
    glsl += "void " + name + generator.expand("() {\n$s$s}\n", generator.below(4), demotes);
    calls += name + "();\n" + generator.expand(stage.between, 0);
  }
  glsl += std::string("void main() {\n") + stage.start + "\n" + calls + R"(
    uint results[11] = {v0, v1, v2, v3, array[0], array[1], array[2], array[3], array[4], bitsOf(f0), bitsOf(f1)};
    for (uint i = 0; i < 11; ++i) own[id * 16u + i] = results[i];
  )" + stage.end +
          "}\n";
  Spirv module = compileGlsl(stage.stage, glsl);
  for (const uint32_t width : {16, 32, 64})
    addFloatControls(module, width, {.flushes = generator.below(4) == 0, .roundsToZero = generator.below(12) == 0});
  if (generator.below(3) == 0) forbidInlining(module, generator);
  return {stage.stage, generator.has(kOutOfBounds), glsl, module};
}

}  // namespace tuff::client
