#version 460
#extension GL_KHR_shader_subgroup_arithmetic : require
#extension GL_KHR_shader_subgroup_ballot : require
#extension GL_KHR_shader_subgroup_clustered : require
#extension GL_KHR_shader_subgroup_quad : require
#extension GL_KHR_shader_subgroup_shuffle : require
#extension GL_KHR_shader_subgroup_shuffle_relative : require
#extension GL_KHR_shader_subgroup_vote : require
layout(local_size_x = 40) in;
layout(binding = 0) buffer Data { uvec4 words[]; };
void main() {
  uvec4 w = words[gl_GlobalInvocationID.x];
  uvec4 ballot = subgroupBallot(w.x > 3) & gl_SubgroupLtMask;
  if (subgroupAny(w.y == 0) && subgroupAllEqual(w.zw)) w.x = subgroupBallotExclusiveBitCount(ballot);
  w.y += subgroupBallotFindMSB(ballot) + uint(subgroupInverseBallot(ballot)) + uint(subgroupElect());
  w.zw = subgroupInclusiveMax(w.xy) + subgroupClusteredXor(w.zw, 4) + uvec2(subgroupExclusiveMul(vec2(w.xy)));
  w.x = subgroupShuffleXor(w.x, w.y) + subgroupShuffleUp(w.z, 2) + subgroupQuadSwapDiagonal(w.w);
  words[gl_SubgroupID] = subgroupBroadcast(w, 3) + subgroupBroadcastFirst(w) + subgroupQuadBroadcast(w, 1);
}
