// Writes a run's colours to one attachment's planes. For *.simd.cpp files.
#pragma once

#include "runtime/graphics/fragment/quads.h"

namespace tuff {

struct ColorWriter {
  using Write = void(const TileDraw& draw, const ColorOutput& output, const QuadRun& run, const Slot* outputs);

  Write* quads;
  Write* blocks;  // For a run of whole blocks.
};

// An instance for a common format and blend, or else the general routine. They give the same bits.
ColorWriter colorWriterFor(const TileDraw& draw, const ColorOutput& output);

}  // namespace tuff
