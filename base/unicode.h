#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

namespace tuff {

// The bytes of the character that `text` starts with, or zero if that is not UTF-8.
size_t utf8Length(std::string_view text);

bool isUtf8(std::string_view text);

// The lines of a text file, in UTF-8. The file may be in UTF-8, UTF-16 or UTF-32, with or without a byte-order mark,
// and its lines may end in any way. Unicode's other spaces and quotation marks become ASCII's. What is in none of these
// encodings leaves its line invalid.
std::vector<std::string> linesOf(std::string_view bytes);

}  // namespace tuff
