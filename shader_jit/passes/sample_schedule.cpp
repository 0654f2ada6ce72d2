// Begins a sample before the ones ahead of it finish.
//
// A sample's loads wait for a long chain of steps that finds their addresses, and are so many that the CPU cannot see
// past them to the next sample. Where that one does not depend on this one, its chain can run first.
//
//   a = sample(u)          begin(u)
//   v = u + 1              v = u + 1
//   b = sample(v)    ->    begin(v)
//                          a = finish()
//                          b = finish()
#include "shader_jit/passes/sample_schedule.h"

#include <algorithm>
#include <span>
#include <utility>

namespace tuff::ir {
namespace {

// More would only hold values in registers, or on the stack, across the calls.
constexpr size_t kMostMovedInstructions = 100;

// Nothing moves across these, so the same lanes are active throughout a stretch, and memory stays as it is.
bool endsStretch(const Instruction* instruction) {
  return instruction->effect() == Effect::Acts || instruction->effect() == Effect::Control;
}

bool canMove(const Instruction& instruction) {
  return instruction.isPure() || instruction.effect() == Effect::Repeatable ||
         (instruction.op == Op::Read && !instruction.access.isVolatile);
}

bool canSplit(const Instruction* instruction) {
  return instruction->op == Op::TextureSample && instruction->image.isUniform && !instruction->image.asksResidency;
}

class Scheduler {
 public:
  explicit Scheduler(const Function& function) : isAhead_(function.idCount()) {}

  SampleSchedule take() { return std::move(schedule_); }

  void schedule(Instructions& body) {
    const Instructions old = std::exchange(body, {});
    body.reserve(old.size());
    for (auto start = old.begin(); start != old.end();) {
      const auto end = std::find_if(start, old.end(), endsStretch);
      scheduleStretch({start, end}, body);
      if (end == old.end()) break;
      body.push_back(*end);
      schedule((*end)->body);
      start = end + 1;
    }
  }

 private:
  void scheduleStretch(std::span<Instruction* const> stretch, Instructions& body) {
    Instructions samples;
    for (Instruction* instruction : stretch) {
      isAhead_[instruction->id] = true;
      if (canSplit(instruction)) samples.push_back(instruction);
    }
    size_t finished = 0;
    size_t begun = 0;
    for (Instruction* instruction : stretch) {
      if (!isAhead_[instruction->id]) continue;
      if (canSplit(instruction)) {
        const size_t first = begun;
        const size_t limit = std::min<size_t>(samples.size(), finished + kSamplesInFlight);
        while (begun < limit && moveOperands(*samples[begun], body)) ++begun;
        const bool isAlone = first == finished && begun == first + 1;
        for (size_t index = first; index < begun && !isAlone; ++index) {
          schedule_.slots[samples[index]] = index % kSamplesInFlight;
          schedule_.beginnings[instruction].push_back(samples[index]);
        }
        ++finished;
      }
      isAhead_[instruction->id] = false;
      body.push_back(instruction);
    }
  }

  // Appends all that `sample` still needs and returns true, or else does nothing.
  bool moveOperands(const Instruction& sample, Instructions& body) {
    Instructions met;
    const size_t size = body.size();
    if (appendOperands(sample, met, body)) return true;
    for (const Instruction* instruction : met) isAhead_[instruction->id] = true;
    body.resize(size);
    return false;
  }

  bool appendOperands(const Instruction& user, Instructions& met, Instructions& body) {
    for (Instruction* operand : user.operands) {
      Instruction* source = operand->op == Op::Result ? operand->target : operand;
      if (!isAhead_[source->id]) continue;
      if (!canMove(*source) || met.size() == kMostMovedInstructions) return false;
      isAhead_[source->id] = false;
      met.push_back(source);
      if (!appendOperands(*source, met, body)) return false;
      body.push_back(source);
    }
    return true;
  }

  std::vector<bool> isAhead_;  // It is in the current stretch, and has no place yet.
  SampleSchedule schedule_;
};

}  // namespace

SampleSchedule overlapSamples(Function& function) {
  Scheduler scheduler(function);
  scheduler.schedule(function.body);
  return scheduler.take();
}

}  // namespace tuff::ir
