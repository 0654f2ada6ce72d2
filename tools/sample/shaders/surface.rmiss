layout(location = 0) rayPayloadInEXT Surface surface;

void main() { surface.distance = -1; }
