// An ordinary program, to run under Valgrind, LeakSanitizer and QEMU. It prints its device's name and its picture.
#include <cstdio>

#include "conformance/hardening/small_scene.h"

int main() {
  const tuff::client::Instance instance;
  const tuff::client::Device device(instance, {.robustness = {.bufferAccess = true}});
  std::puts(device.properties().deviceName);
  for (const uint32_t texel : tuff::client::drawSmallScene(device)) std::printf("%x ", texel);
}
