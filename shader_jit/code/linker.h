#pragma once

#include <string>
#include <string_view>

namespace tuff::jit {

// Turns the relocatable ELF file of one function into the bytes that load() takes: the function, and then its
// constants. They hold no address, and reach the support symbols through the table that load() puts before them.
std::string link(std::string_view object);

}  // namespace tuff::jit
