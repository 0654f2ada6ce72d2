// Display servers on sockets of their own, which end with the object or with the test process.
#pragma once

#include <sys/types.h>

#include <string>
#include <vector>

#include "conformance/support/process.h"

namespace tuff {

class Server {
 public:
  Server(const Server&) = delete;
  Server& operator=(const Server&) = delete;

  // What a client connects to.
  const char* address() const { return address_.c_str(); }
  std::string mappedFiles() const { return readFile("/proc/" + std::to_string(process_) + "/maps"); }
  void stop();

 protected:
  Server() = default;
  ~Server() { stop(); }

  // `findAddress` gives nothing until the server takes connections.
  void start(std::vector<std::string> command, std::string (*findAddress)(const std::string& folder));

 private:
  TemporaryFolder folder_;
  std::string address_;
  pid_t process_ = 0;
};

class Xvfb : public Server {
 public:
  explicit Xvfb(int depth = 24, const std::vector<std::string>& options = {});
};

class Weston : public Server {
 public:
  Weston();
};

}  // namespace tuff
