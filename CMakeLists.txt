cmake_minimum_required(VERSION 3.25)
include(tools/cmake/PickCompiler.cmake)
project(Tuff VERSION 0.1.0 DESCRIPTION "A Vulkan driver that runs on the CPU" LANGUAGES C CXX)

option(TUFF_WERROR "Treat warnings as errors" OFF)
option(BUILD_TESTING "Build the tests, the benchmarks and the sample" ON)
option(TUFF_COVERAGE "Count the lines that run, as tools/coverage does" OFF)
set(TUFF_SANITIZE "" CACHE STRING "What to build with after -fsanitize=, such as address,undefined or thread")

include(tools/cmake/CompilerOptions.cmake)
include(tools/cmake/Layers.cmake)

# Each layer may use only those above it.
add_subdirectory(base)
add_subdirectory(descriptors)
add_subdirectory(shader_jit)
add_subdirectory(runtime)
add_subdirectory(icd)

if(TUFF_COVERAGE)
  include(tools/cmake/Coverage.cmake)
endif()

if(BUILD_TESTING)
  enable_testing()
  add_subdirectory(tools)
  add_subdirectory(bench)
  add_subdirectory(conformance)
endif()

if(NOT TUFF_SANITIZE)
  add_subdirectory(tools/packaging)
endif()
