find_path(TUFF_SPIRV_INCLUDE_DIR spirv/unified1/spirv.hpp11 DOC "The folder of SPIRV-Headers" REQUIRED)
find_path(TUFF_XXHASH_INCLUDE_DIR xxhash.h REQUIRED)
find_package(LLVM REQUIRED CONFIG HINTS /usr/lib/llvm-${TUFF_CLANG_VERSION})
if(LLVM_VERSION_MAJOR LESS 19)
  message(FATAL_ERROR "Tuff needs LLVM 19 or later, not ${LLVM_PACKAGE_VERSION}.")
endif()

if(CMAKE_CROSSCOMPILING)
  # Debian names Z3 by a path outside the sysroot, and nothing that Tuff links uses it.
  get_target_property(dependencies LLVMSupport INTERFACE_LINK_LIBRARIES)
  list(FILTER dependencies EXCLUDE REGEX "/libz3")
  set_target_properties(LLVMSupport PROPERTIES INTERFACE_LINK_LIBRARIES "${dependencies}")
endif()

# The static libraries, because the application may have loaded another LLVM.
llvm_map_components_to_libnames(llvm_libraries_x86_64 X86CodeGen)
llvm_map_components_to_libnames(llvm_libraries_aarch64 AArch64CodeGen)
set(llvm_libraries ${llvm_libraries_${CMAKE_SYSTEM_PROCESSOR}})

# The unit tests look at the code for both architectures, on either.
add_library(tuff_llvm_targets INTERFACE)
target_link_libraries(tuff_llvm_targets INTERFACE ${llvm_libraries_x86_64} ${llvm_libraries_aarch64})

tuff_add_layer(tuff_shader_jit ir/value.h)
target_include_directories(tuff_shader_jit SYSTEM PUBLIC ${TUFF_SPIRV_INCLUDE_DIR})
target_include_directories(tuff_shader_jit SYSTEM PRIVATE ${LLVM_INCLUDE_DIRS} ${TUFF_XXHASH_INCLUDE_DIR})
target_link_libraries(tuff_shader_jit PUBLIC tuff_descriptors PRIVATE ${llvm_libraries})

# The names of SPIR-V's enumerants, for messages.
set(grammar ${TUFF_SPIRV_INCLUDE_DIR}/spirv/unified1/spirv.core.grammar.json)
set(names spirv_Op_names.inc spirv_BuiltIn_names.inc spirv_Capability_names.inc)
add_custom_command(
  OUTPUT ${names}
  COMMAND ${CMAKE_COMMAND} -DGRAMMAR=${grammar} -DFOLDER=. -P ${CMAKE_CURRENT_SOURCE_DIR}/spirv/names.cmake
  DEPENDS ${grammar} spirv/names.cmake
  VERBATIM)
target_sources(tuff_shader_jit PRIVATE ${names})
target_include_directories(tuff_shader_jit PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
target_link_options(tuff_shader_jit INTERFACE LINKER:-T,${CMAKE_CURRENT_SOURCE_DIR}/llvm/deferred_constructors.ld)
