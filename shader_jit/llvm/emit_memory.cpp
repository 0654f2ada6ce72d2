// Reads and writes, each in the cheapest form that the shape of its addresses allows: a scalar for a uniform address,
// wide accesses and shuffles for a small stride, and a gather or a scatter only for the rest.
#include <llvm/Analysis/VectorUtils.h>

#include "shader_jit/llvm/addresses.h"

namespace tuff::jit {
namespace {

// Shorter runs take more instructions than a gather.
constexpr uint32_t kShortestRun = 4;

// In elements. The shuffles of a longer step are slow to run, and far slower to compile.
constexpr uint32_t kLongestStep = 8;

// Consecutive components of one type, at each lane's address.
class Transfer {
 public:
  Transfer(Emitter& e, const Addresses& addresses, ir::Type type, uint32_t count, bool isCached = false)
      : e_(e),
        addresses_(addresses),
        type_(type),
        element_(e.scalarType(type)),
        bytes_(byteWidth(type)),
        count_(count),
        isCached_(isCached),
        step_(addresses_.stride() > 0 && addresses_.stride() % bytes_ == 0 ? addresses_.stride() / bytes_ : 0) {}

  const Addresses& addresses() const { return addresses_; }

  // Whether the lanes of a run lie close enough for one wide access.
  bool isDense() const {
    return e_.program.allows(CompilerOptimization::DenseAccesses) && addresses_.run() >= kShortestRun &&
           step_ >= count_ && step_ <= std::min(4 * count_, kLongestStep) && (step_ == count_ || !hasRows());
  }

  // Where `guard` fails, these are zeros.
  Values readScalars(Value* pointer, Value* guard) {
    if (!LaneBuilder::isAllOn(guard)) pointer = e_.CreateSelect(guard, pointer, e_.symbol(RuntimeSymbol::Zeros));
    Values components;
    for (uint32_t i = 0; i < count_; ++i) components.push_back(e_.loadAt(element_, pointer, i * bytes_));
    return components;
  }

  void writeScalars(Value* pointer, const Values& components) {
    for (uint32_t i = 0; i < count_; ++i) e_.storeAt(components[i], pointer, i * bytes_);
  }

  Values read(Value* mask) {
    if (addresses_.run() >= kShortestRun && addresses_.stride() == 0) return readBroadcast(mask);
    if (isDenseBackwards()) {
      Transfer backwards = reversed();
      return backwards.flipped(backwards.read(backwards.flipped({mask})[0]));
    }
    if (!isDense())
      return ifDenseThisTime([&](Transfer& dense) { return dense.read(mask); }, [&] { return readScattered(mask); });
    // A masked load does not train the prefetcher of every CPU, which halves the speed of a pass over memory.
    if (canMask() && step_ == 1 && isCached_) return readDense(mask);
    return e_.choose(
        e_.all(mask), [&] { return readDense(e_.allOn()); },
        [&] { return canMask() ? readDense(mask) : readByLane(mask); });
  }

  // These two are for an access whose code should be short.
  Values readBriefly(Value* mask) {
    if (step_ == 1 && canMask() && isDense()) return readDense(mask);
    return count_ <= 2 && e_.target().hasGather ? readScattered(mask) : readByLane(mask);
  }

  void writeBriefly(Value* mask, const Values& components) {
    if (step_ == 1 && e_.target().hasMaskRegisters) return write(mask, components);
    count_ == 1 && e_.target().hasScatter ? writeScattered(mask, components) : writeByLane(mask, components);
  }

  void write(Value* mask, const Values& components) {
    if (isDenseBackwards()) {
      Transfer backwards = reversed();
      return backwards.write(backwards.flipped({mask})[0], backwards.flipped(components));
    }
    const auto scattered = [&] { return writeScattered(mask, components), Values(); };
    if (!isDense()) {
      ifDenseThisTime([&](Transfer& dense) { return dense.write(mask, components), Values(); }, scattered);
      return;
    }
    if (step_ != count_ && !canMask()) return writeScattered(mask, components);
    // LLVM 22 stores a whole word where a narrow, truncated value has a constant mask of one element.
    if (bytes_ < 4 && llvm::isa<llvm::Constant>(mask) && !LaneBuilder::isAllOn(mask))
      return writeScattered(mask, components);
    // Before AVX-512, a masked store is slow enough to be worth a test.
    if (e_.target().hasMaskRegisters && step_ == 1) return writeDense(mask, components);
    const auto whole = [&] { return writeDense(e_.allOn(), components), Values(); };
    const auto masked = [&] { return writeDense(mask, components), Values(); };
    const auto byLane = [&] { return writeByLane(mask, components), Values(); };
    e_.choose(e_.all(mask), whole, [&] { return canMask() ? masked() : byLane(); });
  }

  Values readByLane(Value* mask) {
    return addresses_.forEachLane(mask, {}, type_, count_,
                                  [&](Value* pointer, const Values&) { return readScalars(pointer, e_.getTrue()); });
  }

  void writeByLane(Value* mask, const Values& components) {
    addresses_.forEachLane(mask, components, type_, 0, [&](Value* pointer, const Values& elements) {
      writeScalars(pointer, elements);
      return Values();
    });
  }

 private:
  Transfer reversed() const { return {e_, addresses_.reversed(), type_, count_}; }
  bool isDenseBackwards() const { return addresses_.stride() < 0 && reversed().isDense(); }

  Values flipped(Values vectors) const {
    for (Value*& vector : vectors) vector = addresses_.flipped(vector);
    return vectors;
  }

  // Clamped coordinates and the like are dense in all batches but those on an edge, which is quick to test.
  Values ifDenseThisTime(llvm::function_ref<Values(Transfer&)> dense, llvm::function_ref<Values()> scattered) {
    Transfer likely(e_, addresses_.inLikelyPattern(), type_, count_);
    if (!(likely.isDense() || likely.isDenseBackwards()) || !e_.program.allows(CompilerOptimization::LikelyPatterns))
      return scattered();
    return e_.choose(likely.addresses_.followPattern(), [&] { return dense(likely); }, scattered);
  }

  bool canMask() const { return bytes_ >= e_.target().narrowestMaskedBytes; }
  bool hasRows() const { return e_.target().hasWideShuffles && bytes_ == 4 && count_ == 4; }
  uint32_t runElements() const { return addresses_.run() * step_; }

  // Halves move as integers, which have the masked instructions.
  llvm::Type* runType() const {
    return llvm::FixedVectorType::get(type_ == ir::Type::F16 ? e_.getInt16Ty() : element_, runElements());
  }

  // For each element of the run that starts at `firstLane`, whether it is a component of a lane in `mask`.
  Value* elementMask(Value* mask, uint32_t firstLane) {
    llvm::SmallVector<int> sources;
    for (uint32_t i = 0; i < runElements(); ++i) sources.push_back(i % step_ < count_ ? firstLane + i / step_ : kLanes);
    return e_.toCondition(e_.CreateShuffleVector(mask, llvm::Constant::getNullValue(mask->getType()), sources));
  }

  Value* readRun(Value* mask, uint32_t firstLane) {
    Value* pointer = addresses_.ofLane(firstLane);
    Value* elements = elementMask(mask, firstLane);
    if (LaneBuilder::isAllOn(elements)) return e_.loadAt(runType(), pointer);
    if (canMask())
      return e_.CreateMaskedLoad(runType(), pointer, llvm::Align(1), elements, llvm::Constant::getNullValue(runType()));
    // Every lane is on, so all but the gap after the last one is there to be read.
    const uint32_t gap = step_ - count_;
    Value* span = e_.loadAt(llvm::FixedVectorType::get(runType()->getScalarType(), runElements() - gap), pointer);
    return e_.CreateShuffleVector(span, llvm::createSequentialMask(0, runElements() - gap, gap));
  }

  Values readDense(Value* mask) {
    Values runs;
    for (uint32_t lane = 0; lane < kLanes; lane += addresses_.run()) runs.push_back(readRun(mask, lane));
    return split(joined(runs), step_, count_);
  }

  // The first `count` components of `all`, which has `step` elements for each lane.
  Values split(Value* all, uint32_t step, uint32_t count) {
    all = e_.CreateBitCast(all, llvm::FixedVectorType::get(element_, kLanes * step));
    if (step == 1) return {all};
    Values components;
    for (uint32_t i = 0; i < count; ++i)
      components.push_back(e_.CreateShuffleVector(all, llvm::createStrideMask(i, step, kLanes)));
    return components;
  }

  void writeDense(Value* mask, const Values& components) {
    Value* all = joined(components);
    for (uint32_t lane = 0; lane < kLanes; lane += addresses_.run()) {
      llvm::SmallVector<int> sources;
      for (uint32_t i = 0; i < runElements(); ++i)
        sources.push_back(i % step_ < count_ ? i % step_ * kLanes + lane + i / step_ : -1);
      Value* run = e_.CreateBitCast(runElements() == kLanes && step_ == 1 ? all : e_.CreateShuffleVector(all, sources),
                                    runType());
      Value* elements = elementMask(mask, lane);
      if (LaneBuilder::isAllOn(elements)) {
        e_.storeAt(run, addresses_.ofLane(lane));
      } else {
        e_.CreateMaskedStore(run, addresses_.ofLane(lane), llvm::Align(1), elements);
      }
    }
  }

  // Each run has one address.
  Values readBroadcast(Value* mask) {
    const uint32_t run = addresses_.run();
    Value* bits = e_.bitsOf(mask);
    std::vector<Values> pieces(count_);
    for (uint32_t lane = 0; lane < kLanes; lane += run) {
      const Values scalars =
          readScalars(addresses_.ofLane(lane), e_.CreateIsNotNull(e_.CreateAnd(bits, ((1U << run) - 1) << lane)));
      for (uint32_t i = 0; i < count_; ++i) pieces[i].push_back(e_.CreateVectorSplat(run, scalars[i]));
    }
    Values components;
    for (const Values& runs : pieces) components.push_back(e_.blend(mask, joined(runs), zeros()));
    return components;
  }

  Values readScattered(Value* mask) {
    if (hasRows()) return readRows(mask);
    if (e_.target().isArm()) return readElements(mask);
    if (!e_.target().hasGather || bytes_ < 4) return readByLane(mask);
    const auto gather = [&](ir::Type type, uint32_t component) {
      llvm::Type* vector = e_.vectorType(type);
      return e_.CreateMaskedGather(vector, addresses_.ofAllLanes(component * bytes_), llvm::Align(1),
                                   e_.toCondition(mask), llvm::Constant::getNullValue(vector));
    };
    return componentsBy(gather);
  }

  // A gather's time goes by its count of elements, not by their size.
  Values componentsBy(llvm::function_ref<Value*(ir::Type type, uint32_t component)> gather) {
    Values components;
    if (bytes_ == 4 && count_ >= 2) components = split(gather(ir::Type::I64, 0), 2, 2);
    for (uint32_t i = components.size(); i < count_; ++i) components.push_back(gather(type_, i));
    return components;
  }

  // Each lane's address, or `instead` for a lane outside `mask`.
  Values pointersOf(Value* mask, Value* instead) {
    const bool areKnown = addresses_.run() == kLanes && LaneBuilder::isAllOn(mask);
    if (!areKnown) e_.storeAt(e_.blend(mask, addresses_.ofAllLanes(), e_.splat(instead)), e_.workspace());
    Values pointers{areKnown ? addresses_.ofLane(0) : e_.loadAt(e_.getPtrTy(), e_.workspace())};
    for (uint32_t lane = 1; lane < kLanes; ++lane) {
      pointers.push_back(areKnown ? e_.offsetBy(pointers[0], lane * addresses_.stride())
                                  : e_.loadAt(e_.getPtrTy(), e_.workspace(), lane * sizeof(void*)));
    }
    return pointers;
  }

  // Between four components and four quarters, where quarter N holds the rows of lanes N, N + 4, N + 8 and N + 12.
  Values transposed(Values vectors) {
    // Twice over, in each group of four, interleave two vectors' low halves and then their high ones.
    const auto zip = [&](size_t first, uint32_t half) {
      std::array<int, kLanes> sources{};
      for (uint32_t i = 0; i < kLanes; ++i) sources[i] = i % 2 * kLanes + i / 4 * 4 + half * 2 + i % 4 / 2;
      return e_.CreateShuffleVector(vectors[first], vectors[first + 2], sources);
    };
    for (int round = 0; round < 2; ++round) vectors = {zip(0, 0), zip(0, 1), zip(1, 0), zip(1, 1)};
    return vectors;
  }

  // One load of four components for each lane, and a transposition: a third of the time of four gathers.
  Values readRows(Value* mask) {
    const Values pointers = pointersOf(mask, e_.symbol(RuntimeSymbol::Zeros));
    Values quarters;
    for (uint32_t i = 0; i < 4; ++i) {
      Values rows;
      for (uint32_t lane = i; lane < kLanes; lane += 4)
        rows.push_back(e_.loadAt(llvm::FixedVectorType::get(element_, 4), pointers[lane]));
      quarters.push_back(joined(rows));
    }
    return transposed(quarters);
  }

  void writeRows(Value* mask, const Values& components) {
    const Values pointers = pointersOf(mask, e_.offsetBy(e_.workspace(), kLanes * sizeof(void*)));
    const Values quarters = transposed(components);
    for (uint32_t lane = 0; lane < kLanes; ++lane)
      e_.storeAt(e_.CreateShuffleVector(quarters[lane % 4], llvm::createSequentialMask(lane / 4 * 4, 4, 0)),
                 pointers[lane]);
  }

  // Arm has no gather or scatter, but moves one element of a register to or from memory.
  Values readElements(Value* mask) {
    const Values pointers = pointersOf(mask, e_.symbol(RuntimeSymbol::Zeros));
    const auto gather = [&](ir::Type type, uint32_t component) {
      Value* vector = llvm::PoisonValue::get(e_.vectorType(type));
      for (uint32_t lane = 0; lane < kLanes; ++lane)
        vector =
            e_.CreateInsertElement(vector, e_.loadAt(e_.scalarType(type), pointers[lane], component * bytes_), lane);
      return vector;
    };
    return componentsBy(gather);
  }

  void writeElements(Value* mask, const Values& components) {
    const Values pointers = pointersOf(mask, e_.offsetBy(e_.workspace(), kLanes * sizeof(void*)));
    for (uint32_t lane = 0; lane < kLanes; ++lane) {
      for (uint32_t i = 0; i < count_; ++i)
        e_.storeAt(e_.CreateExtractElement(components[i], lane), pointers[lane], i * bytes_);
    }
  }

  void writeScattered(Value* mask, const Values& components) {
    if (hasRows()) return writeRows(mask, components);
    if (e_.target().isArm()) return writeElements(mask, components);
    if (!e_.target().hasScatter || bytes_ < 4 || count_ != 1) return writeByLane(mask, components);
    e_.CreateMaskedScatter(components[0], addresses_.ofAllLanes(), llvm::Align(1), mask);
  }

  Value* joined(const Values& vectors) {
    return vectors.size() == 1 ? vectors[0] : llvm::concatenateVectors(e_, vectors);
  }
  Value* zeros() { return llvm::Constant::getNullValue(e_.vectorType(type_)); }

  Emitter& e_;
  const Addresses addresses_;
  const ir::Type type_;
  llvm::Type* const element_;
  const uint32_t bytes_;
  const uint32_t count_;
  const bool isCached_;  // It is the workgroup's own memory, which is small and in use.
  const uint32_t step_;  // Elements from one lane to the next, or zero where that is no whole positive number.
};

// LLVM may load such a field again where that is cheaper than keeping it.
Value* readCallField(Emitter& e, const Instruction& peek) {
  auto* load = llvm::cast<llvm::LoadInst>(e.loadAt(e.scalarType(peek.type), e.shaderCall(), peek.offset()->immediate));
  load->setMetadata(llvm::LLVMContext::MD_invariant_load, llvm::MDNode::get(e.getContext(), {}));
  return load;
}

// Keeps LLVM from merging the access with another, or moving it out of a loop.
void pinIfVolatile(Emitter& e, const Instruction& access) {
  if (access.access.isVolatile) emitFence(e, {});
}

// Arm does not promise that a wide access moves each of its words at once.
bool mustGoByLane(const Emitter& e, const Instruction& access) {
  return access.order.isAtomic && e.target().isArm() && access.access.space != ir::Space::Shared;
}

}  // namespace

Values emitRead(Emitter& e, const Instruction& read) {
  const bool isPeek = read.op == Op::Peek;
  const Instruction* first = isPeek ? &read : read.results[0];
  Transfer transfer(e, Addresses(e, read), first->type, isPeek ? 1 : read.results.size(),
                    read.access.space == ir::Space::Shared);
  pinIfVolatile(e, read);
  if (isPeek && read.address()->is(ir::SystemValue::Call) && read.offset()->isConstant())
    return {readCallField(e, read)};
  if (e.isScalar(first))
    return transfer.readScalars(transfer.addresses().ofLane(0), isPeek ? e.getTrue() : e.scalar(read.guard()));
  Value* mask = isPeek ? e.allOn() : e.vector(read.guard());
  if (mustGoByLane(e, read)) return transfer.readByLane(mask);
  return read.rare ? transfer.readBriefly(mask) : transfer.read(mask);
}

void emitWrite(Emitter& e, const Instruction& write) {
  const auto values = write.values();
  Transfer transfer(e, Addresses(e, write), values[0]->type, values.size());
  pinIfVolatile(e, write);
  const bool isOwn = write.access.space == ir::Space::Slots;
  Value* mask = e.vector(write.guard());
  Values components;
  if (transfer.addresses().isUniform()) {
    // As with a scatter, the last lane wins.
    return e.when(write.hasLane ? e.getTrue() : e.any(mask), [&] {
      for (const Instruction* value : values) components.push_back(e.lane(value, e.lastLane(mask)));
      transfer.writeScalars(transfer.addresses().ofLane(0), components);
    });
  }
  for (const Instruction* value : values) components.push_back(e.vector(value));
  if (mustGoByLane(e, write)) return transfer.writeByLane(mask, components);
  if (isOwn && transfer.isDense() && !LaneBuilder::isAllOn(mask)) {
    // No other thread has this memory, and a later load is forwarded from a whole store but not from a masked one.
    return transfer.write(e.allOn(), {e.blend(mask, components[0], transfer.read(e.allOn())[0])});
  }
  write.rare ? transfer.writeBriefly(mask, components) : transfer.write(mask, components);
}

}  // namespace tuff::jit
