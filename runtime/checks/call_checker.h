#pragma once

#include <optional>

#include "runtime/checks/memory_contents.h"
#include "runtime/checks/output_readers.h"
#include "runtime/checks/race_detector.h"

namespace tuff {

// What a queue's checks work with. The first two are null where their checks are off.
struct CheckTools {
  History* history;
  MemoryContents* contents;
  const DescriptorNotes* descriptors;
  CheckMonitor* monitor;
};

// The routines that look at each lane's address. They are compiled for each instruction set.
struct AccessRoutines {
  ProbeRoutine* memory;
  ProbeRoutine* sharedMemory;
  ProbeRoutine* texels;
  ProbeRoutine* sample;
};

// A draw, a dispatch, a trace or a transfer.
struct CheckedCommand : CommandName {
  OutputReaders outputReaders;
};

// Answers the probes of one ShaderCall.
class CallChecker : public CallProbes {
 public:
  CallChecker(const CheckTools& tools, const AccessRoutines& accesses, WorkgroupHistory* workgroup,
              const CheckedCommand& command, const ShaderInfo& shader, const ShaderCall& call,
              uint32_t* commandVerdicts);
  CallChecker(const CallChecker&) = delete;
  CallChecker& operator=(const CallChecker&) = delete;
  ~CallChecker() { settleBarrier(); }

  static CallChecker& of(CallProbes& probes) { return static_cast<CallChecker&>(probes); }

  const Probe& probe(uint32_t index) const { return probes_[index]; }
  const ShaderCall& call() const { return call_; }
  RaceDetector* races() { return races_ ? &*races_ : nullptr; }
  uint64_t reportCount() const { return violations_.total(); }
  MemoryContents* contents() const { return tools_.contents; }

  // So that the report of a use can name the resource.
  void noteUndefinedRead(uint32_t site, uint64_t address) {
    undefinedReads_[site % undefinedReads_.size()] = {site, address};
  }
  // Of an atomic, which stores what it makes of the undefined value.
  void reportUndefinedUpdate(uint32_t site, const ProbeRequest& request, uint32_t lane, uint64_t address);

 private:
  // The invocations that have got to a workgroup's latest barrier.
  struct Arrivals {
    uint32_t batch = UINT32_MAX;
    uint32_t round = 0;
    uint32_t site = 0;
    uint32_t copy = 0;
    bool hasReported = false;
    std::array<uint32_t, kMaxWorkgroupInvocations / kLanes> rounds;  // How many barriers each batch has got to.
    std::array<LaneBits, kMaxWorkgroupInvocations / kLanes> lanes;
  };

  struct UndefinedRead {
    uint32_t site;
    uint64_t address;
  };

  void fence(uint32_t index, uint32_t, ProbeRequest& request);
  void checkDescriptor(uint32_t index, uint32_t site, ProbeRequest& request);
  void checkIndices(uint32_t site, uint32_t, ProbeRequest& request);
  void arrive(uint32_t site, uint32_t copy, ProbeRequest& request);
  void use(uint32_t how, uint32_t user, ProbeRequest& request);

  void settleBarrier();
  CheckedAccess describe(uint32_t site, uint32_t batch, uint32_t invocation) const;

  const CheckTools& tools_;
  const CheckedCommand& command_;
  const ShaderInfo& shader_;
  const ShaderCall& call_;
  const Probe* const probes_;
  ViolationBuffer violations_;
  std::optional<RaceDetector> races_;
  Arrivals arrivals_;
  std::array<UndefinedRead, 8> undefinedReads_{};
};

}  // namespace tuff
