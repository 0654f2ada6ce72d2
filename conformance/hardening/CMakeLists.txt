# The promises of docs/reliability.md that concern the whole process. They run on the best instruction set alone.

# The shaders are compiled ahead, because glslang is slow under Valgrind and QEMU.
foreach(shader small_scene.comp small_scene.vert small_scene.frag)
  add_custom_command(
    OUTPUT ${shader}.inc
    COMMAND glslangValidator --quiet --target-env vulkan1.1 -x -o ${shader}.inc ${CMAKE_CURRENT_SOURCE_DIR}/${shader}
    DEPENDS ${shader}
    VERBATIM)
  list(APPEND shader_words ${shader}.inc)
endforeach()
add_library(small_scene STATIC small_scene.cpp ${shader_words})
target_include_directories(small_scene PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
target_link_libraries(small_scene PUBLIC tuff_client)

set(topics host_process same_bits tiers)
if(NOT TUFF_SANITIZE)
  # These watch or limit the process's memory, which a sanitizer has taken over.
  list(APPEND topics faults long_runs shader_limits)
endif()
list(TRANSFORM topics APPEND _test.cpp OUTPUT_VARIABLE sources)
add_executable(hardening_tests ${sources})
target_link_libraries(hardening_tests PRIVATE driver_support small_scene bench_workloads)
tuff_precompile(hardening_tests ../support/catch.h)
foreach(topic IN LISTS topics)
  tuff_add_driver_test(hardening.${topic} hardening_tests ${topic} "" tiered)
endforeach()
if(TUFF_SANITIZE)
  return()
endif()

target_sources(hardening_tests PRIVATE fault_injection.cpp)
set_target_properties(hardening_tests PROPERTIES ENABLE_EXPORTS ON)

add_executable(guest guest.cpp)
target_link_libraries(guest PRIVATE small_scene)
if(NOT CMAKE_CROSSCOMPILING)
  add_executable(guest_with_leak_sanitizer guest.cpp)
  target_link_libraries(guest_with_leak_sanitizer PRIVATE small_scene -fsanitize=leak)
  add_executable(guest_with_thread_sanitizer threaded_guest.cpp)
  target_compile_options(guest_with_thread_sanitizer PRIVATE -fsanitize=thread)
  target_link_libraries(guest_with_thread_sanitizer PRIVATE small_scene -fsanitize=thread)
endif()

include(${PROJECT_SOURCE_DIR}/tools/cmake/PythonTests.cmake)
tuff_add_python_tests(hardening)
set_tests_properties(hardening.test_checkers hardening.test_instructions hardening.test_unwinding PROPERTIES
  ENVIRONMENT "BUILD_FOLDER=${PROJECT_BINARY_DIR};BUILT_CPUS=$<JOIN:${TUFF_CPUS}, >")
