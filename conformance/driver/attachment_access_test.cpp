// Fragments that read what earlier ones wrote, and the ways to say which attachment is which.
#include "conformance/support/features.h"

namespace tuff::client {
namespace {

// Newer than the headers.
constexpr auto kLocationInfo = VkStructureType(1000232001);
constexpr auto kInputIndexInfo = VkStructureType(1000232002);

// Gives each instance's fragments the instance's index.
constexpr const char* kNumberedLayers = R"(
  layout(location = 0) out uint layer;
  void main() {
    gl_Position = vec4(vec2(gl_VertexIndex << 1 & 2, gl_VertexIndex & 2) * 2 - 1, 0, 1);
    layer = gl_InstanceIndex;
  })";

// What `value = 3 * value + layer` leaves, which any other order changes.
uint32_t inOrder(uint32_t layers) {
  uint32_t value = 0;
  for (uint32_t layer = 0; layer < layers; ++layer) value = 3 * value + layer;
  return value;
}

TEST_CASE("an interlock runs the fragments of a pixel or a sample in the order of their primitives") {
  const TestDevice device({.extensions = {"VK_EXT_fragment_shader_interlock"}});
  for (const std::string mode : {"pixel_interlock_ordered", "sample_interlock_ordered"}) {
    for (const uint32_t width : {1, 70}) {
      const Buffer values(device, Words(width));
      render(device, {.extent = {width, 1}},
             {.vertex = kNumberedLayers,
              .fragment = "#extension GL_ARB_fragment_shader_interlock : require\nlayout(" + mode + R"() in;
                layout(location = 0) flat in uint layer;
                layout(binding = 0) coherent buffer Values { uint values[]; };
                void main() {
                  beginInvocationInterlockARB();
                  values[uint(gl_FragCoord.x)] = 3 * values[uint(gl_FragCoord.x)] + layer;
                  endInvocationInterlockARB();
                })"},
             [](Commands& commands) { commands.draw(3, 2000); }, {storageBuffer(values)});
      CHECK(values.read() == Words(width, inOrder(2000)));
    }
  }
}

constexpr const char* kReadsItsAttachment = R"(
  layout(location = 0) flat in uint layer;
  layout(input_attachment_index = 0, binding = 0) uniform usubpassInput before;
  layout(location = 0) out uint after;
  void main() { after = 3 * subpassLoad(before).x + layer; })";

TEST_CASE("with rasterization order access, a fragment reads the colour, depth and stencil of the one before it") {
  const Device14 device({.extensions = {"VK_EXT_rasterization_order_attachment_access"}});
  const Image color(device, {.format = VK_FORMAT_R32_UINT, .width = 5});
  const Image depth(device, {.format = VK_FORMAT_D32_SFLOAT_S8_UINT, .width = 5});
  const auto depthView = depth.createView({.aspects = VK_IMAGE_ASPECT_DEPTH_BIT});
  const auto stencilView = depth.createView({.aspects = VK_IMAGE_ASPECT_STENCIL_BIT});
  render(device, {.colors = {&color}, .depthStencil = &depth, .clearDepthStencil = {0, 0}},
         {.vertex = kNumberedLayers,
          .fragment = R"(
            layout(input_attachment_index = 0, binding = 0) uniform usubpassInput before;
            layout(input_attachment_index = 1, binding = 1) uniform subpassInput depth;
            layout(input_attachment_index = 2, binding = 2) uniform usubpassInput stencil;
            layout(location = 0) out uint after;
            void main() {
              after = 3 * subpassLoad(before).x + subpassLoad(stencil).x;
              gl_FragDepth = subpassLoad(depth).x + 1 / 64.0;
            })",
          .depthTest = VK_COMPARE_OP_ALWAYS,
          .stencil = VkStencilOpState{{}, VK_STENCIL_OP_INCREMENT_AND_WRAP, {}, VK_COMPARE_OP_ALWAYS, 0, 255},
          .customize =
              [](GraphicsState& state) {
                state.colorBlend.flags =
                    VK_PIPELINE_COLOR_BLEND_STATE_CREATE_RASTERIZATION_ORDER_ATTACHMENT_ACCESS_BIT_EXT;
                state.depthStencil.flags =
                    VK_PIPELINE_DEPTH_STENCIL_STATE_CREATE_RASTERIZATION_ORDER_ATTACHMENT_DEPTH_ACCESS_BIT_EXT |
                    VK_PIPELINE_DEPTH_STENCIL_STATE_CREATE_RASTERIZATION_ORDER_ATTACHMENT_STENCIL_ACCESS_BIT_EXT;
              }},
         [](Commands& commands) { commands.draw(3, 48); },
         {inputAttachment(color.view()), inputAttachment(depthView), inputAttachment(stencilView)});
  CHECK(color.read() == Words(5, inOrder(48)));
  CHECK(depth.read<float>() == Floats(5, 0.75));
}

void barrierInPass(Commands& commands) {
  const VkMemoryBarrier memory{VK_STRUCTURE_TYPE_MEMORY_BARRIER, nullptr, VK_ACCESS_COLOR_ATTACHMENT_WRITE_BIT,
                               VK_ACCESS_INPUT_ATTACHMENT_READ_BIT | VK_ACCESS_SHADER_READ_BIT};
  vkCmdPipelineBarrier(commands, VK_PIPELINE_STAGE_COLOR_ATTACHMENT_OUTPUT_BIT, VK_PIPELINE_STAGE_FRAGMENT_SHADER_BIT,
                       VK_DEPENDENCY_BY_REGION_BIT, 1, &memory, 0, nullptr, 0, nullptr);
}

TEST_CASE("after a barrier inside a pass, a draw reads its own attachment, as an input or through a feedback loop") {
  constexpr auto kFeedbackLoopEnable = VkDynamicState(1000524000);
  const Device14 device({.extensions = {"VK_EXT_attachment_feedback_loop_layout", "VK_KHR_unified_image_layouts",
                                        "VK_EXT_attachment_feedback_loop_dynamic_state"}});
  const Image color(device, {.format = VK_FORMAT_R32_UINT,
                             .width = 5,
                             .usage = VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT | VK_IMAGE_USAGE_INPUT_ATTACHMENT_BIT |
                                      VK_IMAGE_USAGE_SAMPLED_BIT | VK_IMAGE_USAGE_TRANSFER_SRC_BIT |
                                      VK_IMAGE_USAGE_ATTACHMENT_FEEDBACK_LOOP_BIT_EXT});
  const Sampler sampler = createSampler(device);
  const char* const samples = R"(
    layout(location = 0) flat in uint layer;
    layout(binding = 1) uniform usampler2D before;
    layout(location = 0) out uint after;
    void main() { after = 3 * texelFetch(before, ivec2(gl_FragCoord), 0).x + layer; })";
  for (const char* fragment : {kReadsItsAttachment, samples}) {
    render(device, {.colors = {&color}},
           {.vertex = kNumberedLayers, .fragment = fragment, .dynamicStates = {kFeedbackLoopEnable}},
           [&](Commands& commands) {
             COMMAND(device, vkCmdSetAttachmentFeedbackLoopEnableEXT)(commands, VK_IMAGE_ASPECT_COLOR_BIT);
             for (uint32_t layer = 0; layer < 6; ++layer) {
               barrierInPass(commands);
               vkCmdDraw(commands, 3, 1, 0, layer);
             }
           },
           {inputAttachment(color.view()), combinedSampler(color.view(), sampler)});
    CHECK(color.read() == Words(5, inOrder(6)));
  }
}

TEST_CASE("attachment locations and input indices can be remapped, and an attachment with no location is left alone") {
  const Device14 device;
  const Image first(device, {});
  const Image second(device, {});
  const Image third(device, {});
  const uint32_t locations[] = {1, VK_ATTACHMENT_UNUSED, 0};
  const uint32_t inputs[] = {VK_ATTACHMENT_UNUSED, 0, VK_ATTACHMENT_UNUSED};
  const VkRenderingInputAttachmentIndexInfo indices{kInputIndexInfo, nullptr, 3, inputs};
  const VkRenderingAttachmentLocationInfo remapped{kLocationInfo, nullptr, 3, locations};
  const VkRenderingAttachmentLocationInfo both{kLocationInfo, &indices, 3, locations};
  render(device, {.colors = {&first, &second, &third}, .clearColor = {{0, 0, 1, 1}}},
         {.vertex = kFullScreenTriangle,
          .fragment = R"(
            layout(input_attachment_index = 0, binding = 0) uniform subpassInput blue;
            layout(location = 0) out vec4 colors[2];
            void main() { colors[0] = vec4(1, 0, 0, 1); colors[1] = vec4(0, 1, 0, 0) + subpassLoad(blue); })",
          .next = &both},
         [&](Commands& commands) {
           COMMAND(device, vkCmdSetRenderingAttachmentLocations)(commands, &remapped);
           COMMAND(device, vkCmdSetRenderingInputAttachmentIndices)(commands, &indices);
           commands.draw(3);
         },
         {inputAttachment(second.view())});
  CHECK(picture(first) + picture(second) + picture(third) == rows({"C", "B", "R"}));
}

TEST_CASE("a pipeline may have more or fewer attachments than the pass") {
  const Device14 device({.extensions = {"VK_EXT_dynamic_rendering_unused_attachments"}});
  const Image first(device, {});
  const Image second(device, {});
  const auto withAttachments = [&](uint32_t count) {
    const std::string size = std::to_string(count);
    return Pipeline::graphics(
        device, {.vertex = kFullScreenTriangle,
                 .fragment = "layout(location = 0) out vec4 c[" + size + "]; void main() {" +
                             "for (int i = 0; i < c.length(); ++i) c[i] = vec4(c.length() == 1, 1, 0, 1); }",
                 .colorFormats = std::vector(count, VK_FORMAT_R8G8B8A8_UNORM)});
  };
  const Pipeline more = withAttachments(3);
  const Pipeline fewer = withAttachments(1);
  run(device, [&](Commands& commands) {
    commands.beginRendering({.colors = {&first, &second}});
    for (const Pipeline* pipeline : {&more, &fewer}) {
      commands.bind(*pipeline);
      commands.draw(3);
    }
    commands.endRendering();
  });
  CHECK(picture(first) + picture(second) == rows({"Y", "G"}));
}

TEST_CASE(
    "a multiview pass with an imageless framebuffer reads, resolves, and keeps what it neither loads nor stores") {
  const TestDevice device({.extensions = {"VK_EXT_load_store_op_none"}});
  constexpr VkFormat kFormats[] = {VK_FORMAT_R8G8B8A8_UNORM,     VK_FORMAT_R8G8B8A8_UNORM,
                                   VK_FORMAT_R8G8B8A8_UNORM,     VK_FORMAT_D32_SFLOAT_S8_UINT,
                                   VK_FORMAT_D32_SFLOAT_S8_UINT, VK_FORMAT_R8G8B8A8_UNORM};
  enum { kInput, kColor, kResolved, kDepth, kResolvedDepth, kKept, kCount };
  std::vector<BareImage> images;
  std::vector<Owned<VkImageView>> owners;
  std::vector<VkImageView> views;
  std::vector<VkAttachmentDescription2> attachments;
  std::vector<VkFramebufferAttachmentImageInfo> shapes;
  std::vector<VkAttachmentReference2> references;
  for (uint32_t i = 0; i < kCount; ++i) {
    const VkImageAspectFlags aspects = aspectsOf(kFormats[i]);
    const auto samples = i == kInput || i == kColor || i == kDepth ? VK_SAMPLE_COUNT_4_BIT : VK_SAMPLE_COUNT_1_BIT;
    const VkImageUsageFlags usage =
        VK_IMAGE_USAGE_INPUT_ATTACHMENT_BIT | VK_IMAGE_USAGE_TRANSFER_SRC_BIT | VK_IMAGE_USAGE_TRANSFER_DST_BIT |
        (aspects == VK_IMAGE_ASPECT_COLOR_BIT ? VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT
                                              : VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT);
    const VkImageFormatListCreateInfo list{VK_STRUCTURE_TYPE_IMAGE_FORMAT_LIST_CREATE_INFO, nullptr, 1, &kFormats[i]};
    images.push_back({device,
                      {.pNext = &list,
                       .imageType = VK_IMAGE_TYPE_2D,
                       .format = kFormats[i],
                       .extent = {1, 1, 1},
                       .arrayLayers = 2,
                       .samples = samples,
                       .usage = usage}});
    views.push_back(owners.emplace_back(images.back().createView(
        {.viewType = VK_IMAGE_VIEW_TYPE_2D_ARRAY, .subresourceRange = {aspects, 0, 1, 0, 2}})));
    const auto load = i == kKept ? VK_ATTACHMENT_LOAD_OP_NONE_EXT : VK_ATTACHMENT_LOAD_OP_CLEAR;
    const auto store = i == kKept ? VK_ATTACHMENT_STORE_OP_NONE : VK_ATTACHMENT_STORE_OP_STORE;
    attachments.push_back({VK_STRUCTURE_TYPE_ATTACHMENT_DESCRIPTION_2, nullptr, 0, kFormats[i], samples, load, store,
                           load, store, VK_IMAGE_LAYOUT_GENERAL, VK_IMAGE_LAYOUT_GENERAL});
    shapes.push_back(
        {VK_STRUCTURE_TYPE_FRAMEBUFFER_ATTACHMENT_IMAGE_INFO, nullptr, 0, usage, 1, 1, 2, 1, &kFormats[i]});
    references.push_back({VK_STRUCTURE_TYPE_ATTACHMENT_REFERENCE_2, nullptr, i, VK_IMAGE_LAYOUT_GENERAL, aspects});
  }
  const VkAttachmentReferenceStencilLayout stencilLayout{VK_STRUCTURE_TYPE_ATTACHMENT_REFERENCE_STENCIL_LAYOUT, nullptr,
                                                         VK_IMAGE_LAYOUT_STENCIL_READ_ONLY_OPTIMAL};
  references[kDepth].pNext = &stencilLayout;
  references[kDepth].layout = VK_IMAGE_LAYOUT_DEPTH_ATTACHMENT_OPTIMAL;

  // The first subpass has the attachment that is kept, the second clears the input, and the third draws.
  const VkSubpassDescriptionDepthStencilResolve resolve{VK_STRUCTURE_TYPE_SUBPASS_DESCRIPTION_DEPTH_STENCIL_RESOLVE,
                                                        nullptr, VK_RESOLVE_MODE_MAX_BIT, VK_RESOLVE_MODE_MIN_BIT,
                                                        &references[kResolvedDepth]};
  constexpr auto kSubpass = VK_STRUCTURE_TYPE_SUBPASS_DESCRIPTION_2;
  const VkSubpassDescription2 subpasses[] = {
      {.sType = kSubpass, .viewMask = 3, .colorAttachmentCount = 1, .pColorAttachments = &references[kKept]},
      {.sType = kSubpass, .viewMask = 3, .colorAttachmentCount = 1, .pColorAttachments = &references[kInput]},
      {kSubpass, &resolve, 0, VK_PIPELINE_BIND_POINT_GRAPHICS, 3, 1, &references[kInput], 1, &references[kColor],
       &references[kResolved], &references[kDepth]}};
  const VkSubpassDependency2 dependency{VK_STRUCTURE_TYPE_SUBPASS_DEPENDENCY_2,
                                        nullptr,
                                        1,
                                        2,
                                        VK_PIPELINE_STAGE_ALL_GRAPHICS_BIT,
                                        VK_PIPELINE_STAGE_ALL_GRAPHICS_BIT,
                                        VK_ACCESS_MEMORY_WRITE_BIT,
                                        VK_ACCESS_MEMORY_READ_BIT};
  const Owned<VkRenderPass> pass(device, vkCreateRenderPass2, vkDestroyRenderPass,
                                 VkRenderPassCreateInfo2{VK_STRUCTURE_TYPE_RENDER_PASS_CREATE_INFO_2, nullptr, 0,
                                                         kCount, attachments.data(), 3, subpasses, 1, &dependency});
  const VkFramebufferAttachmentsCreateInfo imageless{VK_STRUCTURE_TYPE_FRAMEBUFFER_ATTACHMENTS_CREATE_INFO, nullptr,
                                                     kCount, shapes.data()};
  const Owned<VkFramebuffer> framebuffer(
      device, vkCreateFramebuffer, vkDestroyFramebuffer,
      VkFramebufferCreateInfo{VK_STRUCTURE_TYPE_FRAMEBUFFER_CREATE_INFO, &imageless,
                              VK_FRAMEBUFFER_CREATE_IMAGELESS_BIT, pass, kCount, nullptr, 1, 1, 1});
  VkExtent2D granularity{};
  vkGetRenderAreaGranularity(device, pass, &granularity);
  CHECK(granularity.width * granularity.height == 1);

  const DescriptorSet set(device, {inputAttachment(views[kInput])});
  const Pipeline pipeline = Pipeline::graphics(
      device,
      {.vertex = kFullScreenTriangle,
       .fragment = fragmentShader("color = subpassLoad(red, 3) + vec4(0, gl_ViewIndex, 0, 0); gl_FragDepth = 0.25;", R"(
                 #extension GL_EXT_multiview : require
                 layout(input_attachment_index = 0, binding = 0) uniform subpassInputMS red;)"),
       .sets = {set.layout()},
       .samples = VK_SAMPLE_COUNT_4_BIT,
       .depthTest = VK_COMPARE_OP_LESS,
       .renderPass = pass,
       .subpass = 2});
  const Buffer results(device, Words(6));
  run(device, [&](Commands& commands) {
    const VkClearColorValue blue{{0, 0, 1, 1}};
    vkCmdClearColorImage(commands, images[kKept], VK_IMAGE_LAYOUT_GENERAL, &blue, 1, &kAllColors);
    commands.barrier();
    const std::vector<VkClearValue> clears(kCount, {{{1, 0, 0, 1}}});
    const VkRenderPassAttachmentBeginInfo given{VK_STRUCTURE_TYPE_RENDER_PASS_ATTACHMENT_BEGIN_INFO, nullptr, kCount,
                                                views.data()};
    const VkRenderPassBeginInfo begin{
        VK_STRUCTURE_TYPE_RENDER_PASS_BEGIN_INFO, &given, pass, framebuffer, {{}, {1, 1}}, kCount, clears.data()};
    const VkSubpassBeginInfo beginSubpass{VK_STRUCTURE_TYPE_SUBPASS_BEGIN_INFO};
    const VkSubpassEndInfo endSubpass{VK_STRUCTURE_TYPE_SUBPASS_END_INFO};
    vkCmdBeginRenderPass2(commands, &begin, &beginSubpass);
    vkCmdNextSubpass2(commands, &beginSubpass, &endSubpass);
    vkCmdNextSubpass2(commands, &beginSubpass, &endSubpass);
    commands.setViewportAndScissor({1, 1});
    commands.bind(pipeline, {set});
    commands.draw(3);
    vkCmdEndRenderPass2(commands, &endSubpass);
    commands.barrier();
    VkDeviceSize offset = 0;
    for (const uint32_t i : {kResolved, kResolvedDepth, kKept}) {
      const VkImageAspectFlags aspect = i == kResolvedDepth ? VK_IMAGE_ASPECT_DEPTH_BIT : VK_IMAGE_ASPECT_COLOR_BIT;
      const VkBufferImageCopy region{offset, 0, 0, {aspect, 0, 0, 2}, {}, {1, 1, 1}};
      vkCmdCopyImageToBuffer(commands, images[i], VK_IMAGE_LAYOUT_GENERAL, results, 1, &region);
      offset += 8;
    }
  });
  const auto quarter = std::bit_cast<uint32_t>(0.25F);
  CHECK(results.read() == Words{kRed, kRed | kGreen, quarter, quarter, kBlue, kBlue});
}

TEST_CASE("each fragment picks its own element of an array of input attachments") {
  const Device14 device;
  const Image red(device, {.width = 2});
  const Image green(device, {.width = 2});
  const Image target(device, {.width = 2});
  red.write(Words(2, kRed));
  green.write(Words(2, kGreen));
  const DescriptorSet set = DescriptorSet::unwritten(device, {{{VK_DESCRIPTOR_TYPE_INPUT_ATTACHMENT, 2}}});
  set.write(0, inputAttachment(red.view()), 0);
  set.write(0, inputAttachment(green.view()), 1);
  const VkPipelineColorBlendAttachmentState onlyLast[] = {{}, {}, {.colorWriteMask = kAllComponents}};
  const Pipeline pipeline = Pipeline::graphics(
      device, {.vertex = kFullScreenTriangle,
               .fragment = R"(
                 #extension GL_EXT_nonuniform_qualifier : require
                 layout(input_attachment_index = 0, binding = 0) uniform subpassInput inputs[2];
                 layout(location = 2) out vec4 color;
                 void main() { color = subpassLoad(inputs[nonuniformEXT(int(gl_FragCoord.x))]); })",
               .sets = {set.layout()},
               .colorFormats = std::vector(3, VK_FORMAT_R8G8B8A8_UNORM),
               .customize = [&](GraphicsState& state) { state.colorBlend.pAttachments = onlyLast; }});
  run(device, [&](Commands& commands) {
    commands.beginRendering({.colors = {&red, &green, &target}, .load = true});
    commands.bind(pipeline, {set});
    commands.draw(3);
    commands.endRendering();
  });
  CHECK(picture(target) == rows({"RG"}));
}

}  // namespace
}  // namespace tuff::client
