#include "conformance/driver/check_gallery.h"

namespace tuff::client {
namespace {

constexpr const char* kVariable = "undefined value from an unwritten variable";
constexpr const char* kShared = "undefined value from shared memory";
constexpr const char* kBuffer = "undefined value from a storage buffer";
constexpr const char* kImage = "undefined value from an image";
constexpr const char* kOtherType = "descriptor of another type";
constexpr const char* kNonUniform = "non-uniform index without NonUniform";

constexpr Exhibit kExhibits[] = {
    {"a sum does not start at zero", kVariable, R"(
      uint sum {{ @ = 0}};
      for (uint k = 0; k < count; ++k) sum += data[k] + 1;  // !
      results[i] = sum;  // !)"},
    {"a branch leaves a variable unset", kVariable, R"(
      uint value;
      if (i < 60) value = i;
      uint copy = value;  // !
      if (i < {{61 @ 60}}) results[i] = copy;  // !)"},
    {"an unset variable decides a branch", kVariable, R"(
      bool found {{ @ = false}};
      for (uint k = 0; k < count; ++k) if (data[k] == 7) found = true;
      if (!found) results[i] = 1;  // !)"},
    {"an unset variable is an index", kVariable, R"(
      uint slot;
      if (i != {{5 @ 99}}) slot = i;
      results[slot + 64 * (i % 2)] = 1;  // !)"},
    {"a vector's last component is unset", kVariable, R"(
      uvec4 v;
      v.x = i; v.y = i; v.z = i;
      uvec4 doubled = v * 2;  // !
      results[i] = doubled.{{w @ z}};  // !)"},
    {"an array is filled one short", kVariable, R"(
      uint list[100];
      for (uint k = 0; k < count {{ @ + 1}}; ++k) list[k] = k;
      results[i] = list[i % (count + 1)];  // !)"},
    {"a select takes the unset side", kVariable, R"(
      uint odd;
      if (i % 2 == 1) odd = i;
      results[i] = mix(0u, odd, i % 2 == {{0 @ 1}});  // !)"},
    {"bits are set in an unset mask", kVariable, R"(
      uint mask;
      mask = {{mask @ mask & 0xff00}} | i;  // !
      results[i] = mask & 0xff;  // !)"},
    {"a subgroup sums an unset lane", kVariable, R"(
      uint value;
      if (i % 16 != 9) value = i;
      {{ @ if (i % 16 == 9) return;}}
      uint sum = subgroupAdd(value);  // !
      if (i == 0) results[0] = sum;  // !)"},
    {"a colour's alpha is unset", kVariable, R"(
      vec4 shade;
      shade.r = 1; shade.g = 1; shade.b = 1; {{ @ shade.a = 1;}}
      color = shade;  // !)",
     1, VK_SHADER_STAGE_FRAGMENT_BIT},

    {"half a tile is filled", kShared, R"(
      if (i < 32) tile[i] = i;
      barrier();
      uint value = tile[i];  // !
      if (i < {{33 @ 32}}) results[i] = value;  // !)"},
    {"a histogram is not cleared", kShared, R"(
      {{ @ tile[i] = 0; barrier();}}
      atomicAdd(tile[i % 8], 1);
      barrier();
      results[i] = tile[i];  // !)"},
    {"a tile is left from another workgroup", kShared, R"(
      if ({{gl_WorkGroupID.x == 0 @ true}}) tile[i] = i;
      barrier();
      results[g] = tile[63 - i];  // !)",
     2},
    {"an unset variable goes through shared memory", kVariable, R"(
      uint value;
      if (i < 63) value = i;
      tile[i] = value;  // !
      barrier();
      if (i == 0) results[0] = tile[{{63 @ 62}}];  // !)"},
    {"a half word of shared memory is unset", kShared, R"(
      if (i % 2 == 0) halves[i] = uint16_t(i);
      barrier();
      results[i] = uint(halves[{{i @ i & ~1}}]);  // !)"},

    {"a buffer was never written", kBuffer, R"(
      {{ @ fresh[i] = 0;}}
      results[i] = fresh[i];  // !)"},
    {"a buffer is read one past what was written", kBuffer, R"(
      fresh[i] = i;
      memoryBarrierBuffer(); barrier();
      uint next = fresh[i + 1];  // !
      results[i] = {{next @ i < 63 ? next : 0}};  // !)"},
    {"a buffer's counter was never cleared", kBuffer, R"(
      {{ @ fresh[i] = 0;}}
      atomicAdd(fresh[i], 1);  // !)"},
    {"a texel was never stored", kImage, R"(
      imageStore(freshImage, ivec2(i % 8, i / 8), uvec4(i));
      results[i] = imageLoad(freshImage, ivec2(i % 8 + {{8 @ 0}}, i / 8)).x;  // !)"},
    {"a level of a texture was never filled", kImage, R"(
      results[i] = uint(textureLod(baseOnly, vec2(i) / 64, {{1.0 @ 0.0}}).x);  // !)"},
    {"a minified texture has no mipmaps", kImage, R"(
      color = texture(baseOnly, gl_FragCoord.xy * {{0.3 @ 0.03}});  // !)",
     1, VK_SHADER_STAGE_FRAGMENT_BIT},

    {"an element was never written", "unwritten descriptor", R"(
      results[i] = several[{{3 @ 2}}].words[0];  // !)"},
    {"one invocation's element was never written", "unwritten descriptor", R"(
      results[i] = several[nonuniformEXT(i / {{21 @ 22}})].words[0];  // !)"},
    {"a buffer has been destroyed", "destroyed descriptor: its buffer \"gone\"", R"(
      results[i] = several[{{4 @ 1}}].words[0];  // !)"},
    {"a buffer's memory has been freed", "destroyed descriptor: its memory", R"(
      results[i] = several[count + {{1 @ -3}}].words[0];  // !)"},
    {"a view has been destroyed", "destroyed descriptor: its view", R"(
      results[i] = uint(texelFetch(textures[{{1 @ 0}}], ivec2(0), 0).x);  // !)"},
    {"a sampler has been destroyed", "destroyed descriptor: its sampler", R"(
      results[i] = uint({{textureLod @ texelFetch}}(textures[2], ivec2(0), 0).x);  // !)"},
    {"a cube is taken for a 2D texture", kOtherType, R"(
      results[i] = uint(textureLod(textures[{{3 @ 0}}], vec2(0), 0).x);  // !)"},
    {"a mutable uniform buffer is taken for a storage buffer", kOtherType, R"(
      results[i] = mutableBuffers[{{1 @ 0}}].words[0];  // !)"},
    {"a mutable image is taken for a buffer", kOtherType, R"(
      results[i] = mutableBuffers[count - {{2 @ 4}}].words[0];  // !)"},
    {"a mutable sampled image is taken for a storage image", kOtherType, R"(
      results[i] = imageLoad(mutableImages[{{2 @ 3}}], ivec2(0)).x;  // !)"},
    {"buffers are indexed by invocation", kNonUniform, R"(
      results[i] = several[{{ @ nonuniformEXT}}(i % 2)].words[0];  // !)"},
    {"an index differs within a subgroup", kNonUniform, R"(
      results[i] = several[i / {{24 @ 32}}].words[0];  // !)"},
    {"textures are indexed by pixel", kNonUniform, R"(
      color = texelFetch(textures[{{ @ nonuniformEXT}}(i % 2 * 2)], ivec2(0), 0);  // !)",
     1, VK_SHADER_STAGE_FRAGMENT_BIT},
};

}  // namespace

std::span<const Exhibit> valueExhibits() { return kExhibits; }

}  // namespace tuff::client
