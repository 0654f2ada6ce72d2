#include "conformance/support/display_servers.h"

#include <fcntl.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>
#include <wayland-client-core.h>

#include <csignal>
#include <fstream>
#include <stdexcept>

namespace tuff {
namespace {

[[noreturn]] void becomeServer(std::vector<std::string>& command, const std::string& folder) {
  prctl(PR_SET_PDEATHSIG, SIGTERM);
  dup2(creat((folder + "/output").c_str(), 0600), STDOUT_FILENO);
  dup2(creat((folder + "/errors").c_str(), 0600), STDERR_FILENO);
  setenv("XDG_RUNTIME_DIR", folder.c_str(), 1);
  std::vector<char*> arguments;
  arguments.reserve(command.size() + 1);
  for (std::string& argument : command) arguments.push_back(argument.data());
  arguments.push_back(nullptr);
  execvp(arguments[0], arguments.data());
  perror(arguments[0]);
  _exit(1);
}

}  // namespace

void Server::start(std::vector<std::string> command, std::string (*findAddress)(const std::string&)) {
  process_ = fork();
  if (process_ == 0) becomeServer(command, folder_.path());
  while ((address_ = findAddress(folder_.path())).empty()) {
    if (waitpid(process_, nullptr, WNOHANG) != 0) {
      process_ = 0;
      throw std::runtime_error(command[0] + " did not start: " + readFile(folder_.path() + "/errors"));
    }
    usleep(10'000);
  }
}

void Server::stop() {
  if (process_ <= 0) return;
  // Xvfb misses a signal that comes just before it waits, and then sleeps for ten minutes.
  while (kill(process_, SIGTERM) == 0 && waitpid(process_, nullptr, WNOHANG) == 0) usleep(20'000);
  process_ = 0;
}

Xvfb::Xvfb(int depth, const std::vector<std::string>& options) {
  std::vector<std::string> command{"Xvfb",
                                   "-displayfd",
                                   "1",
                                   "-noreset",
                                   "-nolisten",
                                   "tcp",
                                   "-extension",
                                   "GLX",
                                   "-screen",
                                   "0",
                                   "2400x2000x" + std::to_string(depth)};
  command.insert(command.end(), options.begin(), options.end());
  start(command, [](const std::string& folder) {
    std::ifstream output(folder + "/output");
    std::string number;
    return std::getline(output, number).good() ? ":" + number : "";
  });
}

Weston::Weston() {
  start({"weston", "--backend=headless-backend.so", "--shell=kiosk-shell.so", "--socket=socket", "--no-config"},
        [](const std::string& folder) {
          std::string socket = folder + "/socket";
          wl_display* display = wl_display_connect(socket.c_str());
          if (display == nullptr) return std::string();
          wl_display_disconnect(display);
          return socket;
        });
}

}  // namespace tuff
