// For applications that run under ThreadSanitizer, on a driver that was built without it.
//
// The sanitizer intercepts the driver's malloc and memcpy, but cannot see the atomics that order them. So the driver
// hides its own accesses, and declares the order that Vulkan's synchronization gives to the application's.
//
// The symbols are weak: in any other program they are null, and each use costs one test.
#pragma once

extern "C" {
[[gnu::weak, gnu::visibility("default")]] void __tsan_acquire(void* address);
[[gnu::weak, gnu::visibility("default")]] void __tsan_release(void* address);
// Despite their names, these two cover writes too.
[[gnu::weak, gnu::visibility("default")]] void AnnotateIgnoreReadsBegin(const char* file, int line);
[[gnu::weak, gnu::visibility("default")]] void AnnotateIgnoreReadsEnd(const char* file, int line);
}

namespace tuff::thread_sanitizer {

// A driver that is itself instrumented is there to be checked, so it hides and declares nothing.
inline bool needsAnnotations() { return !__has_feature(thread_sanitizer) && __tsan_acquire != nullptr; }

// To be called before the store that another thread waits for.
inline void release(const void* address) {
  if (needsAnnotations()) __tsan_release(const_cast<void*>(address));
}

// To be called after the load that saw that store.
inline void acquire(const void* address) {
  if (needsAnnotations()) __tsan_acquire(const_cast<void*>(address));
}

// Hides this thread's accesses while it lasts.
class IgnoreScope {
 public:
  IgnoreScope() {
    if (needsAnnotations()) AnnotateIgnoreReadsBegin(nullptr, 0);
  }
  IgnoreScope(const IgnoreScope&) = delete;
  IgnoreScope& operator=(const IgnoreScope&) = delete;
  ~IgnoreScope() {
    if (needsAnnotations()) AnnotateIgnoreReadsEnd(nullptr, 0);
  }
};

}  // namespace tuff::thread_sanitizer
