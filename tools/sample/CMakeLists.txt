find_package(PNG REQUIRED)

# Each file of shaders/ becomes a string in shader_sources.h: tone_map.comp is glsl::tone_map_comp.
file(GLOB shaders CONFIGURE_DEPENDS shaders/*)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${shaders})
foreach(shader IN LISTS shaders)
  cmake_path(GET shader FILENAME name)
  string(MAKE_C_IDENTIFIER ${name} name)
  file(READ ${shader} text)
  string(APPEND strings "inline const std::string ${name} = R\"glsl(${text})glsl\";\n")
endforeach()
file(CONFIGURE OUTPUT shader_sources.h @ONLY
     CONTENT "#pragma once\n#include <string>\nnamespace tuff::sample::glsl {\n@strings@}\n")

add_executable(tuff_sample main.cpp post_process.cpp ray_tracer.cpp renderer.cpp scene.cpp)
target_include_directories(tuff_sample SYSTEM PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
target_link_libraries(tuff_sample PRIVATE tuff_client PNG::PNG)
set_target_properties(tuff_sample PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tools)
