// Renders a temple on a lake at sunset to a PNG file, on the first device that the Vulkan loader gives. It
// is rasterized, or with --rays traced.

#include <png.h>

#include <cstdio>

#include "tools/sample/post_process.h"
#include "tools/sample/ray_tracer.h"
#include "tools/sample/renderer.h"

namespace tuff::sample {
namespace {

constexpr VkExtent2D kPictureSize{1024, 512};

void writePng(const char* path, const std::vector<uint32_t>& texels) {
  std::vector<png_color> colors;
  colors.reserve(texels.size());
  for (const uint32_t texel : texels) colors.push_back({png_byte(texel), png_byte(texel >> 8), png_byte(texel >> 16)});
  png_image image{.version = PNG_IMAGE_VERSION,
                  .width = kPictureSize.width,
                  .height = kPictureSize.height,
                  .format = PNG_FORMAT_RGB};
  if (!png_image_write_to_file(&image, path, 0, colors.data(), 0, nullptr)) {
    throw std::runtime_error(std::string("Cannot write ") + path + ": " + image.message);
  }
}

void renderTo(const char* path, bool byRays) {
  const Instance instance;
  const Device device(instance, byRays ? rayTracingDevice() : DeviceOptions{});
  std::printf("Rendering on %s\n", device.properties().deviceName);
  std::fflush(stdout);

  const VkExtent2D size{kPictureSize.width * kSupersampling, kPictureSize.height * kSupersampling};
  const Image radiance = (byRays ? traceScene : renderScene)(device, buildScene(), size);
  writePng(path, postProcess(device, radiance).read());
  std::printf("Wrote %s\n", path);
}

}  // namespace
}  // namespace tuff::sample

int main(int argc, char** argv) {
  const bool byRays = argc > 1 && std::string_view(argv[1]) == "--rays";
  if (argc != (byRays ? 3 : 2) || argv[argc - 1][0] == '-') {
    std::fputs("Usage: tuff_sample [--rays] PICTURE.png\n", stderr);
    return 2;
  }
  try {
    tuff::sample::renderTo(argv[argc - 1], byRays);
  } catch (const std::exception& error) {
    std::fprintf(stderr, "tuff_sample: %s\n", error.what());
    return 1;
  }
}
