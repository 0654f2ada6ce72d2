#pragma once

namespace tuff::jit {

// Comes before any other use of LLVM. Only the first call does anything.
void setUpLlvm();

}  // namespace tuff::jit
