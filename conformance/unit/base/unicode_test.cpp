#include "base/unicode.h"

#include "conformance/support/catch.h"

namespace tuff {
namespace {

using Lines = std::vector<std::string>;

template <class Unit>
std::string bytesOf(std::basic_string_view<Unit> text, bool isBigEndian) {
  std::string bytes;
  for (const uint32_t unit : text) {
    for (size_t i = 0; i < sizeof(Unit); ++i)
      bytes += static_cast<char>(unit >> 8 * (isBigEndian ? sizeof(Unit) - 1 - i : i));
  }
  return bytes;
}

TEST_CASE("a text file has the same lines in every encoding of Unicode, with or without a byte-order mark") {
  const Lines lines{"a \u00e9", "\u65e5\U0001f600"};
  CHECK(linesOf("\ufeffa \u00e9\n\u65e5\U0001f600") == lines);
  for (const bool isBigEndian : {false, true}) {
    for (const size_t start : {0, 1}) {
      CHECK(linesOf(bytesOf(std::u16string_view(u"\ufeffa \u00e9\n\u65e5\U0001f600").substr(start), isBigEndian)) ==
            lines);
      CHECK(linesOf(bytesOf(std::u32string_view(U"\ufeffa \u00e9\n\u65e5\U0001f600").substr(start), isBigEndian)) ==
            lines);
    }
  }
}

TEST_CASE("lines may end in any way, and an editor's spaces and quotation marks are plain ones") {
  CHECK(linesOf("a\r\nb\rc\n\n\u201cd\u00a0e\u201d\tf\x1a") == Lines{"a", "b", "c", "", "\"d e\" f"});
}

TEST_CASE("only whole characters in their shortest spelling are UTF-8") {
  CHECK(isUtf8("a\u00e9\u65e5\U0001f600"));
  for (const char* text :
       {"caf\xe9", "\xe9 a", "\x80", "\xc0\x80", "\xed\xa0\x80", "\xf4\x90\x80\x80", "\xf0\x9f\x98", "\xff"})
    CHECK_FALSE(isUtf8(text));
}

}  // namespace
}  // namespace tuff
