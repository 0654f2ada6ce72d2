# What `cmake --install` and CPack deliver. Every path in the installed tree is relative, so it can be moved.
include(GNUInstallDirs)

# The driver's own folder. The tools there find the manifest beside them.
set(home ${CMAKE_INSTALL_LIBDIR}/tuff)
set(manifests ${CMAKE_INSTALL_DATADIR}/vulkan/icd.d)
set(documents ${CMAKE_INSTALL_DATADIR}/doc/tuff)
file(RELATIVE_PATH bin_to_home ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR}/tuff)
file(RELATIVE_PATH manifests_to_home ${CMAKE_INSTALL_FULL_DATADIR}/vulkan/icd.d ${CMAKE_INSTALL_FULL_LIBDIR}/tuff)

# The driver, and a second manifest where the loader looks.
set(manifest ${PROJECT_SOURCE_DIR}/icd/loader/tuff_icd.json)
file(READ ${manifest} text)
string(REPLACE "\"./" "\"${manifests_to_home}/" text "${text}")
file(CONFIGURE OUTPUT tuff_icd.json CONTENT "${text}")
install(TARGETS vulkan_tuff LIBRARY DESTINATION ${home})
install(FILES ${manifest} DESTINATION ${home})
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/tuff_icd.json DESTINATION ${manifests})

function(tuff_install_script name template)
  configure_file(${template} ${name} @ONLY)
  install(PROGRAMS ${CMAKE_CURRENT_BINARY_DIR}/${name} TYPE BIN)
endfunction()

function(tuff_install_python_tool name script modules)
  tuff_install_script(${name} python-tool.sh)
  install(FILES ${PROJECT_SOURCE_DIR}/${script} DESTINATION ${home} RENAME ${name})
  install(DIRECTORY ${PROJECT_SOURCE_DIR}/${modules} DESTINATION ${home} PATTERN __pycache__ EXCLUDE)
endfunction()

# Debian keeps a package's notices and licence in one file.
function(tuff_install_notice name debian_package)
  set(notice /usr/share/doc/${debian_package}/copyright)
  if(EXISTS ${notice})
    file(REAL_PATH ${notice} notice)
    install(FILES ${notice} DESTINATION ${documents}/third-party RENAME ${name})
  else()
    install(CODE "message(WARNING \"${notice} is missing. Add ${name}'s notices before you pass this tree on.\")")
  endif()
endfunction()

tuff_install_script(tuff-run tuff-run.sh)
tuff_install_python_tool(tuff-cts conformance/cts/run conformance/cts/tuff_cts)

install(FILES ${PROJECT_SOURCE_DIR}/LICENSE ${PROJECT_SOURCE_DIR}/NOTICE ${PROJECT_SOURCE_DIR}/README.md
        DESTINATION ${documents})
install(FILES ${PROJECT_SOURCE_DIR}/NOTICE DESTINATION ${documents} RENAME copyright)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/docs DESTINATION ${documents})
tuff_install_notice(LLVM llvm-${TUFF_CLANG_VERSION}-dev)
tuff_install_notice(xxHash libxxhash-dev)
tuff_install_notice(Vulkan-Headers libvulkan-dev)
tuff_install_notice(SPIRV-Headers spirv-headers)

# The programs are optional, so that a build of the driver alone installs too.
if(BUILD_TESTING)
  install(PROGRAMS $<TARGET_FILE:tuff_sample> TYPE BIN RENAME tuff-sample OPTIONAL)
  install(TARGETS tuff_bench DESTINATION ${home} OPTIONAL)
  tuff_install_python_tool(tuff-modes bench/modes bench/measuring)
  tuff_install_notice(glslang glslang-dev)
  tuff_install_notice(SPIRV-Tools spirv-tools)
endif()

set(CPACK_GENERATOR DEB TGZ)
set(CPACK_PACKAGE_NAME tuff)
set(CPACK_PACKAGE_FILE_NAME tuff-${PROJECT_VERSION}-linux-${CMAKE_SYSTEM_PROCESSOR})
set(CPACK_PACKAGE_CONTACT "The Tuff authors")
set(CPACK_PACKAGE_DESCRIPTION "It renders without a GPU, names out-of-bounds accesses and times robustness modes.")
set(CPACK_STRIP_FILES ON)
set(CPACK_VERBATIM_VARIABLES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION graphics)
set(CPACK_DEBIAN_PACKAGE_DEPENDS libvulkan1)
if(CMAKE_CROSSCOMPILING)
  # dpkg-shlibdeps knows only the libraries that are installed.
  set(CPACK_DEBIAN_PACKAGE_ARCHITECTURE arm64)
  string(APPEND CPACK_DEBIAN_PACKAGE_DEPENDS ", libc6 (>= 2.36), libgcc-s1, libstdc++6 (>= 12), zlib1g, libzstd1"
                                             ", libpng16-16, libbenchmark1debian, libembree3-3")
else()
  set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
endif()
set(CPACK_DEBIAN_PACKAGE_PROVIDES vulkan-icd)
# For the Python tools, and what the driver opens for a window.
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "python3 (>= 3.11), libx11-xcb1, libxcb-shm0, libwayland-client0")
include(CPack)
