#include "shader_jit/passes/checks/descriptor_probes.h"

#include <algorithm>

#include "shader_jit/passes/descriptor_binding.h"

namespace tuff::ir {

void placeProbe(Probe& probe, const Instruction& record, const ShaderOptions& options) {
  if (record.op != Op::Descriptor) return;
  const BindingLocation& binding = findBinding(options, record.immediate);
  if (binding.isInBuffer) probe.flags |= Probe::kIsInBuffer;
  const Instruction& element = *record.operand(Role::Element);
  if (binding.isInBuffer || binding.variableCount || !element.isConstant() || element.immediate >= binding.count)
    return;
  probe.table = binding.table;
  probe.offset = binding.offset + element.immediate * binding.stride;
}

Value DescriptorProbes::check(const Instruction& access, Value record, DescriptorClass expected) {
  if (!options_.checks.descriptors || record->op != Op::Descriptor) return record;
  if (findBinding(options_, record->immediate).inlineBytes != 0) return record;
  const Value element = builder_.wrap(record->operand(Role::Element));
  const uint32_t location = access.location != 0 ? access.location : record->location;
  const uint32_t site = sites_.add(location, kindOf(access), verbOf(access), record.get());
  if (!element->isConstant() && std::ranges::binary_search(builder_.program().uniformLocations, location))
    checkUniformity(site, element);

  for (const Checked& earlier : checked_) {
    if (earlier.record == record.get() && earlier.expected == expected) return earlier.replacement;
  }
  Probe probe{.target = Probe::kDescriptor, .shape = static_cast<uint8_t>(access.image.shape), .descriptor = expected};
  placeProbe(probe, *record.get(), options_);
  const Value replacement =
      builder_.emit(Op::Descriptor, Type::I64, {element, isValid(probe, site, record)}, *record.get());
  checked_.push_back({record.get(), expected, replacement});
  return replacement;
}

void DescriptorProbes::within(FunctionRef<void()> body) {
  const size_t count = checked_.size();
  body();
  checked_.resize(count);
}

Value DescriptorProbes::isValid(const Probe& probe, uint32_t site, Value record) {
  std::vector<Probe>& probes = builder_.program().info.probes.probes;
  const auto index = static_cast<uint32_t>(std::ranges::find(probes, probe) - probes.begin());
  if (index == probes.size()) probes.push_back(probe);

  const ProbeCall call(builder_);
  const auto ask = [&] {
    const Value element = builder_.wrap(record->operand(Role::Element));
    const Value count = builder_.emit(Op::DescriptorCount, Type::I32, {}, {.immediate = record->immediate});
    call.passLanes(offsetof(ProbeRequest, bases), record);
    call.passLanes(offsetof(ProbeRequest, offsets), element);
    call.make(offsetof(ProbeRoutines, descriptor), index, site, element < count);
  };
  if (probe.table == Probe::kNoTable) {
    ask();
    return notEqual(call.scalarResult(offsetof(ProbeRequest, isValid), Type::I32), 0);
  }
  const Value verdict = needsNoCall(builder_, index);
  builder_.when(~verdict, ask);
  return verdict;
}

void DescriptorProbes::checkUniformity(uint32_t site, Value element) {
  const Value differing = builder_.emit(Op::Ballot, Type::I32, {notEqual(element, unary(Op::ReadFirst, element))});
  builder_.when(notEqual(differing, 0), [&] {
    const ProbeCall call(builder_);
    call.passLanes(offsetof(ProbeRequest, offsets), element);
    call.make(offsetof(ProbeRoutines, indices), site, 0, builder_.boolean(true));
  });
}

}  // namespace tuff::ir
