#pragma once

#include <memory>
#include <mutex>
#include <string_view>

namespace tuff::jit {

struct LoadedCode {
  void* entry;
  std::shared_ptr<void> memory;  // The code stays while a copy of this does, even after its loader has gone.
};

// Links object code into this process with ORC, which is set up at the first call. Several threads may use it at once.
class CodeLoader {
 public:
  // A profile shows the code under `name`.
  LoadedCode load(std::string_view object, std::string_view name);

 private:
  class Session;

  std::mutex mutex_;
  std::shared_ptr<Session> session_;
};

}  // namespace tuff::jit
