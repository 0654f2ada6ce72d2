#extension GL_EXT_ray_tracing : require

// What a ray meets. The distance is negative if it meets nothing.
struct Surface {
  float distance;
  vec3 normal;
  uint material;
};
