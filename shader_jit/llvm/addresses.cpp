#include "shader_jit/llvm/addresses.h"

#include <algorithm>

#include "shader_jit/passes/likely_shape.h"

namespace tuff::jit {
namespace {

// What remains of an offset without a displacement this small is still a signed 32-bit number.
constexpr uint64_t kMaxDisplacement = 1 << 20;

// The room for one vector in the workspace.
constexpr size_t kVectorBytes = kLanes * sizeof(uint64_t);

// The part of an offset that differs between lanes, and the stride that it has if the offset has `stride`. It often
// stays the same throughout a loop, and then so does a test of it.
std::pair<const Instruction*, int64_t> varyingTermOf(const Instruction* offset, int64_t stride) {
  if (offset->op != Op::Add && offset->op != Op::Mul) return {offset, stride};
  const Instruction* left = offset->operands[0];
  const Instruction* right = offset->operands[1];
  if (offset->op == Op::Add) {
    if (right->shape.isUniform()) return varyingTermOf(left, stride);
    if (left->shape.isUniform()) return varyingTermOf(right, stride);
  } else if (const auto factor = static_cast<int32_t>(right->immediate);
             right->isConstant() && factor > 0 && stride % factor == 0) {
    return varyingTermOf(left, stride / factor);
  }
  return {offset, stride};
}

}  // namespace

Addresses::Addresses(Emitter& e, const Instruction& access)
    : e_(e), address_(access.address()), offset_(access.offset()) {
  if (offset_->op == Op::Add && offset_->operands[1]->isConstant() &&
      offset_->operands[1]->immediate < kMaxDisplacement) {
    displacement_ = offset_->operands[1]->immediate;
    offset_ = offset_->operands[0];
  }
  const ir::LaneShape address = address_->shape;
  const ir::LaneShape offset = offset_->shape;
  run_ = std::min(address.run, offset.run);
  stride_ = run_ == 1 ? 0 : address.stride + offset.stride;
}

Addresses Addresses::inLikelyPattern() const {
  Addresses likely = *this;
  if (!address_->shape.isUniform()) return likely;
  const ir::LaneShape offset = likelyShape(offset_);
  likely.run_ = offset.run;
  likely.stride_ = offset.stride;
  return likely;
}

Value* Addresses::followPattern() const {
  std::array<int, kLanes> firstOfRun{};
  for (uint32_t lane = 0; lane < kLanes; ++lane) firstOfRun[lane] = lane / run_ * run_;
  const auto [term, stride] = varyingTermOf(offset_, stride_);
  Value* starts = e_.CreateSub(e_.vector(term), e_.ramp(e_.getInt32Ty(), stride));
  return e_.all(e_.toMask(e_.CreateICmpEQ(starts, e_.CreateShuffleVector(starts, firstOfRun))));
}

Addresses Addresses::reversed() const {
  Addresses other = *this;
  other.stride_ = -stride_;
  other.flip_ = run_ - 1;
  return other;
}

Value* Addresses::flipped(Value* vector) const {
  if (flip_ == 0) return vector;
  std::array<int, kLanes> sources{};
  for (uint32_t lane = 0; lane < kLanes; ++lane) sources[lane] = lane ^ flip_;
  return e_.CreateShuffleVector(vector, sources);
}

Value* Addresses::ofLane(uint32_t lane) const {
  lane ^= flip_;
  Value* base = e_.CreateIntToPtr(e_.lane(address_, e_.getInt32(lane)), e_.getPtrTy());
  Value* offset = e_.CreateSExt(e_.lane(offset_, e_.getInt32(lane)), e_.getInt64Ty());
  return e_.offsetBy(e_.CreatePtrAdd(base, offset), displacement_);
}

Value* Addresses::ofAllLanes(uint32_t extraBytes) const {
  Value* address = address_->shape.isUniform() ? e_.scalar(address_) : e_.vector(address_);
  Value* base = e_.CreateIntToPtr(address, address->getType()->getWithNewType(e_.getPtrTy()));
  return flipped(e_.CreatePtrAdd(e_.offsetBy(base, displacement_ + extraBytes), e_.vector(offset_)));
}

Values Addresses::forEachLane(Value* mask, const Values& vectors, ir::Type resultType, size_t resultCount,
                              llvm::function_ref<Values(Value*, const Values&)> access) const {
  const bool hasOneBase = address_->shape.isUniform();
  Values rows = vectors;
  rows.push_back(hasOneBase ? flipped(e_.vector(offset_)) : ofAllLanes());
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
