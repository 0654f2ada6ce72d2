tuff_add_layer(tuff_runtime image/surface.h)
target_link_libraries(tuff_runtime PUBLIC tuff_shader_jit)
