#include "runtime/graphics/mesh_queue.h"

#include <algorithm>
#include <utility>

#include "runtime/one_thread.h"
#include "shader_jit/mesh_outputs.h"

namespace tuff {
namespace {

constexpr uint32_t kTaskInvocationsPerRun = 256;

// Tasks run when their outputs take this much, so that those are still in cache for their meshes.
constexpr uint32_t kMostTaskSlots = (1 << 19) / sizeof(Slot);

// What a mesh shader without a task reads as its payload. It is never written, so it takes no memory.
std::array<Slot, 1 + kMaxTaskPayloadBytes / sizeof(Slot)> absentTask;

uint32_t workgroupsOf(const Grid& grid) { return isWildGrid(grid) ? 0 : grid[0] * grid[1] * grid[2]; }

}  // namespace

void MeshQueue::add(const QueuedDraw& draw, uint32_t view, const Grid& grid) {
  const Segment segment{.draw = &draw, .view = view};
  const GraphicsShaders& shaders = draw.plan->state.shaders;
  if (shaders.task != nullptr) return addTasks(segment, grid);
  finishTasks();
  shaders.mesh->expect(workgroupsOf(grid));
  addGrid(segment, grid, absentTask.data());
  closeSegment();
}

void MeshQueue::clear() {
  tasks_.clear();
  taskSlots_ = 0;
  openWorkgroups_ = 0;
}

void MeshQueue::addTasks(const Segment& segment, const Grid& grid) {
  const GraphicsShaders& shaders = segment.draw->plan->state.shaders;
  const ShaderInfo& info = shaders.task->info();
  const uint32_t total = workgroupsOf(grid);
  shaders.task->expect(total);
  counters_.statistics[kTaskInvocations] += uint64_t{total} * info.workgroupInvocations();

  const uint32_t payloadBytes = std::max(info.mesh.payloadBytes, shaders.mesh->info().mesh.payloadBytes);
  const uint32_t perRun = divideRoundingUp(kTaskInvocationsPerRun, std::max(info.workgroupInvocations(), kLanes));
  ShaderCall call = callFor(segment);
  call.outputStride = 1 + divideRoundingUp(payloadBytes, uint32_t{sizeof(Slot)});
  for (uint32_t first = 0; first < total; first += call.batchCount) {
    chooseWorkgroups(call, grid, first, std::min(perRun, total - first));
    tasks_.push_back({segment, call, taskSlots_});
    taskSlots_ += call.batchCount * call.outputStride;
    if (taskSlots_ >= kMostTaskSlots) runTasks();
  }
}

void MeshQueue::runTasks() {
  auto* outputs = reinterpret_cast<Slot*>(taskOutputs_.reserve(taskSlots_ * sizeof(Slot)));
  forEachItem(workers_, scheduler_.onOneThread, static_cast<uint32_t>(tasks_.size()),
              [&](uint32_t index, uint32_t worker) {
                const TaskRun& run = tasks_[index];
                ShaderCall call = run.call;
                call.outputs = outputs + run.firstSlot;
                for (size_t batch = 0; batch < call.batchCount; ++batch) call.outputs[batch * call.outputStride] = {};
                run.segment.draw->plan->state.shaders.task->run(call, scratch_[worker]);
              });
  for (const TaskRun& run : tasks_) {
    for (size_t batch = 0; batch < run.call.batchCount; ++batch) {
      const Slot* task = outputs + run.firstSlot + batch * run.call.outputStride;
      addGrid(run.segment, {task->lanes[0], task->lanes[1], task->lanes[2]}, task);
    }
  }
  closeSegment();
  scheduler_.binDeferred();
  clear();
}

void MeshQueue::addGrid(const Segment& segment, const Grid& grid, const Slot* task) {
  if (segment.draw != open_.draw || segment.view != open_.view) closeSegment();
  const uint32_t perSegment = segment.draw->plan->geometry.primitivesPerSegment;
  const uint32_t total = workgroupsOf(grid);
  for (uint32_t first = 0; first < total;) {
    if (openWorkgroups_ == 0) {
      if (work_.isFull()) {
        scheduler_.finish(false);
        work_.clear();
      }
      open_ = segment;
      open_.firstPart = static_cast<uint32_t>(work_.gridParts.size());
    }
    const uint32_t count = std::min(total - first, perSegment - openWorkgroups_);
    work_.gridParts.push_back({task, grid, first, count});
    ++open_.partCount;
    first += count;
    openWorkgroups_ += count;
    if (openWorkgroups_ == perSegment) closeSegment();
  }
}

void MeshQueue::closeSegment() {
  if (openWorkgroups_ == 0) return;
  work_.segments.push_back(open_);
  scheduler_.defer(std::exchange(openWorkgroups_, 0) * meshWeight(*open_.draw->plan->geometry.lastStage));
}

}  // namespace tuff
