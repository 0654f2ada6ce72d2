// The log is a fixed start, a line for each result, and a fixed end. So adding to it needs no parser.
#include "icd/report/sarif_log.h"

#include <fcntl.h>
#include <sys/file.h>

#include <algorithm>
#include <cerrno>
#include <system_error>

#include "base/error.h"
#include "base/file_descriptor.h"
#include "base/unicode.h"

namespace tuff::icd {
namespace {

constexpr std::string_view kEnd = "\n]}]}\n";

std::string twoDigits(uint8_t byte) { return hex(0x100 | byte).substr(3); }

std::string jsonString(std::string_view text) {
  std::string json = "\"";
  while (!text.empty()) {
    const size_t length = utf8Length(text);
    const auto first = static_cast<uint8_t>(text[0]);
    if (length == 0) {
      json += "\\ufffd";
    } else if (first < ' ') {
      json += "\\u00" + twoDigits(first);
    } else {
      json += concat(first == '"' || first == '\\' ? "\\" : "", text.substr(0, length));
    }
    text.remove_prefix(std::max<size_t>(length, 1));
  }
  return json + '"';
}

// A relative path stays relative, for CI to find in its checkout. A module may have been compiled on Windows.
std::string uriOf(std::string path) {
  constexpr std::string_view kPlain = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-._~/";
  std::ranges::replace(path, '\\', '/');
  const bool hasDrive = path.find(":/") == 1 && kPlain.find(path[0]) != std::string_view::npos;
  std::string uri = hasDrive ? "file:///" + path.substr(0, 2) : path.starts_with('/') ? "file://" : "";
  for (const char letter : std::string_view(path).substr(hasDrive || path.starts_with("./") ? 2 : 0))
    uri += kPlain.find(letter) != std::string_view::npos ? std::string(1, letter) : "%" + twoDigits(letter);
  return uri;
}

// An array of one location, or of none where nothing is known of the place.
std::string locationsOf(const FindingPlace& place) {
  std::string members;
  if (!place.file.empty()) {
    const std::string region = place.line != 0 ? concat(R"(, "region": {"startLine": )", place.line, "}") : "";
    members =
        concat(R"("physicalLocation": {"artifactLocation": {"uri": )", jsonString(uriOf(place.file)), "}", region, "}");
  }
  if (const std::string& name = place.shader.empty() ? place.pipeline : place.shader; !name.empty())
    members += concat(members.empty() ? "" : ", ", R"("logicalLocations": [{"name": )", jsonString(name),
                      R"(, "kind": "module"}])");
  return members.empty() ? "[]" : "[{" + members + "}]";
}

std::string startOfLog() {
  std::string rules;
  for (const FindingKindRow& row : kFindingKinds) {
    rules += concat(rules.empty() ? "\n" : ",\n", R"({"id": )", jsonString(row.id),
                    R"(, "shortDescription": {"text": )", jsonString(row.description), "}}");
  }
  return concat(R"({"version": "2.1.0", "runs": [{"tool": {"driver": {"name": "Tuff", "rules": [)", rules,
                "\n]}}, \"results\": [");
}

}  // namespace

SarifLog::SarifLog(std::string path) : path_(std::move(path)) {
  if (!path_.empty()) addLine("");
}

void SarifLog::add(const Finding& finding, bool isError) const {
  if (path_.empty()) return;
  const std::string related = finding.otherPlace ? R"(, "relatedLocations": )" + locationsOf(*finding.otherPlace) : "";
  addLine(concat("\n", R"({"ruleId": )", jsonString(rowOf(finding.kind).id), R"(, "level": )",
                 jsonString(isError ? "error" : "warning"), R"(, "message": {"text": )", jsonString(finding.text),
                 R"(}, "locations": )", locationsOf(finding.place), related, "}"));
}

// The lock belongs to the open file, so it keeps out this process's other threads too, and ends when that is closed.
void SarifLog::addLine(const std::string& result) const {
  const auto require = [this](bool hasWorked) {
    if (hasWorked) return;
    const std::string cause = std::generic_category().message(errno);
    fail(VK_ERROR_INITIALIZATION_FAILED, "TUFF_SARIF=", quote(path_), " cannot be written: ", cause);
  };
  const FileDescriptor file(open(path_.c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0666));
  require(file.isOpen());
  while (flock(file.get(), LOCK_EX) != 0) require(errno == EINTR);
  const off_t size = lseek(file.get(), 0, SEEK_END);
  require(size >= 0);
  std::string log(size, '\0');
  require(pread(file.get(), log.data(), log.size(), 0) == size);

  const std::string start = startOfLog();
  const bool isLog = log.starts_with(start) && log.ends_with(kEnd);
  if (isLog && log.find(result) != std::string::npos) return;
  const auto kept = static_cast<off_t>(isLog ? log.size() - kEnd.size() : 0);
  const std::string rest = concat(!isLog ? start : log.size() > start.size() + kEnd.size() ? "," : "", result, kEnd);
  // A write that is cut short sets no error.
  errno = ENOSPC;
  require(pwrite(file.get(), rest.data(), rest.size(), kept) == std::ssize(rest));
  require(ftruncate(file.get(), kept + std::ssize(rest)) == 0);
}

}  // namespace tuff::icd
