add_library(mock_gpu MODULE mock_gpu.cpp)
target_link_libraries(mock_gpu PRIVATE Vulkan::Headers ${CMAKE_DL_LIBS})
target_compile_definitions(mock_gpu PRIVATE TUFF_LIBRARY="$<TARGET_FILE:vulkan_tuff>")

include(${PROJECT_SOURCE_DIR}/tools/cmake/PythonTests.cmake)
tuff_add_python_tests(packaging)
set_tests_properties(packaging.test_installed_tree PROPERTIES ENVIRONMENT BUILD_FOLDER=${PROJECT_BINARY_DIR})
