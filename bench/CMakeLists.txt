find_package(benchmark REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS *.cpp workloads/*.cpp)
add_executable(tuff_bench ${sources})
target_link_libraries(tuff_bench PRIVATE tuff_client benchmark::benchmark)

include(${PROJECT_SOURCE_DIR}/tools/cmake/PythonTests.cmake)
tuff_add_python_tests(bench)
