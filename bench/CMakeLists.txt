find_package(benchmark REQUIRED)

# The tests run the workloads too.
file(GLOB sources CONFIGURE_DEPENDS native/*.cpp workloads/*.cpp)
add_library(bench_workloads STATIC job.cpp session.cpp ${sources})
tuff_precompile(bench_workloads)
target_link_libraries(bench_workloads PUBLIC tuff_client mvec)

# This file is the yardstick, so the compiler gets every freedom, and glibc's vector mathematics.
set_source_files_properties(native/kernels.cpp PROPERTIES SKIP_PRECOMPILE_HEADERS ON COMPILE_OPTIONS
  "-O3;-ffp-contract=fast;-ffast-math;-fveclib=libmvec;-mprefer-vector-width=512")

if(TUFF_SANITIZE)
  return()
endif()

add_executable(tuff_bench main.cpp runner.cpp)
target_link_libraries(tuff_bench PRIVATE bench_workloads benchmark::benchmark)

include(${PROJECT_SOURCE_DIR}/tools/cmake/PythonTests.cmake)
tuff_add_python_tests(bench)
