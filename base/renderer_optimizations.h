// What the renderer, the textures and the transfers do only for speed. With any of these off, a valid program gives the
// same bytes. docs/graphics.md says what each one is.
#pragma once

#include <array>

#include "base/switches.h"

namespace tuff {

enum class RendererOptimization : uint8_t {
  FlatTriangles,
  PlanCache,
  DrawBatching,
  InstanceBatching,
  VertexReuse,
  IndexRanges,
  TriangleBinner,
  OutlineBinner,
  ParallelFeedback,
  TileCulling,
  LazyClears,
  SkippedStores,
  TileResolves,
  Scanners,
  CoveredBlocks,
  HierarchicalDepth,
  EarlyTests,
  SkippedShaders,
  Backlog,
  QuadPacking,
  WholeBlocks,
  CoarseQuads,
  LateDepth,
  ColorWriters,
  TextureFilters,
  TexelWindows,
  FirstLevels,
  DecodedCopies,
  TileCache,
  TexelRuns,
  FastBlits,
  FastResolves,
  RayPackets,
};

inline constexpr auto kRendererOptimizations = std::to_array<NamedOptimization<RendererOptimization>>({
    {RendererOptimization::FlatTriangles, "flat-triangles"},
    {RendererOptimization::PlanCache, "plan-cache"},
    {RendererOptimization::DrawBatching, "draw-batching"},
    {RendererOptimization::InstanceBatching, "instance-batching"},
    {RendererOptimization::VertexReuse, "vertex-reuse"},
    {RendererOptimization::IndexRanges, "index-ranges"},
    {RendererOptimization::TriangleBinner, "triangle-binner"},
    {RendererOptimization::OutlineBinner, "outline-binner"},
    {RendererOptimization::ParallelFeedback, "parallel-feedback"},
    {RendererOptimization::TileCulling, "tile-culling"},
    {RendererOptimization::LazyClears, "lazy-clears"},
    {RendererOptimization::SkippedStores, "skipped-stores"},
    {RendererOptimization::TileResolves, "tile-resolves"},
    {RendererOptimization::Scanners, "scanners"},
    {RendererOptimization::CoveredBlocks, "covered-blocks"},
    {RendererOptimization::HierarchicalDepth, "hierarchical-depth"},
    {RendererOptimization::EarlyTests, "early-tests"},
    {RendererOptimization::SkippedShaders, "skipped-shaders"},
    {RendererOptimization::Backlog, "backlog"},
    {RendererOptimization::QuadPacking, "quad-packing"},
    {RendererOptimization::WholeBlocks, "whole-blocks"},
    {RendererOptimization::CoarseQuads, "coarse-quads"},
    {RendererOptimization::LateDepth, "late-depth"},
    {RendererOptimization::ColorWriters, "color-writers"},
    {RendererOptimization::TextureFilters, "texture-filters"},
    {RendererOptimization::TexelWindows, "texel-windows"},
    {RendererOptimization::FirstLevels, "first-levels"},
    {RendererOptimization::DecodedCopies, "decoded-copies"},
    {RendererOptimization::TileCache, "tile-cache"},
    {RendererOptimization::TexelRuns, "texel-runs"},
    {RendererOptimization::FastBlits, "fast-blits"},
    {RendererOptimization::FastResolves, "fast-resolves"},
    {RendererOptimization::RayPackets, "ray-packets"},
});

using RendererSwitches = Switches<RendererOptimization>;

}  // namespace tuff
