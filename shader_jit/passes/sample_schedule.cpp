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
//
// The taps of a blur or of a shadow filter read one texture with one sampler. They become a series, which is one call.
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

// Fewer samples gain no more from one call than from being split.
constexpr ptrdiff_t kShortestSeries = 3;

bool canShareSeries(const Instruction& a, const Instruction& b) {
  return a.operand(Role::Texture) == b.operand(Role::Texture) && a.operand(Role::Sampler) == b.operand(Role::Sampler) &&
         a.image == b.image;
}

class Scheduler {
 public:
  explicit Scheduler(const Function& function)
      : makesSeries_(function.allows(CompilerOptimization::SampleSeries)), isAhead_(function.idCount()) {}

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
    Instructions taps = takeTaps(samples);
    size_t finished = 0;
    size_t begun = 0;
    for (Instruction* instruction : stretch) {
      if (!isAhead_[instruction->id]) continue;
      if (!taps.empty() && instruction == taps.front()) {
        scheduleTap(taps, body);
      } else if (canSplit(instruction)) {
        const size_t first = begun;
        const size_t limit = std::min<size_t>(samples.size(), finished + kSamplesInFlight);
        while (begun < limit && moveOperands(*samples[begun], body)) ++begun;
        const bool isAlone = first == finished && begun == first + 1;
        for (size_t index = first; index < begun && !isAlone; ++index) {
          schedule_.slots[samples[index]] = index % kSamplesInFlight;
          schedule_.beginnings[instruction].push_back(samples[index]);
          findAlike(samples, index);
        }
        ++finished;
      }
      isAhead_[instruction->id] = false;
      body.push_back(instruction);
    }
  }

  // Takes out the samples that may be part of a series.
  Instructions takeTaps(Instructions& samples) const {
    Instructions taps;
    if (!makesSeries_) return taps;
    const Instructions all = std::exchange(samples, {});
    for (size_t index = 0; index < all.size(); ++index) {
      const size_t start = index - std::min<size_t>(index, kSeriesRequests);
      const auto near = std::span(all).subspan(start, std::min<size_t>(all.size() - start, 2 * kSeriesRequests));
      const auto shares = [&](const Instruction* other) { return canShareSeries(*all[index], *other); };
      (std::ranges::count_if(near, shares) >= kShortestSeries ? taps : samples).push_back(all[index]);
    }
    return taps;
  }

  // Takes the first of the taps, and starts a series with it unless it is in one.
  void scheduleTap(Instructions& taps, Instructions& body) {
    const Instruction& first = *taps.front();
    if (schedule_.seriesRequests.contains(&first)) {
      --tapsUnderWay_;
    } else {
      if (tapsUnderWay_ == 0) requestsTaken_ = 0;
      Instructions series;
      for (Instruction* tap : std::span(taps).first(std::min<size_t>(taps.size(), 2 * kSeriesRequests))) {
        if (requestsTaken_ + series.size() == kSeriesRequests) break;
        if (canShareSeries(first, *tap) && !schedule_.seriesRequests.contains(tap) && moveOperands(*tap, body))
          series.push_back(tap);
      }
      if (series.size() > 1) {
        for (const Instruction* tap : series) schedule_.seriesRequests[tap] = requestsTaken_++;
        tapsUnderWay_ += series.size() - 1;
        schedule_.series[&first] = std::move(series);
      }
    }
    taps.erase(taps.begin());
  }

  void findAlike(const Instructions& samples, size_t index) {
    const Instruction& sample = *samples[index];
    for (size_t earlier = index - std::min<size_t>(index, kSamplesInFlight - 1); earlier < index; ++earlier) {
      const Instruction& other = *samples[earlier];
      ImageAccess access = other.image;
      access.isAlwaysValid = sample.image.isAlwaysValid;
      if (schedule_.slots.contains(&other) && access == sample.image &&
          std::ranges::equal(other.values(), sample.values()))
        schedule_.alike.emplace(&sample, &other);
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

  const bool makesSeries_;
  uint32_t requestsTaken_ = 0;
  size_t tapsUnderWay_ = 0;    // Their series has been done, and their results are still in their requests.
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
