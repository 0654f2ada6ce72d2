#include "conformance/support/robustness.h"

namespace tuff::client {
namespace {

constexpr const char* kData = "layout(binding = 1) buffer Data { uint data[]; };";

// A device that is created under TUFF_REPORT, and whose reports stay off the terminal.
struct Reporting {
  explicit Reporting(const char* setting = "log", DeviceOptions options = {}, Validation validation = {})
      : variable("TUFF_REPORT", setting), device(std::move(options), std::move(validation)) {}

  std::string onlyReport() const {
    const std::vector<std::string> reports = device.driverMessages();
    CAPTURE(reports);
    REQUIRE(reports.size() == 1);
    return reports[0];
  }

  ScopedVariable variable;
  CapturedStderr errors;
  TestDevice device;
};

// Its third line reads four words from each workgroup's place in binding 1.
constexpr const char* kReadsByGroup = R"(layout(local_size_x = 4) in; layout(binding = 0) buffer Sum { uint sum; };
  layout(binding = 1) buffer Data { uint data[]; };
  void main() { atomicAdd(sum, data[gl_GlobalInvocationID.x]); })";

VkDeviceFaultInfoEXT queryFault(const Device& device, VkDeviceFaultAddressInfoEXT& address) {
  const auto query = device.function<PFN_vkGetDeviceFaultInfoEXT>("vkGetDeviceFaultInfoEXT");
  VkDeviceFaultCountsEXT counts{VK_STRUCTURE_TYPE_DEVICE_FAULT_COUNTS_EXT};
  check(query(device, &counts, nullptr));
  REQUIRE(counts.addressInfoCount == 1);
  VkDeviceFaultInfoEXT info{.sType = VK_STRUCTURE_TYPE_DEVICE_FAULT_INFO_EXT, .pAddressInfos = &address};
  check(query(device, &counts, &info));
  return info;
}

}  // namespace

TEST_CASE("a report gives the access, the range, the binding, the names, the first invocation and a count") {
  const Reporting reporting("log", deviceWith(GENERATE(Mode::Disabled, Mode::Robust, Mode::Robust2)));
  const Device& device = reporting.device;
  const Buffer sum(device, Words{0});
  const Buffer data(device, Words(64, 1));
  const DescriptorSet set(device, {storageBuffer(sum), storageBuffer(data, 0, 40)});
  const Pipeline pipeline = Pipeline::compute(device, {.shader = kReadsByGroup, .sets = {set.layout()}});
  device.setName(VK_OBJECT_TYPE_BUFFER, static_cast<VkBuffer>(data), "particles");
  device.setName(VK_OBJECT_TYPE_DESCRIPTOR_SET, static_cast<VkDescriptorSet>(set), "frame");
  device.setName(VK_OBJECT_TYPE_PIPELINE, static_cast<VkPipeline>(pipeline), "integrate");
  run(device, [&](Commands& commands) {
    commands.bind(pipeline, {set});
    commands.dispatch(16);
  });
  const std::string report = reporting.onlyReport();
  for (const char* part : {"read of a storage buffer", "4 bytes at offset 40", "the range is 40 bytes",
                           "set 0 \"frame\"", "binding 1, element 0", "\"particles\"", "OpLoad", "compute",
                           "\"integrate\"", "invocation (10, 0, 0)", "54 times"}) {
    CHECK_THAT(report, containsText(part));
  }
  CHECK_THAT(reporting.errors.text(), containsText(report));
  CHECK(sum.read() == Words{10});
}

TEST_CASE("a report gives the file and line from either kind of debug information") {
  const Reporting reporting;
  const Buffer data(reporting.device, Words{0});
  const Spirv module =
      compileGlsl(VK_SHADER_STAGE_COMPUTE_BIT, kReadsByGroup,
                  {.debugInfo = GENERATE(DebugInfo::Lines, DebugInfo::NonSemantic), .fileName = "sum.comp"});
  runCompute(reporting.device, module, {storageBuffer(data), storageBuffer(data)});
  CHECK_THAT(reporting.onlyReport(), containsText("sum.comp:3"));
}

TEST_CASE("each site is reported once, however often it runs") {
  const Reporting reporting;
  const Buffer data(reporting.device, Words(2));
  evaluateAt(reporting.device, IndexShape::Uniform, {1, 2, 3, -1}, "layout(binding = 0) buffer Data { uint data[]; };",
             "result = data[index]; data[index + 1] = 1; atomicAdd(data[index + 2], 1); data[0] = 1;",
             {storageBuffer(data)});
  const std::vector<std::string> reports = reporting.device.driverMessages();
  REQUIRE(reports.size() == 3);
  CHECK_THAT(reports[0] + reports[1] + reports[2],
             containsText("read of") && containsText("write to") && containsText("atomic on"));
}

TEST_CASE("each kind of memory is reported with its own position and limit") {
  const Reporting reporting;
  const Device& device = reporting.device;
  const Buffer buffer(device, Words(8));
  const Owned<VkBufferView> texels = buffer.createView(VK_FORMAT_R32_UINT);
  const Image image(device, {.format = VK_FORMAT_R32_UINT, .width = 6, .height = 4, .levels = 2});
  const Owned<VkImageView> top = image.createView({.levels = 1});
  const auto [statement, expected] = GENERATE(table<std::string, std::string>({
      {"result = uniforms[index].x;", "uniform buffer: 4 bytes at offset 144, but the range is 32 bytes"},
      {"result = data[-index];", "storage buffer: 4 bytes at offset -36"},
      {"result = data[index << 27 | 1 << 30];", "storage buffer: 4 bytes at offset 4831838208"},
      {"result = texelFetch(texels, index).r;", "texel buffer: texel 9, but the view has 8 texels"},
      {"imageStore(storage, ivec2(index, -1), uvec4(0));",
       "write to an image: texel (9, -1, 0), but the view is 6x4x1"},
      {"result = texelFetch(sampled, ivec2(0), index).r;", "of level 9, but the view is 2 levels"},
      {"tile[index] = 1; barrier(); result = tile[0];",
       "write to shared memory: 4 bytes at offset 36, but the range is 20"},
      {"result = texelFetch(several[index], 0).r;", "descriptor array: element 9, but the array has 1 element"},
  }));
  evaluateAt(device, IndexShape::Varying, {9}, R"(
    #extension GL_EXT_samplerless_texture_functions : require
    layout(binding = 0) uniform Uniforms { uvec4 uniforms[16]; };
    layout(binding = 1) buffer Data { uint data[]; };
    layout(binding = 2) uniform utextureBuffer texels;
    layout(binding = 3, r32ui) uniform uimage2D storage;
    layout(binding = 4) uniform utexture2D sampled;
    layout(binding = 5) uniform utextureBuffer several[1];
    shared uint tile[5];)",
             statement,
             {uniformBuffer(buffer), storageBuffer(buffer), uniformTexelBuffer(texels), storageImage(top),
              sampledImage(image.view()), uniformTexelBuffer(texels)});
  CHECK_THAT(reporting.onlyReport(), containsText(expected));
}

TEST_CASE("a report names the element of a descriptor array") {
  const Reporting reporting;
  const Buffer data(reporting.device, Words(2));
  const DescriptorSet set = DescriptorSet::unwritten(reporting.device, {{{VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, 3}}});
  for (uint32_t element = 0; element < 3; ++element)
    set.write(0, storageBuffer(data, 0, element == 2 ? 4 : 8), element);
  runComputeWith(reporting.device, R"(
    layout(binding = 0) buffer Data { uint data[]; } buffers[3];
    void main() { buffers[gl_WorkGroupID.x].data[1] = 1; })",
                 set, {3, 1, 1});
  CHECK_THAT(reporting.onlyReport(), containsText("binding 0, element 2"));
}

TEST_CASE("a device address that lies in no buffer is reported, and not followed") {
  const Reporting reporting;
  const Device& device = reporting.device;
  const Buffer target(device, Words{5, 6}, {.usage = VK_BUFFER_USAGE_SHADER_DEVICE_ADDRESS_BIT});
  const bool wild = GENERATE(false, true);
  const Buffer addresses(device,
                         std::vector<uint64_t>{target.deviceAddress() + 4, wild ? 16 : target.deviceAddress() + 8});
  CHECK(evaluate(device, 2, R"(
    #extension GL_EXT_buffer_reference : require
    layout(buffer_reference, buffer_reference_align = 4) buffer Word { uint value; };
    layout(binding = 1) buffer Addresses { Word words[]; };)",
                 "result = words[i].value;", {storageBuffer(addresses)}) == Words{6, 0});
  CHECK_THAT(reporting.onlyReport(), containsText("in no buffer") && containsText("invocation (1, 0, 0)"));
}

TEST_CASE("a fragment's access is reported by its pixel, and a helper invocation's is not") {
  const Reporting reporting;
  const Image target(reporting.device, {.width = 3});
  const uint32_t words = GENERATE(2, 3);
  const Buffer data(reporting.device, Words(words));
  shade(reporting.device, target, R"(
    layout(binding = 0) readonly buffer Data { float data[]; };
    layout(location = 0) out vec4 color;
    void main() { color = vec4(fwidth(data[int(gl_FragCoord.y) * 3 + int(gl_FragCoord.x)])); })",
        {storageBuffer(data)});
  if (words == 3) {
    CHECK(reporting.device.driverMessages().empty());
  } else {
    CHECK_THAT(reporting.onlyReport(),
               containsText("fragment") && containsText("pixel (2, 0)") && containsText("1 time"));
  }
}

TEST_CASE("vertices and indices past their buffers are reported") {
  const Reporting reporting("log", {}, {.except = {"VUID-vkCmdDrawIndexed-robustBufferAccess2"}});
  const Buffer indices(reporting.device, Words{0, 1});
  const bool indexed = GENERATE(false, true);
  painted(reporting.device, {1, 1}, rectangle(0, 0, 1, 1), {.vertex = R"(
    layout(location = 0) in vec4 position;
    layout(location = 1) in vec4 color;
    layout(location = 0) out vec4 shade;
    void main() { gl_Position = position; shade = color; })"},
          [&](Commands& commands) {
            vkCmdBindIndexBuffer(commands, indices, 0, VK_INDEX_TYPE_UINT32);
            indexed ? vkCmdDrawIndexed(commands, 3, 1, 0, 0, 0) : vkCmdDraw(commands, 3, 1, 4, 0);
          });
  const std::vector<std::string> reports = reporting.device.driverMessages();
  REQUIRE(reports.size() == (indexed ? 1 : 2));
  CHECK_THAT(reports[0],
             containsText(indexed ? "index buffer: indices 0 to 2, but the range has 2"
                                  : "16 bytes at offset 120, but the range is 120 bytes; location 0, binding 0"));
}

TEST_CASE("an inactive lane is never reported") {
  const Reporting reporting("fatal");
  const Buffer data(reporting.device, Words{1, 2, 3});
  CHECK(evaluate(reporting.device, 5, kData, R"(
    result = i < 3 ? data[i] : 9;
    if (i > 100) result = data[50];
    for (uint k = i; k < 3; ++k) result += 10 * data[k];)",
                 {storageBuffer(data)}) == Words{61, 52, 33, 9, 9});
  CHECK(reporting.errors.text().empty());
}

TEST_CASE("a null descriptor is never reported") {
  const Reporting reporting("fatal", {.robustness = {.nullDescriptor = true}});
  CHECK(evaluate(reporting.device, 3, kData + std::string("layout(binding = 2, r32ui) uniform uimage2D image;"),
                 "result = 1 + data[i] + imageLoad(image, ivec2(i)).r; data[i] = 1;",
                 {storageBuffer(VK_NULL_HANDLE), storageImage(VK_NULL_HANDLE)}) == Words(3, 1));
  CHECK(reporting.errors.text().empty());
}

TEST_CASE("without TUFF_REPORT, an access that is out of bounds is silent") {
  const Reporting reporting(nullptr, deviceWith(Mode::Robust2));
  const Buffer data(reporting.device, Words{1});
  CHECK(evaluate(reporting.device, 2, kData, "result = data[i];", {storageBuffer(data)}) == Words{1, 0});
  CHECK(reporting.errors.text().empty());
  CHECK(reporting.device.driverMessages().empty());
}

TEST_CASE("a fatal report loses the device, and the fault describes the access") {
  const Reporting reporting("fatal", {.extensions = {VK_EXT_DEVICE_FAULT_EXTENSION_NAME}},
                            {.offBecause = "the layer takes the lost work to be still in flight"});
  const Device& device = reporting.device;
  const Buffer data(device, Words(2), {.usage = kCommonBufferUsage | VK_BUFFER_USAGE_SHADER_DEVICE_ADDRESS_BIT});
  CHECK(resultOf([&] { evaluate(device, 3, kData, "data[i] = 1;", {storageBuffer(data)}); }) == VK_ERROR_DEVICE_LOST);
  CHECK(vkDeviceWaitIdle(device) == VK_ERROR_DEVICE_LOST);
  CHECK_THAT(reporting.onlyReport(), containsText("write to a storage buffer"));

  VkDeviceFaultAddressInfoEXT address{};
  CHECK_THAT(queryFault(device, address).description, containsText("offset 8") && containsText("binding 1"));
  CHECK(address.addressType == VK_DEVICE_FAULT_ADDRESS_TYPE_WRITE_INVALID_EXT);
  CHECK(address.reportedAddress == data.deviceAddress() + 8);
  CHECK(evaluate(TestDevice(), 1, "", "result = 4;") == Words{4});
}

}  // namespace tuff::client
