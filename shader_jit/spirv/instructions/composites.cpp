// Building, taking apart and choosing values. With composites flattened, most of these emit nothing.
#include <algorithm>

#include "shader_jit/math/packing.h"
#include "shader_jit/spirv/index_checks.h"
#include "shader_jit/spirv/rules.h"

namespace tuff::spirv {
namespace {

using enum spv::Op;

// The scalars of operand `composite` that the literals from `firstIndex` on lead to.
struct Slice {
  size_t start;
  size_t size;
};

Slice sliceOf(Operation& op, size_t composite, size_t firstIndex) {
  const Type* type = &op.typeOf(composite);
  if (!type->isComposite()) refuse("%", op.literal(composite), " is not a composite");
  size_t start = 0;
  for (size_t i = firstIndex; i < op.count(); ++i) {
    start += type->startOf(op.literal(i)).scalars;
    type = &type->part(op.literal(i));
  }
  return {start, type->extent.scalars};
}

void extract(Operation& op) {
  const Slice slice = sliceOf(op, 0, 1);
  const auto part = std::span(op.object(0).scalars).subspan(slice.start, slice.size);
  op.define(Values(part.begin(), part.end()));
}

void insert(Operation& op) {
  const Slice slice = sliceOf(op, 1, 2);
  const Values part = op.values(0);
  if (part.size() != slice.size) refuse("%", op.literal(0), " does not have the type of the part that it replaces");
  Values whole = op.values(1);
  std::ranges::copy(part, std::span(whole).subspan(slice.start).begin());
  op.define(std::move(whole));
}

void shuffle(Operation& op) {
  constexpr uint32_t kUndefined = ~0u;
  Values both = op.vector(0, kScalars);
  for (const Value component : op.vector(1, kScalars)) both.push_back(component);
  Values results;
  for (size_t i = 2; i < op.count(); ++i) {
    const uint32_t component = op.literal(i);
    if (component >= both.size() && component != kUndefined) refuse("there is no component ", component);
    results.push_back(component == kUndefined ? constantLike(both[0], 0) : both[component]);
  }
  op.define(std::move(results));
}

void extractDynamic(Operation& op) {
  const Values& components = op.vector(0, kScalars);
  const Value index = op.scalar(1, kIntegers);
  checkComponent(op, index, components.size(), AccessVerb::Read);
  op.define(math::pick(components, index));
}

void insertDynamic(Operation& op) {
  Values results = op.vector(0, kScalars);
  const Value component = op.like(1, results[0]);
  const Value index = op.scalar(2, kIntegers);
  checkComponent(op, index, results.size(), AccessVerb::Write);
  for (size_t i = 0; i < results.size(); ++i) results[i] = select(equal(index, i), component, results[i]);
  op.define(std::move(results));
}

void copy(Operation& op) {
  Object object = op.object(0);
  object.type = &op.resultType();
  op.translator.define(op.instruction.result, std::move(object));
}

void choose(Operation& op) {
  const Values& conditions = op.vector(0, kBooleans);
  Values results = op.values(1);
  const Values others = op.values(2);
  op.translator.checkScalars(op.resultType(), results);
  op.translator.checkScalars(op.resultType(), others);
  if (conditions.size() != 1) op.vector(0, kBooleans, results.size());
  for (size_t i = 0; i < results.size(); ++i) {
    results[i] = select(conditions[i % conditions.size()], results[i], others[i]);
  }
  op.define(std::move(results));
}

void expect(Operation& op) {
  op.object(1);
  copy(op);
}

constexpr Rule kRules[] = {
    {OpCompositeConstruct, constructComposite},
    {kOpCompositeConstructReplicate, replicateComposite},
    {OpCompositeExtract, extract},
    {OpCompositeInsert, insert},
    {OpVectorShuffle, shuffle},
    {OpVectorExtractDynamic, extractDynamic},
    {OpVectorInsertDynamic, insertDynamic},
    {OpCopyObject, copy},
    {OpCopyLogical, copy},
    {OpSelect, choose},
    {OpExpectKHR, expect},
    {OpAssumeTrueKHR, [](Operation& op) { op.scalar(0, kBooleans); }},
};

}  // namespace

void constructComposite(Operation& op) {
  if (op.resultType().isCooperative) return replicateComposite(op);
  Values scalars;
  for (size_t i = 0; i < op.count(); ++i) {
    for (const Value scalar : op.values(i)) scalars.push_back(scalar);
  }
  op.define(std::move(scalars));
}

void replicateComposite(Operation& op) {
  const Values part = op.values(0);
  const size_t size = op.translator.types.scalarsOf(op.resultType()).size();
  Values scalars;
  while (!part.empty() && scalars.size() < size) scalars.append(part.begin(), part.end());
  op.define(std::move(scalars));
}

Rules compositeRules() { return kRules; }

}  // namespace tuff::spirv
