// The same shaders, with their descriptors in sets, in a descriptor buffer and in heaps.

#include "bench/workloads.h"
#include "bench/workloads/targets.h"
#include "tools/client/descriptor_memory.h"

namespace tuff::bench {
namespace {

constexpr VkSamplerCreateInfo kSampler{
    .sType = VK_STRUCTURE_TYPE_SAMPLER_CREATE_INFO, .magFilter = VK_FILTER_LINEAR, .minFilter = VK_FILTER_LINEAR};

// A buffer, or an image with kSampler.
struct Entry {
  VkDescriptorType type;
  const Buffer* buffer = nullptr;
  const Image* image = nullptr;
};

// The elements of each binding.
using Set = std::vector<std::vector<Entry>>;

// Sets of one layout, of which one at a time is the shaders' set 0.
struct Work {
  std::vector<Set> sets;
  Shader compute;
  GraphicsOptions graphics;
};

// Records the choice of a set.
using Selector = std::function<void(uint32_t set)>;

template <typename Visit>
void forEachEntry(const Set& set, Visit visit) {
  for (uint32_t binding = 0; binding < set.size(); ++binding) {
    for (uint32_t element = 0; element < set[binding].size(); ++element) visit(binding, element, set[binding][element]);
  }
}

std::vector<Binding> bindingsOf(const Set& set) {
  std::vector<Binding> bindings;
  for (const std::vector<Entry>& entries : set) bindings.push_back({entries[0].type, countOf(entries)});
  return bindings;
}

Resource resourceOf(const Entry& entry, VkSampler sampler) {
  if (entry.buffer != nullptr) return client::resourceOf(entry.type, *entry.buffer);
  return client::resourceOf(sampler != VK_NULL_HANDLE ? entry.type : VK_DESCRIPTOR_TYPE_SAMPLED_IMAGE, *entry.image,
                            sampler);
}

VkSampler samplerFor(Job& job) { return job.keep(Sampler(job.device(), vkCreateSampler, vkDestroySampler, kSampler)); }

// `common` has what does not depend on the kind of pipeline, and its shader the chain of every stage.
const Pipeline& bindPipeline(Job& job, const Work& work, ComputeOptions common) {
  GraphicsOptions graphics = work.graphics;
  graphics.vertex.next = graphics.fragment.next = common.shader.next;
  graphics.sets = common.sets;
  graphics.flags = common.flags;
  graphics.next = common.next;
  common.shader.glsl = work.compute.glsl;
  const Pipeline& pipeline = job.keep(work.compute.glsl.empty() ? Pipeline::graphics(job.device(), graphics)
                                                                : Pipeline::compute(job.device(), common));
  job.commands().bind(pipeline);
  return pipeline;
}

Selector useSets(Job& job, const Work& work) {
  const VkSampler sampler = samplerFor(job);
  std::vector<const DescriptorSet*> sets;
  for (const Set& entries : work.sets) {
    const DescriptorSet& set = job.keep(DescriptorSet::unwritten(job.device(), {bindingsOf(entries)}));
    forEachEntry(entries, [&](uint32_t binding, uint32_t element, const Entry& entry) {
      const Descriptor descriptor = entry.image != nullptr ? combinedSampler(entry.image->view(), sampler)
                                                           : Descriptor{entry.type, {*entry.buffer, 0, VK_WHOLE_SIZE}};
      set.write(binding, descriptor, element);
    });
    sets.push_back(&set);
  }
  const Pipeline& pipeline = bindPipeline(job, work, {.sets = {sets[0]->layout()}, .next = job.pipelineNext()});
  return [&job, &pipeline, sets](uint32_t number) {
    const VkDescriptorSet set = *sets[number];
    vkCmdBindDescriptorSets(job.commands(), pipeline.bindPoint(), pipeline.layout(), 0, 1, &set, 0, nullptr);
  };
}

Selector useBuffer(Job& job, const Work& work) {
  require(vkGetDeviceProcAddr(job.device(), "vkGetDescriptorEXT") != nullptr, "VK_EXT_descriptor_buffer");
  const VkSampler sampler = samplerFor(job);
  const DescriptorBuffer& buffer =
      job.keep(DescriptorBuffer(job.device(), bindingsOf(work.sets[0]), countOf(work.sets)));
  for (uint32_t set = 0; set < work.sets.size(); ++set) {
    forEachEntry(work.sets[set], [&](uint32_t binding, uint32_t element, const Entry& entry) {
      buffer.write(binding, resourceOf(entry, sampler), element, set);
    });
  }
  buffer.bind(job.commands());
  const Pipeline& pipeline = bindPipeline(
      job, work,
      {.sets = {buffer.layout()}, .flags = VK_PIPELINE_CREATE_DESCRIPTOR_BUFFER_BIT_EXT, .next = job.pipelineNext()});
  return [&job, &pipeline, &buffer](uint32_t set) { buffer.select(job.commands(), pipeline, set); };
}

// The push data holds a set's first slot, and then the sampler's.
Selector useHeaps(Job& job, const Work& work) {
  require(vkGetDeviceProcAddr(job.device(), "vkCmdPushDataEXT") != nullptr, "VK_EXT_descriptor_heap");
  uint32_t setSlots = 0;
  for (const std::vector<Entry>& entries : work.sets[0]) setSlots += countOf(entries);
  const DescriptorHeaps& heaps = job.keep(DescriptorHeaps(job.device(), setSlots * countOf(work.sets)));
  heaps.write(0, kSampler);
  uint32_t slot = 0;
  for (const Set& set : work.sets)
    forEachEntry(
        set, [&](uint32_t, uint32_t, const Entry& entry) { heaps.write(slot++, resourceOf(entry, VK_NULL_HANDLE)); });
  heaps.bind(job.commands());

  const uint32_t stride = heaps.slotBytes();
  VkDescriptorMappingSourcePushIndexEXT place{
      .heapIndexStride = stride, .heapArrayStride = stride, .samplerPushOffset = 4, .samplerHeapIndexStride = stride};
  std::vector<VkDescriptorSetAndBindingMappingEXT> mappings;
  for (const std::vector<Entry>& entries : work.sets[0]) {
    mappings.push_back(
        mappingOf(countOf(mappings), VK_DESCRIPTOR_MAPPING_SOURCE_HEAP_WITH_PUSH_INDEX_EXT, {.pushIndex = place}));
    place.heapOffset += countOf(entries) * stride;
  }
  const auto info = mappingInfo(mappings);
  const auto flags = heapFlags(job.pipelineNext());
  bindPipeline(job, work, {.shader = Shader().withNext(&info), .next = &flags});
  return [&job, &heaps, setSlots](uint32_t set) { heaps.push(job.commands(), {set * setSlots, 0}); };
}

using Use = Selector(Job&, const Work&);

template <typename T>
Entry bufferEntry(Job& job, VkDescriptorType type, const std::vector<T>& contents) {
  return {type, &job.keep(Buffer(job.device(), contents, kBufferWithAddress))};
}

Entry textureEntry(Job& job, uint32_t size) {
  return {.type = VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER, .image = &patternTexture(job, size)};
}

// Each workgroup mixes four of 15 materials, each a texture and a table.
template <Use use>
void bindless(Job& job) {
  constexpr uint32_t kInvocations = 1 << 19;
  constexpr VkDescriptorType kStorage = VK_DESCRIPTOR_TYPE_STORAGE_BUFFER;
  Set set{{bufferEntry(job, kStorage, std::vector<float>(kInvocations))}, {}, {}};
  for (uint32_t i = 0; i < 15; ++i) {
    set[1].push_back(textureEntry(job, 32 + 4 * i));
    set[2].push_back(bufferEntry(job, kStorage, randomFloats(64, i)));
  }
  job.setOutput(*set[0][0].buffer);
  use(job, {.sets = {set}, .compute = R"(
    layout(local_size_x = 64) in;
    layout(binding = 0) writeonly buffer Results { float results[]; };
    layout(binding = 1) uniform sampler2D textures[15];
    layout(binding = 2) readonly buffer Table { float weights[]; } tables[15];
    void main() {
      vec2 uv = (vec2(gl_LocalInvocationIndex, gl_WorkGroupID.x % 64) + 0.5) / 64;
      float sum = 0;
      for (uint layer = 0; layer < 4; ++layer) {
        uint material = (gl_WorkGroupID.x * 7 + layer) % 15;
        sum += textureLod(textures[material], uv, 0).x * tables[material].weights[gl_LocalInvocationIndex];
      }
      results[gl_GlobalInvocationID.x] = sum;
    })"})(0);
  job.commands().dispatch(kInvocations / 64);
}

// 14,400 tiles of 8×8 pixels, each a draw with a set of its own choice.
template <Use use>
void draws(Job& job) {
  constexpr uint32_t kMaterials = 64;
  constexpr uint32_t kTiles = 160 * 90;
  Work work{.graphics = {.vertex = R"(
    layout(location = 0) out vec2 uv;
    void main() {
      uv = vec2(gl_VertexIndex & 1, gl_VertexIndex >> 1);
      gl_Position = vec4((vec2(gl_InstanceIndex % 160, gl_InstanceIndex / 160) + uv) / vec2(80, 45) - 1, 0, 1);
    })",
                         .fragment = R"(
    layout(binding = 0) uniform Material { vec4 tint; };
    layout(binding = 1) uniform sampler2D albedo;
    layout(location = 0) in vec2 uv;
    layout(location = 0) out vec4 color;
    void main() { color = tint * texture(albedo, uv); })",
                         .topology = VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP}};
  const Entry textures[] = {textureEntry(job, 8), textureEntry(job, 16)};
  for (uint32_t i = 0; i < kMaterials; ++i)
    work.sets.push_back({{bufferEntry(job, VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER, randomFloats(4, i))}, {textures[i % 2]}});
  const Image& picture = colorTarget(job, {1280, 720});
  job.setOutput(picture);
  const Selector select = use(job, work);
  job.commands().beginRendering({.colors = {&picture}});
  for (uint32_t tile = 0; tile < kTiles; ++tile) {
    select(tile * 7 % kMaterials);
    vkCmdDraw(job.commands(), 4, 1, 0, tile);
  }
  job.commands().endRendering();
}

// Drivers round the weights of a linear filter differently.
constexpr Tolerance kFilteredFloats{"float32", 0.02};

constexpr Workload kWorkloads[] = {
    {"descriptors/bindless_sets", bindless<useSets>, kFilteredFloats},
    {"descriptors/bindless_buffer", bindless<useBuffer>, kFilteredFloats},
    {"descriptors/bindless_heaps", bindless<useHeaps>, kFilteredFloats},
    {"descriptors/draws_sets", draws<useSets>, kSimilarPictures},
    {"descriptors/draws_buffer", draws<useBuffer>, kSimilarPictures},
    {"descriptors/draws_heaps", draws<useHeaps>, kSimilarPictures},
};

}  // namespace

std::span<const Workload> descriptorWorkloads() { return kWorkloads; }

}  // namespace tuff::bench
