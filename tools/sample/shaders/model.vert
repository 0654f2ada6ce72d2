layout(location = 0) in vec3 position;
layout(location = 1) in vec3 normal;
layout(location = 2) in vec2 uv;
layout(location = 3) in vec4 originAndScale;
layout(location = 4) in float turns;

layout(location = 0) out vec3 worldPosition;
layout(location = 1) out vec3 worldNormal;
layout(location = 2) out vec2 surfaceUv;

void main() {
  float s = sin(6.2831853 * turns), c = cos(6.2831853 * turns);
  mat3 rotation = mat3(c, 0, -s, 0, 1, 0, s, 0, c);
  worldPosition = originAndScale.xyz + rotation * position * originAndScale.w;
  worldNormal = rotation * normal;
  surfaceUv = uv;
  vec4 point = vec4(mirrored(worldPosition), 1);
  gl_Position = pass == kShadowPass ? sunViewProjection * point : projection * (view * point);
}
