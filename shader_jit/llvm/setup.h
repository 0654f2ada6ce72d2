#pragma once

namespace tuff::jit {

// Only the first call of each does anything.

// Comes before any use of LLVM, and is all that loading code needs.
void catchLlvmErrors();

// Comes before any code is generated.
void setUpCodeGeneration();

}  // namespace tuff::jit
