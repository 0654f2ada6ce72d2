// Accesses that follow a LanePattern: a few wide loads or stores, and constant shuffles.
#include <llvm/Analysis/VectorUtils.h>

#include <algorithm>
#include <bit>

#include "shader_jit/llvm/emitter.h"

namespace tuff::jit {
namespace {

using Place = ir::LanePattern::Place;

// Stands for an element that no lane writes.
constexpr int kUnwritten = -1;

Value* pointerTo(Emitter& e, const Instruction& access, Place place) {
  Value* base = e.CreateSExt(e.scalar(access.values()[place.base]), e.getInt64Ty());
  return e.offsetBy(e.CreatePtrAdd(e.pointer(access.address()), base), place.offset);
}

llvm::Type* integers(Emitter& e, uint32_t bytes, uint32_t count) {
  return llvm::FixedVectorType::get(e.getIntNTy(8 * bytes), count);
}

Value* joined(Emitter& e, const Values& vectors) {
  return vectors.size() == 1 ? vectors[0] : llvm::concatenateVectors(e, vectors);
}

class PatternWriter {
 public:
  PatternWriter(Emitter& e, const Instruction& write)
      : e_(e), write_(write), pattern_(e.program.patterns[write.immediate]) {
    for (const Instruction* value : write.values().subspan(pattern_.baseCount)) {
      bytes_ = byteWidth(value->type);
      components_.push_back(e.CreateBitCast(e.vector(value), integers(e, bytes_, kLanes)));
    }
    while (canPair()) pair();
  }

  void write() {
    const ir::Windows windows(pattern_, bytes_, components_.size());
    const uint32_t length = windows.bytes / bytes_;
    // As with a scatter, the last lane wins.
    std::vector<int> sources(windows.starts.size() * length, kUnwritten);
    for (uint32_t lane = 0; lane < kLanes; ++lane) {
      const auto [base, offset] = pattern_.lanes[lane];
      for (uint32_t i = 0; i < components_.size(); ++i)
        sources[windows.positionOf({base, offset + i * bytes_}) / bytes_] = static_cast<int>(i * kLanes + lane);
    }
    Value* all = joined(e_, components_);
    for (size_t i = 0; i < windows.starts.size(); ++i)
      writeWindow(pointerTo(e_, write_, windows.starts[i]), all, llvm::ArrayRef(sources).slice(i * length, length));
  }

 private:
  // Narrow elements are slow to shuffle, so neighbours move as one where they can.
  bool canPair() const {
    return bytes_ < 4 && components_.size() % 2 == 0 &&
           std::ranges::all_of(pattern_.lanes, [&](Place place) { return place.offset % (2 * bytes_) == 0; });
  }

  void pair() {
    Values pairs;
    const auto wide = [&](size_t i) { return e_.CreateZExt(components_[i], integers(e_, 2 * bytes_, kLanes)); };
    for (size_t i = 0; i < components_.size(); i += 2)
      pairs.push_back(e_.CreateOr(wide(i), e_.CreateShl(wide(i + 1), uint64_t{8} * bytes_)));
    components_ = pairs;
    bytes_ *= 2;
  }

  void writeWindow(Value* pointer, Value* all, llvm::ArrayRef<int> sources) {
    llvm::SmallVector<std::pair<size_t, size_t>> pieces;  // Each has its first element and its length.
    for (size_t first = 0; first < sources.size();) {
      const size_t run = std::find(sources.begin() + first, sources.end(), kUnwritten) - sources.begin() - first;
      if (run != 0) pieces.emplace_back(first, std::bit_floor(run));
      first += std::max<size_t>(std::bit_floor(run), 1);
    }
    if (pieces.size() > 2 && e_.target().hasMaskRegisters) {
      llvm::SmallVector<llvm::Constant*> mask;
      for (const int source : sources) mask.push_back(e_.getInt1(source != kUnwritten));
      e_.CreateMaskedStore(e_.CreateShuffleVector(all, sources), pointer, llvm::Align(1),
                           llvm::ConstantVector::get(mask));
      return;
    }
    for (const auto& [first, length] : pieces)
      e_.storeAt(e_.CreateShuffleVector(all, sources.slice(first, length)), pointer, first * bytes_);
  }

  Emitter& e_;
  const Instruction& write_;
  const ir::LanePattern& pattern_;
  Values components_;  // As integers.
  uint32_t bytes_ = 0;
};

}  // namespace

// The shuffles move whole words, which every CPU does well, and a shift then picks a narrower element.
Values emitReadPattern(Emitter& e, const Instruction& read) {
  const ir::LanePattern& pattern = e.program.patterns[read.immediate];
  const ir::Type type = read.results[0]->type;
  const uint32_t bytes = byteWidth(type);
  const ir::Windows windows(pattern, bytes, read.results.size());
  const uint32_t word = std::max(bytes, std::min(windows.bytes, 4U));
  Values loaded;
  for (const Place start : windows.starts)
    loaded.push_back(e.loadAt(integers(e, word, windows.bytes / word), pointerTo(e, read, start)));
  Value* all = joined(e, loaded);

  Values components;
  for (uint32_t i = 0; i < read.results.size(); ++i) {
    llvm::SmallVector<int, kLanes> words;
    llvm::SmallVector<llvm::Constant*, kLanes> shifts;
    for (const auto& [base, offset] : pattern.lanes) {
      const uint32_t position = windows.positionOf({base, offset + i * bytes});
      words.push_back(static_cast<int>(position / word));
      shifts.push_back(e.getIntN(8 * word, uint64_t{8} * (position % word)));
    }
    Value* shifted = e.CreateLShr(e.CreateShuffleVector(all, words), llvm::ConstantVector::get(shifts));
    components.push_back(e.CreateBitCast(e.CreateTrunc(shifted, integers(e, bytes, kLanes)), e.vectorType(type)));
  }
  return components;
}

void emitWritePattern(Emitter& e, const Instruction& write) { PatternWriter(e, write).write(); }

}  // namespace tuff::jit
