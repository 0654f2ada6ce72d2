#include "base/vulkan_commands.h"
#include "conformance/support/features.h"
#include "tools/client/acceleration_structure.h"
#include "tools/client/ray_pipeline.h"
#include "tools/client/stages.h"

namespace tuff::client {
namespace {

#define TOKEN(name) VK_INDIRECT_COMMANDS_TOKEN_TYPE_##name##_EXT

using Tokens = std::vector<VkIndirectCommandsLayoutTokenEXT>;

constexpr BufferOptions kAddressed{kCommonBufferUsage | VK_BUFFER_USAGE_SHADER_DEVICE_ADDRESS_BIT};
constexpr VkIndirectCommandsPushConstantTokenEXT kFirstWord{{VK_SHADER_STAGE_ALL, 0, 4}};
constexpr VkIndirectCommandsPushConstantTokenEXT kSecondWord{{VK_SHADER_STAGE_ALL, 4, 4}};

VkIndirectCommandsLayoutTokenEXT token(VkIndirectCommandsTokenTypeEXT type, uint32_t word,
                                       VkIndirectCommandsTokenDataEXT data = {}) {
  return {VK_STRUCTURE_TYPE_INDIRECT_COMMANDS_LAYOUT_TOKEN_EXT, nullptr, type, data, 4 * word};
}

uint32_t low(const Buffer& buffer, uint32_t offset = 0) {
  return static_cast<uint32_t>(buffer.deviceAddress() + offset);
}
uint32_t high(const Buffer& buffer) { return static_cast<uint32_t>(buffer.deviceAddress() >> 32); }

DeviceOptions withGeneratedCommands(DeviceOptions options) {
  options.extensions.insert(options.extensions.end(), {"VK_EXT_device_generated_commands", "VK_EXT_shader_object",
                                                       VK_EXT_CONDITIONAL_RENDERING_EXTENSION_NAME});
  return options;
}

struct GeneratingDevice : Device14 {
  explicit GeneratingDevice(DeviceOptions options = {}) : Device14(withGeneratedCommands(std::move(options))) {}

  Owned<VkIndirectCommandsLayoutEXT> layoutOf(VkShaderStageFlags stages, uint32_t words, const Tokens& tokens) const {
    const Owned<VkPipelineLayout> pipelineLayout = createPipelineLayout(*this, {});
    return {
        *this, COMMAND(*this, vkCreateIndirectCommandsLayoutEXT), COMMAND(*this, vkDestroyIndirectCommandsLayoutEXT),
        VkIndirectCommandsLayoutCreateInfoEXT{VK_STRUCTURE_TYPE_INDIRECT_COMMANDS_LAYOUT_CREATE_INFO_EXT, nullptr, 0,
                                              stages, 4 * words, pipelineLayout, countOf(tokens), tokens.data()}};
  }

  Owned<VkIndirectExecutionSetEXT> setOf(VkIndirectExecutionSetInfoTypeEXT type,
                                         VkIndirectExecutionSetInfoEXT info) const {
    return {*this, COMMAND(*this, vkCreateIndirectExecutionSetEXT), COMMAND(*this, vkDestroyIndirectExecutionSetEXT),
            VkIndirectExecutionSetCreateInfoEXT{VK_STRUCTURE_TYPE_INDIRECT_EXECUTION_SET_CREATE_INFO_EXT, nullptr, type,
                                                info}};
  }

  // Fills in the structure's type and the input.
  void execute(Commands& commands, const Buffer& input, VkGeneratedCommandsInfoEXT info) const {
    info.sType = VK_STRUCTURE_TYPE_GENERATED_COMMANDS_INFO_EXT;
    info.indirectAddress = input.deviceAddress();
    info.indirectAddressSize = input.size();
    COMMAND(*this, vkCmdExecuteGeneratedCommandsEXT)(commands, VK_FALSE, &info);
  }
};

// Each workgroup adds `factor` times the first push constant to the sum that the second names.
std::string adding(uint32_t factor) {
  return R"(layout(binding = 0) buffer Sums { uint sums[]; };
    layout(push_constant) uniform Push { uint value; uint sequence; };
    void main() { atomicAdd(sums[sequence], value * )" +
         std::to_string(factor) + "); }";
}

// Sequences of a set's index, a value, and a dispatch.
Owned<VkIndirectCommandsLayoutEXT> addingLayout(const GeneratingDevice& device,
                                                VkIndirectExecutionSetInfoTypeEXT type) {
  const VkIndirectCommandsExecutionSetTokenEXT choice{type, VK_SHADER_STAGE_COMPUTE_BIT};
  return device.layoutOf(
      VK_SHADER_STAGE_COMPUTE_BIT, 6,
      {token(TOKEN(EXECUTION_SET), 0, {.pExecutionSet = &choice}), token(TOKEN(PUSH_CONSTANT), 1, {&kFirstWord}),
       token(TOKEN(SEQUENCE_INDEX), 2, {&kSecondWord}), token(TOKEN(DISPATCH), 3)});
}

// A set whose pipeline 0 adds its value, and whose pipeline 2 adds 100 times that.
struct Adders {
  Adders() {
    const VkWriteIndirectExecutionSetPipelineEXT write{VK_STRUCTURE_TYPE_WRITE_INDIRECT_EXECUTION_SET_PIPELINE_EXT,
                                                       nullptr, 2, hundreds};
    COMMAND(device, vkUpdateIndirectExecutionSetPipelineEXT)(device, set, 1, &write);
  }

  void execute(Commands& commands, const Buffer& input, uint32_t most, VkDeviceAddress count = 0) const {
    commands.bind(ones, {descriptors});
    device.execute(commands, input,
                   {.shaderStages = VK_SHADER_STAGE_COMPUTE_BIT,
                    .indirectExecutionSet = set,
                    .indirectCommandsLayout = layout,
                    .maxSequenceCount = most,
                    .sequenceCountAddress = count});
  }

  GeneratingDevice device;
  Buffer sums{device, Words(4)};
  DescriptorSet descriptors{device, {storageBuffer(sums)}};
  Pipeline ones = Pipeline::compute(device, {.shader = adding(1), .sets = {descriptors.layout()}});
  Pipeline hundreds = Pipeline::compute(device, {.shader = adding(100), .sets = {descriptors.layout()}});
  VkIndirectExecutionSetPipelineInfoEXT info{VK_STRUCTURE_TYPE_INDIRECT_EXECUTION_SET_PIPELINE_INFO_EXT, nullptr, ones,
                                             3};
  Owned<VkIndirectExecutionSetEXT> set = device.setOf(VK_INDIRECT_EXECUTION_SET_INFO_TYPE_PIPELINES_EXT, {&info});
  Owned<VkIndirectCommandsLayoutEXT> layout = addingLayout(device, VK_INDIRECT_EXECUTION_SET_INFO_TYPE_PIPELINES_EXT);
};

const Words kThreeSums{2, 5, 0, 1, 1, 1, 2, 6, 0, 1, 1, 1, 0, 7, 0, 2, 3, 1};

TEST_CASE("each sequence chooses a pipeline and pushes its constants, up to the least of the counts and the input") {
  const auto [most, count, expected] = GENERATE(table<uint32_t, uint32_t, Words>(
      {{3, 3, {500, 600, 42, 0}}, {2, 3, {500, 600, 0, 0}}, {3, 1, {500, 0, 0, 0}}, {1000, 1000, {500, 600, 42, 0}}}));
  const Adders adders;
  const Buffer input(adders.device, kThreeSums, kAddressed);
  const Buffer counter(adders.device, Words{0}, kAddressed);
  run(adders.device, [&](Commands& commands) {
    vkCmdFillBuffer(commands, counter, 0, 4, count);
    commands.barrier();
    adders.execute(commands, input, most, counter.deviceAddress());
  });
  CHECK(adders.sums.read() == expected);
}

TEST_CASE("a sequence that chooses an entry that its set lacks is skipped, with one message") {
  const CapturedStderr errors;
  const Adders adders;
  const Buffer input(adders.device, Words{0, 5, 0, 1, 1, 1, 1, 6, 0, 1, 1, 1, 99, 7, 0, 1, 1, 1, 0, 8, 0, 1, 1, 1},
                     kAddressed);
  run(adders.device, [&](Commands& commands) { adders.execute(commands, input, 4); });
  CHECK(adders.sums.read() == Words{5, 0, 0, 8});
  REQUIRE(adders.device.driverMessages().size() == 1);
  CHECK_THAT(adders.device.driverMessages()[0], containsText("skipped generated sequence 1"));
}

TEST_CASE("conditional rendering skips generated commands") {
  const Adders adders;
  const Buffer input(adders.device, kThreeSums, kAddressed);
  const Buffer predicates(adders.device, Words{0, 1}, {VK_BUFFER_USAGE_CONDITIONAL_RENDERING_BIT_EXT});
  run(adders.device, [&](Commands& commands) {
    for (const VkDeviceSize offset : {0, 4}) {
      const VkConditionalRenderingBeginInfoEXT begin{VK_STRUCTURE_TYPE_CONDITIONAL_RENDERING_BEGIN_INFO_EXT, nullptr,
                                                     predicates, offset};
      COMMAND(adders.device, vkCmdBeginConditionalRenderingEXT)(commands, &begin);
      adders.execute(commands, input, 3);
      COMMAND(adders.device, vkCmdEndConditionalRenderingEXT)(commands);
    }
  });
  CHECK(adders.sums.read() == Words{500, 600, 42, 0});
}

TEST_CASE("a sequence can choose a shader object") {
  const Adders adders;
  const GeneratingDevice& device = adders.device;
  const VkDescriptorSetLayout setLayout = adders.descriptors.layout();
  const VkPushConstantRange range{VK_SHADER_STAGE_ALL, 0, kPushConstantSize};
  const auto createShader = [&](uint32_t factor) {
    const Spirv code = compileGlsl(VK_SHADER_STAGE_COMPUTE_BIT, adding(factor));
    const VkShaderCreateInfoEXT info{.sType = VK_STRUCTURE_TYPE_SHADER_CREATE_INFO_EXT,
                                     .flags = VK_SHADER_CREATE_INDIRECT_BINDABLE_BIT_EXT,
                                     .stage = VK_SHADER_STAGE_COMPUTE_BIT,
                                     .codeType = VK_SHADER_CODE_TYPE_SPIRV_EXT,
                                     .codeSize = 4 * code.size(),
                                     .pCode = code.data(),
                                     .pName = "main",
                                     .setLayoutCount = 1,
                                     .pSetLayouts = &setLayout,
                                     .pushConstantRangeCount = 1,
                                     .pPushConstantRanges = &range};
    VkShaderEXT shader = VK_NULL_HANDLE;
    check(COMMAND(device, vkCreateShadersEXT)(device, 1, &info, nullptr, &shader));
    return Owned<VkShaderEXT>(device, shader, COMMAND(device, vkDestroyShaderEXT));
  };
  const Owned<VkShaderEXT> twos = createShader(2);
  const Owned<VkShaderEXT> tens = createShader(10);
  const VkIndirectExecutionSetShaderInfoEXT info{
      VK_STRUCTURE_TYPE_INDIRECT_EXECUTION_SET_SHADER_INFO_EXT, nullptr, 1, twos.address(), nullptr, 3, 1, &range};
  const auto set = device.setOf(VK_INDIRECT_EXECUTION_SET_INFO_TYPE_SHADER_OBJECTS_EXT, {.pShaderInfo = &info});
  const VkWriteIndirectExecutionSetShaderEXT write{VK_STRUCTURE_TYPE_WRITE_INDIRECT_EXECUTION_SET_SHADER_EXT, nullptr,
                                                   2, tens};
  COMMAND(device, vkUpdateIndirectExecutionSetShaderEXT)(device, set, 1, &write);
  const auto layout = addingLayout(device, VK_INDIRECT_EXECUTION_SET_INFO_TYPE_SHADER_OBJECTS_EXT);
  const Buffer input(device, kThreeSums, kAddressed);
  run(device, [&](Commands& commands) {
    const VkShaderStageFlagBits stage = VK_SHADER_STAGE_COMPUTE_BIT;
    commands.bind(adders.ones, {adders.descriptors});
    COMMAND(device, vkCmdBindShadersEXT)(commands, 1, &stage, twos.address());
    device.execute(
        commands, input,
        {.shaderStages = stage, .indirectExecutionSet = set, .indirectCommandsLayout = layout, .maxSequenceCount = 3});
  });
  CHECK(adders.sums.read() == Words{50, 60, 84, 0});
}

TEST_CASE("sequences bind index and vertex buffers in either form, and draw up to the most that is allowed") {
  const bool isDxgi = GENERATE(false, true);
  const GeneratingDevice device;
  const VkIndirectCommandsIndexBufferTokenEXT mode{isDxgi ? VK_INDIRECT_COMMANDS_INPUT_MODE_DXGI_INDEX_BUFFER_EXT
                                                          : VK_INDIRECT_COMMANDS_INPUT_MODE_VULKAN_INDEX_BUFFER_EXT};
  const VkIndirectCommandsVertexBufferTokenEXT binding{1};
  const auto layout = device.layoutOf(
      VK_SHADER_STAGE_VERTEX_BIT, 13,
      {token(TOKEN(SEQUENCE_INDEX), 0, {&kFirstWord}), token(TOKEN(INDEX_BUFFER), 1, {.pIndexBuffer = &mode}),
       token(TOKEN(VERTEX_BUFFER), 5, {.pVertexBuffer = &binding}), token(TOKEN(DRAW_INDEXED_COUNT), 9)});
  const Buffer indices(device, Words{0x00030002, 1, 2}, kAddressed);
  const Buffer values(device, Words{10, 11, 12, 13, 14}, kAddressed);
  const Buffer draws(device, Words{1, 1, 0, 0, 0, 1, 1, 1, 0, 0, 1, 1, 0, 0, 0}, kAddressed);
  const uint32_t shortIndices = isDxgi ? 57 : VK_INDEX_TYPE_UINT16;
  const uint32_t longIndices = isDxgi ? 42 : VK_INDEX_TYPE_UINT32;
  const Buffer input(device, Words{0,
                                   low(indices),
                                   high(indices),
                                   4,
                                   shortIndices,
                                   low(values),
                                   high(values),
                                   20,
                                   4,
                                   low(draws),
                                   high(draws),
                                   20,
                                   2,
                                   0,
                                   low(indices, 4),
                                   high(indices),
                                   8,
                                   longIndices,
                                   low(values),
                                   high(values),
                                   20,
                                   8,
                                   low(draws),
                                   high(draws),
                                   20,
                                   3},
                     kAddressed);
  const Buffer seen(device, Words(6));
  render(device, {.extent = {1, 1}},
         {.vertex = R"(layout(location = 0) in uint value;
                       layout(binding = 0) buffer Seen { uint seen[]; };
                       layout(push_constant) uniform Push { uint sequence; };
                       void main() { seen[3 * sequence + gl_DrawID] = value; })",
          .vertexBindings = {{1, 4}},
          .vertexAttributes = {{0, 1, VK_FORMAT_R32_UINT}},
          .topology = VK_PRIMITIVE_TOPOLOGY_POINT_LIST,
          .dynamicStates = {VK_DYNAMIC_STATE_VERTEX_INPUT_BINDING_STRIDE}},
         [&](Commands& commands) {
           device.execute(commands, input,
                          {.shaderStages = VK_SHADER_STAGE_VERTEX_BIT,
                           .indirectCommandsLayout = layout,
                           .maxSequenceCount = 2,
                           .maxDrawCount = 2});
         },
         {storageBuffer(seen)});
  CHECK(seen.read() == Words{12, 13, 0, 12, 14, 0});
}

TEST_CASE("sequences draw meshes") {
  VkPhysicalDeviceMeshShaderFeaturesEXT features{.sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_MESH_SHADER_FEATURES_EXT,
                                                 .meshShader = VK_TRUE};
  const GeneratingDevice device({.extensions = {VK_EXT_MESH_SHADER_EXTENSION_NAME}, .next = &features});
  const auto layout =
      device.layoutOf(VK_SHADER_STAGE_MESH_BIT_EXT, 5,
                      {token(TOKEN(PUSH_CONSTANT), 0, {&kFirstWord}), token(TOKEN(SEQUENCE_INDEX), 1, {&kSecondWord}),
                       token(TOKEN(DRAW_MESH_TASKS), 2)});
  const Buffer input(device, Words{5, 0, 1, 1, 1, 7, 0, 2, 3, 1}, kAddressed);
  const Buffer sums(device, Words(2));
  render(device, {.extent = {1, 1}},
         {.mesh = "#extension GL_EXT_mesh_shader : require\nlayout(points, max_vertices = 1, max_primitives = 1) out;" +
                  adding(1)},
         [&](Commands& commands) {
           device.execute(
               commands, input,
               {.shaderStages = VK_SHADER_STAGE_MESH_BIT_EXT, .indirectCommandsLayout = layout, .maxSequenceCount = 2});
         },
         {storageBuffer(sums)});
  CHECK(sums.read() == Words{5, 42});
}

TEST_CASE("sequences trace rays") {
  DeviceOptions options{.extensions = {VK_KHR_RAY_TRACING_MAINTENANCE_1_EXTENSION_NAME}};
  options.extensions.insert(options.extensions.end(), std::begin(kRayExtensions), std::end(kRayExtensions));
  const GeneratingDevice device(options);
  const Buffer sums(device, Words(2));
  const DescriptorSet set(device, {storageBuffer(sums)});
  const std::vector<ShaderGroup> groups{{.generation = "#extension GL_EXT_ray_tracing : require\n" + adding(1)}};
  const RayPipeline pipeline(device, {.groups = groups, .sets = {set.layout()}});
  const ShaderBindingTable table(device, recordsFor(pipeline, groups));
  struct Sequence {
    uint32_t value;
    uint32_t sequence;
    VkTraceRaysIndirectCommand2KHR trace;
  };
  const auto sequenceOf = [&](uint32_t value, uint32_t width) {
    const VkStridedDeviceAddressRegionKHR& generation = table.regions()[0];
    return Sequence{value,
                    0,
                    {.raygenShaderRecordAddress = generation.deviceAddress,
                     .raygenShaderRecordSize = generation.size,
                     .width = width,
                     .height = 2,
                     .depth = 1}};
  };
  const Buffer input(device, std::vector{sequenceOf(5, 1), sequenceOf(7, 3)}, kAddressed);
  const auto layout = device.layoutOf(VK_SHADER_STAGE_RAYGEN_BIT_KHR, sizeof(Sequence) / 4,
                                      {token(TOKEN(PUSH_CONSTANT), 0, {&kFirstWord}),
                                       token(TOKEN(SEQUENCE_INDEX), 1, {&kSecondWord}), token(TOKEN(TRACE_RAYS2), 2)});
  run(device, [&](Commands& commands) {
    pipeline.bind(commands, {set});
    device.execute(
        commands, input,
        {.shaderStages = VK_SHADER_STAGE_RAYGEN_BIT_KHR, .indirectCommandsLayout = layout, .maxSequenceCount = 2});
  });
  CHECK(sums.read() == Words{10, 42});
}

TEST_CASE("a layout that does not end with an action is refused with a message") {
  const CapturedStderr errors;
  const GeneratingDevice device;
  const Tokens tokens{token(TOKEN(PUSH_CONSTANT), 0, {&kFirstWord})};
  CHECK(resultOf([&] { device.layoutOf(VK_SHADER_STAGE_COMPUTE_BIT, 1, tokens); }) == VK_ERROR_UNKNOWN);
  CHECK_THAT(device.driverMessages().at(0), containsText("does not end with a draw, a dispatch or a trace"));
}

}  // namespace
}  // namespace tuff::client
