#include "icd/wsi/library.h"

#include <dlfcn.h>

#include "base/error.h"

namespace tuff::icd {

// It is never unloaded, because the application's connection may still point into it.
Library::Library(const char* name) : name_(name), handle_(dlopen(name, RTLD_NOW | RTLD_LOCAL | RTLD_NODELETE)) {}

Library::~Library() {
  if (handle_ != nullptr) dlclose(handle_);
}

void* Library::find(const char* symbol) const {
  if (handle_ == nullptr)
    fail(VK_ERROR_INITIALIZATION_FAILED, "this kind of window needs ", name_, ", which is not installed");
  void* address = dlsym(handle_, symbol);
  if (address == nullptr) fail(VK_ERROR_INITIALIZATION_FAILED, name_, " is too old: it has no ", symbol);
  return address;
}

}  // namespace tuff::icd
