#pragma once

#include <string_view>

namespace tuff::jit {

// Tells Linux's perf what some generated code is called. Does nothing unless perf started this process.
void nameForPerf(const void* code, size_t bytes, std::string_view name);

}  // namespace tuff::jit
