# Makes the driver's five layers count the lines that they run, for tools/coverage.
set(instrumented tuff_base tuff_descriptors tuff_shader_jit tuff_runtime vulkan_tuff)
foreach(cpu IN LISTS TUFF_CPUS)
  foreach(layer IN ITEMS ${instrumented})
    if(TARGET ${layer}_${cpu})
      # Only SIMD code is optimized: it is too slow otherwise, and the rest builds in half the time without.
      target_compile_options(${layer}_${cpu} PRIVATE -fprofile-instr-generate -fcoverage-mapping -O1 -Wno-pass-failed)
    endif()
  endforeach()
endforeach()
foreach(layer IN LISTS instrumented)
  target_compile_options(${layer} PRIVATE -fprofile-instr-generate -fcoverage-mapping -O0)
endforeach()
target_link_options(tuff_base INTERFACE -fprofile-instr-generate)
# Nothing refers to the records of the merged SIMD objects' counters, so the linker would drop them.
target_link_options(vulkan_tuff PRIVATE LINKER:-z,nostart-stop-gc)
