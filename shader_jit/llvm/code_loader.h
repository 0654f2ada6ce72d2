#pragma once

#include <memory>
#include <mutex>
#include <span>

namespace tuff::jit {

struct LoadedCode {
  void* entry;
  std::shared_ptr<void> memory;  // The code stays while a copy of this does, even after its loader has gone.
};

// Links object code into this process with ORC, which is set up at the first call. Several threads may use it at once.
class CodeLoader {
 public:
  LoadedCode load(std::span<const char> object);

 private:
  class Session;

  std::mutex mutex_;
  std::shared_ptr<Session> session_;
};

}  // namespace tuff::jit
