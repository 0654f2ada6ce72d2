#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "icd/report/finding.h"

namespace tuff::icd {

// The findings that a project has chosen not to hear of: the file of TUFF_SUPPRESSIONS.
class Suppressions {
 public:
  // An empty path suppresses nothing. Throws an Error where the file cannot be read, or names its first bad line.
  explicit Suppressions(const std::string& path);

  bool cover(const Finding& finding) const;

 private:
  struct Rule {
    uint32_t kinds;  // A bit for each FindingKind.
    std::string shader;
    uint32_t firstLine = 0;
    uint32_t lastLine = UINT32_MAX;

    bool covers(const FindingPlace& place) const;
  };

  static Rule parse(std::string_view line);

  std::vector<Rule> rules_;
};

}  // namespace tuff::icd
