#pragma once

namespace tuff::jit {

// Comes before any use of LLVM. Only the first call does anything.
void setUpLlvm();

}  // namespace tuff::jit
