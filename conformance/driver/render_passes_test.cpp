#include "conformance/support/driver.h"

namespace tuff::client {
namespace {

constexpr VkImageLayout kGeneral = VK_IMAGE_LAYOUT_GENERAL;
constexpr const char* kGreenShader = "layout(location = 0) out vec4 color; void main() { color = vec4(0, 1, 0, 1); }";

// A render pass object with a framebuffer. It clears every attachment to red, and each subpass waits for the one
// before.
class Pass {
 public:
  Pass(const Device& device, const std::vector<const Image*>& images,
       const std::vector<VkSubpassDescription>& subpasses)
      : extent_{images[0]->options().width, images[0]->options().height}, clears_(images.size(), {{{1, 0, 0, 1}}}) {
    std::vector<VkAttachmentDescription> attachments;
    std::vector<VkImageView> views;
    for (const Image* image : images) {
      attachments.push_back({.format = image->options().format,
                             .samples = image->options().samples,
                             .loadOp = VK_ATTACHMENT_LOAD_OP_CLEAR,
                             .initialLayout = kGeneral,
                             .finalLayout = kGeneral});
      views.push_back(image->view());
    }
    const auto dependencies = tabulate<VkSubpassDependency>(subpasses.size() - 1, [](uint32_t i) {
      return VkSubpassDependency{i,
                                 i + 1,
                                 VK_PIPELINE_STAGE_COLOR_ATTACHMENT_OUTPUT_BIT,
                                 VK_PIPELINE_STAGE_FRAGMENT_SHADER_BIT,
                                 VK_ACCESS_COLOR_ATTACHMENT_WRITE_BIT,
                                 VK_ACCESS_INPUT_ATTACHMENT_READ_BIT};
    });
    pass_ = {device, vkCreateRenderPass, vkDestroyRenderPass,
             VkRenderPassCreateInfo{VK_STRUCTURE_TYPE_RENDER_PASS_CREATE_INFO, nullptr, 0, countOf(attachments),
                                    attachments.data(), countOf(subpasses), subpasses.data(), countOf(dependencies),
                                    dependencies.data()}};
    framebuffer_ = {device, vkCreateFramebuffer, vkDestroyFramebuffer,
                    VkFramebufferCreateInfo{VK_STRUCTURE_TYPE_FRAMEBUFFER_CREATE_INFO, nullptr, 0, pass_,
                                            countOf(views), views.data(), extent_.width, extent_.height, 1}};
  }

  operator VkRenderPass() const { return pass_; }

  void begin(Commands& commands, std::optional<VkRect2D> area = {},
             VkSubpassContents contents = VK_SUBPASS_CONTENTS_INLINE) const {
    const VkRenderPassBeginInfo info{
        VK_STRUCTURE_TYPE_RENDER_PASS_BEGIN_INFO, nullptr,          pass_,         framebuffer_,
        area.value_or(VkRect2D{{}, extent_}),     countOf(clears_), clears_.data()};
    commands.setViewportAndScissor(extent_);
    vkCmdBeginRenderPass(commands, &info, contents);
  }

 private:
  VkExtent2D extent_;
  std::vector<VkClearValue> clears_;
  Owned<VkRenderPass> pass_;
  Owned<VkFramebuffer> framebuffer_;
};

constexpr VkAttachmentReference kFirst{0, kGeneral};
constexpr VkAttachmentReference kSecond{1, kGeneral};
constexpr VkSubpassDescription kDrawsToFirst{.colorAttachmentCount = 1, .pColorAttachments = &kFirst};

}  // namespace

TEST_CASE("a render pass clears its render area and nothing else") {
  const TestDevice device;
  const Image target(device, {.width = 4, .height = 3});
  target.write(Words(12, kBlue));
  const Pass pass(device, {&target}, {kDrawsToFirst});
  run(device, [&](Commands& commands) {
    pass.begin(commands, VkRect2D{{1, 1}, {2, 2}});
    vkCmdEndRenderPass(commands);
  });
  CHECK(picture(target) == rows({"BBBB", "BRRB", "BRRB"}));
}

TEST_CASE("a subpass reads what the one before it drew") {
  const TestDevice device;
  const Image first(device, {.width = 4});
  const Image second(device, {.width = 4});
  const Pass pass(device, {&first, &second},
                  {kDrawsToFirst,
                   {.inputAttachmentCount = 1,
                    .pInputAttachments = &kFirst,
                    .colorAttachmentCount = 1,
                    .pColorAttachments = &kSecond}});
  const DescriptorSet set(device, {inputAttachment(first.view())});
  const Pipeline fill =
      Pipeline::graphics(device, {.vertex = kFullScreenTriangle, .fragment = kGreenShader, .renderPass = pass});
  const Pipeline invert = Pipeline::graphics(device, {.vertex = kFullScreenTriangle,
                                                      .fragment = R"(
    layout(binding = 0, input_attachment_index = 0) uniform subpassInput source;
    layout(location = 0) out vec4 color;
    void main() { color = 1 - subpassLoad(source); })",
                                                      .sets = {set.layout()},
                                                      .renderPass = pass,
                                                      .subpass = 1});
  run(device, [&](Commands& commands) {
    pass.begin(commands);
    commands.setViewportAndScissor({1, 1});
    commands.bind(fill);
    commands.draw(3);
    vkCmdNextSubpass(commands, VK_SUBPASS_CONTENTS_INLINE);
    commands.setViewportAndScissor({3, 1});
    commands.bind(invert, {set});
    commands.draw(3);
    vkCmdEndRenderPass(commands);
  });
  CHECK(picture(first) == rows({"GRRR"}));
  CHECK(picture(second) == rows({"MCCR"}));
}

TEST_CASE("a secondary command buffer draws inside its primary's render pass") {
  const TestDevice device;
  const Image target(device, {.width = 3});
  const Pass pass(device, {&target}, {kDrawsToFirst});
  const Pipeline fill =
      Pipeline::graphics(device, {.vertex = kFullScreenTriangle, .fragment = kGreenShader, .renderPass = pass});
  const VkCommandBufferInheritanceInfo inheritance{.sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_INHERITANCE_INFO,
                                                   .renderPass = pass};
  Commands secondary(device, &inheritance, VK_COMMAND_BUFFER_USAGE_RENDER_PASS_CONTINUE_BIT);
  secondary.setViewportAndScissor({2, 1});
  secondary.bind(fill);
  secondary.draw(3);
  secondary.end();
  run(device, [&](Commands& commands) {
    const VkCommandBuffer handle = secondary;
    pass.begin(commands, {}, VK_SUBPASS_CONTENTS_SECONDARY_COMMAND_BUFFERS);
    vkCmdExecuteCommands(commands, 1, &handle);
    vkCmdEndRenderPass(commands);
  });
  CHECK(picture(target) == rows({"GGR"}));
}

TEST_CASE("a clear inside a pass takes its place between the draws") {
  const TestDevice device;
  CHECK(
      painted(device, {5, 1}, rectangle(0, 0, 2, 1, kRed) + rectangle(3, 0, 5, 1, kGreen), {}, [](Commands& commands) {
        const VkClearAttachment blue{VK_IMAGE_ASPECT_COLOR_BIT, 0, {{{0, 0, 1, 1}}}};
        const VkClearRect middle{{{1, 0}, {3, 1}}, 0, 1};
        commands.draw(6);
        vkCmdClearAttachments(commands, 1, &blue, 1, &middle);
        vkCmdDraw(commands, 6, 1, 6, 0);
      }) == rows({"RBBGG"}));
}

TEST_CASE("a resolve averages the samples that were covered with those that were not") {
  const TestDevice device;
  const Image samples(device, {.format = VK_FORMAT_R16G16_SFLOAT, .width = 3, .samples = VK_SAMPLE_COUNT_4_BIT});
  const Image resolved(device, {.format = VK_FORMAT_R16G16_SFLOAT, .width = 3});
  paint(device, {.colors = {&samples}, .resolve = &resolved}, rectangle(0.5, 0, 2.25, 1, kRed));
  constexpr uint32_t kHalf = 0x3800, kOne = 0x3c00, kQuarter = 0x3400;
  CHECK(resolved.read() == Words{kHalf, kOne, kQuarter});
}

TEST_CASE("a resumed rendering carries on from the suspended one, with no second clear") {
  const TestDevice device;
  const Image target(device, {.width = 3});
  const Pipeline fill = Pipeline::graphics(device, {.vertex = kFullScreenTriangle, .fragment = kGreenShader});
  run(device, [&](Commands& commands) {
    commands.beginRendering({.colors = {&target}, .flags = VK_RENDERING_SUSPENDING_BIT});
    commands.setViewportAndScissor({2, 1});
    commands.bind(fill);
    commands.draw(3);
    commands.endRendering();
    commands.beginRendering({.colors = {&target}, .flags = VK_RENDERING_RESUMING_BIT});
    commands.endRendering();
  });
  CHECK(picture(target) == rows({"GG."}));
}

TEST_CASE("a pass samples what an earlier pass of the same command buffer drew") {
  const TestDevice device;
  const Image first(device, {.width = 150, .height = 2});
  const Image second(device, {.width = 2});
  const Sampler sampler = createSampler(device);
  const DescriptorSet set(device, {combinedSampler(first.view(), sampler)});
  const Pipeline mirror = Pipeline::graphics(device, {.vertex = kFullScreenTriangle,
                                                      .fragment = R"(
    layout(binding = 0) uniform sampler2D source;
    layout(location = 0) in vec2 uv;
    layout(location = 0) out vec4 color;
    void main() { color = texture(source, 1 - uv); })",
                                                      .sets = {set.layout()}});
  paint(device, {.colors = {&first}}, rectangle(0, 0, 75, 2, kRed) + rectangle(75, 0, 150, 2, kBlue), {},
        [&](Commands& commands) {
          commands.draw(12);
          commands.endRendering();
          commands.barrier();
          commands.beginRendering({.colors = {&second}});
          commands.bind(mirror, {set});
          commands.draw(3);
        });
  CHECK(picture(second) == rows({"BR"}));
}

}  // namespace tuff::client
