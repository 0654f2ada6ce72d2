#version 460
#extension GL_EXT_demote_to_helper_invocation : require
#extension GL_EXT_nonuniform_qualifier : require
layout(binding = 0) uniform texture2D textures[4];
layout(binding = 1) uniform samplerShadow comparison;
layout(binding = 2) uniform samplerCubeArray cubes;
layout(binding = 3) uniform isampler2DMSArray samples;
layout(binding = 4, r32i) uniform iimage3D volume;
layout(binding = 5, rgba16f) uniform imageBuffer texels;
layout(binding = 6, input_attachment_index = 0) uniform subpassInput before;
layout(binding = 7) uniform sampler2D flats[];
layout(location = 0) centroid in vec4 at;
layout(location = 1) flat in ivec3 index;
layout(location = 2) sample noperspective in float weights[2];
layout(location = 0) out vec4 color;
void main() {
  color = vec4(textureProjOffset(sampler2DShadow(textures[nonuniformEXT(index.x)], comparison), at, ivec2(1, -2)));
  color += textureGrad(cubes, at, dFdxCoarse(at.xyz), fwidth(at.yzw)) + textureQueryLod(cubes, at.xyz).x;
  color += textureGatherOffsets(flats[index.y], at.xy, ivec2[](ivec2(0), ivec2(1), ivec2(2), ivec2(3)), 2);
  color += texelFetch(samples, index, gl_SampleID) * textureSamples(samples) + textureQueryLevels(flats[0]);
  if (interpolateAtOffset(weights[index.z], gl_SamplePosition) < interpolateAtSample(at, 1).x) demote;
  imageStore(texels, imageAtomicCompSwap(volume, index, 1, 2), imageLoad(texels, index.x) + subpassLoad(before));
  if (helperInvocationEXT() || !gl_FrontFacing) discard;
  gl_FragDepth = gl_FragCoord.z;
  gl_SampleMask[0] = gl_SampleMaskIn[0];
}
