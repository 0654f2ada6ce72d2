find_package(benchmark REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS *.cpp native/*.cpp workloads/*.cpp)
add_executable(tuff_bench ${sources})
tuff_precompile(tuff_bench)
target_link_libraries(tuff_bench PRIVATE tuff_client benchmark::benchmark mvec)

# This file shows what the CPU can do, so the compiler gets every freedom, and glibc's vector mathematics.
set_source_files_properties(native/kernels.cpp PROPERTIES SKIP_PRECOMPILE_HEADERS ON COMPILE_OPTIONS
  "-O3;-ffp-contract=fast;-ffast-math;-fveclib=libmvec;-mprefer-vector-width=512")

include(${PROJECT_SOURCE_DIR}/tools/cmake/PythonTests.cmake)
tuff_add_python_tests(bench)
