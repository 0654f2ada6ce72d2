#include "runtime/checks/violation.h"

#include <span>
#include <tuple>

namespace tuff {
namespace {

auto orderOf(const CheckedAccess& access) {
  return std::tuple(access.commandSerial, access.invocation[2], access.invocation[1], access.invocation[0]);
}

bool haveOneSite(const CheckedAccess& a, const CheckedAccess& b) {
  return a.site == b.site && a.verb == b.verb && a.commandSerial == b.commandSerial;
}

}  // namespace

void CheckViolation::merge(const CheckViolation& later) {
  const uint64_t sum = count + later.count;
  if (std::tuple(orderOf(later.access), orderOf(later.other)) < std::tuple(orderOf(access), orderOf(other)))
    *this = later;
  count = sum;
}

void ViolationBuffer::add(const CheckViolation& violation) {
  ++total_;
  for (CheckViolation& known : std::span(violations_).first(size_)) {
    if (known.kind == violation.kind && haveOneSite(known.access, violation.access) &&
        haveOneSite(known.other, violation.other) && known.fault.kind == violation.fault.kind)
      return known.merge(violation);
  }
  if (size_ == violations_.size()) flush();
  violations_[size_++] = violation;
}

// The access of the later command comes first. Within a command the read does, or else the later instruction.
void ViolationBuffer::addRace(CheckViolation::Kind kind, CheckedAccess one, CheckedAccess other, uint64_t address) {
  const auto rankOf = [](const CheckedAccess& access) {
    return std::tuple(access.commandSerial, access.verb == AccessVerb::Read,
                      access.site != nullptr ? access.site->location.word : 0, orderOf(access));
  };
  if (rankOf(one) < rankOf(other)) std::swap(one, other);
  add({.kind = kind, .access = one, .other = other, .count = 1, .address = address});
}

void ViolationBuffer::flush() {
  for (const CheckViolation& violation : std::span(violations_).first(size_)) monitor_.report(violation);
  size_ = 0;
}

}  // namespace tuff
