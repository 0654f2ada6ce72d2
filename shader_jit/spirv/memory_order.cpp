#include "shader_jit/spirv/memory_order.h"

#include <algorithm>

namespace tuff::spirv {
namespace {

using Semantics = spv::MemorySemanticsMask;

uint8_t classesOf(uint32_t semantics) {
  uint8_t classes = 0;
  if (hasFlag(semantics, Semantics::UniformMemory)) classes |= ir::kBufferMemory;
  if (hasFlag(semantics, Semantics::WorkgroupMemory)) classes |= ir::kSharedMemory;
  if (hasFlag(semantics, Semantics::ImageMemory)) classes |= ir::kImageMemory;
  if (hasFlag(semantics, Semantics::OutputMemory)) classes |= ir::kOutputMemory;
  return classes;
}

}  // namespace

ir::Scope scopeAt(Operation& op, size_t index) {
  switch (static_cast<spv::Scope>(op.constant(index))) {
    case spv::Scope::Invocation: return ir::Scope::Invocation;
    case spv::Scope::Subgroup: return ir::Scope::Subgroup;
    case spv::Scope::ShaderCallKHR: return ir::Scope::ShaderCall;
    case spv::Scope::Workgroup: return ir::Scope::Workgroup;
    case spv::Scope::QueueFamily: return ir::Scope::QueueFamily;
    default: return ir::Scope::Device;
  }
}

// Vulkan takes SequentiallyConsistent as AcquireRelease. Without its memory model, availability and visibility come
// with every release and acquire.
ir::MemoryOrder orderAt(Operation& op, size_t index) {
  const auto semantics = static_cast<uint32_t>(op.constant(index + 1));
  const Semantics both = Semantics::AcquireRelease | Semantics::SequentiallyConsistent;
  const bool acquires = hasFlag(semantics, Semantics::Acquire | both);
  const bool releases = hasFlag(semantics, Semantics::Release | both);
  const bool isImplied = !op.translator.module.hasVulkanMemoryModel();
  return {.scope = scopeAt(op, index),
          .classes = classesOf(semantics),
          .acquires = acquires,
          .releases = releases,
          .makesAvailable = releases && (isImplied || hasFlag(semantics, Semantics::MakeAvailable)),
          .makesVisible = acquires && (isImplied || hasFlag(semantics, Semantics::MakeVisible))};
}

void makeCoherent(ir::MemoryOrder& order, ir::Scope scope) {
  order.scope = std::max(order.scope, scope);
  order.makesAvailable = true;
  order.makesVisible = true;
  order.isNonPrivate = true;
}

bool isCoherent(const Decorations& decorations) {
  return decorations.has(spv::Decoration::Coherent) || decorations.has(spv::Decoration::Volatile);
}

}  // namespace tuff::spirv
