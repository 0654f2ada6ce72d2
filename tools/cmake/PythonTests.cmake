include_guard(GLOBAL)

# Makes a CTest test of each unittest module in the current folder's tests/.
function(tuff_add_python_tests prefix)
  find_package(Python3 3.11 REQUIRED COMPONENTS Interpreter)
  file(GLOB files CONFIGURE_DEPENDS tests/test_*.py)
  foreach(file IN LISTS files)
    cmake_path(GET file STEM module)
    add_test(NAME ${prefix}.${module} COMMAND Python3::Interpreter -m unittest tests.${module}
             WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
  endforeach()
endfunction()
