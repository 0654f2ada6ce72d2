#include "runtime/rays/opacity.h"

#include <algorithm>

namespace tuff::bvh {

uint32_t microtriangleAt(float u, float v, uint32_t level) {
  const int32_t cells = 1 << level;
  const auto scaled = [cells](float weight) {
    return (weight > 0 ? std::min(weight, 1.0F) : 0) * static_cast<float>(cells);
  };
  const float x = scaled(u);
  const float y = scaled(v);
  const int32_t row = std::min(static_cast<int32_t>(y), cells - 1);
  const int32_t column = std::min(static_cast<int32_t>(x), cells - 1 - row);
  const bool isInverted =
      row + column < cells - 1 && (x - static_cast<float>(column)) + (y - static_cast<float>(row)) >= 1;

  // The weights of vertices 1 and 2 at the microtriangle's centre, in thirds of a cell. It is on no border, so each
  // level finds it in one quarter, and takes its weights in that quarter's own order of vertices.
  int32_t second = 3 * column + (isInverted ? 2 : 1);
  int32_t third = 3 * row + (isInverted ? 2 : 1);
  uint32_t index = 0;
  for (int32_t whole = 3 * cells; whole > 3; whole /= 2) {
    const int32_t half = whole / 2;
    const int32_t first = whole - second - third;
    index *= 4;
    if (second > half) {
      index += 2;
      second -= half;
    } else if (third > half) {
      index += 3;
      second = first;
      third -= half;
    } else if (first < half) {
      index += 1;
      second = half - first;
      third = half - third;
    }
  }
  return index;
}

Opacity opacityAt(const Header& structure, uint32_t geometry, uint32_t primitive, float u, float v) {
  if (structure.hasMicromaps == 0 || geometry >= structure.geometryCount) return Opacity::UnknownOpaque;
  const GeometryMicromap& record = structure.at<GeometryMicromap>(sizeof(Header))[geometry];
  const uint64_t place = record.firstTriangle + primitive;
  if (place >= structure.primitiveCount) return Opacity::UnknownOpaque;
  const uint32_t index = structure.at<uint32_t>(structure.micromapIndicesOffset())[place];
  // The special indices count down from -1, in the order of the states.
  if (~index < 4) return static_cast<Opacity>(~index);

  const Header& micromap = headerAt(record.micromap);
  if (micromap.kind != Kind::Micromap || index >= micromap.primitiveCount) return Opacity::UnknownOpaque;
  const MicromapTriangle& triangle = micromap.at<MicromapTriangle>(sizeof(Header))[index];
  const uint32_t bit = microtriangleAt(u, v, triangle.level) * triangle.bitsPerState;
  const uint32_t states = micromap.at<uint8_t>(triangle.offset)[bit / 8];
  return static_cast<Opacity>(states >> bit % 8 & ((1U << triangle.bitsPerState) - 1));
}

}  // namespace tuff::bvh
