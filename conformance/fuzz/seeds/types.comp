#version 460
#extension GL_EXT_buffer_reference : require
#extension GL_EXT_scalar_block_layout : require
#extension GL_EXT_shader_atomic_float : require
#extension GL_EXT_shader_atomic_int64 : require
#extension GL_EXT_shader_explicit_arithmetic_types : require
#extension GL_KHR_memory_scope_semantics : require
layout(local_size_x_id = 0, local_size_y = 2) in;
layout(constant_id = 1) const int kCount = 3;
layout(constant_id = 2) const bool kWide = true;
layout(buffer_reference) buffer Node;
layout(buffer_reference, scalar) buffer Node { Node next; f16vec3 half3; i8vec2 bytes; float sum; };
layout(binding = 1, scalar) buffer Data { Node head; uint64_t wide; layout(row_major) dmat2x3 m; uint16_t shorts[]; };
shared uint counts[kCount * 2 + 1];
void main() {
  for (Node node = head; uint64_t(node) != 0; node = node.next) {
    node.half3 = fma(node.half3, f16vec3(node.bytes, 1), sqrt(node.half3.zxy));
    atomicAdd(node.sum, float(dot(m[node.bytes.x], m * dvec2(shorts[gl_LocalInvocationIndex]))));
    if (kWide) atomicMax(wide, pack64(uvec2(node.bytes)) >> 3);
  }
  atomicCompSwap(counts[gl_LocalInvocationID.x], 0, 1);
  barrier();
  atomicStore(wide, uint64_t(counts[kCount]), gl_ScopeDevice, gl_StorageSemanticsBuffer, gl_SemanticsRelease);
}
