// For the tests that tools/cross runs.
#pragma once

#include <cstdlib>
#include <iostream>
#include <span>
#include <string_view>

#include "conformance/support/skip.h"

namespace tuff {

inline bool isEmulated() { return std::getenv("QEMU_LD_PREFIX") != nullptr; }

// For a test that QEMU cannot run. Returns whether it is to be skipped, and then says why.
inline bool skipsUnderEmulation(std::string_view reason) {
  if (isEmulated()) reportSkipped(reason);
  return isEmulated();
}

// Whether results are printed, to be compared with those of another architecture.
inline bool printsResults() { return std::getenv("PRINT_RESULTS") != nullptr; }

template <class Elements>
void printResult(std::string_view name, const Elements& elements) {
  if (!printsResults()) return;
  const std::string_view bytes(reinterpret_cast<const char*>(elements.data()), std::span(elements).size_bytes());
  std::cout << name << ": " << bytes.size() << " bytes, with the hash " << std::hash<std::string_view>()(bytes) << '\n';
}

}  // namespace tuff
