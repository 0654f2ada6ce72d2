#include "icd/execution/command_executor.h"

#include <bit>
#include <cstring>

#include "icd/device/device.h"
#include "icd/execution/command_buffer.h"
#include "icd/execution/queue_checks.h"
#include "icd/execution/violation_log.h"
#include "icd/execution/watchdog.h"
#include "icd/pipeline/ray_stages.h"
#include "runtime/compression/decode_budget.h"
#include "runtime/graphics/undefined_targets.h"
#include "runtime/image/sparse_images.h"
#include "runtime/rays/traversal.h"
#include "runtime/texture/texel_buffer.h"
#include "shader_jit/chaos.h"
#include "shader_jit/ray_query.h"

namespace tuff::icd {
namespace {

// What a table is until a set is bound: null descriptors, as many as a set can have. It is never written, so it takes
// no memory.
alignas(kRecordBytes) std::byte unboundTable[(size_t{kMaxSetDescriptors} + 2) * kRecordBytes];

// Where the GraphicsState keeps each stage of the graphics bind point.
constexpr PerStage<const Shader * GraphicsShaders::*> kShaderMembers{&GraphicsShaders::vertex,
                                                                     &GraphicsShaders::tessellationControl,
                                                                     &GraphicsShaders::tessellationEvaluation,
                                                                     &GraphicsShaders::geometry,
                                                                     &GraphicsShaders::fragment,
                                                                     &GraphicsShaders::task,
                                                                     &GraphicsShaders::mesh};

const RayRoutines& rayRoutinesFor(const Settings& settings) {
  if (settings.rendererSwitches.isOn(RendererOptimization::RayPackets)) return kernels<RayRoutines>(settings.cpu);
  return kernels<SingleRayRoutines>(settings.cpu);
}

}  // namespace

CommandExecutor::CommandExecutor(Device& device)
    : device_(device),
      unrestrictedDepth_(std::ranges::count(device.api().extensions, "VK_EXT_depth_range_unrestricted") != 0),
      renderer_(device.workers(), device.settings().cpu, device.settings().rendererSwitches),
      dispatcher_(device.workers()),
      rayDispatcher_(device.workers()),
      checks_(device.settings().checks.needProbes() ? std::make_unique<QueueChecks>(device) : nullptr),
      transfers_(device.settings().cpu, device.workers(), device.settings().rendererSwitches,
                 checks_ ? &checks_->checker() : nullptr),
      violations_(device.reporter() ? std::make_unique<ViolationLog>(*device.reporter()) : nullptr) {
  if (const auto seed = device.settings().chaosSeed) chaos_ = std::make_unique<Chaos>(*seed);
  if (const auto seconds = device.settings().timeoutSeconds)
    watchdog_ = std::make_unique<Watchdog>(device, std::chrono::duration<double>(*seconds));
}

CommandExecutor::~CommandExecutor() = default;

void CommandExecutor::run(std::span<const CommandBuffer* const> buffers) {
  const DecodeBudget::Submission submission(device_.decodeBudget());
  const auto runAll = [&] {
    for (const CommandBuffer* commands : buffers) {
      if (device_.isLost()) break;
      resetState();
      commands->run(*this);
    }
  };
  if (watchdog_) {
    watchdog_->watch(runAll);
  } else {
    runAll();
  }
  if (checks_) checks_->publish();
  if (violations_) violations_->publish();
}

const Transfers& CommandExecutor::beginTransfer(const char* name) {
  if (checks_) checks_->checker().beginTransfer(name);
  return transfers_;
}

void CommandExecutor::noteBarrier() {
  if (!checks_) return;
  checks_->checker().passBarrier();
  precedesBarrier = false;
}

void CommandExecutor::noteArguments(const std::byte* arguments, uint64_t bytes) {
  if (checks_) checks_->checkArguments(arguments, bytes);
}

void CommandExecutor::noteDefined(const std::byte* data, uint64_t bytes) const {
  if (MemoryContents* contents = contentsOf(device_)) contents->define({data, bytes});
}

void CommandExecutor::noteWrites() const { device_.decodeBudget().nextEpoch(); }

void CommandExecutor::resetState() {
  for (BindPointState& point : bindPoints_) {
    point = {};
    point.bindings.tables.fill(unboundTable);
    point.bindings.texelBuffers = &texelBufferRoutines(device_.settings().cpu, device_.settings().rendererSwitches);
    point.bindings.addresses = &device_.buffers();
    point.bindings.rays = &rayRoutinesFor(device_.settings());
    point.bindings.monitor = violations_.get();
    point.bindings.chaos = chaos_.get();
    point.bindings.stop = watchdog_ ? watchdog_->flag() : nullptr;
  }
  bindHeap(DescriptorHeap::Resources, {});
  bindHeap(DescriptorHeap::Samplers, {});
  if (chaos_) chaos_->dropStrayWrites();  // Of a command that failed.
  rayStages_ = nullptr;
  state_ = {};
  vertexBuffers_ = {};
  indexBuffer = {};
  feedbackBuffers = {};
  stateChanged_ = vertexBuffersChanged_ = true;
}

void CommandExecutor::bindStage(StageIndex index, const ShaderStage* stage) {
  const BindPointIndex which = kShaderStages[index].bindPoint;
  BindPointState& point = bindPoints_[which];
  point.objects.stages[index] = stage;
  if (violations_) point.changed = true;
  if (watchdog_ && stage != nullptr) watchdog_->remember(*stage);
  if (which != kGraphicsBindPoint) return;

  const Shader* shader = stage ? stage->shader.get() : nullptr;
  stateChanged_ |= std::exchange(state_.shaders.*kShaderMembers[index], shader) != shader;
}

void CommandExecutor::bindRayStages(const RayStages* stages) {
  rayStages_ = stages;
  bindPoints_[kRayTracingBindPoint].objects.groups = stages->groups();
  if (!watchdog_) return;
  for (const ShaderStage& stage : stages->stages()) watchdog_->remember(stage);
}

void CommandExecutor::bindSet(BindPointIndex which, uint32_t number, const BoundSet& set) {
  BindPointState& point = bindPoints_[which];
  point.objects.sets.at(number) = set;
  point.bindings.tables[number] = set.memory;
  point.bindings.tables[kMaxDescriptorSets + number] =
      set.dynamicBuffers ? reinterpret_cast<const std::byte*>(set.dynamicBuffers) : unboundTable;
  if (set.bufferEnd != nullptr) point.bindings.tables[endOfTable(number)] = set.bufferEnd;
  point.changed = true;
}

// A shader can always read one record of a heap.
void CommandExecutor::bindHeap(DescriptorHeap heap, std::span<const std::byte> memory) {
  if (memory.size() < kRecordBytes) memory = std::span(unboundTable).first(kRecordBytes);
  for (BindPointState& point : bindPoints_) {
    point.bindings.tables[tableOf(heap)] = memory.data();
    point.bindings.tables[endOfTable(tableOf(heap))] = memory.data() + memory.size();
    point.changed = true;
  }
}

void CommandExecutor::pushConstants(BindPointIndex which, uint32_t offset, std::span<const std::byte> bytes) {
  if (offset + bytes.size() > kMaxPushConstantBytes) return;
  std::ranges::copy(bytes, bindPoints_[which].bindings.pushConstants.begin() + offset);
  bindPoints_[which].changed = true;
}

void CommandExecutor::bindVertexBuffer(uint32_t binding, const BufferRange& range) {
  BufferRange& bound = vertexBuffers_.at(binding);
  vertexBuffersChanged_ |= bound.address != range.address || bound.size != range.size;
  bound = range;
}

void CommandExecutor::setState(StateRange range, const void* bytes) {
  std::byte* target = reinterpret_cast<std::byte*>(&state_) + range.offset;
  if (!stateChanged_ && std::memcmp(target, bytes, range.bytes) == 0) return;
  std::memcpy(target, bytes, range.bytes);
  stateChanged_ = true;
}

void CommandExecutor::beginRendering(RenderTargets targets) {
  static constexpr GraphicsState kDefaults;
  setState(&GraphicsState::colorLocations, kDefaults.colorLocations);
  viewCount_ = std::max(std::popcount(targets.viewMask), 1);
  targets.unrestrictedDepth = unrestrictedDepth_;
  device_.sparseImages().settle();
  noteWrites();
  if (chaos_) {
    spoilUndefinedLoads(targets, chaos_->seed());
    spoiling_ = spoilingOfDiscards(targets, chaos_->seed());
  }
  if (checks_) checks_->beginRendering(targets);
  renderer_.begin(targets);
}

void CommandExecutor::endRendering() {
  renderer_.end();
  if (const std::optional<RenderTargets> spoiling = std::exchange(spoiling_, std::nullopt)) {
    renderer_.begin(*spoiling);
    renderer_.end();
  }
  if (chaos_) chaos_->landStrayWrites();
  if (checks_) checks_->endRendering();
  device_.sparseImages().settle();
  viewCount_ = 1;
}

bool CommandExecutor::takeChange(BindPointState& point) {
  if (point.changed && violations_) point.bindings.owner = violations_->remember(point.objects);
  return std::exchange(point.changed, false);
}

void CommandExecutor::prepareDraw() {
  BindPointState& graphics = bindPoints_[kGraphicsBindPoint];
  if (std::exchange(stateChanged_, false)) {
    if (omitted_.empty()) {
      renderer_.setState(state_);
    } else {
      renderer_.setState(withDefaults(state_, omitted_));
    }
  }
  const bool hasChanged = takeChange(graphics);
  if (checks_) graphics.bindings.probes = checks_->beginDraw(state_, graphics.bindings.owner);
  if (hasChanged || graphics.bindings.probes != nullptr) renderer_.setBindings(graphics.bindings);
}

void CommandExecutor::draw(const Draw& draw) {
  if (skipping || state_.shaders.vertex == nullptr) return;
  if (checks_) checks_->checkFetches(state_, vertexBuffers_, draw);
  prepareDraw();
  if (std::exchange(vertexBuffersChanged_, false)) renderer_.setVertexBuffers(vertexBuffers_);
  renderer_.draw(draw);
}

void CommandExecutor::drawMeshes(const Grid& grid, uint32_t drawIndex) {
  if (skipping || state_.shaders.mesh == nullptr) return;
  prepareDraw();
  renderer_.drawMeshes(grid, drawIndex);
}

void CommandExecutor::dispatch(std::array<uint32_t, 3> base, std::array<uint32_t, 3> count) {
  BindPointState& compute = bindPoints_[kComputeBindPoint];
  const ShaderStage* stage = compute.objects.stages[kCompute];
  if (skipping || stage == nullptr) return;
  takeChange(compute);
  noteWrites();
  if (checks_) {
    compute.bindings.probes = checks_->checker().beginCommand("a dispatch", compute.bindings.owner,
                                                              stage->shader->info().writesMemory, precedesBarrier);
  }
  dispatcher_.dispatch(*stage->shader, compute.bindings, base, count);
  if (chaos_) chaos_->landStrayWrites();
  computeInvocations_ += uint64_t{count[0]} * count[1] * count[2] * stage->shader->info().workgroupInvocations();
}

// Conditional rendering does not apply.
void CommandExecutor::traceRays(RayLaunch launch) {
  if (rayStages_ == nullptr) return;
  BindPointState& point = bindPoints_[kRayTracingBindPoint];
  takeChange(point);
  noteWrites();
  if (checks_) point.bindings.probes = checks_->checker().beginCommand("a trace", point.bindings.owner, true, false);
  launch.groups = &rayStages_->shaders();
  launch.bindings = &point.bindings;
  launch.maxRecursionDepth = rayStages_->maxRecursionDepth();
  launch.addedRayFlags = rayStages_->addedRayFlags();
  rayDispatcher_.launch(launch);
  if (chaos_) chaos_->landStrayWrites();
}

}  // namespace tuff::icd
