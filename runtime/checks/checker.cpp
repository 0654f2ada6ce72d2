#include "runtime/checks/checker.h"

#include <algorithm>

#include "base/thread_sanitizer.h"

namespace tuff {
namespace {

// Cells and marks are shared without a lock, and a shader that is being checked may well have races of its own.
class RacingScope {
 public:
  RacingScope() {
    if constexpr (__has_feature(thread_sanitizer)) AnnotateIgnoreReadsBegin(nullptr, 0);
  }
  RacingScope(const RacingScope&) = delete;
  RacingScope& operator=(const RacingScope&) = delete;
  ~RacingScope() {
    if constexpr (__has_feature(thread_sanitizer)) AnnotateIgnoreReadsEnd(nullptr, 0);
  }
};

// The race check of a command that runs no shader. Only a barrier orders anything before it.
class FixedAccesses {
 public:
  enum Verb : uint8_t { kLook, kRead, kWrite };  // A look is a read that is not remembered.

  FixedAccesses(History& history, const CommandName& command, CheckMonitor& monitor)
      : history_(history), violations_(monitor) {
    Group* group = history.addGroup();
    if (group == nullptr) return;
    group->command = &command;
    group->shader = nullptr;
    segment_ = history.addSegment(*group, 0);
  }

  void check(const ByteBox& box, Verb verb) {
    if (segment_ == 0) return;
    box.forEachRun([&](uint64_t start, uint64_t bytes) {
      for (uint64_t address = start; address < start + bytes;) {
        const uint64_t end = std::min(start + bytes, alignUp(address + 1, kChunkBytes));
        CellChunk* chunk = verb == kLook ? history_.cells.find(address) : history_.cells.findOrAdd(address);
        if (chunk != nullptr) checkInChunk(*chunk, address, end, verb);
        address = end;
      }
    });
  }

 private:
  void checkInChunk(CellChunk& chunk, uint64_t start, uint64_t end, Verb verb) {
    const uint64_t fresh = history_.freshCell();
    for (uint64_t address = start; address < end; address = address / 4 * 4 + 4) {
      uint64_t* cells = &chunk[address / 4 % kChunkWords];
      const uint64_t own = segment_ | cell::bytesAt(address, std::min<uint64_t>(end - address, 4));
      const uint64_t first = cells[cell::kFirst];
      if (cells[0] >= fresh) meet(own, verb, cells[0], true, address);
      if (first >= fresh) meet(own, verb, first, false, address);
      if (first >= fresh && (first & cell::kHasSecond) != 0 && cells[cell::kSecond] >= fresh)
        meet(own, verb, cells[cell::kSecond], false, address);
      if (verb == kWrite) cells[0] = own;
      if (verb == kRead && first < fresh) cells[cell::kFirst] = own | cell::kIsFull;
    }
  }

  void meet(uint64_t own, Verb verb, uint64_t earlier, bool isWrite, uint64_t address) {
    const bool conflicts = verb == kWrite || isWrite || (earlier & cell::kWrites) != 0;
    if (!conflicts || !cell::overlap(own, earlier) || cell::segmentOf(own) == cell::segmentOf(earlier)) return;
    violations_.addRace(CheckViolation::kRace, history_.describe(own, verb == kWrite),
                        history_.describe(earlier, isWrite), address);
  }

  History& history_;
  ViolationBuffer violations_;
  uint64_t segment_ = 0;
};

}  // namespace

Checker::Checker(Cpu cpu, bool checksRaces, MemoryContents* contents, const DescriptorNotes* descriptors,
                 CheckMonitor& monitor)
    : accesses_(kernels<AccessRoutines>(cpu)),
      history_(checksRaces ? std::make_unique<History>() : nullptr),
      tools_{history_.get(), contents, descriptors, &monitor} {}

Checker::Command& Checker::addCommand(const char* name, const void* owner, bool precedesBarrier) {
  recordTransfers();
  return commands_.emplace_back(*this, CommandName{name, owner, ++lastSerial_},
                                CommandPlace{commands_.empty(), hasWrites_, precedesBarrier});
}

CommandProbes* Checker::beginCommand(const char* name, const void* owner, bool writes, bool precedesBarrier) {
  Command& command = addCommand(name, owner, precedesBarrier);
  hasWrites_ |= writes;
  return &command;
}

CommandProbes* Checker::beginDraw(const void* owner, bool writes, const OutputReaders& outputReaders) {
  CommandProbes* probes = beginCommand("a draw", owner, writes, false);
  commands_.back().outputReaders = outputReaders;
  return probes;
}

void Checker::beginTransfer(const char* name) {
  if (history_) beginCommand(name, nullptr, true, false);
}

void Checker::noteTransfer(const ByteBox& from, const ByteBox& to) {
  if (tools_.contents != nullptr) tools_.contents->noteTransfer(from, to);
  if (history_) transfers_.push_back({from, to});
}

void Checker::recordTransfers() {
  if (transfers_.empty()) return;
  FixedAccesses accesses(*history_, commands_.back(), *tools_.monitor);
  for (const Transfer& transfer : transfers_) {
    accesses.check(transfer.from, FixedAccesses::kRead);
    accesses.check(transfer.to, FixedAccesses::kWrite);
  }
  transfers_.clear();
}

void Checker::checkForWrites(const char* name, const std::byte* data, uint64_t bytes) {
  if (!history_ || !hasWrites_) return;
  FixedAccesses(*history_, addCommand(name, nullptr, false), *tools_.monitor)
      .check({data, bytes}, FixedAccesses::kLook);
}

void Checker::reportUndefinedRead(const char* name, const std::byte* data) const {
  tools_.monitor->report({.kind = CheckViolation::kUndefined,
                          .access = {.command = name},
                          .count = 1,
                          .address = reinterpret_cast<uintptr_t>(data)});
}

void Checker::passBarrier() {
  if (commands_.size() > 1) recordTransfers();
  transfers_.clear();
  if (history_) history_->passBarrier();
  commands_.clear();
  judged_.clear();
  hasWrites_ = false;
}

std::unique_ptr<WorkgroupHistory> Checker::borrowWorkgroupHistory() {
  const std::lock_guard lock(mutex_);
  if (idleWorkgroupHistories_.empty()) return std::make_unique<WorkgroupHistory>();
  std::unique_ptr<WorkgroupHistory> history = std::move(idleWorkgroupHistories_.back());
  idleWorkgroupHistories_.pop_back();
  return history;
}

Checker::Judged* Checker::Command::find(const ShaderInfo& info) const {
  Judged* judged = judged_.load(std::memory_order_acquire);
  while (judged != nullptr && judged->shader != &info) judged = judged->next;
  return judged;
}

Checker::Judged& Checker::Command::judged(const ShaderInfo& info, const ShaderCall& call) {
  if (Judged* known = find(info)) return *known;
  const std::lock_guard lock(checker_.mutex_);
  if (Judged* known = find(info)) return *known;
  const bool hasSharedProbes = std::ranges::count(info.probes.probes, Probe::kSharedMemory, &Probe::target) != 0;
  checker_.judged_.push_front({&info, judgeProbes(checker_.tools_, info, call, place_), hasSharedProbes, judged_});
  judged_.store(&checker_.judged_.front(), std::memory_order_release);
  return checker_.judged_.front();
}

void Checker::Command::run(const ShaderInfo& info, ShaderCall& call, FunctionRef<void()> shader) {
  const RacingScope racing;
  Judged& own = judged(info, call);
  std::unique_ptr<WorkgroupHistory> workgroup = own.hasSharedProbes ? checker_.borrowWorkgroupHistory() : nullptr;
  {
    CallChecker checker(checker_.tools_, checker_.accesses_, workgroup.get(), *this, info, call, own.verdicts.data());
    call.probes = &checker;
    shader();
    call.probes = nullptr;
  }
  if (!workgroup) return;
  const std::lock_guard lock(checker_.mutex_);
  checker_.idleWorkgroupHistories_.push_back(std::move(workgroup));
}

}  // namespace tuff
