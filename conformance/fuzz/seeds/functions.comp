#version 460
layout(local_size_x = 16) in;
layout(binding = 0) buffer Data { vec4 v; ivec2 e; uvec2 u; mat3 m; double d; };
void main() {
  vec2 whole;
  v.xy = modf(v.zw, whole) + frexp(v.xy, e) + ldexp(whole, e) + smoothstep(v.x, v.y, v.zw);
  v.xyz = refract(v.xyz, cross(v.yzw, faceforward(v.xyz, m[0], m[1])), determinant(transpose(m) * outerProduct(m[2], v.xyz)));
  v = vec4(atan(v.x, v.y), asinh(v.z), mod(v.w, 3), isnan(v.x)) + unpackSnorm4x8(packUnorm2x16(v.xy));
  u.x = uaddCarry(u.x, bitfieldInsert(u.x, u.y, e.x, e.y), u.y) + findMSB(e.x) + bitfieldReverse(u.y) % u.x;
  imulExtended(e, bitfieldExtract(e, 2, 9), e, e);
  d = roundEven(packDouble2x32(u)) / clamp(d, 1, 2);
}
