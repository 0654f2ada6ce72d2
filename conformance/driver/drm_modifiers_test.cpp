// Images with the linear DRM format modifier.
#include "conformance/support/features.h"

namespace tuff::client {
namespace {

constexpr uint64_t kLinear = 0;
constexpr VkFormat kTwoPlanes = VK_FORMAT_G8_B8R8_2PLANE_420_UNORM;

DeviceOptions withModifiers() {
  return {.extensions = {"VK_EXT_image_drm_format_modifier", "VK_EXT_queue_family_foreign"}};
}

Owned<VkImage> createImage(const Device& device, VkFormat format, const void* modifiers) {
  return {device, vkCreateImage, vkDestroyImage,
          VkImageCreateInfo{.sType = VK_STRUCTURE_TYPE_IMAGE_CREATE_INFO,
                            .pNext = modifiers,
                            .imageType = VK_IMAGE_TYPE_2D,
                            .format = format,
                            .extent = {4, 4, 1},
                            .mipLevels = 1,
                            .arrayLayers = 1,
                            .samples = VK_SAMPLE_COUNT_1_BIT,
                            .tiling = VK_IMAGE_TILING_DRM_FORMAT_MODIFIER_EXT,
                            .usage = VK_IMAGE_USAGE_TRANSFER_SRC_BIT}};
}

Owned<VkImage> imageWithPlanes(const Device& device, VkFormat format, const std::vector<VkSubresourceLayout>& planes) {
  const VkImageDrmFormatModifierExplicitCreateInfoEXT layout{
      VK_STRUCTURE_TYPE_IMAGE_DRM_FORMAT_MODIFIER_EXPLICIT_CREATE_INFO_EXT, nullptr, kLinear, countOf(planes),
      planes.data()};
  return createImage(device, format, &layout);
}

VkSubresourceLayout layoutOf(const Device& device, VkImage image, VkImageAspectFlags plane) {
  const VkImageSubresource subresource{plane};
  VkSubresourceLayout layout{};
  vkGetImageSubresourceLayout(device, image, &subresource, &layout);
  return layout;
}

TEST_CASE("a colour format has the linear modifier, with its planes and the features of linear tiling") {
  const TestDevice device(withModifiers());
  VkDrmFormatModifierPropertiesEXT modifier{};
  VkDrmFormatModifierPropertiesListEXT list{VK_STRUCTURE_TYPE_DRM_FORMAT_MODIFIER_PROPERTIES_LIST_EXT, nullptr, 1,
                                            &modifier};
  VkFormatProperties2 properties{VK_STRUCTURE_TYPE_FORMAT_PROPERTIES_2, &list};
  vkGetPhysicalDeviceFormatProperties2(device.physicalDevice(), kTwoPlanes, &properties);
  CHECK(list.drmFormatModifierCount == 1);
  CHECK(modifier.drmFormatModifier == kLinear);
  CHECK(modifier.drmFormatModifierPlaneCount == 2);
  CHECK(modifier.drmFormatModifierTilingFeatures == properties.formatProperties.linearTilingFeatures);

  vkGetPhysicalDeviceFormatProperties2(device.physicalDevice(), VK_FORMAT_D32_SFLOAT, &properties);
  CHECK(list.drmFormatModifierCount == 0);
}

TEST_CASE("of a list of modifiers an image takes the linear one, with rows that a GPU can import") {
  const TestDevice device(withModifiers(), {.offBecause = "the list has a modifier that the driver lacks"});
  const std::array<uint64_t, 2> modifiers{0x0100000000000001, kLinear};
  const VkImageDrmFormatModifierListCreateInfoEXT list{VK_STRUCTURE_TYPE_IMAGE_DRM_FORMAT_MODIFIER_LIST_CREATE_INFO_EXT,
                                                       nullptr, 2, modifiers.data()};
  const Owned<VkImage> image = createImage(device, VK_FORMAT_R8G8B8A8_UNORM, &list);
  VkImageDrmFormatModifierPropertiesEXT chosen{VK_STRUCTURE_TYPE_IMAGE_DRM_FORMAT_MODIFIER_PROPERTIES_EXT, nullptr, 1};
  check(COMMAND(device, vkGetImageDrmFormatModifierPropertiesEXT)(device, image, &chosen));
  CHECK(chosen.drmFormatModifier == kLinear);
  CHECK(layoutOf(device, image, VK_IMAGE_ASPECT_MEMORY_PLANE_0_BIT_EXT).rowPitch == 256);
}

TEST_CASE("planes lie where the application says, in any order, and come from a foreign queue as they are") {
  const Device14 device(withModifiers());
  const Owned<VkImage> image =
      imageWithPlanes(device, kTwoPlanes, {{.offset = 100, .rowPitch = 5}, {.offset = 10, .rowPitch = 20}});
  CHECK(layoutOf(device, image, VK_IMAGE_ASPECT_MEMORY_PLANE_1_BIT_EXT).offset == 10);
  VkMemoryRequirements needs{};
  vkGetImageMemoryRequirements(device, image, &needs);
  REQUIRE(needs.size == 120);
  const Owned<VkDeviceMemory> memory = device.allocate(needs, true);
  check(vkBindImageMemory(device, image, memory, 0));
  void* mapped = nullptr;
  check(vkMapMemory(device, memory, 0, VK_WHOLE_SIZE, 0, &mapped));
  for (size_t i = 0; i < needs.size; ++i) static_cast<uint8_t*>(mapped)[i] = i;

  const Buffer copy(device, 8);
  const VkImageMemoryBarrier acquire{.sType = VK_STRUCTURE_TYPE_IMAGE_MEMORY_BARRIER,
                                     .oldLayout = VK_IMAGE_LAYOUT_GENERAL,
                                     .newLayout = VK_IMAGE_LAYOUT_GENERAL,
                                     .srcQueueFamilyIndex = VK_QUEUE_FAMILY_FOREIGN_EXT,
                                     .image = image,
                                     .subresourceRange = kAllColors};
  const VkBufferImageCopy firstColumns[] = {
      {.imageSubresource = {VK_IMAGE_ASPECT_PLANE_0_BIT, 0, 0, 1}, .imageExtent = {1, 4, 1}},
      {.bufferOffset = 4, .imageSubresource = {VK_IMAGE_ASPECT_PLANE_1_BIT, 0, 0, 1}, .imageExtent = {1, 2, 1}}};
  run(device, [&](Commands& commands) {
    vkCmdPipelineBarrier(commands, VK_PIPELINE_STAGE_TOP_OF_PIPE_BIT, VK_PIPELINE_STAGE_TRANSFER_BIT, 0, 0, nullptr, 0,
                         nullptr, 1, &acquire);
    vkCmdCopyImageToBuffer(commands, image, VK_IMAGE_LAYOUT_GENERAL, copy, 2, firstColumns);
  });
  CHECK(copy.read<uint8_t>() == std::vector<uint8_t>{100, 105, 110, 115, 10, 11, 30, 31});
}

TEST_CASE("a layout whose rows overlap, are misaligned or lie too far out is refused, with the reason") {
  const CapturedStderr messages;
  const Device14 device(withModifiers());
  const auto [offset, pitch] =
      GENERATE(table<uint64_t, uint64_t>({{0, 12}, {0, 18}, {2, 16}, {0, uint64_t{1} << 62}, {~uint64_t{3}, 16}}));
  const VkSubresourceLayout plane{.offset = offset, .rowPitch = pitch};
  CHECK(resultOf([&] { imageWithPlanes(device, VK_FORMAT_R8G8B8A8_UNORM, {plane}); }) ==
        VK_ERROR_INVALID_DRM_FORMAT_MODIFIER_PLANE_LAYOUT_EXT);
  CHECK_THAT(device.driverMessages().at(0), containsText("row pitch"));
}

}  // namespace
}  // namespace tuff::client
