// Reads the fixed-function state of a VkGraphicsPipelineCreateInfo.
#pragma once

#include "icd/pipeline/partial_state.h"

namespace tuff::icd {

inline constexpr VkGraphicsPipelineLibraryFlagsEXT kVertexInputSubset =
    VK_GRAPHICS_PIPELINE_LIBRARY_VERTEX_INPUT_INTERFACE_BIT_EXT;
inline constexpr VkGraphicsPipelineLibraryFlagsEXT kPreRasterizationSubset =
    VK_GRAPHICS_PIPELINE_LIBRARY_PRE_RASTERIZATION_SHADERS_BIT_EXT;
inline constexpr VkGraphicsPipelineLibraryFlagsEXT kFragmentShaderSubset =
    VK_GRAPHICS_PIPELINE_LIBRARY_FRAGMENT_SHADER_BIT_EXT;
inline constexpr VkGraphicsPipelineLibraryFlagsEXT kFragmentOutputSubset =
    VK_GRAPHICS_PIPELINE_LIBRARY_FRAGMENT_OUTPUT_INTERFACE_BIT_EXT;

// Adds the static state of `subsets` to `state`, which has that of any libraries already. It follows no pointer that
// the specification says is ignored.
void addFixedState(const VkGraphicsPipelineCreateInfo& info, VkGraphicsPipelineLibraryFlagsEXT subsets,
                   PartialState& state);

}  // namespace tuff::icd
