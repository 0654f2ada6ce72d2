#pragma once

#include "icd/report/reporter.h"
#include "runtime/checks/violation.h"

namespace tuff::icd {

FindingKind findingKindOf(CheckViolation::Kind kind);

// Puts a violation into words.
Finding describe(Reporter& reporter, const CheckViolation& violation);

}  // namespace tuff::icd
