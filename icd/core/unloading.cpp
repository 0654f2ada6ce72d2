#include "icd/core/unloading.h"

#include <atomic>
#include <new>

namespace tuff::icd {
namespace {

struct StaticObject {
  void (*destroy)(void*);
  void* address;
  StaticObject* earlier;
};

constinit std::atomic<StaticObject*> latest = nullptr;
constinit std::atomic<int> instances = 0;

[[gnu::destructor]] void destroyStaticObjects() {
  if (instances != 0) return;
  while (const StaticObject* object = latest) {
    latest = object->earlier;
    object->destroy(object->address);
    delete object;
  }
}

}  // namespace

void noteInstanceCreated() { ++instances; }
void noteInstanceDestroyed() { --instances; }

// The linker's --wrap sends every registration of a static object's destructor here.
extern "C" int __wrap___cxa_atexit(void (*destroy)(void*), void* address, void* /*library*/) {
  auto* object = new (std::nothrow) StaticObject{destroy, address, latest};
  if (object == nullptr) return -1;
  while (!latest.compare_exchange_weak(object->earlier, object)) {
  }
  return 0;
}

}  // namespace tuff::icd
