// Reads and writes, each in the cheapest form that the shape of its addresses allows: a scalar for a uniform address,
// wide accesses and shuffles for a small stride, and a gather or a scatter only for the rest.
#include <llvm/Analysis/VectorUtils.h>

#include "shader_jit/llvm/addresses.h"
#include "shader_jit/support_routines.h"

namespace tuff::jit {
namespace {

// Shorter runs take more instructions than a gather.
constexpr uint32_t kShortestRun = 4;

// Consecutive components of one type, at each lane's address.
class Transfer {
 public:
  Transfer(Emitter& e, const Instruction& access, ir::Type type, uint32_t count)
      : e_(e),
        addresses_(e, access),
        type_(type),
        element_(e.scalarType(type)),
        bytes_(byteWidth(type)),
        count_(count),
        step_(addresses_.stride() > 0 && addresses_.stride() % bytes_ == 0 ? addresses_.stride() / bytes_ : 0) {}

  const Addresses& addresses() const { return addresses_; }

  // Whether the lanes of a run lie close enough for one wide access.
  bool isDense() const { return addresses_.run() >= kShortestRun && step_ >= count_ && step_ <= 4 * count_; }

  // Where `guard` fails, these are zeros.
  Values readScalars(Value* pointer, Value* guard) {
    if (!LaneBuilder::isAllOn(guard)) pointer = e_.CreateSelect(guard, pointer, e_.symbol(kZerosSymbol));
    Values components;
    for (uint32_t i = 0; i < count_; ++i) components.push_back(e_.loadAt(element_, pointer, i * bytes_));
    return components;
  }

  void writeScalars(Value* pointer, const Values& components) {
    for (uint32_t i = 0; i < count_; ++i) e_.storeAt(components[i], pointer, i * bytes_);
  }

  Values read(Value* mask) {
    if (addresses_.run() >= kShortestRun && addresses_.stride() == 0) return readBroadcast(mask);
    if (!isDense()) return readScattered(mask);
    if (canMask() && step_ == 1) return readDense(mask);
    return e_.choose(
        e_.all(mask), [&] { return readDense(e_.allOn()); },
        [&] { return canMask() ? readDense(mask) : readScattered(mask); });
  }

  void write(Value* mask, const Values& components) {
    if (!isDense() || (step_ != count_ && !canMask())) return writeScattered(mask, components);
    // Before AVX-512, a masked store is slow enough to be worth a test.
    if (e_.cpu() == Cpu::Avx512 && step_ == 1) return writeDense(mask, components);
    const auto whole = [&] { return writeDense(e_.allOn(), components), Values(); };
    const auto part = [&] {
      return canMask() ? writeDense(mask, components) : writeScattered(mask, components), Values();
    };
    e_.choose(e_.all(mask), whole, part);
  }

 private:
  bool canMask() const { return e_.cpu() == Cpu::Avx512 || (e_.cpu() == Cpu::Avx2 && bytes_ >= 4); }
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
    Value* all = joined(runs);
    Values components;
    for (uint32_t i = 0; i < count_; ++i) {
      Value* component = step_ == 1 ? all : e_.CreateShuffleVector(all, llvm::createStrideMask(i, step_, kLanes));
      components.push_back(e_.CreateBitCast(component, e_.vectorType(type_)));
    }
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
    if (e_.cpu() == Cpu::Baseline || bytes_ < 4) {
      return addresses_.forEachLane(mask, {}, type_, count_,
                                    [&](Value* pointer, const Values&) { return readScalars(pointer, e_.getTrue()); });
    }
    Values components;
    for (uint32_t i = 0; i < count_; ++i) {
      components.push_back(e_.CreateMaskedGather(e_.vectorType(type_), addresses_.ofAllLanes(i * bytes_),
                                                 llvm::Align(1), e_.toCondition(mask), zeros()));
    }
    return components;
  }

  void writeScattered(Value* mask, const Values& components) {
    addresses_.forEachLane(mask, components, type_, 0, [&](Value* pointer, const Values& elements) {
      writeScalars(pointer, elements);
      return Values();
    });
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
  const uint32_t step_;  // Elements from one lane to the next, or zero where that is no whole positive number.
};

// Keeps LLVM from merging the access with another, or moving it out of a loop.
void pinIfVolatile(Emitter& e, const Instruction& access) {
  if (access.access.isVolatile) e.CreateFence(llvm::AtomicOrdering::AcquireRelease);
}

}  // namespace

Values emitRead(Emitter& e, const Instruction& read) {
  const bool isPeek = read.op == Op::Peek;
  const Instruction* first = isPeek ? &read : read.results[0];
  Transfer transfer(e, read, first->type, isPeek ? 1 : read.results.size());
  pinIfVolatile(e, read);
  if (e.isScalar(first))
    return transfer.readScalars(transfer.addresses().ofLane(0), isPeek ? e.getTrue() : e.scalar(read.operands[2]));
  if (isPeek || read.access.space == ir::Space::Slots) return transfer.read(e.allOn());
  return transfer.read(e.both(e.mask, e.vector(read.operands[2])));
}

void emitWrite(Emitter& e, const Instruction& write) {
  const auto values = std::span(write.operands).subspan(3);
  Transfer transfer(e, write, values[0]->type, values.size());
  pinIfVolatile(e, write);
  const bool isOwn = write.access.space == ir::Space::Slots;
  Value* mask =
      isOwn ? (e.mask == e.entryMask ? e.allOn() : e.mask) : e.both(e.storingMask(), e.vector(write.operands[2]));

  Values components;
  if (transfer.addresses().isUniform()) {
    // As with a scatter, the last lane wins.
    return e.when(mask == e.mask ? e.getTrue() : e.any(mask), [&] {
      for (const Instruction* value : values) components.push_back(e.lane(value, e.lastLane(mask)));
      transfer.writeScalars(transfer.addresses().ofLane(0), components);
    });
  }
  for (const Instruction* value : values) components.push_back(e.vector(value));
  if (isOwn && transfer.isDense() && !LaneBuilder::isAllOn(mask)) {
    // No other thread has this memory, and a later load is forwarded from a whole store but not from a masked one.
    return transfer.write(e.allOn(), {e.blend(mask, components[0], transfer.read(e.allOn())[0])});
  }
  transfer.write(mask, components);
}

}  // namespace tuff::jit
