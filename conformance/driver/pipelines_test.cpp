// Creating pipelines and shader objects, and what they tell of themselves.
#include <map>

#include "base/vulkan.h"
#include "conformance/support/driver.h"

namespace tuff::client {
namespace {

constexpr const char* kStoresItsIndex = R"(
  layout(local_size_x = 16) in;
  layout(binding = 0) buffer Out { uint values[]; };
  layout(constant_id = 0) const uint kScale = 1;
  void main() { values[gl_GlobalInvocationID.x] = gl_GlobalInvocationID.x * kScale; })";

// A compute pipeline, as VK_KHR_pipeline_executable_properties shows it.
class Executable {
 public:
  explicit Executable(RobustnessFeatures robustness, VkPipelineCreateFlags capture)
      : device_(
            {.robustness = robustness, .extensions = {"VK_KHR_pipeline_executable_properties"}, .next = &features_}),
        set_(device_, {storageBuffer(buffer_)}),
        pipeline_(Pipeline::compute(device_, {.shader = kStoresItsIndex, .sets = {set_.layout()}, .flags = capture})) {}

  std::map<std::string, uint64_t> statistics() const {
    const auto get = device_.function<PFN_vkGetPipelineExecutableStatisticsKHR>("vkGetPipelineExecutableStatisticsKHR");
    uint32_t count = 0;
    check(get(device_, &info_, &count, nullptr));
    std::vector<VkPipelineExecutableStatisticKHR> all(count, {VK_STRUCTURE_TYPE_PIPELINE_EXECUTABLE_STATISTIC_KHR});
    check(get(device_, &info_, &count, all.data()));
    std::map<std::string, uint64_t> byName;
    for (const auto& statistic : all) byName[statistic.name] = statistic.value.u64;
    return byName;
  }

  // The last of the three representations, cut to `room` bytes.
  std::pair<VkResult, std::string> assembly(size_t room) const {
    const auto get = device_.function<PFN_vkGetPipelineExecutableInternalRepresentationsKHR>(
        "vkGetPipelineExecutableInternalRepresentationsKHR");
    std::vector<VkPipelineExecutableInternalRepresentationKHR> all(
        3, {VK_STRUCTURE_TYPE_PIPELINE_EXECUTABLE_INTERNAL_REPRESENTATION_KHR});
    std::vector<char> text(room, '?');
    all.back().dataSize = room;
    all.back().pData = text.data();
    uint32_t count = countOf(all);
    const VkResult result = get(device_, &info_, &count, all.data());
    return {result, std::string(text.begin(), std::ranges::find(text, '\0'))};
  }

 private:
  VkPhysicalDevicePipelineExecutablePropertiesFeaturesKHR features_{
      VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PIPELINE_EXECUTABLE_PROPERTIES_FEATURES_KHR, nullptr, VK_TRUE};
  TestDevice device_;
  Buffer buffer_{device_, 64};
  DescriptorSet set_;
  Pipeline pipeline_;
  VkPipelineExecutableInfoKHR info_{VK_STRUCTURE_TYPE_PIPELINE_EXECUTABLE_INFO_KHR, nullptr, pipeline_, 0};
};

// A device with shader objects, and one storage buffer for them to write.
class ShaderObjects {
 public:
  std::pair<VkResult, Owned<VkShaderEXT>> create(VkShaderCodeTypeEXT type, std::span<const std::byte> code,
                                                 const VkSpecializationInfo* constants = nullptr) const {
    const VkShaderCreateInfoEXT info{.sType = VK_STRUCTURE_TYPE_SHADER_CREATE_INFO_EXT,
                                     .stage = VK_SHADER_STAGE_COMPUTE_BIT,
                                     .codeType = type,
                                     .codeSize = code.size(),
                                     .pCode = code.data(),
                                     .pName = "main",
                                     .setLayoutCount = 1,
                                     .pSetLayouts = &setLayout_,
                                     .pSpecializationInfo = constants};
    VkShaderEXT shader = VK_NULL_HANDLE;
    const VkResult result =
        device.function<decltype(&vkCreateShadersEXT)>("vkCreateShadersEXT")(device, 1, &info, nullptr, &shader);
    return {result,
            Owned<VkShaderEXT>(device, shader, device.function<decltype(&vkDestroyShaderEXT)>("vkDestroyShaderEXT"))};
  }

  std::vector<std::byte> binaryWithScale(uint32_t scale) const {
    const VkSpecializationMapEntry entry{0, 0, sizeof scale};
    const VkSpecializationInfo constants{1, &entry, sizeof scale, &scale};
    const Spirv words = compileGlsl(VK_SHADER_STAGE_COMPUTE_BIT, kStoresItsIndex);
    const auto [result, shader] = create(VK_SHADER_CODE_TYPE_SPIRV_EXT, std::as_bytes(std::span(words)), &constants);
    check(result);
    const auto get = device.function<decltype(&vkGetShaderBinaryDataEXT)>("vkGetShaderBinaryDataEXT");
    size_t size = 0;
    check(get(device, shader, &size, nullptr));
    std::vector<std::byte> binary(size);
    check(get(device, shader, &size, binary.data()));
    return binary;
  }

  Words outputOf(VkShaderEXT shader) const {
    const Owned<VkPipelineLayout> layout(
        device, vkCreatePipelineLayout, vkDestroyPipelineLayout,
        VkPipelineLayoutCreateInfo{VK_STRUCTURE_TYPE_PIPELINE_LAYOUT_CREATE_INFO, nullptr, 0, 1, &setLayout_});
    run(device, [&](Commands& commands) {
      const VkShaderStageFlagBits stage = VK_SHADER_STAGE_COMPUTE_BIT;
      const VkDescriptorSet set = set_;
      device.function<decltype(&vkCmdBindShadersEXT)>("vkCmdBindShadersEXT")(commands, 1, &stage, &shader);
      vkCmdBindDescriptorSets(commands, VK_PIPELINE_BIND_POINT_COMPUTE, layout, 0, 1, &set, 0, nullptr);
      commands.dispatch(1);
    });
    return buffer_.read();
  }

  VkPhysicalDeviceShaderObjectFeaturesEXT features{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_SHADER_OBJECT_FEATURES_EXT,
                                                   nullptr, VK_TRUE};
  TestDevice device{{.extensions = {"VK_EXT_shader_object"}, .next = &features},
                    {.offBecause = "shader objects are newer than the layer"}};

 private:
  Buffer buffer_{device, 64};
  DescriptorSet set_{device, {storageBuffer(buffer_)}};
  VkDescriptorSetLayout setLayout_ = set_.layout();
};

}  // namespace

TEST_CASE("a pipeline's statistics count its checks by kind") {
  auto checked = Executable({.bufferAccess = true}, VK_PIPELINE_CREATE_CAPTURE_STATISTICS_BIT_KHR).statistics();
  CHECK(checked.at("Affine checks") == 1);
  CHECK(checked.at("Unchecked accesses") == 0);

  auto unchecked = Executable({}, VK_PIPELINE_CREATE_CAPTURE_STATISTICS_BIT_KHR).statistics();
  CHECK(unchecked.at("Affine checks") == 0);
  CHECK(unchecked.at("Unchecked accesses") == 1);
}

TEST_CASE("a pipeline gives its assembly, and as much of it as there is room for") {
  const Executable executable({}, VK_PIPELINE_CREATE_CAPTURE_INTERNAL_REPRESENTATIONS_BIT_KHR);
  const auto [result, text] = executable.assembly(1 << 20);
  CHECK(result == VK_SUCCESS);
  CHECK_THAT(text, containsText("ret"));
  CHECK(executable.assembly(10) == std::pair(VK_INCOMPLETE, text.substr(0, 9)));
}

TEST_CASE("a failure with an early return leaves the pipelines after it uncompiled") {
  const TestDevice device;
  const Owned<VkPipelineLayout> layout(device, vkCreatePipelineLayout, vkDestroyPipelineLayout,
                                       VkPipelineLayoutCreateInfo{VK_STRUCTURE_TYPE_PIPELINE_LAYOUT_CREATE_INFO});
  const Spirv words = compileGlsl(VK_SHADER_STAGE_COMPUTE_BIT, "void main() {}");
  const Owned<VkShaderModule> shader(device, vkCreateShaderModule, vkDestroyShaderModule,
                                     VkShaderModuleCreateInfo{VK_STRUCTURE_TYPE_SHADER_MODULE_CREATE_INFO, nullptr, 0,
                                                              words.size() * 4, words.data()});

  // Whether each of two pipelines of that shader was made, when the first may not be compiled.
  const auto createPair = [&](VkPipelineCreateFlags flags) {
    std::vector<VkComputePipelineCreateInfo> infos(
        2, {.sType = VK_STRUCTURE_TYPE_COMPUTE_PIPELINE_CREATE_INFO,
            .stage = {VK_STRUCTURE_TYPE_PIPELINE_SHADER_STAGE_CREATE_INFO, nullptr, 0, VK_SHADER_STAGE_COMPUTE_BIT,
                      shader, "main"},
            .layout = layout});
    infos[0].flags = flags | VK_PIPELINE_CREATE_FAIL_ON_PIPELINE_COMPILE_REQUIRED_BIT;
    std::array<VkPipeline, 2> pipelines{};
    CHECK(vkCreateComputePipelines(device, VK_NULL_HANDLE, 2, infos.data(), nullptr, pipelines.data()) ==
          VK_PIPELINE_COMPILE_REQUIRED);
    for (const VkPipeline pipeline : pipelines) vkDestroyPipeline(device, pipeline, nullptr);
    return std::vector{pipelines[0] != VK_NULL_HANDLE, pipelines[1] != VK_NULL_HANDLE};
  };
  CHECK(createPair(VK_PIPELINE_CREATE_EARLY_RETURN_ON_FAILURE_BIT) == std::vector{false, false});
  CHECK(createPair(0) == std::vector{false, true});
}

TEST_CASE("a pipeline may give its shaders the device's index as the view's") {
  const TestDevice device;
  const Image target(device, {.layers = 2, .type = VK_IMAGE_VIEW_TYPE_2D_ARRAY});
  const auto viewsWith = [&](VkPipelineCreateFlags flags) {
    const Pipeline pipeline =
        Pipeline::graphics(device, {.vertex = kFullScreenTriangle,
                                    .fragment = R"(
      #extension GL_EXT_multiview : require
      layout(location = 0) out vec4 color;
      void main() { color = vec4(1, gl_ViewIndex, gl_ViewIndex, 1); })",
                                    .flags = flags,
                                    .customize = [](GraphicsState& state) { state.rendering.viewMask = 0b11; }});
    run(device, [&](Commands& commands) {
      const VkRenderingAttachmentInfo color{VK_STRUCTURE_TYPE_RENDERING_ATTACHMENT_INFO, nullptr, target.view(),
                                            VK_IMAGE_LAYOUT_GENERAL};
      const VkRenderingInfo rendering{VK_STRUCTURE_TYPE_RENDERING_INFO, nullptr, 0, {{}, {1, 1}}, 1, 0b11, 1, &color};
      vkCmdBeginRendering(commands, &rendering);
      commands.setViewportAndScissor({1, 1});
      commands.bind(pipeline);
      commands.draw(3);
      commands.endRendering();
    });
    return target.read();
  };
  CHECK(viewsWith(0) == Words{kRed, kWhite});
  CHECK(viewsWith(VK_PIPELINE_CREATE_VIEW_INDEX_FROM_DEVICE_INDEX_BIT) == Words{kRed, kRed});
}

TEST_CASE("a patch has the size that its execution mode states, even where the output array is shorter") {
  const TestDevice device;
  Spirv control = compileGlsl(VK_SHADER_STAGE_TESSELLATION_CONTROL_BIT, R"(
    layout(vertices = 1) out;
    void main() {
      gl_TessLevelOuter = float[](1, 1, 1, 1);
      gl_out[gl_InvocationID].gl_Position = vec4(gl_InvocationID + 10);
    })");
  constexpr std::array kOneVertex{26U, 1U};  // OutputVertices 1
  const auto mode = std::ranges::search(control.begin() + 5, control.end(), kOneVertex.begin(), kOneVertex.end());
  REQUIRE(!mode.empty());
  mode.back() = 2;

  const Buffer seen(device, Floats(2));
  const Image target(device, {});
  render(device, {.colors = {&target}},
         {.vertex = "void main() {}",
          .tessellationControl = control,
          .tessellationEvaluation = R"(
    layout(isolines) in;
    layout(binding = 0) buffer Seen { vec2 seen; };
    void main() { seen = vec2(gl_in[0].gl_Position.x, gl_in[1].gl_Position.x); gl_Position = vec4(2, 2, 2, 1); })",
          .fragment = "layout(location = 0) out vec4 color; void main() { color = vec4(1); }",
          .topology = VK_PRIMITIVE_TOPOLOGY_PATCH_LIST},
         [](Commands& commands) { commands.draw(3); }, {storageBuffer(seen)});
  CHECK(seen.read<float>() == Floats{10, 11});
}

TEST_CASE("a shader object's binary keeps its specialization") {
  const ShaderObjects objects;
  const auto [result, shader] = objects.create(VK_SHADER_CODE_TYPE_BINARY_EXT, objects.binaryWithScale(3));
  REQUIRE(result == VK_SUCCESS);
  CHECK(objects.outputOf(shader) == tabulate(16, [](uint32_t i) { return 3 * i; }));
}

TEST_CASE("a shader object's binary that is cut short or damaged is incompatible") {
  const CapturedStderr messages;
  const ShaderObjects objects;
  std::vector<std::byte> binary = objects.binaryWithScale(3);
  const size_t place = GENERATE(0, 20, 200);
  CHECK(objects.create(VK_SHADER_CODE_TYPE_BINARY_EXT, std::span(binary).first(place)).first ==
        VK_INCOMPATIBLE_SHADER_BINARY_EXT);
  binary.at(place) ^= std::byte{1};
  CHECK(objects.create(VK_SHADER_CODE_TYPE_BINARY_EXT, binary).first == VK_INCOMPATIBLE_SHADER_BINARY_EXT);
}

TEST_CASE("a device has the commands of its version and its extensions, and no others") {
  const ShaderObjects objects;
  const auto has = [&](const char* name) { return vkGetDeviceProcAddr(objects.device, name) != nullptr; };
  CHECK(has("vkCmdSetCullMode"));
  CHECK(has("vkCmdSetCullModeEXT"));
  CHECK(has("vkCmdSetViewportSwizzleNV"));  // Shader objects bring the commands of state that can only be off.
  CHECK_FALSE(has("vkCmdSetCullModeKHR"));
  CHECK_FALSE(has("vkCmdDrawMultiEXT"));
  CHECK_FALSE(has("vkCmdBindIndexBuffer2"));  // The instance asked for Vulkan 1.3.
  CHECK_FALSE(has("vkGetPhysicalDeviceFeatures"));
}

}  // namespace tuff::client
