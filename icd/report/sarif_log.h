#pragma once

#include <string>

#include "icd/report/finding.h"

namespace tuff::icd {

// The file of TUFF_SARIF, in SARIF 2.1.0. It is whole after every finding, so a program may crash, and any number of
// devices and processes may add to it at once.
class SarifLog {
 public:
  // An empty path is no log. A file that is not such a log already becomes an empty one. Throws an Error.
  explicit SarifLog(std::string path);

  // Does nothing if the log has the same result. Throws an Error.
  void add(const Finding& finding, bool isError) const;

 private:
  void addLine(const std::string& result) const;

  std::string path_;
};

}  // namespace tuff::icd
