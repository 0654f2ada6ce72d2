#pragma once

#include <vector>

#include "runtime/graphics/draw_scheduler.h"

namespace tuff {

// Cuts the draws of mesh shaders into segments.
//
// How many meshes a task makes is known only once it has run. So tasks wait until there are enough for a parallel job,
// from one draw or from several, and their grids are then cut up like any other.
class MeshQueue {
 public:
  MeshQueue(QueuedWork& work, DrawScheduler& scheduler, Workers& workers, DrawCounters& counters)
      : work_(work), scheduler_(scheduler), workers_(workers), counters_(counters), scratch_(workers.count()) {}

  // `draw` must live until the queue has been drawn.
  void add(const QueuedDraw& draw, uint32_t view, const Grid& grid);

  // Runs the tasks that wait, and bins their meshes. It must come before anything else is queued or drawn.
  void finishTasks() {
    if (!tasks_.empty()) runTasks();
  }

  void clear();

 private:
  // The task workgroups of one call.
  struct TaskRun {
    Segment segment;  // Of its meshes, without their parts.
    ShaderCall call;
    uint32_t firstSlot;  // Of its outputs.
  };

  void addTasks(const Segment& segment, const Grid& grid);
  void runTasks();
  void addGrid(const Segment& segment, const Grid& grid, const Slot* task);
  void closeSegment();

  QueuedWork& work_;
  DrawScheduler& scheduler_;
  Workers& workers_;
  DrawCounters& counters_;

  std::vector<TaskRun> tasks_;
  uint32_t taskSlots_ = 0;
  AlignedBuffer taskOutputs_;
  std::vector<AlignedBuffer> scratch_;  // By worker.

  Segment open_{};  // The one that is being filled, unless it has no workgroups.
  uint32_t openWorkgroups_ = 0;
};

}  // namespace tuff
