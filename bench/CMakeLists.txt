find_package(benchmark REQUIRED)

# The tests run the workloads too.
file(GLOB sources CONFIGURE_DEPENDS native/*.cpp rays/*.cpp workloads/*.cpp)
add_library(bench_workloads STATIC job.cpp session.cpp ${sources})
tuff_precompile(bench_workloads job.h)
target_link_libraries(bench_workloads PUBLIC tuff_client)

# This file is the yardstick, so the compiler gets every freedom, and glibc's vector mathematics where Debian 12 has it.
set(freedoms -O3 -ffp-contract=fast -ffast-math)
if(NOT TUFF_IS_ARM)
  list(APPEND freedoms -fveclib=libmvec -mprefer-vector-width=512)
  target_link_libraries(bench_workloads PUBLIC mvec)
endif()
set_source_files_properties(native/kernels.cpp PROPERTIES SKIP_PRECOMPILE_HEADERS ON COMPILE_OPTIONS "${freedoms}")

if(TUFF_SANITIZE)
  return()
endif()

# Embree is the yardstick of the ray workloads. No other program links it.
find_library(EMBREE_LIBRARY embree3 REQUIRED)
add_executable(tuff_bench embree.cpp main.cpp runner.cpp)
target_link_libraries(tuff_bench PRIVATE bench_workloads benchmark::benchmark ${EMBREE_LIBRARY})

include(${PROJECT_SOURCE_DIR}/tools/cmake/PythonTests.cmake)
tuff_add_python_tests(bench)
