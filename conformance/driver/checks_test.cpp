// TUFF_CHECK beyond one shader: commands, contents, stages and settings. check_gallery_test.cpp has the shaders.
#include "conformance/support/canvas.h"
#include "conformance/support/checking.h"
#include "conformance/support/features.h"

namespace tuff::client {
namespace {

constexpr const char* kBuffers = R"(layout(local_size_x = 32) in; layout(binding = 0) buffer A { uint a[]; };
  layout(binding = 1) buffer B { uint b[]; }; layout(binding = 2) buffer C { uint c[]; };
  void main() { uint i = gl_GlobalInvocationID.x;
)";

// Its statement stands on line 4.
Spirv kernel(const char* file, const std::string& statement) {
  return compileGlsl(VK_SHADER_STAGE_COMPUTE_BIT, kBuffers + statement + "}",
                     {.debugInfo = DebugInfo::Lines, .fileName = file});
}

// Three buffers, and kernels on them.
struct Kernels {
  explicit Kernels(const Device& owner) : device(owner) {}

  void dispatch(Commands& commands, const char* file, const std::string& statement) {
    commands.bind(
        pipelines.emplace_back(Pipeline::compute(device, {.shader = kernel(file, statement), .sets = {set.layout()}})),
        {set});
    commands.dispatch(1);
  }

  const Device& device;
  const Buffer a{device, Words(64)};
  const Buffer b{device, Words(64)};
  const Buffer c{device, Words(64)};
  const DescriptorSet set{device, {storageBuffer(a), storageBuffer(b), storageBuffer(c)}};
  std::vector<Pipeline> pipelines;
};

// What the checks say of a fetch of one texel.
std::string fetchReport(Checking& checking, const Image& image, int x) {
  evaluate(checking.device, 1,
           "#extension GL_EXT_samplerless_texture_functions : require\nlayout(binding = 1) uniform texture2D image;",
           "result = uint(texelFetch(image, ivec2(" + std::to_string(x) + ", 0), 0).x);", {sampledImage(image.view())});
  return checking.takeText();
}

}  // namespace

TEST_CASE("a race's report gives both lines, both invocations, the names and a count") {
  Checking checking;
  Kernels kernels(checking.device);
  checking.device.setName(VK_OBJECT_TYPE_BUFFER, static_cast<VkBuffer>(kernels.a), "cells");
  run(checking.device, [&](Commands& commands) {
    kernels.dispatch(commands, "life.comp", "uint left = a[i + 1];\n if (i < 4) a[i] = left + 1;");
    checking.device.setName(VK_OBJECT_TYPE_PIPELINE, static_cast<VkPipeline>(kernels.pipelines[0]), "life");
  });
  CHECK(checking.takeText() ==
        "race on a storage buffer; set 0, binding 0, buffer \"cells\", offset 4; read by OpLoad of \"A\" at "
        "life.comp:4 in "
        "invocation (0, 0, 0); write by OpStore of \"A\" at life.comp:5 in invocation (1, 0, 0); in the compute shader "
        "of "
        "pipeline \"life\"; 3 times\n");
}

TEST_CASE("two dispatches race where they touch the same bytes with no barrier between them") {
  Checking checking;
  Kernels kernels(checking.device);
  for (const auto& [first, second, races] : std::initializer_list<std::tuple<const char*, const char*, bool>>{
           {"a[i] = 1;", "b[i] = a[i];", true},
           {"b[i] = a[i];", "a[i] = 2;", true},
           {"a[i] = 3;", "a[i] = 4;", true},
           {"atomicAdd(a[0], 1);", "b[i] = a[0];", true},
           {"uint word = a[0]; if (word == 99) b[i] = 1;", "atomicAdd(a[0], 1);", true},
           {"a[i] = 5;", "a[i + 32] = b[i];", false},
           {"b[i] = a[i];", "c[i] = a[i];", false},
           {"atomicAdd(a[0], 1);", "atomicMax(a[0], i);", false}}) {
    for (const bool hasBarrier : {false, true}) {
      CAPTURE(first, second, hasBarrier);
      run(checking.device, [&](Commands& commands) {
        kernels.dispatch(commands, "first.comp", first);
        if (hasBarrier) commands.barrier();
        kernels.dispatch(commands, "second.comp", second);
        commands.barrier();
      });
      if (races && !hasBarrier) {
        CHECK_THAT(checking.takeText(), containsText("between commands with no barrier") &&
                                            containsText("first.comp:4") && containsText("second.comp:4"));
      } else {
        CHECK(checking.takeText().empty());
      }
    }
  }
}

TEST_CASE("an element for each global ID is a race where the IDs or the bindings overlap") {
  Checking checking;
  const Buffer data(checking.device, Words(256));
  const auto isReported = [&](const std::string& statement, uint32_t rows, uint32_t offsetOfB) {
    const DescriptorSet set(checking.device,
                            {storageBuffer(data), storageBuffer(data, offsetOfB), storageBuffer(data)});
    const Pipeline pipeline =
        Pipeline::compute(checking.device, {.shader = kernel("own.comp", statement), .sets = {set.layout()}});
    run(checking.device, [&](Commands& commands) {
      commands.bind(pipeline, {set});
      commands.dispatch(3, rows);
      commands.barrier();
    });
    return !checking.takeText().empty();
  };
  CHECK_FALSE(isReported("a[i] += b[i] + 1;", 1, 0));
  CHECK(isReported("a[i] += b[i] + 1;", 2, 0));
  CHECK(isReported("a[i] += b[i] + 1;", 1, 256));
  CHECK(isReported("a[i] += c[i / 2] + 1;", 1, 0));
}

TEST_CASE("transfers and indirect arguments race with shaders and with each other") {
  Checking checking;
  Kernels kernels(checking.device);
  using Record = std::function<void(Commands&)>;
  const VkBufferCopy firstHalf{.size = 128};
  const Record fill = [&](Commands& commands) { vkCmdFillBuffer(commands, kernels.a, 0, 128, 1); };
  const Record fillRest = [&](Commands& commands) { vkCmdFillBuffer(commands, kernels.a, 128, 128, 1); };
  const Record copy = [&](Commands& commands) { vkCmdCopyBuffer(commands, kernels.a, kernels.c, 1, &firstHalf); };
  const Record read = [&](Commands& commands) { kernels.dispatch(commands, "read.comp", "b[i] = a[i];"); };
  const Record write = [&](Commands& commands) { kernels.dispatch(commands, "write.comp", "a[i] = 0;"); };
  const Record indirect = [&](Commands& commands) { vkCmdDispatchIndirect(commands, kernels.a, 0); };
  const auto reportOf = [&](const Record& first, const Record& second, bool hasBarrier = false) {
    run(checking.device, [&](Commands& commands) {
      first(commands);
      if (hasBarrier) commands.barrier();
      second(commands);
    });
    return checking.takeText();
  };
  CHECK(reportOf(fill, read, true).empty());
  CHECK(reportOf(fill, copy, true).empty());
  CHECK(reportOf(write, indirect, true).empty());
  CHECK(reportOf(fillRest, read).empty());
  CHECK(reportOf(copy, read).empty());
  CHECK_THAT(reportOf(fill, read), containsText("read.comp:4") && containsText("earlier write by vkCmdFillBuffer"));
  CHECK_THAT(reportOf(read, fill), containsText("; write by vkCmdFillBuffer") && containsText("read.comp:4"));
  CHECK_THAT(reportOf(write, copy), containsText("read by vkCmdCopyBuffer") && containsText("write.comp:4"));
  CHECK_THAT(reportOf(fill, copy), containsText("read by vkCmdCopyBuffer") && containsText("write by vkCmdFillBuffer"));
  CHECK_THAT(reportOf(write, indirect), containsText("the argument fetch of an indirect command"));
}

TEST_CASE("a draw races with the dispatch that writes its texture, its indices or its vertices") {
  Checking checking;
  const Device& device = checking.device;
  const bool hasBarrier = GENERATE(false, true);
  const Image texture(device, {.width = 4});
  const Image target(device, {.width = 4});
  const Sampler sampler = createSampler(device);
  const Buffer indices(device, Words(3));
  const Buffer vertices(device, Floats(12));
  const DescriptorSet set(device, {storageImage(texture.view()), storageBuffer(indices), storageBuffer(vertices),
                                   combinedSampler(texture.view(), sampler)});
  const Pipeline writer = Pipeline::compute(device, {.shader = R"(
    layout(local_size_x = 4) in;
    layout(binding = 0, rgba8) uniform image2D image;
    layout(binding = 1) buffer Indices { uint indices[]; };
    layout(binding = 2) buffer Vertices { vec4 vertices[]; };
    void main() {
      uint i = gl_LocalInvocationIndex;
      imageStore(image, ivec2(i, 0), vec4(1));
      if (i < 3) { indices[i] = i; vertices[i] = vec4(i % 2 * 4 - 1.0, i / 2 * 4 - 1.0, 0, 1); }
    })",
                                                     .sets = {set.layout()}});
  const Pipeline reader = Pipeline::graphics(
      device, {.vertex = "layout(location = 0) in vec4 position; void main() { gl_Position = position; }",
               .fragment = R"(layout(binding = 3) uniform sampler2D image; layout(location = 0) out vec4 color;
                     void main() { color = texture(image, gl_FragCoord.xy / vec2(4, 1)); })",
               .sets = {set.layout()},
               .vertexBindings = {{0, 16}},
               .vertexAttributes = {{0, 0, VK_FORMAT_R32G32B32A32_SFLOAT}}});
  run(device, [&](Commands& commands) {
    commands.bind(writer, {set});
    commands.dispatch(1);
    if (hasBarrier) commands.barrier();
    commands.beginRendering({.colors = {&target}});
    commands.bind(reader, {set});
    commands.bindVertices(vertices);
    vkCmdBindIndexBuffer(commands, indices, 0, VK_INDEX_TYPE_UINT32);
    vkCmdDrawIndexed(commands, 3, 1, 0, 0, 0);
    commands.endRendering();
  });
  if (hasBarrier) {
    CHECK(checking.takeText().empty());
  } else {
    CHECK_THAT(checking.takeText(),
               containsText("race on an image") && containsText("the index fetch") && containsText("the vertex fetch"));
  }
}

TEST_CASE("an attachment is undefined where its load or store operation leaves it so") {
  Checking checking;
  const Image image(checking.device, {.width = 8});
  const Pipeline pipeline = Pipeline::graphics(
      checking.device, {.vertex = kFullScreenTriangle, .fragment = fragmentShader("color = vec4(1);")});
  const auto drawLeftHalf = [&](VkAttachmentLoadOp load, VkAttachmentStoreOp store) {
    const VkRenderingAttachmentInfo attachment{.sType = VK_STRUCTURE_TYPE_RENDERING_ATTACHMENT_INFO,
                                               .imageView = image.view(),
                                               .imageLayout = VK_IMAGE_LAYOUT_GENERAL,
                                               .loadOp = load,
                                               .storeOp = store};
    const VkRenderingInfo info{.sType = VK_STRUCTURE_TYPE_RENDERING_INFO,
                               .renderArea = {{}, {8, 1}},
                               .layerCount = 1,
                               .colorAttachmentCount = 1,
                               .pColorAttachments = &attachment};
    run(checking.device, [&](Commands& commands) {
      vkCmdBeginRendering(commands, &info);
      commands.setViewportAndScissor({4, 1});
      commands.bind(pipeline);
      commands.draw(3);
      commands.endRendering();
    });
  };
  const auto undefinedHalves = [&] {
    return std::array{!fetchReport(checking, image, 3).empty(), !fetchReport(checking, image, 4).empty()};
  };

  CHECK_THAT(fetchReport(checking, image, 0), containsText("undefined value from an image"));
  drawLeftHalf(VK_ATTACHMENT_LOAD_OP_CLEAR, VK_ATTACHMENT_STORE_OP_STORE);
  CHECK(undefinedHalves() == std::array{false, false});
  drawLeftHalf(VK_ATTACHMENT_LOAD_OP_DONT_CARE, VK_ATTACHMENT_STORE_OP_STORE);
  CHECK(undefinedHalves() == std::array{false, true});
  drawLeftHalf(VK_ATTACHMENT_LOAD_OP_CLEAR, VK_ATTACHMENT_STORE_OP_DONT_CARE);
  CHECK(undefinedHalves() == std::array{true, true});
  image.write(Words(8));
  CHECK(undefinedHalves() == std::array{false, false});
  run(checking.device, [&](Commands& commands) { forgetContents(commands, image); });
  CHECK(undefinedHalves() == std::array{true, true});
}

TEST_CASE("an undefined output is a fault only where it is the last value, and something takes it") {
  Checking checking;
  const Image twoChannels(checking.device, {.format = VK_FORMAT_R8G8_UNORM});
  const auto isReported = [&](const std::string& main) {
    render(checking.device, {.colors = {&twoChannels}},
           {.vertex = R"(layout(location = 0) out vec2 pair;
              void main() {
                gl_Position = vec4(gl_VertexIndex % 2 * 4 - 1, gl_VertexIndex / 2 * 4 - 1, 0, 1);
                vec2 partial; partial.x = 1; pair = partial;
              })",
            .fragment = "layout(location = 0) in vec2 pair; layout(location = 0) out vec4 color;"
                        "void main() { vec4 partial; partial.r = pair.x;" +
                        main + "}"},
           drawTriangle);
    return !checking.takeText().empty();
  };
  CHECK(isReported("color = partial;"));
  CHECK(isReported("color = vec4(pair.y);"));
  CHECK_FALSE(isReported("partial.g = 0; color = partial;"));
  CHECK_FALSE(isReported("color = partial; color.g = 0;"));
  CHECK_FALSE(isReported("color = partial; if (pair.x > 0) discard;"));
}

TEST_CASE("a buffer is defined where a transfer has written it, or the host may have") {
  Checking checking;
  constexpr uint32_t kBytes = 3 << 12;
  const UnmappedBuffer buffer(checking.device, kBytes);
  const auto isUndefined = [&](uint32_t offset) {
    evaluate(checking.device, 1, "layout(binding = 1) buffer Data { uint data[]; };",
             "result = data[" + std::to_string(offset / 4) + "];", {storageBuffer(buffer)});
    return !checking.takeText().empty();
  };
  run(checking.device, [&](Commands& commands) { vkCmdFillBuffer(commands, buffer, 8, 8192, 0); });
  CHECK(tabulate<bool>(4, [&](uint32_t i) { return isUndefined(std::array{4, 8, 8196, 8200}[i]); }) ==
        std::vector{true, false, false, true});
  void* mapped = nullptr;
  check(vkMapMemory(checking.device, buffer.memory, 8192, VK_WHOLE_SIZE, 0, &mapped));
  vkUnmapMemory(checking.device, buffer.memory);
  CHECK_FALSE(isUndefined(kBytes - 4));
  CHECK(isUndefined(0));
}

TEST_CASE("a descriptor stays known through copies and dynamic offsets, and a null one is no fault") {
  Checking checking("all", {.robustness = {.nullDescriptor = true}});
  const Device& device = checking.device;
  const SetOptions layout{{{VK_DESCRIPTOR_TYPE_STORAGE_BUFFER_DYNAMIC, 4}}};
  const DescriptorSet source = DescriptorSet::unwritten(device, layout);
  const DescriptorSet copy = DescriptorSet::unwritten(device, layout);
  const Buffer live(device, Words(1));
  source.write(0, dynamic(storageBuffer(live)), 0);
  source.write(0, dynamic(storageBuffer(VK_NULL_HANDLE)), 1);
  source.write(0, dynamic(storageBuffer(Buffer(device, Words(1)))), 2);
  const VkCopyDescriptorSet all{
      .sType = VK_STRUCTURE_TYPE_COPY_DESCRIPTOR_SET, .srcSet = source, .dstSet = copy, .descriptorCount = 4};
  vkUpdateDescriptorSets(device, 0, nullptr, 1, &all);

  const auto reportOf = [&](int element) {
    const std::string shader = "layout(binding = 0) buffer B { uint word; } b[4]; void main() { b[" +
                               std::to_string(element) + "].word = 1; }";
    const Pipeline pipeline = Pipeline::compute(device, {.shader = shader, .sets = {copy.layout()}});
    run(device, [&](Commands& commands) {
      commands.bind(pipeline, {copy}, Words(4));
      commands.dispatch(1);
    });
    return checking.takeText();
  };
  CHECK(reportOf(0).empty());
  CHECK(reportOf(1).empty());
  CHECK_THAT(reportOf(2), containsText("destroyed descriptor") && containsText("binding 0, element 2"));
  CHECK_THAT(reportOf(3), containsText("unwritten descriptor"));
}

TEST_CASE("tessellation and geometry shaders are checked, and a barrier orders a patch") {
  Checking checking;
  const Buffer data(checking.device, Words(8));
  const Image target(checking.device, {});
  const auto reportOf = [&](const std::string& barrier, const std::string& slot) {
    const std::string buffer = "layout(binding = 0) buffer Data { uint data[]; };\n";
    render(checking.device, {.colors = {&target}},
           {.vertex = kFullScreenTriangle,
            .tessellationControl = buffer + R"(layout(vertices = 2) out;
              void main() {
                gl_TessLevelInner[0] = gl_TessLevelOuter[0] = gl_TessLevelOuter[1] = gl_TessLevelOuter[2] = 1;
                data[gl_InvocationID] = 1;)" +
                                   barrier + "data[2 + gl_InvocationID] = data[1 - gl_InvocationID]; }",
            .tessellationEvaluation = "layout(triangles) in; void main() { gl_Position = vec4(gl_TessCoord, 1); }",
            .geometry = buffer + "layout(triangles, invocations = 2) in; layout(points, max_vertices = 1) out;" +
                        "void main() { data[4 + " + slot + "] = gl_InvocationID + 1; }",
            .topology = VK_PRIMITIVE_TOPOLOGY_PATCH_LIST},
           drawTriangle, {storageBuffer(data)});
    return checking.takeText();
  };
  CHECK(reportOf("memoryBarrierBuffer(); barrier();", "gl_InvocationID").empty());
  CHECK_THAT(reportOf("", "0"), containsText("tessellation control") && containsText("geometry") &&
                                    containsText("invocation 1 of primitive 0"));
}

TEST_CASE("a task shader's payload is checked as shared memory is") {
  Checking checking("all", {.extensions = {VK_EXT_MESH_SHADER_EXTENSION_NAME}});
  const Image target(checking.device, {});
  const auto reportOf = [&](const std::string& barrier) {
    const std::string payload =
        "#extension GL_EXT_mesh_shader : require\nlayout(local_size_x = 4) in; taskPayloadSharedEXT uint items[8];";
    render(
        checking.device, {.colors = {&target}},
        {.task = payload + "void main() { uint i = gl_LocalInvocationIndex; items[i] = i;" + barrier +
                 "items[4 + i] = items[3 - i]; EmitMeshTasksEXT(1, 1, 1); }",
         .mesh = payload +
                 "layout(points, max_vertices = 1, max_primitives = 1) out; void main() { SetMeshOutputsEXT(0, 0); }"},
        [&](Commands& commands) { COMMAND(checking.device, vkCmdDrawMeshTasksEXT)(commands, 1, 1, 1); });
    return checking.takeText();
  };
  CHECK(reportOf("barrier();").empty());
  CHECK_THAT(reportOf(""), containsText("race on the task payload") && containsText("task shader"));
}

TEST_CASE("only the checks that TUFF_CHECK lists are made") {
  const auto [list, expected] = GENERATE(table<const char*, const char*>({{"bounds", "out-of-bounds"},
                                                                          {" Races ", "race on"},
                                                                          {"undefined", "undefined value"},
                                                                          {"descriptors", "unwritten descriptor"}}));
  Checking checking(list);
  const Buffer data(checking.device, Words(4));
  const DescriptorSet set = DescriptorSet::unwritten(checking.device, {{{VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, 2}}});
  set.write(0, storageBuffer(data));
  runComputeWith(checking.device, R"(
    layout(local_size_x = 2) in;
    layout(binding = 0) buffer Data { uint words[]; } data[2];
    void main() { uint i = gl_LocalInvocationIndex, unset; data[0].words[0] = i + unset + data[0].words[9] + data[1].words[0]; })",
                 set);
  const std::vector<std::string> reports = checking.takeReports();
  CAPTURE(list, reports);
  REQUIRE(reports.size() == 1);
  CHECK(reports[0].starts_with(expected));
}

TEST_CASE("under fatal a race loses the device, and stores of one value do not") {
  Checking checking("races", {}, "fatal");
  const Buffer data(checking.device, Words(1));
  const auto store = [&](const std::string& value) {
    return resultOf([&] {
      evaluate(checking.device, 4, "layout(binding = 1) buffer Data { uint word; };", "word = " + value + ";",
               {storageBuffer(data)});
    });
  };
  CHECK(store("7") == VK_SUCCESS);
  CHECK(checking.takeText().empty());
  CHECK(store("i") == VK_ERROR_DEVICE_LOST);
  CHECK_THAT(checking.takeText(), containsText("race on a storage buffer"));
}

TEST_CASE("cached machine code keeps its checks, and is not taken where they differ") {
  const TemporaryFolder folder;
  const ScopedVariable cache("TUFF_CACHE", folder.path().c_str());
  const ScopedVariable eager("TUFF_COMPILE", "eager");
  for (const std::string list : {"bounds", "races", "races", "undefined"}) {
    Checking checking(list.c_str());
    evaluate(checking.device, 2, "shared uint tile[2];",
             "tile[i] = i; barrier(); tile[0] = i + 5; barrier(); result = tile[0];");
    CHECK(checking.takeReports().size() == (list == "races" ? 1 : 0));
  }
  CHECK(folder.files().size() == 3);
}

TEST_CASE("checks change no bit of a correct shader's results") {
  const auto resultsOn = [](const Device& device) {
    return evaluate<float>(device, 48, "shared float tile[48];", R"(
      float product = sqrt(float(i)) * 1.1, list[8], chosen;
      for (int k = 0; k < 8; ++k) list[k] = product + float(k) / 3;
      if (i % 3 == 0) chosen = list[i % 8] * 0.7;
      tile[i] = product + 0.3;
      barrier();
      result = i % 3 == 0 ? chosen + tile[47 - i] : tile[i / 2] * 0.9 + list[i % 8];)");
  };
  const Floats unchecked = resultsOn(TestDevice());
  Checking checking;
  CHECK(resultsOn(checking.device) == unchecked);
  CHECK(checking.takeText().empty());
}

}  // namespace tuff::client
