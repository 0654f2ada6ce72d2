// Where Vulkan makes an image's contents undefined, TUFF_CHAOS adds commands that fill it with garbage. Without it,
// these add nothing.
#pragma once

#include <span>

#include "base/vulkan.h"

namespace tuff::icd {

class RenderPass;

// For the barriers whose old layout is undefined. The check of undefined values learns of those too.
void spoilUndefinedImages(VkCommandBuffer commands, std::span<const VkImageMemoryBarrier> barriers);
void spoilUndefinedImages(VkCommandBuffer commands, std::span<const VkDependencyInfo> dependencies);

// For the attachments whose initial layout is undefined, as a render pass instance begins.
void spoilUndefinedAttachments(VkCommandBuffer commands, const RenderPass& pass);

}  // namespace tuff::icd
