#pragma once

#include <string_view>

namespace tuff::jit {

// Tells Linux's perf what the code at `entry`, which came from `object`, is called. Does nothing unless perf started
// this process.
void nameForPerf(const void* entry, std::string_view object, std::string_view name);

}  // namespace tuff::jit
