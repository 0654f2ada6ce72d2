#pragma once

namespace tuff::icd {

// The library's static objects, LLVM's among them, are destroyed when it is unloaded with no instance left. While there
// is one they outlive exit(), because other threads may still be compiling or drawing.
void noteInstanceCreated();
void noteInstanceDestroyed();

}  // namespace tuff::icd
