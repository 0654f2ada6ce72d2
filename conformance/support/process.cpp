#include "conformance/support/process.h"

#include <fcntl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <cstdio>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <stdexcept>

namespace tuff {
namespace {

void setVariable(const char* name, const char* value) { value ? setenv(name, value, 1) : unsetenv(name); }

}  // namespace

ScopedVariable::ScopedVariable(const char* name, const char* value) : name_(name) {
  if (const char* previous = std::getenv(name)) previous_ = previous;
  setVariable(name, value);
}

ScopedVariable::~ScopedVariable() { setVariable(name_, previous_ ? previous_->c_str() : nullptr); }

TemporaryFolder::TemporaryFolder() : path_(std::filesystem::temp_directory_path() / "tuff-test-XXXXXX") {
  if (!mkdtemp(path_.data())) throw std::runtime_error("Cannot make the folder " + path_);
}

TemporaryFolder::~TemporaryFolder() {
  std::error_code ignored;
  std::filesystem::remove_all(path_, ignored);
}

std::vector<std::string> TemporaryFolder::files() const {
  std::vector<std::string> paths;
  for (const auto& entry : std::filesystem::recursive_directory_iterator(path_)) {
    if (entry.is_regular_file()) paths.push_back(entry.path());
  }
  std::ranges::sort(paths);
  return paths;
}

CapturedStderr::CapturedStderr() : original_(dup(STDERR_FILENO)) {
  const int file = open((folder_.path() + "/stderr").c_str(), O_WRONLY | O_CREAT | O_APPEND, 0600);
  if (original_ < 0 || file < 0) throw std::runtime_error("Cannot redirect standard error");
  dup2(file, STDERR_FILENO);
  close(file);
}

CapturedStderr::~CapturedStderr() {
  dup2(original_, STDERR_FILENO);
  close(original_);
}

std::string CapturedStderr::text() const { return readFile(folder_.path() + "/stderr"); }

std::string readFile(const std::string& path) {
  std::ifstream file(path, std::ios::binary);
  if (!file) throw std::runtime_error("Cannot read " + path);
  return {std::istreambuf_iterator<char>(file), {}};
}

int statusOfChild(const std::function<int()>& body) {
  std::fflush(nullptr);
  const pid_t child = fork();
  if (child == 0) [&body]() noexcept { _exit(body()); }();
  int status = 0;
  if (child < 0 || waitpid(child, &status, 0) != child) throw std::runtime_error("Cannot run a child process");
  return WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
}

std::vector<std::string> threadsNamed(const std::string& prefix) {
  std::vector<std::string> folders;
  for (const auto& entry : std::filesystem::directory_iterator("/proc/self/task")) {
    std::string name;
    if (std::ifstream(entry.path() / "comm") >> name && name.starts_with(prefix)) folders.push_back(entry.path());
  }
  return folders;
}

}  // namespace tuff
