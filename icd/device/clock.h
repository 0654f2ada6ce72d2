#pragma once

#include <cstdint>

namespace tuff::icd {

// The device's timestamps are the nanoseconds of CLOCK_MONOTONIC.
uint64_t deviceTime();

}  // namespace tuff::icd
