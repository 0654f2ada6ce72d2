// Which of the device, the pipeline, the stage, the library and TUFF_ROBUSTNESS decides the mode of each class.

#include <array>

#include "conformance/support/robustness.h"

namespace tuff::client {
namespace {

constexpr const char* kPipelineRobustness = VK_EXT_PIPELINE_ROBUSTNESS_EXTENSION_NAME;

// Each read is past its descriptor's range but inside the resource, where nothing is zero. So zero shows a check.
const std::string kProbe = R"(
  #extension GL_EXT_samplerless_texture_functions : require
  layout(binding = 0) buffer Seen { uint seen[2][8]; };
  layout(binding = 1) buffer Storage { uvec4 storage[]; };
  layout(binding = 2, r32ui) uniform uimageBuffer storageTexels;
  layout(binding = 3) uniform Uniform { uvec4 uniforms[2]; };
  layout(binding = 4) uniform utextureBuffer uniformTexels;
  layout(binding = 5, r32ui) uniform uimage2DArray storageImage;
  layout(binding = 6) uniform utexture2DArray sampledImage;
  void probe(int stage, uint attributeValue) {
    seen[stage] = uint[](storage[1].x, imageLoad(storageTexels, 4).r, uniforms[1].x, texelFetch(uniformTexels, 4).r,
                         attributeValue, attributeValue,
                         imageLoad(storageImage, ivec3(0, 0, 1)).r, texelFetch(sampledImage, ivec3(0, 0, 1), 0).r);
  }
)";
const Shader kCompute = kProbe + "void main() { probe(0, 1); }";
const Shader kFragment = kProbe + "void main() { probe(1, 1); }";
const Shader kVertex = kProbe + R"(
  layout(location = 0) in uint value;
  void main() { probe(0, value); gl_Position = vec4(0, 0, 0, 1); gl_PointSize = 1; })";

// Names the classes whose reads are checked. A draw's result has the vertex stage's, a slash, and the fragment stage's.
class Probe {
 public:
  explicit Probe(const Device& device)
      : device_(device),
        seen_(device, Words(16)),
        ones_(device, Words(16, 1)),
        texels_(ones_.createView(VK_FORMAT_R32_UINT, 0, 16)),
        image_(device, {.format = VK_FORMAT_R32_UINT, .layers = 2, .type = VK_IMAGE_VIEW_TYPE_2D_ARRAY}),
        layer_(image_.createView({.layers = 1})),
        set_(device,
             {storageBuffer(seen_), storageBuffer(ones_, 0, 16), storageTexelBuffer(texels_),
              uniformBuffer(ones_, 0, 16), uniformTexelBuffer(texels_), storageImage(layer_), sampledImage(layer_)}) {
    image_.write(Words(2, 1));
  }

  std::string dispatch(ComputeOptions options = {kCompute}) const {
    options.sets = {set_.layout()};
    const Pipeline pipeline = Pipeline::compute(device_, options);
    run(device_, [&](Commands& commands) {
      commands.bind(pipeline, {set_});
      commands.dispatch(1);
    });
    return checkedIn(0);
  }

  Pipeline pipeline(GraphicsOptions options) const {
    options.sets = {set_.layout()};
    options.vertexBindings = {{0, 16}};
    options.vertexAttributes = {{0, 0, VK_FORMAT_R32_UINT}};
    options.topology = VK_PRIMITIVE_TOPOLOGY_POINT_LIST;
    options.colorFormats = {};
    return Pipeline::graphics(device_, options);
  }

  std::string draw(const GraphicsOptions& options = {.vertex = kVertex, .fragment = kFragment}) const {
    const Pipeline points = pipeline(options);
    run(device_, [&](Commands& commands) {
      const VkBuffer buffer = ones_;
      const VkDeviceSize offset = 0, size = 16;
      commands.beginRendering({.extent = {1, 1}});
      commands.bind(points, {set_});
      vkCmdBindVertexBuffers2(commands, 0, 1, &buffer, &offset, &size, nullptr);
      vkCmdDraw(commands, 1, 1, 1, 0);
      commands.endRendering();
    });
    return checkedIn(0) + "/" + checkedIn(1);
  }

 private:
  // A class of which only one of the two reads was checked gets a question mark.
  std::string checkedIn(uint32_t stage) const {
    const uint32_t* reads = &seen_.mapped()[stage * 8];
    std::string names;
    for (const std::string name : {"storage", "uniform", "vertex", "images"}) {
      if (!reads[0] || !reads[1]) names += (names.empty() ? "" : " ") + name + (reads[0] || reads[1] ? "?" : "");
      reads += 2;
    }
    return names;
  }

  const Device& device_;
  Buffer seen_;
  Buffer ones_;
  Owned<VkBufferView> texels_;
  Image image_;
  Owned<VkImageView> layer_;
  DescriptorSet set_;
};

constexpr const char* kAllInDispatch = "storage uniform images";
constexpr const char* kAllInDraw = "storage uniform vertex images/storage uniform images";

// One class with a robust mode, and the rest disabled.
struct OneClass {
  Modes modes;
  std::string setting;    // The same for TUFF_ROBUSTNESS.
  std::string inVertex;   // What the probe then names in the vertex stage,
  std::string elsewhere;  // and in any other.
};

auto eachClassAndMode() {
  const std::pair<std::string, Mode Modes::*> classes[] = {{"storage", &Modes::storage},
                                                           {"uniform", &Modes::uniform},
                                                           {"vertex", &Modes::vertex},
                                                           {"images", &Modes::images}};
  std::vector<OneClass> cases;
  for (const auto& [name, member] : classes) {
    for (const Mode mode : {Mode::Robust, Mode::Robust2}) {
      cases.push_back({{}, name + (mode == Mode::Robust ? "=robust" : "=robust2"), name, name == "vertex" ? "" : name});
      cases.back().modes.*member = mode;
    }
  }
  return Catch::Generators::from_range(cases);
}

Pipeline library(const Probe& probe, VkGraphicsPipelineLibraryFlagsEXT subset, const Modes& modes) {
  const auto robustness = robustnessInfo(modes);
  VkGraphicsPipelineLibraryCreateInfoEXT info{VK_STRUCTURE_TYPE_GRAPHICS_PIPELINE_LIBRARY_CREATE_INFO_EXT,
                                              const_cast<VkPipelineRobustnessCreateInfoEXT*>(&robustness), subset};
  return probe.pipeline(
      {.vertex = subset == VK_GRAPHICS_PIPELINE_LIBRARY_PRE_RASTERIZATION_SHADERS_BIT_EXT ? kVertex : Shader(),
       .fragment = subset == VK_GRAPHICS_PIPELINE_LIBRARY_FRAGMENT_SHADER_BIT_EXT ? kFragment : Shader(),
       .flags = VK_PIPELINE_CREATE_LIBRARY_BIT_KHR | VK_PIPELINE_CREATE_RETAIN_LINK_TIME_OPTIMIZATION_INFO_BIT_EXT,
       .next = &info});
}

}  // namespace

TEST_CASE("each device feature checks its own classes") {
  const auto [features, inDispatch, inDraw] = GENERATE(table<RobustnessFeatures, std::string, std::string>({
      {{}, "", "/"},
      {{.nullDescriptor = true}, "", "/"},
      {{.bufferAccess = true}, "storage uniform", "storage uniform vertex/storage uniform"},
      {{.bufferAccess2 = true}, "storage uniform", "storage uniform vertex/storage uniform"},
      {{.imageAccess = true}, "images", "images/images"},
      {{.imageAccess2 = true}, "images", "images/images"},
  }));
  const TestDevice device({.robustness = features});
  CHECK(Probe(device).dispatch() == inDispatch);
  CHECK(Probe(device).draw() == inDraw);
}

TEST_CASE("a pipeline's robustness replaces the device's, class by class") {
  const OneClass one = GENERATE(eachClassAndMode());
  const TestDevice device(deviceWith(GENERATE(Mode::Disabled, Mode::Robust2), {kPipelineRobustness}));
  const Probe probe(device);
  const auto robustness = robustnessInfo(one.modes);
  CHECK(probe.dispatch({.shader = kCompute, .next = &robustness}) == one.elsewhere);
  CHECK(probe.draw({.vertex = kVertex, .fragment = kFragment, .next = &robustness}) ==
        one.inVertex + "/" + one.elsewhere);
}

TEST_CASE("a stage's robustness replaces its pipeline's, for that stage alone") {
  const OneClass one = GENERATE(eachClassAndMode());
  const TestDevice device({.extensions = {kPipelineRobustness}});
  const Probe probe(device);
  const auto stage = robustnessInfo(one.modes);
  const auto everything = robustnessInfo(Modes::all(Mode::Robust2));
  const auto nothing = robustnessInfo({});
  CHECK(probe.dispatch({.shader = kCompute.withNext(&stage), .next = &everything}) == one.elsewhere);
  CHECK(probe.draw({.vertex = kVertex.withNext(&stage), .fragment = kFragment, .next = &nothing}) ==
        one.inVertex + "/");
  CHECK(probe.draw({.vertex = kVertex, .fragment = kFragment.withNext(&stage), .next = &everything}) ==
        "storage uniform vertex images/" + one.elsewhere);
}

TEST_CASE("a stage's device default is the device's mode, not the pipeline's") {
  const bool robust = GENERATE(false, true);
  const TestDevice device(deviceWith(robust ? Mode::Robust : Mode::Disabled, {kPipelineRobustness}));
  const auto stage = robustnessInfo(Modes::all(Mode::DeviceDefault));
  const auto opposite = robustnessInfo(Modes::all(robust ? Mode::Disabled : Mode::Robust));
  CHECK(Probe(device).dispatch({.shader = kCompute.withNext(&stage), .next = &opposite}) ==
        (robust ? kAllInDispatch : ""));
}

TEST_CASE("each library keeps the modes that it was built with, whatever the link asks for") {
  const OneClass one = GENERATE(eachClassAndMode());
  const TestDevice device({.extensions = {kPipelineRobustness, VK_KHR_PIPELINE_LIBRARY_EXTENSION_NAME,
                                          VK_EXT_GRAPHICS_PIPELINE_LIBRARY_EXTENSION_NAME}});
  const Probe probe(device);
  const auto linked = [&](const Modes& input, const Modes& vertex, const Modes& fragment, VkPipelineCreateFlags flags) {
    const std::array parts{library(probe, VK_GRAPHICS_PIPELINE_LIBRARY_VERTEX_INPUT_INTERFACE_BIT_EXT, input),
                           library(probe, VK_GRAPHICS_PIPELINE_LIBRARY_PRE_RASTERIZATION_SHADERS_BIT_EXT, vertex),
                           library(probe, VK_GRAPHICS_PIPELINE_LIBRARY_FRAGMENT_SHADER_BIT_EXT, fragment),
                           library(probe, VK_GRAPHICS_PIPELINE_LIBRARY_FRAGMENT_OUTPUT_INTERFACE_BIT_EXT, {})};
    const std::vector<VkPipeline> handles(parts.begin(), parts.end());
    const auto everything = robustnessInfo(Modes::all(Mode::Robust2));
    const VkPipelineLibraryCreateInfoKHR link{VK_STRUCTURE_TYPE_PIPELINE_LIBRARY_CREATE_INFO_KHR, &everything, 4,
                                              handles.data()};
    return probe.draw({.flags = flags, .next = &link});
  };
  CHECK(linked(one.modes, {}, {}, 0) == (one.inVertex == "vertex" ? "vertex/" : "/"));
  CHECK(linked({}, one.modes, {}, 0) == one.inVertex + "/");
  CHECK(linked({}, {}, one.modes, VK_PIPELINE_CREATE_LINK_TIME_OPTIMIZATION_BIT_EXT) == "/" + one.elsewhere);
}

TEST_CASE("TUFF_ROBUSTNESS overrides the device, the pipeline and the stage") {
  const bool robust = GENERATE(false, true);
  const ScopedVariable variable("TUFF_ROBUSTNESS", robust ? "robust2" : "disabled");
  const Mode asked = robust ? Mode::Disabled : Mode::Robust2;
  const TestDevice device(deviceWith(asked, {kPipelineRobustness}));
  const auto robustness = robustnessInfo(Modes::all(asked));
  CHECK(Probe(device).dispatch() == (robust ? kAllInDispatch : ""));
  CHECK(Probe(device).draw({.vertex = kVertex.withNext(&robustness), .fragment = kFragment, .next = &robustness}) ==
        (robust ? kAllInDraw : "/"));
}

TEST_CASE("TUFF_ROBUSTNESS sets the mode of one class") {
  const OneClass one = GENERATE(eachClassAndMode());
  const ScopedVariable variable("TUFF_ROBUSTNESS", one.setting.c_str());
  const TestDevice device;
  CHECK(Probe(device).draw() == one.inVertex + "/" + one.elsewhere);
}

TEST_CASE("the classes that TUFF_ROBUSTNESS does not name keep the program's modes") {
  const ScopedVariable variable("TUFF_ROBUSTNESS", "storage=disabled,images=disabled");
  const TestDevice device(deviceWith(Mode::Robust));
  CHECK(Probe(device).draw() == "uniform vertex/uniform");
}

TEST_CASE("a pipeline cache never gives one mode's code to another, on its device or on the next") {
  const TestDevice device({.extensions = {kPipelineRobustness}});
  const Owned<VkPipelineCache> cache = createPipelineCache(device);
  const Probe probe(device);
  const std::pair<Modes, std::string> turns[] = {{{}, ""},
                                                 {{.storage = Mode::Robust2}, "storage"},
                                                 {{.uniform = Mode::Robust}, "uniform"},
                                                 {{.images = Mode::Robust2}, "images"},
                                                 {{}, ""}};
  for (const auto& [modes, expected] : turns) {
    const auto robustness = robustnessInfo(modes);
    CHECK(probe.dispatch({.shader = kCompute, .next = &robustness, .cache = cache}) == expected);
  }
  CHECK(probe.dispatch({.shader = kCompute, .cache = cache}).empty());

  const std::vector<char> data = pipelineCacheData(device, cache);
  const TestDevice robust(deviceWith(Mode::Robust));
  CHECK(Probe(robust).dispatch({.shader = kCompute, .cache = createPipelineCache(robust, data)}) == kAllInDispatch);
}

}  // namespace tuff::client
