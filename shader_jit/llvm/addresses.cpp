#include "shader_jit/llvm/addresses.h"

#include <algorithm>

#include "shader_jit/passes/likely_shape.h"

namespace tuff::jit {
namespace {

// What remains of an offset without a displacement this small is still a signed 32-bit number.
constexpr uint64_t kMaxDisplacement = 1 << 20;

// The room for one vector in the workspace.
constexpr size_t kVectorBytes = kLanes * sizeof(uint64_t);

}  // namespace

Addresses::Addresses(Emitter& e, const Instruction& access)
    : e_(e), address_(access.operands[0]), offset_(access.operands[1]) {
  if (offset_->op == Op::Add && offset_->operands[1]->isConstant() &&
      offset_->operands[1]->immediate < kMaxDisplacement) {
    displacement_ = offset_->operands[1]->immediate;
    offset_ = offset_->operands[0];
  }
  const ir::Shape address = e.shapes.of(address_);
  const ir::Shape offset = e.shapes.of(offset_);
  run_ = std::min(address.run, offset.run);
  stride_ = run_ == 1 ? 0 : address.stride + offset.stride;
}

Addresses Addresses::inLikelyPattern() const {
  Addresses likely = *this;
  if (!e_.shapes.of(address_).isUniform()) return likely;
  const ir::Shape offset = likelyShape(e_.shapes, offset_);
  likely.run_ = offset.run;
  likely.stride_ = offset.stride;
  return likely;
}

Value* Addresses::followPattern() const {
  std::array<int, kLanes> firstOfRun{};
  for (uint32_t lane = 0; lane < kLanes; ++lane) firstOfRun[lane] = lane / run_ * run_;
  Value* starts = e_.CreateSub(e_.vector(offset_), e_.ramp(e_.getInt32Ty(), stride_));
  return e_.all(e_.toMask(e_.CreateICmpEQ(starts, e_.CreateShuffleVector(starts, firstOfRun))));
}

Value* Addresses::ofLane(uint32_t lane) const {
  Value* base = e_.CreateIntToPtr(e_.lane(address_, e_.getInt32(lane)), e_.getPtrTy());
  Value* offset = e_.CreateSExt(e_.lane(offset_, e_.getInt32(lane)), e_.getInt64Ty());
  return e_.offsetBy(e_.CreatePtrAdd(base, offset), displacement_);
}

Value* Addresses::ofAllLanes(uint32_t extraBytes) const {
  Value* address = e_.shapes.of(address_).isUniform() ? e_.scalar(address_) : e_.vector(address_);
  Value* base = e_.CreateIntToPtr(address, address->getType()->getWithNewType(e_.getPtrTy()));
  return e_.CreatePtrAdd(e_.offsetBy(base, displacement_ + extraBytes), e_.vector(offset_));
}

Values Addresses::forEachLane(Value* mask, const Values& vectors, ir::Type resultType, size_t resultCount,
                              llvm::function_ref<Values(Value*, const Values&)> access) const {
  const bool hasOneBase = e_.shapes.of(address_).isUniform();
  Values rows = vectors;
  rows.push_back(hasOneBase ? e_.vector(offset_) : ofAllLanes());
  const size_t firstResult = rows.size();
  rows.append(resultCount, llvm::Constant::getNullValue(e_.vectorType(resultType)));
  for (size_t row = 0; row < rows.size(); ++row) e_.storeAt(rows[row], e_.workspace(), row * kVectorBytes);

  e_.forEachLane(mask, [&](Value* lane) {
    const auto cell = [&](size_t row) {
      return e_.CreateGEP(rows[row]->getType()->getScalarType(), e_.offsetBy(e_.workspace(), row * kVectorBytes), lane);
    };
    Values elements;
    for (size_t row = 0; row < firstResult; ++row)
      elements.push_back(e_.loadAt(rows[row]->getType()->getScalarType(), cell(row)));
    Value* pointer = elements.pop_back_val();
    if (hasOneBase)
      pointer =
          e_.offsetBy(e_.CreatePtrAdd(e_.CreateIntToPtr(e_.scalar(address_), e_.getPtrTy()), pointer), displacement_);
    const Values results = access(pointer, elements);
    for (size_t i = 0; i < resultCount; ++i) e_.storeAt(results[i], cell(firstResult + i));
  });

  Values results;
  for (size_t row = firstResult; row < rows.size(); ++row)
    results.push_back(e_.loadAt(rows[row]->getType(), e_.workspace(), row * kVectorBytes));
  return results;
}

}  // namespace tuff::jit
