#include "shader_jit/shader_variants.h"

#include "base/residency.h"
#include "descriptors/long_ranges.h"

namespace tuff {

const Shader* Shader::Variants::current(const Shader& plain) {
  const bool isGuarded = residencyBounds.writtenByShaders.load(std::memory_order_relaxed) != 0 &&
                         source_.options().sparseResidency && plain.info().writesMemory;
  const bool isWide = longRangesExist() && plain.info().hasShortOffsets;
  if (!isGuarded && !isWide) return &plain;

  Variant& variant = variants_[isGuarded + 2 * isWide - 1];
  if (const Shader* made = variant.published.load(std::memory_order_acquire)) return made;
  const std::lock_guard lock(compiling_);
  if (variant.shader) return variant.shader.get();
  ShaderSource source = source_.source();
  ShaderOptions options = source_.options();
  options.sparseResidency = isGuarded;
  source.has64BitIndexing |= isWide;
  // A dispatch sets up the plain shader's tallies, and this one would number them differently.
  if (isWide) options.switches.turnOff(CompilerOptimization::TallyAtomics);
  variant.shader = compile_(source, options);
  variant.published.store(variant.shader.get(), std::memory_order_release);
  return variant.shader.get();
}

}  // namespace tuff
