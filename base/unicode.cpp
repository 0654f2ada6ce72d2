#include "base/unicode.h"

#include <algorithm>
#include <cstdint>
#include <utility>

namespace tuff {
namespace {

using namespace std::string_view_literals;

constexpr char kInvalid = '\xff';  // In no character of UTF-8.

struct Encoding {
  size_t unitBytes;
  bool isBigEndian;

  uint32_t unitAt(std::string_view bytes, size_t at) const {
    uint32_t unit = 0;
    for (size_t i = 0; i < unitBytes; ++i)
      unit = unit << 8 | static_cast<uint8_t>(bytes[at + (isBigEndian ? i : unitBytes - 1 - i)]);
    return unit;
  }
};

// A file starts with a byte-order mark or, nearly always, with ASCII. Either shows the width and the order of its
// units.
Encoding encodingOf(std::string_view bytes) {
  for (const Encoding encoding : {Encoding{4, false}, Encoding{4, true}, Encoding{2, false}, Encoding{2, true}}) {
    if (bytes.size() < encoding.unitBytes) continue;
    const uint32_t first = encoding.unitAt(bytes, 0);
    if (first == 0xfeff || (first != 0 && first < 0x80)) return encoding;
  }
  return {1, false};
}

bool isSurrogate(uint32_t code) { return code >= 0xd800 && code < 0xe000; }

void appendUtf8(std::string& text, uint32_t code) {
  if (code > 0x10ffff || isSurrogate(code)) return text.push_back(kInvalid);
  if (code < 0x80) return text.push_back(static_cast<char>(code));
  const int following = code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
  text += static_cast<char>(0xff80 >> following | code >> 6 * following);
  for (int i = following - 1; i >= 0; --i) text += static_cast<char>(0x80 | (code >> 6 * i & 0x3f));
}

std::string toUtf8(std::string_view bytes) {
  const Encoding encoding = encodingOf(bytes);
  if (encoding.unitBytes == 1) return std::string(bytes);
  std::string text;
  for (size_t at = 0; at + encoding.unitBytes <= bytes.size(); at += encoding.unitBytes) {
    uint32_t code = encoding.unitAt(bytes, at);
    const bool mayStartPair = encoding.unitBytes == 2 && code >> 10 == 0xd800 >> 10 && at + 4 <= bytes.size();
    if (mayStartPair && encoding.unitAt(bytes, at + 2) >> 10 == 0xdc00 >> 10) {
      at += 2;
      code = 0x10000 + ((code & 0x3ff) << 10 | (encoding.unitAt(bytes, at) & 0x3ff));
    }
    appendUtf8(text, code);
  }
  if (bytes.size() % encoding.unitBytes != 0) text += kInvalid;
  return text;
}

// What editors leave in a file, and what their users mean by it. Joined files have byte-order marks in the middle.
constexpr std::pair<std::string_view, std::string_view> kReplacements[] = {
    {"\r\r\n", "\n"}, {"\r\n", "\n"},  {"\r", "\n"},    {"\u0085", "\n"}, {"\u2028", "\n"}, {"\u2029", "\n"},
    {"\ufeff", ""},   {"\u200b", ""},  {"\x1a", ""},    {"\t", " "},      {"\f", " "},      {"\u00a0", " "},
    {"\u2009", " "},  {"\u202f", " "}, {"\u3000", " "}, {"\u201c", "\""}, {"\u201d", "\""},
};

}  // namespace

size_t utf8Length(std::string_view text) {
  const auto first = static_cast<uint8_t>(text[0]);
  if (first < 0x80) return 1;
  const size_t length = first < 0xe0 ? 2 : first < 0xf0 ? 3 : 4;
  uint32_t code = first & 0x7f >> length;
  for (const char following : text.substr(1, length - 1)) code = code << 6 | (following & 0x3f);
  // Only one spelling of a character is valid.
  std::string spelling;
  appendUtf8(spelling, code);
  return spelling == text.substr(0, length) && spelling.size() == length ? length : 0;
}

bool isUtf8(std::string_view text) {
  while (!text.empty() && utf8Length(text) != 0) text.remove_prefix(utf8Length(text));
  return text.empty();
}

std::vector<std::string> linesOf(std::string_view bytes) {
  const std::string text = toUtf8(bytes);
  std::vector<std::string> lines(1);
  for (std::string_view rest = text; !rest.empty();) {
    const auto* known =
        std::ranges::find_if(kReplacements, [&](const auto& row) { return rest.starts_with(row.first); });
    const auto [written, meant] =
        known != std::end(kReplacements) ? *known : std::pair(rest.substr(0, 1), rest.substr(0, 1));
    rest.remove_prefix(written.size());
    if (meant == "\n") {
      lines.emplace_back();
    } else {
      lines.back() += meant == "\0"sv ? std::string_view(&kInvalid, 1) : meant;
    }
  }
  return lines;
}

}  // namespace tuff
