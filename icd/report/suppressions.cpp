// Each line is a kind and a shader, with any lines after a colon:
//
//   race       shaders/blur.comp:12
//   undefined  "tone map":40-45      # A comment.
#include "icd/report/suppressions.h"

#include <fcntl.h>

#include <algorithm>
#include <cerrno>
#include <charconv>
#include <system_error>

#include "base/error.h"
#include "base/file_descriptor.h"
#include "base/unicode.h"

namespace tuff::icd {
namespace {

using enum FindingKind;

constexpr size_t kMostBytes = 16 << 20;

constexpr uint32_t bitOf(FindingKind kind) { return 1U << static_cast<uint32_t>(kind); }

// The values of TUFF_CHECK stand for all that they find.
constexpr std::pair<std::string_view, uint32_t> kGroups[] = {
    {"bounds", bitOf(OutOfBounds)},
    {"races", bitOf(Race) | bitOf(SameValueStores) | bitOf(DivergentBarrier)},
    {"descriptors", bitOf(Descriptor) | bitOf(NonUniformIndex)},
    {"all", UINT32_MAX},
    {"*", UINT32_MAX},
};

template <class... Parts>
[[noreturn]] void reject(const Parts&... parts) {
  fail(VK_ERROR_INITIALIZATION_FAILED, parts...);
}

std::string contentsOf(const std::string& path) {
  const FileDescriptor file(open(path.c_str(), O_RDONLY | O_CLOEXEC));
  std::string contents;
  std::array<char, 4096> part{};
  ssize_t count = -1;
  while (file.isOpen() && contents.size() <= kMostBytes && (count = read(file.get(), part.data(), part.size())) > 0)
    contents.append(part.data(), count);
  if (count < 0) {
    const std::string cause = std::generic_category().message(errno);
    reject("TUFF_SUPPRESSIONS=", quote(path), " cannot be read: ", cause);
  }
  if (contents.size() > kMostBytes)
    reject("TUFF_SUPPRESSIONS=", quote(path), " is larger than ", kMostBytes >> 20, " MiB");
  return contents;
}

std::string_view trimmed(std::string_view text) {
  text.remove_prefix(std::min(text.find_first_not_of(' '), text.size()));
  return text.substr(0, text.find_last_not_of(' ') + 1);
}

// A comment starts with a # that starts a word, outside quotation marks.
std::string_view withoutComment(std::string_view line) {
  bool isQuoted = false;
  for (size_t i = 0; i < line.size(); ++i) {
    if (line[i] == '"') isQuoted = !isQuoted;
    if (line[i] == '#' && !isQuoted && (i == 0 || line[i - 1] == ' ')) return line.substr(0, i);
  }
  return line;
}

// "Tuff-OutOfBounds" and "out-of-bounds" are one word.
std::string folded(std::string_view word) {
  std::string letters;
  for (const char letter : word) {
    if (letter != '-' && letter != '_')
      letters += letter >= 'A' && letter <= 'Z' ? static_cast<char>(letter - 'A' + 'a') : letter;
  }
  return letters.starts_with("tuff") ? letters.substr(4) : letters;
}

uint32_t parseKinds(std::string_view word) {
  std::string valid;
  for (size_t kind = 0; kind < kFindingKinds.size(); ++kind) {
    if (folded(word) == folded(kFindingKinds[kind].id)) return 1U << kind;
    valid += concat(kFindingKinds[kind].id, ", ");
  }
  for (const auto& [name, kinds] : kGroups) {
    if (folded(word) == name) return kinds;
  }
  reject(quote(word), " is not a kind; use one of ", valid, "bounds, races, descriptors or all");
}

uint32_t parseLineNumber(std::string_view digits) {
  uint32_t number = 0;
  const char* end = digits.data() + digits.size();
  if (std::from_chars(digits.data(), digits.data() + digits.size(), number).ptr != end || number == 0) {
    reject(quote(digits),
           " is not a line number; write SHADER:12 or SHADER:12-20, and put a name with a colon in quotation marks");
  }
  return number;
}

// Where the shader's name ends. The colon of a Windows drive is part of it.
size_t endOfName(std::string_view text) {
  if (text.starts_with('"')) {
    const size_t closing = text.find('"', 1);
    if (closing == std::string_view::npos) reject("a quotation mark is not closed");
    return closing + 1;
  }
  const bool hasDrive = text.size() > 2 && text[1] == ':' && (text[2] == '/' || text[2] == '\\');
  const size_t end = std::min(text.find(':', hasDrive ? 2 : 0), text.size());
  const std::string_view name = trimmed(text.substr(0, end));
  if (name.find_first_of(" \"") != std::string_view::npos)
    reject(quote(name),
           " is more than one word; write SHADER:12 for a line, and put a name with spaces in quotation marks");
  return end;
}

std::string withSlashes(std::string path) {
  std::ranges::replace(path, '\\', '/');
  return path.starts_with("./") ? path.substr(2) : path;
}

// A star stands for any text.
bool matches(std::string_view pattern, std::string_view text) {
  size_t star = pattern.find('*');
  if (star == std::string_view::npos) return pattern == text;
  if (!text.starts_with(pattern.substr(0, star))) return false;
  for (size_t at = star;;) {
    pattern.remove_prefix(star + 1);
    star = pattern.find('*');
    if (star == std::string_view::npos) return text.substr(at).ends_with(pattern);
    at = text.find(pattern.substr(0, star), at);
    if (at == std::string_view::npos) return false;
    at += star;
  }
}

}  // namespace

Suppressions::Suppressions(const std::string& path) {
  if (path.empty()) return;
  const std::vector<std::string> lines = linesOf(contentsOf(path));
  for (size_t i = 0; i < lines.size(); ++i) {
    const std::string_view line = trimmed(withoutComment(lines[i]));
    try {
      if (!line.empty()) rules_.push_back(parse(line));
    } catch (const Error& error) {
      reject("TUFF_SUPPRESSIONS: ", path, ":", i + 1, ": ", error.what());
    }
  }
}

Suppressions::Rule Suppressions::parse(std::string_view line) {
  if (!isUtf8(line)) reject("the line is not Unicode text; save the file as UTF-8");
  const std::string_view kind = line.substr(0, line.find(' '));
  Rule rule{.kinds = parseKinds(kind)};
  const std::string_view place = trimmed(line.substr(kind.size()));
  const size_t end = endOfName(place);
  rule.shader =
      withSlashes(std::string(place.starts_with('"') ? place.substr(1, end - 2) : trimmed(place.substr(0, end))));
  if (rule.shader.empty()) reject("the kind needs a shader after it, or * for every shader");

  const std::string_view lines = trimmed(place.substr(end));
  if (lines.empty()) return rule;
  if (!lines.starts_with(':'))
    reject(quote(lines), " follows the shader; write SHADER:12 for a line, and start a comment with #");
  const size_t dash = std::min(lines.find('-'), lines.size());
  rule.firstLine = parseLineNumber(trimmed(lines.substr(1, dash - 1)));
  rule.lastLine = dash == lines.size() ? rule.firstLine : parseLineNumber(trimmed(lines.substr(dash + 1)));
  if (rule.lastLine < rule.firstLine)
    reject("the lines from ", rule.firstLine, " to ", rule.lastLine, " are the wrong way round");
  return rule;
}

// A file also goes by the end of its path.
bool Suppressions::Rule::covers(const FindingPlace& place) const {
  if (place.line < firstLine || place.line > lastLine) return false;
  const std::string file = withSlashes(place.file);
  return matches(shader, file) || matches("*/" + shader, file) || matches(shader, withSlashes(place.shader)) ||
         matches(shader, withSlashes(place.pipeline));
}

bool Suppressions::cover(const Finding& finding) const {
  return std::ranges::any_of(rules_, [&](const Rule& rule) {
    if ((rule.kinds & bitOf(finding.kind)) == 0) return false;
    return rule.covers(finding.place) || (finding.otherPlace && rule.covers(*finding.otherPlace));
  });
}

}  // namespace tuff::icd
