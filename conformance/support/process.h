// Changes to the test process's surroundings, each undone at the end of its scope.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

namespace tuff {

class ScopedVariable {
 public:
  // A null value unsets the environment variable.
  ScopedVariable(const char* name, const char* value);
  ScopedVariable(const ScopedVariable&) = delete;
  ScopedVariable& operator=(const ScopedVariable&) = delete;
  ~ScopedVariable();

 private:
  const char* name_;
  std::optional<std::string> previous_;
};

class TemporaryFolder {
 public:
  TemporaryFolder();
  TemporaryFolder(const TemporaryFolder&) = delete;
  TemporaryFolder& operator=(const TemporaryFolder&) = delete;
  ~TemporaryFolder();

  const std::string& path() const { return path_; }
  // The paths of the files at any depth, sorted.
  std::vector<std::string> files() const;

 private:
  std::string path_;
};

// Takes all that any thread writes to standard error.
class CapturedStderr {
 public:
  CapturedStderr();
  CapturedStderr(const CapturedStderr&) = delete;
  CapturedStderr& operator=(const CapturedStderr&) = delete;
  ~CapturedStderr();

  std::string text() const;

 private:
  TemporaryFolder folder_;
  int original_;
};

std::string readFile(const std::string& path);

// Runs `body` in a forked child, and gives the status that it returns or exits with; or 128 and the signal that ended
// it.
int statusOfChild(const std::function<int()>& body);

// The folders in /proc of this process's threads whose names start so.
std::vector<std::string> threadsNamed(const std::string& prefix);

}  // namespace tuff
