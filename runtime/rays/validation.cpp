#include "runtime/rays/validation.h"

#include <algorithm>
#include <limits>
#include <span>
#include <vector>

#include "runtime/rays/micromap.h"

namespace tuff::bvh {
namespace {

bool isWellFormedMicromap(const Header& header) {
  if (sizeof(Header) + header.primitiveCount * sizeof(MicromapTriangle) > header.size) return false;
  const std::span triangles(header.at<MicromapTriangle>(sizeof(Header)), header.primitiveCount);
  return header.hasMicromaps == 0 && std::ranges::all_of(triangles, [&](const MicromapTriangle& triangle) {
           if (triangle.level > kMaxMicromapLevel || triangle.bitsPerState < 1 || triangle.bitsPerState > 2)
             return false;
           return triangle.offset <= header.size && triangle.bytes() <= header.size - triangle.offset;
         });
}

bool hasNoBounds(const Node& node, uint32_t slot) {
  constexpr float kInfinity = std::numeric_limits<float>::infinity();
  for (uint32_t row = 0; row < 6; ++row) {
    if (node.planes[row][slot] != (row % 2 == 0 ? kInfinity : -kInfinity)) return false;
  }
  return true;
}

// Each node but the root has one parent, which comes before it, and each primitive is in one leaf.
bool isTree(const Header& header) {
  std::vector<uint8_t> depths(header.nodeCount);
  std::vector<bool> isTaken(header.primitiveCount);
  depths[0] = 1;
  const auto takeLeaf = [&](uint32_t leaf) {
    const uint32_t end = firstOf(leaf) + countOf(leaf);
    if (countOf(leaf) > leafCapacity(header.kind) || end > header.primitiveCount) return false;
    for (uint32_t primitive = firstOf(leaf); primitive < end; ++primitive) {
      if (isTaken[primitive]) return false;
      isTaken[primitive] = true;
    }
    return true;
  };
  for (uint32_t index = 0; index < header.nodeCount; ++index) {
    if (depths[index] == 0 || depths[index] > kMaxDepth) return false;
    const Node& node = header.at<Node>(header.nodesOffset)[index];
    for (uint32_t slot = 0; slot < kWidth; ++slot) {
      const uint32_t child = node.children[slot];
      if (isLeaf(child)) {
        if (child == kNoChild ? !hasNoBounds(node, slot) : !takeLeaf(child)) return false;
      } else {
        if (child >= header.nodeCount || depths[child] != 0) return false;
        depths[child] = depths[index] + 1;
      }
    }
  }
  return std::ranges::find(isTaken, false) == isTaken.end();
}

bool hasValidInstances(const Header& header) {
  const std::span instances(header.at<Instance>(header.leavesOffset), header.primitiveCount);
  return header.geometryCount == 1 && header.hasMicromaps == 0 &&
         std::ranges::all_of(
             instances, [&](const Instance& instance) { return instance.shaderView.index < header.primitiveCount; });
}

}  // namespace

bool isWellFormed(const Header& header, uint64_t size) {
  if (header.magic != kMagic || header.size != size) return false;
  if (header.kind == Kind::Empty) return header == kEmptyHeader;
  if (header.kind == Kind::Micromap) return isWellFormedMicromap(header);
  if (header.kind > Kind::Micromap || header.nodeCount == 0 || header.primitiveCount > kMaxPrimitives) return false;
  Header expected = header;
  expected.layOut();
  return header == expected && isTree(header) && (header.kind != Kind::Instances || hasValidInstances(header));
}

}  // namespace tuff::bvh
