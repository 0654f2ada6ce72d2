// Workloads that lean on subgroup operations. Each requires one size, and has the same output at every size.

#include "bench/workloads.h"
#include "bench/workloads/targets.h"

namespace tuff::bench {
namespace {

constexpr uint32_t kCount = 1 << 18;

const std::string kExtensions = R"(
  #extension GL_KHR_shader_subgroup_arithmetic : require
  #extension GL_KHR_shader_subgroup_ballot : require
  #extension GL_KHR_shader_subgroup_shuffle : require
)";

VkPipelineShaderStageRequiredSubgroupSizeCreateInfo requiring(const Job& job, uint32_t size, VkShaderStageFlags stage) {
  const auto sizes = job.device().properties<VkPhysicalDeviceSubgroupSizeControlProperties>(
      VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_SUBGROUP_SIZE_CONTROL_PROPERTIES);
  require(
      size >= sizes.minSubgroupSize && size <= sizes.maxSubgroupSize && (sizes.requiredSubgroupSizeStages & stage) != 0,
      "that subgroup size");
  return {.sType = VK_STRUCTURE_TYPE_PIPELINE_SHADER_STAGE_REQUIRED_SUBGROUP_SIZE_CREATE_INFO,
          .requiredSubgroupSize = size};
}

void bindWithSize(Job& job, uint32_t size, const char* source, const std::vector<Descriptor>& descriptors) {
  const auto required = requiring(job, size, VK_SHADER_STAGE_COMPUTE_BIT);
  job.bindCompute(Shader(kExtensions + source).withNext(&required), descriptors);
}

// A subgroup takes each row of a matrix, as in a language model.
template <uint32_t kSize>
void matrixVector(Job& job) {
  constexpr uint32_t kRows = 512;
  constexpr uint32_t kColumns = 2048;
  const Buffer& matrix = job.buffer(randomFloats(size_t{kRows} * kColumns, 1));
  const Buffer& vector = job.buffer(randomFloats(kColumns, 2));
  const Buffer& product = job.buffer(std::vector<float>(kRows));
  bindWithSize(job, kSize, R"(
    layout(local_size_x = 64) in;
    layout(binding = 0) readonly buffer Matrix { float matrix[]; };
    layout(binding = 1) readonly buffer Vector { float vector[]; };
    layout(binding = 2) writeonly buffer Product { float product[]; };
    void main() {
      uint row = gl_WorkGroupID.x * gl_NumSubgroups + gl_SubgroupID;
      float sum = 0;
      for (uint start = 0; start < vector.length(); start += gl_SubgroupSize) {
        uint column = start + gl_SubgroupInvocationID;
        sum += matrix[row * vector.length() + column] * vector[column];
      }
      sum = subgroupAdd(sum);
      if (subgroupElect()) product[row] = sum;
    })",
               {storageBuffer(matrix), storageBuffer(vector), storageBuffer(product)});
  job.commands().dispatch(kRows * kSize / 64);
  job.setOutput(product);
}

// Each workgroup moves the values that pass a test to the front of its own part, in order.
template <uint32_t kSize>
void compaction(Job& job) {
  const Buffer& values = job.buffer(randomWords(kCount, 1));
  const Buffer& kept = job.buffer(std::vector<uint32_t>(kCount));
  bindWithSize(job, kSize, R"(
    layout(local_size_x = 256) in;
    layout(binding = 0) readonly buffer Values { uint values[]; };
    layout(binding = 1) writeonly buffer Kept { uint kept[]; };
    shared uint counts[16];
    void main() {
      uint value = values[gl_GlobalInvocationID.x];
      uvec4 ballot = subgroupBallot(value % 4 != 0);
      if (gl_SubgroupInvocationID == 0) counts[gl_SubgroupID] = subgroupBallotBitCount(ballot);
      barrier();
      uint before = subgroupAdd(gl_SubgroupInvocationID < gl_SubgroupID ? counts[gl_SubgroupInvocationID] : 0);
      if (value % 4 != 0) kept[gl_WorkGroupID.x * 256 + before + subgroupBallotExclusiveBitCount(ballot)] = value;
    })",
               {storageBuffer(values), storageBuffer(kept)});
  job.commands().dispatch(kCount / 256);
  job.setOutput(kept);
}

// A subgroup takes each row, and reduces it with butterflies. The test for the last row parts the subgroups.
template <uint32_t kSize>
void softmax(Job& job) {
  constexpr uint32_t kRows = kCount / 256;
  const Buffer& scores = job.buffer(randomFloats(kCount, 1));
  const Buffer& weights = job.buffer(std::vector<float>(kCount));
  bindWithSize(job, kSize, R"(
    layout(local_size_x = 128) in;
    layout(binding = 0) readonly buffer Scores { float scores[]; };
    layout(binding = 1) writeonly buffer Weights { float weights[]; };
    layout(push_constant) uniform Constants { uint rows; uint columns; };
    void main() {
      uint row = gl_WorkGroupID.x * gl_NumSubgroups + gl_SubgroupID;
      if (row >= rows) return;
      uint first = row * columns + gl_SubgroupInvocationID;
      float most = -1e30;
      for (uint k = 0; k < columns; k += gl_SubgroupSize) most = max(most, scores[first + k]);
      for (uint flip = gl_SubgroupSize / 2; flip > 0; flip /= 2) most = max(most, subgroupShuffleXor(most, flip));
      float sum = 0;
      for (uint k = 0; k < columns; k += gl_SubgroupSize) sum += exp(scores[first + k] - most);
      for (uint flip = gl_SubgroupSize / 2; flip > 0; flip /= 2) sum += subgroupShuffleXor(sum, flip);
      for (uint k = 0; k < columns; k += gl_SubgroupSize) weights[first + k] = exp(scores[first + k] - most) / sum;
    })",
               {storageBuffer(scores), storageBuffer(weights)});
  job.commands().push(std::array{kRows, kCount / kRows});
  job.commands().dispatch(kRows * kSize / 128);
  job.setOutput(weights);
}

// A subgroup walks along each row with a running total, so every trip of the loop has subgroup operations.
template <uint32_t kSize>
void rowSums(Job& job) {
  constexpr uint32_t kRows = kCount / 1024;
  const Buffer& values = job.buffer(randomWords(kCount, 1));
  const Buffer& sums = job.buffer(std::vector<uint32_t>(kCount));
  bindWithSize(job, kSize, R"(
    layout(local_size_x = 64) in;
    layout(binding = 0) readonly buffer Values { uint values[]; };
    layout(binding = 1) writeonly buffer Sums { uint sums[]; };
    layout(push_constant) uniform Constants { uint columns; };
    void main() {
      uint first = (gl_WorkGroupID.x * gl_NumSubgroups + gl_SubgroupID) * columns + gl_SubgroupInvocationID;
      uint total = 0;
      for (uint k = 0; k < columns; k += gl_SubgroupSize) {
        uint value = values[first + k];
        sums[first + k] = total + subgroupInclusiveAdd(value);
        total += subgroupAdd(value);
      }
    })",
               {storageBuffer(values), storageBuffer(sums)});
  job.commands().push(kCount / kRows);
  job.commands().dispatch(kRows * kSize / 64);
  job.setOutput(sums);
}

// Only some invocations get to the subgroup operations.
template <uint32_t kSize>
void filteredSums(Job& job) {
  const Buffer& values = job.buffer(randomWords(kCount, 1));
  const Buffer& sums = job.buffer(std::vector<uint32_t>(kCount / 256));
  bindWithSize(job, kSize, R"(
    layout(local_size_x = 256) in;
    layout(binding = 0) readonly buffer Values { uint values[]; };
    layout(binding = 1) buffer Sums { uint sums[]; };
    void main() {
      if (gl_GlobalInvocationID.x >= values.length()) return;
      uint value = values[gl_GlobalInvocationID.x];
      if (value % 4 != 0) {
        uint sum = subgroupAdd(value);
        if (subgroupElect()) atomicAdd(sums[gl_WorkGroupID.x], sum);
      }
    })",
               {storageBuffer(values), storageBuffer(sums)});
  job.commands().dispatch(kCount / 256);
  job.setOutput(sums);
}

// A tree in shared memory comes down to 16 sums, which one subgroup adds up.
template <uint32_t kSize>
void treeSums(Job& job) {
  const Buffer& values = job.buffer(randomWords(kCount, 1));
  const Buffer& sums = job.buffer(std::vector<uint32_t>(kCount / 256));
  bindWithSize(job, kSize, R"(
    layout(local_size_x = 256) in;
    layout(binding = 0) readonly buffer Values { uint values[]; };
    layout(binding = 1) writeonly buffer Sums { uint sums[]; };
    shared uint partial[256];
    void main() {
      uint i = gl_LocalInvocationIndex;
      partial[i] = values[gl_GlobalInvocationID.x];
      barrier();
      for (uint stride = 128; stride >= 16; stride /= 2) {
        if (i < stride) partial[i] += partial[i + stride];
        barrier();
      }
      if (gl_SubgroupID != 0) return;
      uint sum = subgroupAdd(i < 16 ? partial[i] : 0);
      if (i == 0) sums[gl_WorkGroupID.x] = sum;
    })",
               {storageBuffer(values), storageBuffer(sums)});
  job.commands().dispatch(kCount / 256);
  job.setOutput(sums);
}

// A subgroup of fragments goes through the lights that any of them needs, so that each light is read only once.
template <uint32_t kSize>
void tiledLights(Job& job) {
  const Buffer& lights = job.buffer(randomFloats(4 * 32, 1));
  const Image& picture = colorTarget(job, {640, 360});
  const auto required = requiring(job, kSize, VK_SHADER_STAGE_FRAGMENT_BIT);
  const Shader fragment = kExtensions + R"(
    layout(location = 0) in vec2 uv;
    layout(location = 0) out vec4 color;
    layout(binding = 0) readonly buffer Lights { vec4 lights[]; };
    void main() {
      uvec2 tile = uvec2(gl_FragCoord.xy) / 64;
      uint own = 0x11111111u << (tile.x + tile.y) % 4;
      color = vec4(0);
      for (uint left = subgroupOr(own); left != 0; left &= left - 1) {
        int index = findLSB(left);
        vec3 toLight = lights[index].xyz - vec3(uv, 0);
        float brightness = normalize(toLight).z / (1 + 8 * dot(toLight, toLight));
        if ((own >> index & 1) != 0) color += 0.4 * brightness * lights[index].wzyx;
      }
    })";
  job.commands().beginRendering({.colors = {&picture}});
  job.bindGraphics({.vertex = kFullScreenTriangle, .fragment = fragment.withNext(&required)}, {storageBuffer(lights)});
  job.commands().draw(3);
  job.commands().endRendering();
  job.setOutput(picture);
}

constexpr Workload kWorkloads[] = {
    {"subgroups/tiled_lights_16", tiledLights<16>, kRoundedBytes},
    {"subgroups/tiled_lights_32", tiledLights<32>, kRoundedBytes},
    {"subgroups/tiled_lights_64", tiledLights<64>, kRoundedBytes},
    {"subgroups/tree_sums_16", treeSums<16>, kExactWords},
    {"subgroups/tree_sums_32", treeSums<32>, kExactWords},
    {"subgroups/tree_sums_64", treeSums<64>, kExactWords},
    {"subgroups/filtered_sums_16", filteredSums<16>, kExactWords},
    {"subgroups/filtered_sums_32", filteredSums<32>, kExactWords},
    {"subgroups/filtered_sums_64", filteredSums<64>, kExactWords},
    {"subgroups/matrix_vector_16", matrixVector<16>, kRoundedFloats},
    {"subgroups/matrix_vector_32", matrixVector<32>, kRoundedFloats},
    {"subgroups/matrix_vector_64", matrixVector<64>, kRoundedFloats},
    {"subgroups/compaction_16", compaction<16>, kExactWords},
    {"subgroups/compaction_32", compaction<32>, kExactWords},
    {"subgroups/compaction_64", compaction<64>, kExactWords},
    {"subgroups/softmax_16", softmax<16>, kRoundedFloats},
    {"subgroups/softmax_32", softmax<32>, kRoundedFloats},
    {"subgroups/softmax_64", softmax<64>, kRoundedFloats},
    {"subgroups/row_sums_16", rowSums<16>, kExactWords},
    {"subgroups/row_sums_32", rowSums<32>, kExactWords},
    {"subgroups/row_sums_64", rowSums<64>, kExactWords},
};

}  // namespace

std::span<const Workload> subgroupWorkloads() { return kWorkloads; }

}  // namespace tuff::bench
