#include "conformance/references/reference_decoders.h"

#include <GL/osmesa.h>
#include <astcenc.h>

#include <memory>
#include <stdexcept>
#include <string>

namespace tuff::references {
namespace {

void check(astcenc_error status) {
  if (status != ASTCENC_SUCCESS) throw std::runtime_error(std::string("astcenc: ") + astcenc_get_error_string(status));
}

}  // namespace

Texels decodeWithAstcenc(std::span<const uint8_t> blocks, Size footprint, Size image, AstcProfile profile) {
  constexpr astcenc_profile kProfiles[] = {ASTCENC_PRF_LDR, ASTCENC_PRF_LDR_SRGB, ASTCENC_PRF_HDR};
  astcenc_config config;
  check(astcenc_config_init(kProfiles[static_cast<size_t>(profile)], footprint.width, footprint.height, 1,
                            ASTCENC_PRE_FASTEST, ASTCENC_FLG_DECOMPRESS_ONLY, &config));
  astcenc_context* context = nullptr;
  check(astcenc_context_alloc(&config, 1, &context));
  const std::unique_ptr<astcenc_context, void (*)(astcenc_context*)> owner(context, astcenc_context_free);

  Texels texels(size_t{image.width} * image.height);
  void* slice = texels.data();
  astcenc_image output{image.width, image.height, 1, ASTCENC_TYPE_F32, &slice};
  const astcenc_swizzle identity{ASTCENC_SWZ_R, ASTCENC_SWZ_G, ASTCENC_SWZ_B, ASTCENC_SWZ_A};
  check(astcenc_decompress_image(context, blocks.data(), blocks.size(), &output, &identity, 0));
  return texels;
}

Texels decodeWithMesa(std::span<const uint8_t> blocks, uint32_t glFormat, Size image) {
  static const OSMesaContext context = OSMesaCreateContext(OSMESA_RGBA, nullptr);
  static uint32_t window = 0;
  if (!OSMesaMakeCurrent(context, &window, GL_UNSIGNED_BYTE, 1, 1)) throw std::runtime_error("OSMesa did not start");

  Texels texels(size_t{image.width} * image.height);
  glCompressedTexImage2D(GL_TEXTURE_2D, 0, glFormat, static_cast<GLsizei>(image.width),
                         static_cast<GLsizei>(image.height), 0, static_cast<GLsizei>(blocks.size()), blocks.data());
  glGetTexImage(GL_TEXTURE_2D, 0, GL_RGBA, GL_FLOAT, texels.data());
  if (const GLenum error = glGetError()) throw std::runtime_error("OpenGL error " + std::to_string(error));
  return texels;
}

}  // namespace tuff::references
