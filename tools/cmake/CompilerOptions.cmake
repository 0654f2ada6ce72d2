if(NOT CMAKE_CXX_COMPILER_ID STREQUAL "Clang" OR CMAKE_CXX_COMPILER_VERSION VERSION_LESS 19)
  message(FATAL_ERROR "Tuff needs Clang 19 or later, not ${CMAKE_CXX_COMPILER_ID} ${CMAKE_CXX_COMPILER_VERSION}. "
                      "On Debian, tools/run installs it.")
endif()
string(REGEX MATCH "^[0-9]+" TUFF_CLANG_VERSION "${CMAKE_CXX_COMPILER_VERSION}")

if(CMAKE_SYSTEM_PROCESSOR STREQUAL aarch64)
  set(TUFF_IS_ARM ON)
elseif(NOT CMAKE_SYSTEM_PROCESSOR STREQUAL x86_64)
  message(FATAL_ERROR "Tuff runs on x86_64 and aarch64, and not on ${CMAKE_SYSTEM_PROCESSOR}.")
endif()

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_VISIBILITY_INLINES_HIDDEN ON)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

add_compile_options(
  -Wall -Wextra -Wshadow -Wimplicit-fallthrough
  -Wno-missing-field-initializers # Vulkan's structures are filled by name, and the rest is meant to be zero.
  -ffp-contract=off # A multiply-add is fused only where the source says so, so that every CPU gives the same bits.
  -fno-math-errno -fno-strict-aliasing -ffunction-sections -fdata-sections)
if(TUFF_IS_ARM)
  add_compile_options(-fsigned-char -mbranch-protection=standard)
endif()
if(TUFF_WERROR)
  add_compile_options(-Werror)
endif()

if(TUFF_SANITIZE)
  # A function that was generated at run time has no type for -fsanitize=function to check.
  add_compile_options(-fsanitize=${TUFF_SANITIZE} -fno-sanitize=function -fno-sanitize-recover=all
                      -O1 -fno-omit-frame-pointer)
  add_link_options(-fsanitize=${TUFF_SANITIZE})
endif()

add_link_options(LINKER:--build-id=sha1) # Cached machine code is valid for one build.

include(CheckLinkerFlag)
check_linker_flag(CXX -fuse-ld=lld TUFF_HAS_LLD)
if(TUFF_HAS_LLD)
  add_link_options(-fuse-ld=lld)
endif()

include_directories(${PROJECT_SOURCE_DIR})

# Parsing the standard library is half of most files' time, so a target does it once. More headers may follow `target`.
function(tuff_precompile target)
  target_precompile_headers(${target} PRIVATE
    <algorithm> <array> <atomic> <bit> <chrono> <cmath> <cstring> <deque> <functional> <map> <memory> <mutex> <optional>
    <span> <stdexcept> <string> <unordered_map> <vector> ${ARGN})
  target_compile_options(${target} PRIVATE "SHELL:-Xclang -fno-pch-timestamp") # So that ccache can keep the result.
endfunction()
