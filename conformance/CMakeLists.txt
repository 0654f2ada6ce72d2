find_package(Catch2 REQUIRED)
find_package(Vulkan REQUIRED)
include(${PROJECT_SOURCE_DIR}/tools/cmake/SkippedTests.cmake)

# Tests spend longer compiling than running, so they are not optimized.
add_compile_options(-O0)

add_library(test_support STATIC support/process.cpp)
target_link_libraries(test_support PUBLIC Catch2::Catch2WithMain tuff_client_shaders)

# What a program prints when it has called reportSkipped(), and nothing has failed.
set(skipped_output "Skipped: .*(All tests passed|test cases: [0-9]+ \\| [0-9]+ passed\n)")

# The programs that tools/coverage runs.
add_custom_target(measured_tests)

# One program for each layer, from every source in unit/<layer>/.
foreach(layer base descriptors shader_jit runtime)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS unit/${layer}/*.cpp)
  if(sources)
    add_executable(${layer}_tests ${sources})
    target_link_libraries(${layer}_tests PRIVATE tuff_${layer} test_support)
    tuff_precompile(${layer}_tests support/catch.h)
    add_test(NAME unit.${layer} COMMAND ${layer}_tests)
    set_tests_properties(unit.${layer} PROPERTIES SKIP_REGULAR_EXPRESSION "${skipped_output}")
    add_dependencies(measured_tests ${layer}_tests)
  endif()
endforeach()
target_link_libraries(shader_jit_tests PRIVATE tuff_llvm_targets)

# The driver's tests reach it only through the loader.
set(manifest ${PROJECT_BINARY_DIR}/tuff_icd.json)
add_library(driver_support STATIC support/canvas.cpp support/features.cpp support/robustness.cpp support/test_device.cpp)
tuff_precompile(driver_support support/catch.h)
target_compile_definitions(driver_support PRIVATE TUFF_MANIFEST="${manifest}")
target_link_libraries(driver_support PUBLIC tuff_client test_support)
add_dependencies(driver_support vulkan_tuff)

# Makes a CTest entry of the cases in `program` that come from <topic>_test.cpp. `compile` is for TUFF_COMPILE.
function(tuff_add_driver_test name program topic cpu compile)
  add_test(NAME ${name} COMMAND ${program} --filenames-as-tags "[#${topic}_test]")
  set_tests_properties(${name} PROPERTIES SKIP_REGULAR_EXPRESSION "${skipped_output}" LABELS "${cpu}" TIMEOUT 1800
    ENVIRONMENT "VK_DRIVER_FILES=${manifest};VK_ICD_FILENAMES=${manifest};TUFF_CPU=${cpu};TUFF_COMPILE=${compile}")
  if(CMAKE_CROSSCOMPILING AND cpu STREQUAL neon)
    set_property(TEST ${name} APPEND PROPERTY ENVIRONMENT QEMU_CPU=cortex-a53) # It has only Armv8.0.
  endif()
  # QEMU would translate the driver anew each time that it is loaded, which is half of a test's time.
  if(CMAKE_CROSSCOMPILING AND program STREQUAL driver_tests)
    set_property(TEST ${name} APPEND PROPERTY ENVIRONMENT QEMU_SET_ENV=LD_PRELOAD=$<TARGET_FILE:vulkan_tuff>)
  endif()
endfunction()

file(GLOB sources CONFIGURE_DEPENDS driver/*.cpp)
add_executable(driver_tests ${sources} support/display_servers.cpp support/presenting.cpp)
tuff_precompile(driver_tests support/driver.h)
target_link_libraries(driver_tests PRIVATE driver_support X11 X11-xcb xcb wayland-client)
set_source_files_properties(driver/support_page_test.cpp PROPERTIES COMPILE_DEFINITIONS
  "TUFF_SUPPORT_PAGE=\"${PROJECT_SOURCE_DIR}/docs/support.md\";TUFF_NEW_SUPPORT_PAGE=\"${PROJECT_BINARY_DIR}/support.md\"")
add_dependencies(measured_tests driver_tests)

# Two CTest entries for each file and instruction set: `ctest -R driver.compute`, `ctest -L avx2`. Most cases are over
# before a shader leaves the interpreter, so one entry compiles first.
list(FILTER sources INCLUDE REGEX "_test\\.cpp$")
list(TRANSFORM sources REPLACE "^.*/(.*)_test\\.cpp$" "\\1" OUTPUT_VARIABLE driver_topics)
file(STRINGS /proc/cpuinfo cpu_flags REGEX "^(flags|Features)" LIMIT_COUNT 1)
set(flag_of_avx512 avx512vl)
set(flag_of_avx2 avx2)
set(flag_of_baseline sse2)
set(flag_of_dotprod asimddp)
set(flag_of_neon asimd)
if(TUFF_IS_ARM)
  set(all_cpus dotprod neon)
  set(built_cpus ${all_cpus})
else()
  set(all_cpus avx512 avx2 baseline)
  set(built_cpus ${TUFF_CPUS})
endif()
foreach(cpu IN LISTS all_cpus)
  # The unit tests go through the instruction sets themselves, so one entry stands for what they leave out.
  if(NOT cpu IN_LIST built_cpus)
    tuff_add_skipped_test(unit.all.${cpu} ${cpu} "TUFF_CPUS leaves out ${cpu}")
    tuff_add_skipped_test(driver.all.${cpu} ${cpu} "TUFF_CPUS leaves out ${cpu}")
  elseif(NOT CMAKE_CROSSCOMPILING AND NOT cpu_flags MATCHES " ${flag_of_${cpu}}")
    tuff_add_skipped_test(unit.all.${cpu} ${cpu} "this CPU lacks ${cpu}")
    foreach(topic IN LISTS driver_topics)
      tuff_add_skipped_test(driver.${topic}.${cpu} ${cpu} "this CPU lacks ${cpu}")
    endforeach()
  else()
    foreach(topic IN LISTS driver_topics)
      tuff_add_driver_test(driver.${topic}.${cpu} driver_tests ${topic} ${cpu} tiered)
      tuff_add_driver_test(driver.${topic}.${cpu}.eager driver_tests ${topic} ${cpu} eager)
    endforeach()
  endif()
endforeach()

add_subdirectory(fuzz)
add_subdirectory(hardening)

# These start programs, or load libraries, that have no sanitizer.
if(NOT TUFF_SANITIZE)
  add_subdirectory(cts)
  add_subdirectory(packaging)
  add_subdirectory(references)
  add_subdirectory(tools)
endif()
