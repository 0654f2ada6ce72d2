#include "icd/execution/queue_checks.h"

#include <cstring>

#include "icd/device/device.h"
#include "icd/execution/bound_objects.h"
#include "icd/execution/check_wording.h"
#include "runtime/graphics/state.h"
#include "shader_jit/shader.h"

namespace tuff::icd {
namespace {

// An access that no shader made is told from others by its command's name and its resource.
void identify(Reporter& reporter, const CheckedAccess& access, uint64_t address, uint64_t& serial,
              AccessSite::Identity& identity) {
  if (access.site != nullptr) {
    const auto& bound = *static_cast<const BoundObjects*>(access.owner);
    serial = bound.stage(indexOf(access.site->stage), access.rayGroup).ownerSerial;
    identity = access.site->identity();
  } else if (access.command != nullptr) {
    const uint64_t start = reporter.resourceAt(address).start;
    const auto name = static_cast<uint32_t>(std::hash<std::string_view>()(access.command));
    identity = {static_cast<uint32_t>(access.verb), name, static_cast<uint32_t>(start >> 32),
                static_cast<uint32_t>(start)};
  }
}

SiteKey keyOf(Reporter& reporter, const CheckViolation& violation) {
  SiteKey key{.kind = findingKindOf(violation.kind)};
  identify(reporter, violation.access, violation.address, key.ownerSerial, key.access);
  if (violation.kind == CheckViolation::kRace || violation.kind == CheckViolation::kSameValueStores)
    identify(reporter, violation.other, violation.address, key.otherOwnerSerial, key.otherAccess);
  return key;
}

bool readsLocation(const ShaderInfo& shader, uint32_t location) {
  const uint32_t first = locationSlot(location);
  return shader.inputs[first] || shader.inputs[first + 1] || shader.inputs[first + 2] || shader.inputs[first + 3];
}

}  // namespace

QueueChecks::QueueChecks(Device& device)
    : reporter_(*device.reporter()),
      checker_(device.settings().cpu, device.settings().checks.races, reporter_.contents(), reporter_.descriptors(),
               *this) {
  if (reporter_.contents() != nullptr) pass_.emplace(*reporter_.contents());
}

void QueueChecks::beginRendering(const RenderTargets& targets) {
  channels_ = channelsOf(targets);
  if (pass_) pass_->begin(targets);
}

void QueueChecks::noteAttachmentWrite(const VkRect2D& rect) {
  if (pass_) pass_->write(rect);
}

void QueueChecks::endRendering() {
  if (pass_) pass_->end();
}

CommandProbes* QueueChecks::beginDraw(const GraphicsState& state, const void* owner) {
  for (const VkRect2D& scissor : std::span(state.scissors).first(std::clamp(state.viewportCount, 1U, kMaxViewports)))
    noteAttachmentWrite(scissor);
  const auto& [vertex, control, evaluation, geometry, fragment, task, mesh] = state.shaders;
  bool hasProbes = false;
  bool writes = false;
  for (const Shader* shader : {vertex, control, evaluation, geometry, fragment, task, mesh}) {
    hasProbes |= shader != nullptr && !shader->info().probes.isEmpty();
    writes |= shader != nullptr && shader->info().writesMemory;
  }
  return hasProbes ? checker_.beginDraw(owner, writes, OutputReaders(state, channels_)) : nullptr;
}

bool QueueChecks::isUndefined(const std::byte* data) const {
  return reporter_.contents() != nullptr && reporter_.contents()->isUndefined(reinterpret_cast<uintptr_t>(data));
}

void QueueChecks::checkRead(const char* name, const std::byte* data, uint64_t bytes) {
  checker_.checkForWrites(name, data, bytes);
  if (isUndefined(data)) checker_.reportUndefinedRead(name, data);
}

void QueueChecks::checkArguments(const std::byte* arguments, uint64_t bytes) {
  checkRead("the argument fetch of an indirect command", arguments, bytes);
}

// The first vertex stands for the rest. An attribute may go unused, so it takes all of them to make a fault.
void QueueChecks::checkVertex(const GraphicsState& state, const VertexBuffers& buffers, uint32_t vertex,
                              uint32_t instance) {
  constexpr const char* kName = "the vertex fetch of a draw";
  const std::byte* last = nullptr;
  bool areAllUndefined = true;
  for (uint32_t location = 0; location < kMaxLocations; ++location) {
    const VertexAttribute& attribute = state.vertexInput.attributes[location];
    if (attribute.format == VK_FORMAT_UNDEFINED || !readsLocation(state.shaders.vertex->info(), location)) continue;
    const bool isPerVertex = state.vertexInput.bindings[attribute.binding].rate == VK_VERTEX_INPUT_RATE_VERTEX;
    const uint64_t offset =
        uint64_t{isPerVertex ? vertex : instance} * state.vertexStrides[attribute.binding] + attribute.offset;
    if (offset >= buffers[attribute.binding].size) continue;
    last = buffers[attribute.binding].address + offset;
    checker_.checkForWrites(kName, last, 1);
    areAllUndefined &= isUndefined(last);
  }
  if (last != nullptr && areAllUndefined) checker_.reportUndefinedRead(kName, last);
}

void QueueChecks::checkFetches(const GraphicsState& state, const VertexBuffers& buffers, const Draw& draw) {
  if (draw.count == 0 || draw.instanceCount == 0) return;
  if (draw.indexBytes == 0) return checkVertex(state, buffers, draw.first, draw.firstInstance);
  const uint64_t offset = uint64_t{draw.first} * draw.indexBytes;
  if (offset + draw.indexBytes > draw.indices.size) return;
  const std::byte* indices = draw.indices.address + offset;
  checkRead("the index fetch of a draw", indices,
            std::min(uint64_t{draw.count} * draw.indexBytes, draw.indices.size - offset));
  uint32_t index = 0;
  std::memcpy(&index, indices, draw.indexBytes);
  if (state.primitiveRestart == VK_FALSE) checkVertex(state, buffers, index + draw.vertexOffset, draw.firstInstance);
}

void QueueChecks::report(const CheckViolation& violation) noexcept {
  const std::lock_guard lock(mutex_);
  try {
    const auto [entry, isNew] = violations_.try_emplace(keyOf(reporter_, violation), violation);
    if (!isNew) entry->second.merge(violation);
  } catch (...) {
    outOfMemory_ = true;
  }
}

void QueueChecks::publish() {
  checker_.passBarrier();
  if (outOfMemory_) throw std::bad_alloc();
  for (const auto& [key, violation] : violations_) {
    // Stores that sometimes differ are simply a race.
    SiteKey asRace = key;
    asRace.kind = FindingKind::Race;
    const bool isCovered = key.kind == FindingKind::SameValueStores && violations_.contains(asRace);
    if (reporter_.claim(key) && !isCovered) reporter_.tell(describe(reporter_, violation));
  }
  if (!violations_.empty()) reporter_.loseDeviceIfFatal();
  violations_.clear();
}

}  // namespace tuff::icd
