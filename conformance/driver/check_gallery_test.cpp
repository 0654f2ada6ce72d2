#include "conformance/driver/check_gallery.h"

#include <set>

#include "conformance/support/checking.h"

namespace tuff::client {
namespace {

constexpr const char* kFile = "exhibit.glsl";
constexpr uint32_t kWords = 512;

// Bindings 0, 2, 3, 4 and 5, and the pointer, all lead to the same words.
constexpr const char* kDeclarations = R"(
  #extension GL_EXT_buffer_reference : require
  #extension GL_EXT_nonuniform_qualifier : require
  #extension GL_EXT_shader_explicit_arithmetic_types_int16 : require
  #extension GL_KHR_memory_scope_semantics : require
  #extension GL_KHR_shader_subgroup_arithmetic : require
  layout(binding = 0) buffer Data { uint data[]; };
  layout(binding = 1) buffer Results { uint results[]; };
  layout(binding = 2) readonly buffer Constants { uint constants[]; };
  layout(binding = 3) buffer Quads { uvec4 quads[]; };
  layout(binding = 4) coherent buffer CoherentData { uint coherentData[]; };
  layout(binding = 5, r32ui) uniform uimageBuffer texels;
  layout(binding = 6, r32ui) uniform uimage2D image;
  layout(binding = 7) buffer Fresh { uint fresh[]; };
  layout(binding = 8, r32ui) uniform uimage2D freshImage;
  layout(binding = 9) uniform sampler2D baseOnly;
  layout(binding = 10) buffer Several { uint words[]; } several[6];
  layout(binding = 11) uniform sampler2D textures[4];
  layout(binding = 12) buffer MutableBuffers { uint words[]; } mutableBuffers[4];
  layout(binding = 12, r32ui) uniform uimage2D mutableImages[4];
  layout(buffer_reference, buffer_reference_align = 4) buffer Pointer { uint words[]; };
  layout(push_constant) uniform Push { Pointer pointer; uint count; };
  const int kAcquire = gl_SemanticsAcquire, kRelease = gl_SemanticsRelease;
)";

const char* openingOf(VkShaderStageFlagBits stage) {
  if (stage == VK_SHADER_STAGE_VERTEX_BIT)
    return "void main() { uint i = gl_VertexIndex; gl_Position = vec4(0, 0, 0, 1);";
  if (stage == VK_SHADER_STAGE_FRAGMENT_BIT)
    return "layout(location = 0) out vec4 color; void main() { uint i = uint(gl_FragCoord.x); color = vec4(0);";
  return "layout(local_size_x = 64) in; shared uint tile[64], total; shared uint16_t halves[64];"
         "void main() { uint i = gl_LocalInvocationIndex, g = gl_GlobalInvocationID.x;";
}

Spirv compile(const Exhibit& exhibit, bool isFaulty) {
  std::string main = exhibit.main;
  for (size_t start = main.find("{{"); start != std::string::npos; start = main.find("{{")) {
    const size_t middle = main.find('@', start);
    const size_t end = main.find("}}", middle);
    main.replace(start, end + 2 - start,
                 isFaulty ? main.substr(start + 2, middle - start - 2) : main.substr(middle + 1, end - middle - 1));
  }
  const std::string pragma = exhibit.hasVulkanMemoryModel ? "#pragma use_vulkan_memory_model\n" : "";
  return compileGlsl(exhibit.stage, pragma + kDeclarations + openingOf(exhibit.stage) + "\n#line 1\n" + main + "\n}",
                     {.debugInfo = DebugInfo::Lines, .fileName = kFile});
}

std::set<int> markedLines(const std::string& main) {
  std::set<int> lines;
  for (size_t mark = main.find("// !"); mark != std::string::npos; mark = main.find("// !", mark + 1))
    lines.insert(1 + static_cast<int>(std::count(main.data(), main.data() + mark, '\n')));
  return lines;
}

std::set<int> namedLines(const std::vector<std::string>& reports, const char* start) {
  const std::string prefix = std::string(kFile) + ":";
  std::set<int> lines;
  for (const std::string& report : reports) {
    if (!report.starts_with(start)) continue;
    for (size_t at = report.find(prefix); at != std::string::npos; at = report.find(prefix, at + 1))
      lines.insert(std::stoi(report.substr(at + prefix.size())));
  }
  return lines;
}

SetOptions galleryLayout() {
  constexpr auto kBuffer = VK_DESCRIPTOR_TYPE_STORAGE_BUFFER;
  constexpr auto kImage = VK_DESCRIPTOR_TYPE_STORAGE_IMAGE;
  constexpr auto kTexture = VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER;
  std::vector<Binding> bindings(5, {kBuffer});
  for (const VkDescriptorType type : {VK_DESCRIPTOR_TYPE_STORAGE_TEXEL_BUFFER, kImage, kBuffer, kImage, kTexture})
    bindings.push_back({type});
  bindings.push_back({kBuffer, 6});
  bindings.push_back({kTexture, 4});
  bindings.push_back({VK_DESCRIPTOR_TYPE_MUTABLE_EXT,
                      4,
                      0,
                      {kBuffer, VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER, VK_DESCRIPTOR_TYPE_SAMPLED_IMAGE, kImage}});
  return {bindings};
}

class Gallery {
 public:
  Gallery() {
    uint32_t binding = 0;
    for (const Descriptor& descriptor :
         {storageBuffer(data_), storageBuffer(results_), storageBuffer(data_), storageBuffer(data_),
          storageBuffer(data_), storageTexelBuffer(texels_), storageImage(image_.view()), storageBuffer(fresh_),
          storageImage(freshImage_.view()), combinedSampler(baseOnly_.view(), sampler_)})
      set_.write(binding++, descriptor);

    // These die at the end of the constructor, all but the buffer that only loses its memory.
    const Buffer gone(device_, Words(kWords));
    const Owned<VkImageView> goneView = baseOnly_.createView({});
    const Sampler goneSampler = createSampler(device_);
    device_.setName(VK_OBJECT_TYPE_BUFFER, static_cast<VkBuffer>(gone), "gone");
    writeArray(10, {storageBuffer(data_), storageBuffer(other_), storageBuffer(data_)});
    set_.write(10, storageBuffer(gone), 4);
    set_.write(10, storageBuffer(withoutMemory_), 5);
    withoutMemory_.memory = {};
    writeArray(11, {combinedSampler(baseOnly_.view(), sampler_), combinedSampler(goneView, sampler_),
                    combinedSampler(baseOnly_.view(), goneSampler), combinedSampler(cube_.view(), sampler_)});
    writeArray(
        12, {storageBuffer(other_), uniformBuffer(other_), sampledImage(image_.view()), storageImage(image_.view())});
  }

  std::vector<std::string> reportsOf(const Exhibit& exhibit, bool isFaulty) {
    const Pipeline pipeline = pipelineOf(exhibit.stage, compile(exhibit, isFaulty));
    std::ranges::fill(data_.mapped(), 0);
    run(device_, [&](Commands& commands) {
      resetContents(commands);
      commands.bind(pipeline, {set_});
      commands.push(std::array<uint64_t, 2>{data_.deviceAddress(), 4});
      if (exhibit.stage == VK_SHADER_STAGE_COMPUTE_BIT) return commands.dispatch(exhibit.workgroups);
      commands.beginRendering({.colors = {&target_}});
      commands.draw(3);
      commands.endRendering();
    });
    return checking_.takeReports();
  }

 private:
  void writeArray(uint32_t binding, const std::vector<Descriptor>& descriptors) const {
    for (uint32_t i = 0; i < descriptors.size(); ++i) set_.write(binding, descriptors[i], i);
  }

  Pipeline pipelineOf(VkShaderStageFlagBits stage, const Spirv& module) const {
    if (stage == VK_SHADER_STAGE_COMPUTE_BIT)
      return Pipeline::compute(device_, {.shader = module, .sets = {set_.layout()}});
    if (stage == VK_SHADER_STAGE_VERTEX_BIT)
      return Pipeline::graphics(device_, {.vertex = module, .sets = {set_.layout()}});
    return Pipeline::graphics(device_, {.vertex = kFullScreenTriangle, .fragment = module, .sets = {set_.layout()}});
  }

  // A copy of undefined bytes is undefined.
  void resetContents(Commands& commands) const {
    const VkBufferCopy whole{.size = kWords * sizeof(uint32_t)};
    vkCmdCopyBuffer(commands, neverWritten_, fresh_, 1, &whole);
    commands.clear(image_, {});
    commands.clear(baseOnly_, {});
    forgetContents(commands, freshImage_);
    forgetContents(commands, baseOnly_, 1);
    commands.barrier();
  }

  Checking checking_{"all", {.extensions = {VK_EXT_MUTABLE_DESCRIPTOR_TYPE_EXTENSION_NAME}}};
  const Device& device_ = checking_.device;
  const Buffer data_{device_, Words(kWords), {.usage = kCommonBufferUsage | VK_BUFFER_USAGE_SHADER_DEVICE_ADDRESS_BIT}};
  const Buffer results_{device_, Words(kWords)};
  const Buffer other_{device_, Words(kWords)};
  const UnmappedBuffer fresh_{device_, kWords * sizeof(uint32_t)};
  const UnmappedBuffer neverWritten_{device_, kWords * sizeof(uint32_t)};
  UnmappedBuffer withoutMemory_{device_, kWords * sizeof(uint32_t)};
  const Owned<VkBufferView> texels_ = data_.createView(VK_FORMAT_R32_UINT);
  const Image image_{device_, {.format = VK_FORMAT_R32_UINT, .width = 16, .height = 16}};
  const Image freshImage_{device_, {.format = VK_FORMAT_R32_UINT, .width = 16, .height = 16}};
  const Image baseOnly_{device_, {.width = 16, .height = 16, .levels = 5}};
  const Image cube_{device_, {.layers = 6, .type = VK_IMAGE_VIEW_TYPE_CUBE}};
  const Image target_{device_, {.width = 8, .height = 4}};
  const Sampler sampler_ = createSampler(device_);
  const DescriptorSet set_ = DescriptorSet::unwritten(device_, galleryLayout());
};

void checkExhibits(std::span<const Exhibit> exhibits) {
  Gallery gallery;
  for (const Exhibit& exhibit : exhibits) {
    const std::vector<std::string> reports = gallery.reportsOf(exhibit, true);
    CAPTURE(exhibit.name, reports);
    CHECK(namedLines(reports, exhibit.report) == markedLines(exhibit.main));
    const std::vector<std::string> reportsOfTwin = gallery.reportsOf(exhibit, false);
    CAPTURE(reportsOfTwin);
    CHECK(reportsOfTwin.empty());
  }
}

}  // namespace

TEST_CASE("each race of the gallery is named at its lines, and its twin is silent") { checkExhibits(raceExhibits()); }

TEST_CASE("each undefined value and faulty descriptor of the gallery is named at its lines, and its twin is silent") {
  checkExhibits(valueExhibits());
}

TEST_CASE("the gallery's twins are silent under chaos and in large subgroups too") {
  const ScopedVariable chaos("TUFF_CHAOS", "5");
  const ScopedVariable size("TUFF_SUBGROUP", "32");
  Gallery gallery;
  for (const std::span<const Exhibit> exhibits : {raceExhibits(), valueExhibits()}) {
    for (const Exhibit& exhibit : exhibits) {
      const std::vector<std::string> reports = gallery.reportsOf(exhibit, false);
      CAPTURE(exhibit.name, reports);
      CHECK(reports.empty());
    }
  }
}

}  // namespace tuff::client
