layout(location = 0) in vec3 ray;
layout(location = 0) out vec4 radiance;

void main() { radiance = vec4(sky(normalize(ray)), 1); }
