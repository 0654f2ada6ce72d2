// Buffers with sparse residency.
#include <fstream>

#include "conformance/support/features.h"
#include "conformance/support/skip.h"
#include "tools/client/sparse.h"

namespace tuff::client {
namespace {

constexpr uint32_t kBlockWords = kSparseBlock / sizeof(uint32_t);

// Four blocks, of which the second and the fourth are bound.
struct HalfBound {
  explicit HalfBound(const Device& device) : buffer(device, 4), memory(buffer.allocate(2)) {
    buffer.bind(1, {memory, 0});
    buffer.bind(3, {memory, 1});
  }

  // The first word of each block.
  Words firstWords() const {
    const Words words = buffer.read();
    return tabulate(4, [&](uint32_t block) { return words[block * kBlockWords]; });
  }

  SparseBuffer buffer;
  Owned<VkDeviceMemory> memory;
};

Owned<VkBufferView> wordsOf(const Device& device, VkBuffer buffer) {
  return {device, vkCreateBufferView, vkDestroyBufferView,
          VkBufferViewCreateInfo{.sType = VK_STRUCTURE_TYPE_BUFFER_VIEW_CREATE_INFO,
                                 .buffer = buffer,
                                 .format = VK_FORMAT_R32_UINT,
                                 .range = VK_WHOLE_SIZE}};
}

TEST_CASE("no write of a shader reaches an unbound block of a buffer, even for a volatile read that follows") {
  const TestDevice device({.robustness = {.bufferAccess2 = GENERATE(false, true)}});
  const HalfBound half(device);
  const Owned<VkBufferView> view = wordsOf(device, half.buffer);
  const Buffer address(device, std::vector{half.buffer.deviceAddress()});
  const std::string write =
      GENERATE("words[at] = 7;", "atomicAdd(words[at], 7);", "pointer.words[at] = 7;", "pointer[at].words[0] = 7;",
               "atomicExchange(pointer[at].words[0], 7);", "imageStore(texels, at, uvec4(7));",
               "imageStore(anyTexels, at, uvec4(7));", "imageAtomicOr(texels, at, 7);");
  CAPTURE(write);
  const Words seen = evaluate(
      device, 4, R"(
    #extension GL_EXT_buffer_reference2 : require
    layout(buffer_reference, buffer_reference_align = 4) buffer Pointer { volatile uint words[1]; };
    layout(binding = 1) buffer Sparse { volatile uint words[]; };
    layout(binding = 2) buffer Address { Pointer pointer; };
    layout(binding = 3, r32ui) uniform uimageBuffer texels;
    layout(binding = 4) writeonly uniform uimageBuffer anyTexels;)",
      "int at = int(i) * 16384;" + write + "memoryBarrier(); result = words[at];",
      {storageBuffer(half.buffer), storageBuffer(address), storageTexelBuffer(view), storageTexelBuffer(view)});
  CHECK(seen == Words{0, 7, 0, 7});
  CHECK(half.firstWords() == Words{0, 7, 0, 7});
}

TEST_CASE("a pipeline that ran before there was any sparse buffer drops its writes to one too") {
  const TestDevice device;
  const Buffer ordinary(device, 4 * kSparseBlock);
  const DescriptorSet set(device, {storageBuffer(ordinary)});
  const Pipeline pipeline = Pipeline::compute(device, {.shader = R"(
    layout(binding = 0) buffer Words { uint words[]; };
    void main() { words[gl_WorkGroupID.x * 16384] = 7; })",
                                                       .sets = {set.layout()}});
  const auto write = [&](Commands& commands) {
    commands.bind(pipeline, {set});
    commands.dispatch(4);
  };
  run(device, write);
  CHECK(ordinary.mapped()[0] == 7);

  const HalfBound half(device);
  set.write(0, storageBuffer(half.buffer));
  run(device, write);
  CHECK(half.firstWords() == Words{0, 7, 0, 7});
}

TEST_CASE("an atomic on an unbound block gives zero to every invocation") {
  const TestDevice device;
  const HalfBound half(device);
  CHECK(evaluate(device, 32, "layout(binding = 1) buffer Sparse { uint words[]; };", "result = atomicAdd(words[0], 1);",
                 {storageBuffer(half.buffer)}) == Words(32, 0));
}

TEST_CASE("a vector that reaches from one block into the next is stored only in the bound one") {
  const TestDevice device;
  const HalfBound half(device);
  runCompute(device, R"(
    #extension GL_EXT_scalar_block_layout : require
    layout(local_size_x = 2) in;
    layout(binding = 0, scalar) buffer Sparse { uint first[2]; uvec4 vectors[]; };
    void main() { vectors[gl_LocalInvocationIndex * 4096 + 4095] = uvec4(1, 2, 3, 4); })",
             {storageBuffer(half.buffer)});
  const Words words = half.buffer.read();
  CHECK(Words(&words[kBlockWords - 2], &words[kBlockWords + 2]) == Words{0, 0, 3, 4});
  CHECK(Words(&words[2 * kBlockWords - 2], &words[2 * kBlockWords + 2]) == Words{1, 2, 0, 0});
}

TEST_CASE("no command writes an unbound block of a buffer") {
  const TestDevice device;
  const HalfBound half(device);
  const Words sevens(4 * kBlockWords, 7);
  const Buffer source(device, sevens);
  const Image image(device, {.format = VK_FORMAT_R32_UINT, .width = 256, .height = 256});
  image.write(sevens);
  std::function<void(Commands&)> record;
  SECTION("a fill") {
    record = [&](Commands& commands) { vkCmdFillBuffer(commands, half.buffer, 0, VK_WHOLE_SIZE, 7); };
  }
  SECTION("an update") {
    record = [&](Commands& commands) {
      for (uint32_t block = 0; block < 4; ++block)
        vkCmdUpdateBuffer(commands, half.buffer, block * kSparseBlock, 4, sevens.data());
    };
  }
  SECTION("a copy") {
    record = [&](Commands& commands) {
      const VkBufferCopy region{0, 0, source.size()};
      vkCmdCopyBuffer(commands, source, half.buffer, 1, &region);
    };
  }
  SECTION("a copy from an image") {
    record = [&](Commands& commands) {
      const VkBufferImageCopy region{.imageSubresource = image.subresource(), .imageExtent = image.extent()};
      vkCmdCopyImageToBuffer(commands, image, VK_IMAGE_LAYOUT_GENERAL, half.buffer, 1, &region);
    };
  }
  run(device, record);
  CHECK(half.firstWords() == Words{0, 7, 0, 7});
}

TEST_CASE("the results of queries do not reach an unbound block") {
  const TestDevice device;
  const HalfBound half(device);
  const Queries queries(device, VK_QUERY_TYPE_OCCLUSION, 2);
  run(device, [&](Commands& commands) {
    for (uint32_t query = 0; query < 2; ++query) {
      vkCmdBeginQuery(commands, queries, query, 0);
      vkCmdEndQuery(commands, queries, query);
    }
    vkCmdCopyQueryPoolResults(commands, queries, 0, 2, half.buffer, 0, kSparseBlock,
                              VK_QUERY_RESULT_WAIT_BIT | VK_QUERY_RESULT_WITH_AVAILABILITY_BIT);
  });
  const Words words = half.buffer.read();
  CHECK(Words{words[1], words[kBlockWords + 1]} == Words{0, 1});
}

TEST_CASE("a block that is unbound reads zero, and its memory keeps what it held") {
  const TestDevice device;
  const HalfBound half(device);
  run(device, [&](Commands& commands) { vkCmdFillBuffer(commands, half.buffer, 0, 2 * kSparseBlock, 7); });
  half.buffer.bind(1, {});
  half.buffer.bind(2, {half.memory, 0});
  CHECK(half.firstWords() == Words{0, 0, 7, 0});
}

TEST_CASE("a texel buffer gives the residency of its block") {
  const TestDevice device;
  const HalfBound half(device);
  const Owned<VkBufferView> view = wordsOf(device, half.buffer);
  // GLSL has no sparse fetch from a buffer.
  const Spirv code = assembleSpirv(R"(
    OpCapability Shader
    OpCapability SampledBuffer
    OpCapability SparseResidency
    OpMemoryModel Logical GLSL450
    OpEntryPoint GLCompute %main "main" %index
    OpExecutionMode %main LocalSize 4 1 1
    OpDecorate %index BuiltIn LocalInvocationIndex
    OpDecorate %Words ArrayStride 4
    OpDecorate %Results Block
    OpMemberDecorate %Results 0 Offset 0
    OpDecorate %results DescriptorSet 0
    OpDecorate %results Binding 0
    OpDecorate %texels DescriptorSet 0
    OpDecorate %texels Binding 1
    %void = OpTypeVoid
    %Main = OpTypeFunction %void
    %bool = OpTypeBool
    %uint = OpTypeInt 32 0
    %uvec4 = OpTypeVector %uint 4
    %Fetched = OpTypeStruct %uint %uvec4
    %Words = OpTypeRuntimeArray %uint
    %Results = OpTypeStruct %Words
    %Texels = OpTypeImage %uint Buffer 0 0 0 1 Unknown
    %ToIndex = OpTypePointer Input %uint
    %ToResults = OpTypePointer StorageBuffer %Results
    %ToWord = OpTypePointer StorageBuffer %uint
    %ToTexels = OpTypePointer UniformConstant %Texels
    %zero = OpConstant %uint 0
    %one = OpConstant %uint 1
    %blockWords = OpConstant %uint 16384
    %index = OpVariable %ToIndex Input
    %results = OpVariable %ToResults StorageBuffer
    %texels = OpVariable %ToTexels UniformConstant
    %main = OpFunction %void None %Main
    %start = OpLabel
    %i = OpLoad %uint %index
    %at = OpIMul %uint %i %blockWords
    %image = OpLoad %Texels %texels
    %fetched = OpImageSparseFetch %Fetched %image %at
    %code = OpCompositeExtract %uint %fetched 0
    %isResident = OpImageSparseTexelsResident %bool %code
    %result = OpSelect %uint %isResident %one %zero
    %place = OpAccessChain %ToWord %results %zero %i
    OpStore %place %result
    OpReturn
    OpFunctionEnd)");
  const Buffer results(device, Words(4));
  runCompute(device, code, {storageBuffer(results), uniformTexelBuffer(view)});
  CHECK(results.read() == Words{0, 1, 0, 1});
}

TEST_CASE("ordinary memory that is bound to a sparse buffer keeps its contents, and is one memory with it") {
  const TestDevice device({}, {.offBecause = "the memory is not of the type that the buffer asks for"});
  const SparseBuffer buffer(device, 1);
  const Owned<VkDeviceMemory> memory = device.allocate({3 * kSparseBlock, 0, 1}, true);
  void* mapped = nullptr;
  check(vkMapMemory(device, memory, 0, VK_WHOLE_SIZE, 0, &mapped));
  const std::span words(static_cast<uint32_t*>(mapped), 3 * kBlockWords);
  std::ranges::fill(words, 5);

  buffer.bind(0, {memory, 1});
  CHECK(buffer.read() == Words(kBlockWords, 5));
  run(device, [&](Commands& commands) { vkCmdFillBuffer(commands, buffer, 0, VK_WHOLE_SIZE, 7); });
  CHECK(Words{words[0], words[kBlockWords], words[2 * kBlockWords]} == Words{5, 7, 5});
}

TEST_CASE("binds that need more mappings than the system has are refused, and leave the device as it was") {
  uint32_t limit = 0;
  std::ifstream("/proc/sys/vm/max_map_count") >> limit;
  if (limit == 0 || limit > 1U << 20) return reportSkipped("vm.max_map_count is too high to reach");
  const CapturedStderr messages;
  const TestDevice device({}, {.offBecause = "it is slow to follow so many binds"});

  // Every block gets the same memory, and so a mapping of its own.
  constexpr uint32_t kBlocks = 16384;
  std::vector<SparseBuffer> buffers;
  while (buffers.size() * kBlocks < limit) buffers.emplace_back(device, kBlocks);
  const Owned<VkDeviceMemory> memory = buffers[0].allocate(1);
  std::vector<VkSparseMemoryBind> binds(kBlocks);
  for (uint32_t i = 0; i < kBlocks; ++i) binds[i] = {i * kSparseBlock, kSparseBlock, memory, 0};
  std::vector<VkSparseBufferMemoryBindInfo> lists;
  lists.reserve(buffers.size());
  for (const SparseBuffer& buffer : buffers) lists.push_back({buffer, kBlocks, binds.data()});

  CHECK(bindSparse(device, {.bufferBindCount = countOf(lists), .pBufferBinds = lists.data()}) ==
        VK_ERROR_OUT_OF_DEVICE_MEMORY);
  CHECK_THAT(device.driverMessages().at(0), containsText("vm.max_map_count"));
  const HalfBound half(device);
  run(device, [&](Commands& commands) { vkCmdFillBuffer(commands, half.buffer, 0, VK_WHOLE_SIZE, 7); });
  CHECK(half.firstWords() == Words{0, 7, 0, 7});
}

}  // namespace
}  // namespace tuff::client
