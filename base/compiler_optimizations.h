// What the shader compiler does only for speed. With any of these off, a valid shader gives the same bytes.
#pragma once

#include <array>

#include "base/switches.h"

namespace tuff {

enum class CompilerOptimization : uint8_t {
  ConstantTables,
  Simplify,
  ReuseValues,
  ElideCopies,
  UnrollLoops,
  FlattenBranches,
  TallyAtomics,
  JoinBatches,
  UniformValues,
  LanePatterns,
  ProveAccesses,
  BatchChecks,
  ConstantReads,
  InlineTexels,
  OverlapSamples,
  SharePlacements,
  SampleSeries,
  ProveCalls,
  ProveNoRaces,
  HoistInvariants,
  JumpTables,
  DenseAccesses,
  LikelyPatterns,
  PatternAccesses,
  SinkRareValues,
  ByteDots,
  FoldTranspositions,
  CombineAtomics,
  RegionLoops,
  PairBatches,
  SplitFunctions,
};

inline constexpr auto kCompilerOptimizations = std::to_array<NamedOptimization<CompilerOptimization>>({
    {CompilerOptimization::ConstantTables, "constant-tables"},
    {CompilerOptimization::Simplify, "simplify"},
    {CompilerOptimization::ReuseValues, "reuse-values"},
    {CompilerOptimization::ElideCopies, "elide-copies"},
    {CompilerOptimization::UnrollLoops, "unroll-loops"},
    {CompilerOptimization::FlattenBranches, "flatten-branches"},
    {CompilerOptimization::TallyAtomics, "tally-atomics"},
    {CompilerOptimization::JoinBatches, "join-batches"},
    {CompilerOptimization::UniformValues, "uniform-values"},
    {CompilerOptimization::LanePatterns, "lane-patterns"},
    {CompilerOptimization::ProveAccesses, "prove-accesses"},
    {CompilerOptimization::BatchChecks, "batch-checks"},
    {CompilerOptimization::ConstantReads, "constant-reads"},
    {CompilerOptimization::InlineTexels, "inline-texels"},
    {CompilerOptimization::OverlapSamples, "overlap-samples"},
    {CompilerOptimization::SharePlacements, "share-placements"},
    {CompilerOptimization::SampleSeries, "sample-series"},
    {CompilerOptimization::ProveCalls, "prove-calls"},
    {CompilerOptimization::ProveNoRaces, "prove-no-races"},
    {CompilerOptimization::HoistInvariants, "hoist-invariants"},
    {CompilerOptimization::JumpTables, "jump-tables"},
    {CompilerOptimization::DenseAccesses, "dense-accesses"},
    {CompilerOptimization::LikelyPatterns, "likely-patterns"},
    {CompilerOptimization::PatternAccesses, "pattern-accesses"},
    {CompilerOptimization::SinkRareValues, "sink-rare-values"},
    {CompilerOptimization::ByteDots, "byte-dots"},
    {CompilerOptimization::FoldTranspositions, "fold-transpositions"},
    {CompilerOptimization::CombineAtomics, "combine-atomics"},
    {CompilerOptimization::RegionLoops, "region-loops"},
    {CompilerOptimization::PairBatches, "pair-batches"},
    {CompilerOptimization::SplitFunctions, "split-functions"},
});

using CompilerSwitches = Switches<CompilerOptimization>;

}  // namespace tuff
