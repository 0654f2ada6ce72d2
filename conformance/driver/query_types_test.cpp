// What each type of query counts, and the forms that results come in.
#include <ctime>

#include "conformance/support/features.h"

namespace tuff::client {
namespace {

TEST_CASE("an occlusion query counts the samples that pass, hidden later or not") {
  const TestDevice device;
  for (const auto samples : {VK_SAMPLE_COUNT_1_BIT, VK_SAMPLE_COUNT_4_BIT}) {
    const Image depth(device, {.format = VK_FORMAT_D16_UNORM, .width = 100, .height = 10, .samples = samples});
    const Queries occlusion(device, VK_QUERY_TYPE_OCCLUSION, 3);
    paint(device, {.depthStencil = &depth},
          rectangle(0, 0, 70, 10, kWhite, 0.5) + rectangle(0, 0, 100, 10, kWhite, 0.75) + rectangle(0, 0, 100, 3),
          {.depthTest = VK_COMPARE_OP_LESS}, [&](Commands& commands) {
            for (uint32_t query = 0; query < 3; ++query) {
              vkCmdBeginQuery(commands, occlusion, query, VK_QUERY_CONTROL_PRECISE_BIT);
              vkCmdDraw(commands, 6, 1, 6 * query, 0);
              vkCmdEndQuery(commands, occlusion, query);
            }
          });
    CHECK(occlusion.results() == Counts{700U * samples, 300U * samples, 300U * samples});
  }
}

TEST_CASE("pipeline statistics count the work of each stage") {
  const TestDevice device;
  const Queries statistics(device, VK_QUERY_TYPE_PIPELINE_STATISTICS, 1, 0x7ff);
  const Pipeline compute = Pipeline::compute(device, {.shader = "layout(local_size_x = 5) in; void main() {}"});
  const Pipeline graphics = Pipeline::graphics(device, {.vertex = "void main() {}",
                                                        .tessellationControl = R"(
    layout(vertices = 1) out;
    void main() { gl_TessLevelOuter = float[](1, 2, 0, 0); })",
                                                        .tessellationEvaluation = "layout(isolines) in; void main() {}",
                                                        .geometry = R"(
    layout(lines, invocations = 3) in;
    layout(triangle_strip, max_vertices = 4) out;
    void main() { for (int i = 0; i < 4; ++i) { gl_Position = vec4(i / 2 * 2 - 1, i % 2 * 2 - 1, 0, 1); EmitVertex(); } })",
                                                        .fragment = fragmentShader("color = vec4(1);"),
                                                        .topology = VK_PRIMITIVE_TOPOLOGY_PATCH_LIST});
  const Image target(device, {.width = 4, .height = 4});
  run(device, [&](Commands& commands) {
    vkCmdBeginQuery(commands, statistics, 0, 0);
    commands.bind(compute);
    commands.dispatch(2, 3);
    commands.beginRendering({.colors = {&target}});
    commands.bind(graphics);
    commands.draw(6);
    commands.endRendering();
    vkCmdEndQuery(commands, statistics, 0);
  });
  // Two patches of two lines and three vertices each, and three squares of 16 pixels for each line.
  CHECK(statistics.results(11) == Counts{6, 2, 6, 12, 24, 24, 24, 192, 2, 6, 30});
}

TEST_CASE("a query counts the draws of a secondary command buffer") {
  const TestDevice device;
  const Image target(device, {.width = 5, .height = 3});
  const Pipeline pipeline =
      Pipeline::graphics(device, {.vertex = kFullScreenTriangle, .fragment = fragmentShader("color = vec4(1);")});
  const VkCommandBufferInheritanceRenderingInfo rendering{
      .sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_INHERITANCE_RENDERING_INFO,
      .colorAttachmentCount = 1,
      .pColorAttachmentFormats = &target.options().format,
      .rasterizationSamples = VK_SAMPLE_COUNT_1_BIT};
  const VkCommandBufferInheritanceInfo inheritance{.sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_INHERITANCE_INFO,
                                                   .pNext = &rendering,
                                                   .occlusionQueryEnable = VK_TRUE,
                                                   .queryFlags = VK_QUERY_CONTROL_PRECISE_BIT};
  Commands secondary(device, &inheritance, VK_COMMAND_BUFFER_USAGE_RENDER_PASS_CONTINUE_BIT);
  secondary.setViewportAndScissor({5, 3});
  secondary.bind(pipeline);
  secondary.draw(3, 2);
  secondary.end();
  const Queries occlusion(device, VK_QUERY_TYPE_OCCLUSION);
  run(device, [&](Commands& commands) {
    const VkCommandBuffer handle = secondary;
    vkCmdBeginQuery(commands, occlusion, 0, VK_QUERY_CONTROL_PRECISE_BIT);
    commands.beginRendering({.colors = {&target}, .flags = VK_RENDERING_CONTENTS_SECONDARY_COMMAND_BUFFERS_BIT});
    vkCmdExecuteCommands(commands, 1, &handle);
    commands.endRendering();
    vkCmdEndQuery(commands, occlusion, 0);
  });
  CHECK(occlusion.results() == Counts{30});
}

TEST_CASE("with several views, a query takes one slot for each, and they add up") {
  const TestDevice device;
  const Image target(device, {.width = 5, .layers = 3, .type = VK_IMAGE_VIEW_TYPE_2D_ARRAY});
  const Queries occlusion(device, VK_QUERY_TYPE_OCCLUSION, 2);
  paint(device, {.colors = {&target}, .viewMask = 0b101}, rectangle(0, 0, 3, 1), {}, [&](Commands& commands) {
    vkCmdBeginQuery(commands, occlusion, 0, VK_QUERY_CONTROL_PRECISE_BIT);
    commands.draw(6);
    vkCmdEndQuery(commands, occlusion, 0);
  });
  const Counts counts = occlusion.results();
  CHECK(counts[0] + counts[1] == 6);
}

TEST_CASE("results are copied in either width, with their availability, and a query that was reset has none") {
  const TestDevice device;
  const Queries occlusion(device, VK_QUERY_TYPE_OCCLUSION, 2);
  render(device, {.extent = {3, 2}}, {.vertex = kFullScreenTriangle}, [&](Commands& commands) {
    for (uint32_t query = 0; query < 2; ++query) {
      vkCmdBeginQuery(commands, occlusion, query, VK_QUERY_CONTROL_PRECISE_BIT);
      commands.draw(3);
      vkCmdEndQuery(commands, occlusion, query);
    }
  });
  const Buffer results(device, Words(10, 99));
  constexpr VkQueryResultFlags kAvailability = VK_QUERY_RESULT_WITH_AVAILABILITY_BIT;
  run(device, [&](Commands& commands) {
    vkCmdCopyQueryPoolResults(commands, occlusion, 1, 1, results, 0, 16,
                              kAvailability | VK_QUERY_RESULT_64_BIT | VK_QUERY_RESULT_WAIT_BIT);
    vkCmdResetQueryPool(commands, occlusion, 1, 1);
    vkCmdCopyQueryPoolResults(commands, occlusion, 0, 2, results, 16, 12, kAvailability);
  });
  CHECK(results.read() == Words{6, 0, 1, 0, 6, 1, 99, 99, 0, 99});

  Words partial(4, 99);
  CHECK(vkGetQueryPoolResults(device, occlusion, 0, 2, 16, partial.data(), 8,
                              kAvailability | VK_QUERY_RESULT_PARTIAL_BIT) == VK_NOT_READY);
  CHECK(partial == Words{6, 1, 0, 0});
}

TEST_CASE("timestamps are in order, on the clock that calibration reads beside the host's") {
  const TestDevice device({.extensions = {"VK_EXT_calibrated_timestamps"}});
  const auto listDomains = reinterpret_cast<PFN_vkGetPhysicalDeviceCalibrateableTimeDomainsEXT>(
      vkGetInstanceProcAddr(device, "vkGetPhysicalDeviceCalibrateableTimeDomainsEXT"));
  uint32_t count = 4;
  std::vector<VkTimeDomainEXT> domains(count, VK_TIME_DOMAIN_MAX_ENUM_EXT);
  check(listDomains(device.physicalDevice(), &count, domains.data()));
  CHECK(std::ranges::count(domains, VK_TIME_DOMAIN_DEVICE_EXT) == 1);
  CHECK(std::ranges::count(domains, VK_TIME_DOMAIN_CLOCK_MONOTONIC_EXT) == 1);

  const auto calibrated = [&](VkTimeDomainEXT domain) {
    const VkCalibratedTimestampInfoEXT info{VK_STRUCTURE_TYPE_CALIBRATED_TIMESTAMP_INFO_EXT, nullptr, domain};
    uint64_t time = 0;
    uint64_t deviation = 0;
    check(COMMAND(device, vkGetCalibratedTimestampsEXT)(device, 1, &info, &time, &deviation));
    return time;
  };
  const Queries timestamps(device, VK_QUERY_TYPE_TIMESTAMP, 2);
  const uint64_t before = calibrated(VK_TIME_DOMAIN_DEVICE_EXT);
  run(device, [&](Commands& commands) {
    vkCmdWriteTimestamp(commands, VK_PIPELINE_STAGE_TOP_OF_PIPE_BIT, timestamps, 0);
    vkCmdWriteTimestamp2(commands, VK_PIPELINE_STAGE_2_ALL_COMMANDS_BIT, timestamps, 1);
  });
  const Counts written = timestamps.results();
  CHECK(std::ranges::is_sorted(Counts{before, written[0], written[1], calibrated(VK_TIME_DOMAIN_DEVICE_EXT)}));

  const auto now = [] {
    timespec time{};
    clock_gettime(CLOCK_MONOTONIC, &time);
    return static_cast<uint64_t>(time.tv_sec) * 1'000'000'000 + time.tv_nsec;
  };
  CHECK(std::ranges::is_sorted(Counts{now(), calibrated(VK_TIME_DOMAIN_CLOCK_MONOTONIC_EXT), now()}));
}

}  // namespace
}  // namespace tuff::client
