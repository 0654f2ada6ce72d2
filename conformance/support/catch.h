// Catch2, whether the system has version 2 or 3.
#pragma once

#if __has_include(<catch2/catch_all.hpp>)
#include <catch2/catch_all.hpp>
#else
#include <catch2/catch.hpp>
#endif

namespace tuff {

// CHECK_THAT(text, containsText("word")) and CHECK_THROWS_WITH(call(), containsText("word")).
inline auto containsText(const std::string& text) {
#if __has_include(<catch2/catch_all.hpp>)
  return Catch::Matchers::ContainsSubstring(text);
#else
  return Catch::Matchers::Contains(text);
#endif
}

// CHECK_THAT(value, within(0.01, 0.5)).
inline auto within(double margin, double expected) { return Catch::Matchers::WithinAbs(expected, margin); }

}  // namespace tuff
