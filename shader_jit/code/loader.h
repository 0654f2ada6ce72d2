#pragma once

#include <exception>
#include <memory>
#include <string_view>

namespace tuff::jit {

// The system does not let this process make memory executable.
struct ExecutionRefused : std::exception {};

// Puts what link() gave into executable memory, and returns its start. The code stays while a copy of the pointer does.
// A profile shows it under `name`.
std::shared_ptr<void> load(std::string_view code, std::string_view name);

}  // namespace tuff::jit
