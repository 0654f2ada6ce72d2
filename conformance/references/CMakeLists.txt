# Tuff's results beside those of other people's implementations.
find_library(TUFF_ASTCENC astcenc REQUIRED)
find_library(TUFF_OSMESA OSMesa REQUIRED)

add_executable(reference_tests block_decoders_test.cpp reference_decoders.cpp)
target_compile_options(reference_tests PRIVATE -O1) # They compare millions of texels.
target_compile_definitions(reference_tests PRIVATE ASTCENC_DYNAMIC_LIBRARY)
target_link_libraries(reference_tests PRIVATE driver_support ${TUFF_ASTCENC} ${TUFF_OSMESA})
tuff_add_driver_test(references.block_decoders reference_tests block_decoders "" tiered)
add_dependencies(measured_tests reference_tests)
