layout(location = 0) rayPayloadInEXT Surface surface;
layout(binding = 2) readonly buffer Normals { vec3 normals[]; };
layout(shaderRecordEXT) buffer Record { uint material; };
hitAttributeEXT vec2 weights;

void main() {
  int first = gl_InstanceCustomIndexEXT + 3 * gl_PrimitiveID;
  vec3 normal = mat3(normals[first], normals[first + 1], normals[first + 2]) * vec3(1 - weights.x - weights.y, weights);
  surface = Surface(gl_HitTEXT, normalize(gl_ObjectToWorldEXT * vec4(normal, 0)), material);
}
