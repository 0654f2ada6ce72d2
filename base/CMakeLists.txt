find_path(TUFF_VULKAN_INCLUDE_DIR vulkan/vulkan_core.h DOC "The folder of Vulkan-Headers" REQUIRED)
find_package(Threads REQUIRED)

tuff_add_layer(tuff_base)
target_include_directories(tuff_base SYSTEM PUBLIC ${TUFF_VULKAN_INCLUDE_DIR})
target_compile_definitions(tuff_base PUBLIC ${tuff_cpu_definitions})
target_link_libraries(tuff_base PUBLIC Threads::Threads)
