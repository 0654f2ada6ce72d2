if(TUFF_IS_ARM)
  set(TUFF_CPUS neon)
  set(tuff_intrinsics <arm_neon.h>)
else()
  set(TUFF_CPUS "baseline;avx2;avx512" CACHE STRING "Instruction sets to compile; fewer make a quicker developer build")
  set(tuff_intrinsics <immintrin.h>)
endif()

set(tuff_flags_neon -march=armv8-a)
set(tuff_flags_baseline -march=x86-64)
set(tuff_flags_avx2 -march=x86-64-v3)
set(tuff_flags_avx512 -march=x86-64-v4 -mprefer-vector-width=512)

foreach(cpu IN LISTS TUFF_CPUS)
  string(TOUPPER ${cpu} upper)
  list(APPEND tuff_cpu_definitions TUFF_HAS_${upper})
endforeach()

# Compiles `sources` for one instruction set, and adds the result to `layer`.
#
# The objects are merged, and every symbol but the kernel tables (base/cpu.h) is made local. Otherwise the linker would
# keep one copy of each inline function, and might hand the AVX-512 one to a CPU that cannot run it.
function(tuff_add_cpu_variant layer cpu sources)
  set(objects ${layer}_${cpu})
  set(merged ${CMAKE_CURRENT_BINARY_DIR}/${objects}.o)
  add_library(${objects} OBJECT ${sources})
  target_compile_options(${objects} PRIVATE ${tuff_flags_${cpu}} -Wno-psabi)
  if(TUFF_SANITIZE)
    target_compile_options(${objects} PRIVATE -Wno-pass-failed) # Its checks keep some loops from being unrolled.
  endif()
  target_include_directories(${objects} PRIVATE $<TARGET_PROPERTY:${layer},INCLUDE_DIRECTORIES>)
  target_compile_definitions(${objects} PRIVATE $<TARGET_PROPERTY:${layer},COMPILE_DEFINITIONS>)
  tuff_precompile(${objects} ${tuff_intrinsics})
  add_custom_command(
    OUTPUT ${merged}
    COMMAND ${CMAKE_LINKER} -r --force-group-allocation -o ${merged}
            $<FILTER:$<TARGET_OBJECTS:${objects}>,EXCLUDE,\\.pch$>
    COMMAND ${CMAKE_OBJCOPY} --wildcard --keep-global-symbol=*kernelsFor* --keep-global-symbol=___asan_* ${merged}
    DEPENDS ${objects} $<TARGET_OBJECTS:${objects}>
    COMMAND_EXPAND_LISTS VERBATIM)
  target_sources(${layer} PRIVATE ${merged})
endfunction()

# Makes a static library of every source below the current folder. Files named *.simd.cpp are compiled once for each
# instruction set. Headers that most of the others include may follow `layer`.
function(tuff_add_layer layer)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
  file(GLOB_RECURSE simd_sources CONFIGURE_DEPENDS *.simd.cpp)
  list(FILTER sources EXCLUDE REGEX "\\.simd\\.cpp$")
  add_library(${layer} STATIC ${sources})
  tuff_precompile(${layer} ${ARGN})
  if(simd_sources)
    foreach(cpu IN LISTS TUFF_CPUS)
      tuff_add_cpu_variant(${layer} ${cpu} "${simd_sources}")
    endforeach()
  endif()
endfunction()
