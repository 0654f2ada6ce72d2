find_package(benchmark REQUIRED)
find_package(Python3 3.11 REQUIRED COMPONENTS Interpreter)

file(GLOB sources CONFIGURE_DEPENDS *.cpp workloads/*.cpp)
add_executable(tuff_bench ${sources})
target_link_libraries(tuff_bench PRIVATE tuff_client benchmark::benchmark)

add_test(NAME bench.compare COMMAND Python3::Interpreter -m unittest tests.test_compare
         WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
