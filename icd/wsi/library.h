#pragma once

namespace tuff::icd {

// A window system's library, opened when a surface needs it, so that a machine without it can still load the driver.
class Library {
 public:
  explicit Library(const char* name);
  Library(const Library&) = delete;
  Library& operator=(const Library&) = delete;
  ~Library();

  // Throws an Error where the library or the symbol is missing.
  void* find(const char* symbol) const;

 private:
  const char* name_;
  void* handle_;
};

// In a structure whose first member is `Library library`, declares a pointer with the name and type of a symbol.
// NOLINTNEXTLINE(bugprone-macro-parentheses): the argument is the name that is declared.
#define TUFF_IMPORT(symbol) decltype(&::symbol) symbol = reinterpret_cast<decltype(&::symbol)>(library.find(#symbol))

}  // namespace tuff::icd
