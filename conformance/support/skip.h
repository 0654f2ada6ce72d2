#pragma once

#include <iostream>
#include <string_view>

namespace tuff {

// Says that a test, or a part of one, cannot run here. Unless something fails, CTest then lists its file as skipped.
inline void reportSkipped(std::string_view reason) { std::cout << "Skipped: " << reason << '\n'; }

}  // namespace tuff
