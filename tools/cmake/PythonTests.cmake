include_guard(GLOBAL)
include(${CMAKE_CURRENT_LIST_DIR}/SkippedTests.cmake)

# Makes a CTest test of each unittest module in the current folder's tests/. One that skips a case and fails none is
# listed as skipped.
function(tuff_add_python_tests prefix)
  find_package(Python3 3.11 REQUIRED COMPONENTS Interpreter)
  file(GLOB files CONFIGURE_DEPENDS tests/test_*.py)
  foreach(file IN LISTS files)
    cmake_path(GET file STEM module)
    if(CMAKE_CROSSCOMPILING)
      tuff_add_skipped_test(${prefix}.${module} "" "a script cannot start a program of another architecture")
      continue()
    endif()
    add_test(NAME ${prefix}.${module} COMMAND Python3::Interpreter -m unittest tests.${module}
             WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
    set_tests_properties(${prefix}.${module} PROPERTIES SKIP_REGULAR_EXPRESSION "\nOK \\(skipped=")
  endforeach()
endfunction()
