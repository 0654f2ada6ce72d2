find_package(Threads REQUIRED)
find_package(SPIRV-Tools CONFIG REQUIRED)
find_package(SPIRV-Tools-opt CONFIG REQUIRED)
find_package(SPIRV-Tools-link CONFIG REQUIRED)
find_package(glslang CONFIG REQUIRED)
find_package(Vulkan REQUIRED)

# GLSL and SPIR-V assembly to SPIR-V. It needs no device, so unit tests use it too.
add_library(tuff_client_shaders STATIC shaders.cpp)
target_link_libraries(tuff_client_shaders
  PUBLIC Vulkan::Headers
  PRIVATE glslang::SPIRV glslang::glslang glslang::glslang-default-resource-limits SPIRV-Tools-static)

# What the driver tests, the benchmarks and the sample need of Vulkan. It knows nothing of Tuff.
add_library(tuff_client STATIC
  acceleration_structure.cpp buffer.cpp commands.cpp descriptor_memory.cpp descriptors.cpp device.cpp error.cpp
  features.cpp image.cpp instance.cpp mesh.cpp pipeline.cpp ray_pipeline.cpp robustness.cpp sparse.cpp)
tuff_precompile(tuff_client)
target_link_libraries(tuff_client PUBLIC tuff_client_shaders Vulkan::Vulkan)
