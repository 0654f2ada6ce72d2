# Only their headers: the window systems' libraries are opened at run time.
find_path(TUFF_XCB_INCLUDE_DIR xcb/shm.h REQUIRED)
find_path(TUFF_WAYLAND_INCLUDE_DIR wayland-client-core.h PATH_SUFFIXES wayland REQUIRED)

set(exports ${CMAKE_CURRENT_SOURCE_DIR}/loader/exports.map)
file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)

add_library(vulkan_tuff MODULE ${sources})
tuff_precompile(vulkan_tuff core/chain.h device/device.h ../runtime/transfer/transfers.h ../descriptors/set_view.h
  ../shader_jit/shader.h)
target_include_directories(vulkan_tuff SYSTEM PRIVATE ${TUFF_XCB_INCLUDE_DIR} ${TUFF_WAYLAND_INCLUDE_DIR})
target_link_libraries(vulkan_tuff PRIVATE tuff_runtime ${CMAKE_DL_LIBS})
target_link_options(vulkan_tuff PRIVATE
  LINKER:--version-script=${exports} LINKER:--exclude-libs=ALL LINKER:--gc-sections LINKER:--as-needed
  LINKER:--wrap=__cxa_atexit)
if(NOT TUFF_IS_ARM) # Debian 12's linker has it for x86 alone.
  target_link_options(vulkan_tuff PRIVATE LINKER:-z,pack-relative-relocs)
endif()
# LLD lets the unwind entry of one of LLVM's empty functions hide that of the next function, and an exception that gets
# there ends the process.
target_link_options(vulkan_tuff PRIVATE -fuse-ld=bfd)
# Parts of LLVM come with debug information that Valgrind 3.19 cannot read, and it then refuses to run the program.
target_link_options(vulkan_tuff PRIVATE $<$<CONFIG:Release>:LINKER:--strip-debug>)
# A sanitizer's runtime belongs to the program, so its symbols stay undefined.
if(NOT TUFF_SANITIZE AND NOT CMAKE_CXX_FLAGS MATCHES "-fsanitize")
  target_link_options(vulkan_tuff PRIVATE LINKER:--no-undefined)
endif()
set_target_properties(vulkan_tuff PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR} LINK_DEPENDS ${exports})
set_source_files_properties(instance/properties.cpp PROPERTIES COMPILE_DEFINITIONS
  "TUFF_MAJOR=${PROJECT_VERSION_MAJOR};TUFF_MINOR=${PROJECT_VERSION_MINOR};TUFF_PATCH=${PROJECT_VERSION_PATCH}")

configure_file(loader/tuff_icd.json ${PROJECT_BINARY_DIR}/tuff_icd.json COPYONLY)
