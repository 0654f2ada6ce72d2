#pragma once

#include <deque>
#include <exception>

#include "base/function_ref.h"
#include "runtime/rays/ray_dispatcher.h"
#include "shader_jit/access_monitor.h"
#include "shader_jit/ray_call.h"

namespace tuff {

// Runs a ray-tracing pipeline on one thread, a batch at a time. Each call that a shader makes sorts the batch's lanes
// by shader group, and runs each group's shader once.
class Tracer {
 public:
  // Runs the generation shader for the `lanes` of inputs.launchId.
  void generate(const RayLaunch& launch, RayInputs& inputs, LaneBits lanes);

 private:
  using Table = RayViolation::Table;

  // A group of the pipeline. One without shaders stands for a null handle, or for a record that cannot be used.
  struct Group {
    const ShaderGroup* shaders;
    uint32_t index;
  };

  // One shader that is running, and what the shaders that it calls need to know of it.
  struct Activation : RayCall {
    Tracer* tracer;
    const Shader* shader;
    RayInputs* inputs;
    uint32_t level;  // How many shaders are waiting below it.
    uint32_t depth;  // How many traces are.
  };

  // What one trace, or one call of a callable shader, gives each shader that it runs.
  struct Callees {
    const Activation& caller;
    RayInputs& inputs;
    Payload payload;
    uint32_t depth;
  };

  template <auto kMethod, class Request>
  static void serve(RayCall& call, LaneBits lanes, Request& request);

  void trace(const Activation& caller, LaneBits lanes, const TraceRequest& request);
  void executeCallable(const Activation& caller, LaneBits lanes, const CallableRequest& request);
  void reportHit(const Activation& caller, LaneBits lanes, HitRequest& request);

  void search(const Callees& callees, LaneBits lanes, const TraceRequest& request);
  Slot offer(const Callees& callees, Group group, LaneBits lanes, LaneBits opaque, uint32_t attributeWords);
  void fetchPositions(const Shader& shader, RayQuery& query, LaneBits lanes, const RayHit& hit) const;
  void run(const Callees& callees, const Shader* shader, uint32_t group, LaneBits lanes, Slot* verdicts = nullptr);

  void forEachGroup(const Callees& callees, Table table, LaneBits lanes, FunctionRef<uint64_t(uint32_t lane)> indexOf,
                    FunctionRef<void(Group, LaneBits)> visit);
  uint32_t findGroup(const Activation& caller, Table table, uint64_t index, uint32_t lane) const;
  const VkStridedDeviceAddressRegionKHR& regionOf(Table table) const;
  void report(const Activation& caller, LaneBits lanes, RayViolation violation) const;

  const RayLaunch* launch_ = nullptr;
  std::deque<AlignedBuffer> scratch_;  // By level.
  const void* stackStart_ = nullptr;
  std::exception_ptr failure_;  // It cannot be thrown through generated code, so it waits here.
};

}  // namespace tuff
