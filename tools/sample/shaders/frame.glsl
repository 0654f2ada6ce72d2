layout(binding = 0) uniform Frame {
  mat4 view;
  mat4 projection;
  mat4 sunViewProjection;
  vec3 eye;
  vec3 toSun;
  vec3 lamp;
};

layout(push_constant) uniform Draw {
  uint pass;
  uint material;
};

const uint kShadowPass = 0, kMirrorPass = 1;

// The mirror pass sees the world upside down.
vec3 mirrored(vec3 point) { return pass == kMirrorPass ? point * vec3(1, -1, 1) : point; }
