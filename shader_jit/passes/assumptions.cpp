#include "shader_jit/passes/assumptions.h"

#include <algorithm>
#include <map>

namespace tuff::ir {

void Assumptions::add(Value condition) {
  if (std::ranges::count(conditions_, condition.get(), &Value::get) == 0) conditions_.push_back(condition);
}

void Assumptions::addClear(Value value, uint32_t bits) {
  const auto known = std::ranges::find(clears_, value.get(), [](const Clear& clear) { return clear.value.get(); });
  if (known == clears_.end()) return clears_.push_back({value, bits});
  known->bits |= bits;
}

void Assumptions::addBelow(Value base, int64_t lowest, int64_t highest, Value limit) {
  const auto known = std::ranges::find_if(
      ranges_, [&](const Range& range) { return range.base.get() == base.get() && range.limit.get() == limit.get(); });
  if (known == ranges_.end()) return ranges_.push_back({base, lowest, highest, limit});
  *known = {base, std::min(known->lowest, lowest), std::max(known->highest, highest), limit};
}

Value Assumptions::allHold(Builder& builder) const {
  Value all = builder.boolean(true);
  for (const Value condition : conditions_) all = all & condition;

  std::map<uint32_t, Value> unions;  // By the bits that must be clear in it.
  for (const auto& [value, bits] : clears_) {
    const auto [entry, isNew] = unions.emplace(bits, value);
    if (!isNew) entry->second = entry->second | value;
  }
  Value strays = builder.u32(0);
  for (const auto& [bits, value] : unions) strays = strays | (value & bits);
  all = all & equal(strays, 0);

  for (const auto& [base, lowest, highest, limit] : ranges_)
    all = all & (base + lowest < max(limit, highest - lowest) - (highest - lowest));
  return all;
}

}  // namespace tuff::ir
