find_package(Python3 3.11 REQUIRED COMPONENTS Interpreter)

file(GLOB test_files CONFIGURE_DEPENDS tests/test_*.py)
foreach(test_file IN LISTS test_files)
  cmake_path(GET test_file STEM module)
  add_test(NAME cts_runner.${module} COMMAND Python3::Interpreter -m unittest tests.${module}
           WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
endforeach()
