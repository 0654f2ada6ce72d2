// Shaders that do little but read a storage buffer, so that they show the most that a check can cost.
//
// The reads spread evenly over the buffer, and the descriptor's range leaves out a share of it. So they stay in the
// buffer's memory when nothing checks them.

#include "bench/workloads.h"

namespace tuff::bench {
namespace {

constexpr uint32_t kWords = 1 << 15;
constexpr uint32_t kInvocations = 1 << 16;

// The index of read k.
constexpr char kUniform[] = "(gl_WorkGroupID.x * 128 + k * 2) % 32768";
constexpr char kAffine[] = "(gl_WorkGroupID.x + k * 2) % 128 * 256 + gl_LocalInvocationID.x";
constexpr char kVarying[] = "(gl_GlobalInvocationID.x + k) * 2654435761u >> 17";

template <const char* kIndex, uint32_t kPercentOutside>
void reads(Job& job) {
  const Buffer& sums = job.buffer(std::vector<uint32_t>(kInvocations));
  const Buffer& data = job.buffer(randomWords(kWords, 1));
  job.bindCompute("#define INDEX " + std::string(kIndex) + R"(
    layout(local_size_x = 256) in;
    layout(binding = 0) readonly buffer Data { uint data[]; };
    layout(binding = 1) writeonly buffer Sums { uint sums[]; };
    layout(push_constant) uniform Constants { uint count; };
    void main() {
      uint sum = 0;
      for (uint k = 0; k < count; ++k) sum += data[INDEX] ^ gl_GlobalInvocationID.x;
      sums[gl_GlobalInvocationID.x] = sum;
    })",
                  {storageBuffer(data, 0, kWords * (100 - kPercentOutside) / 100 * 4), storageBuffer(sums)});
  job.commands().push(64u);
  job.commands().dispatch(kInvocations / 256);
  job.setOutput(sums);
}

// Each invocation has a row of eight indices into a table that fits in cache.
void tableByRows(Job& job) {
  const Buffer& columns = job.buffer(randomWords(8 * kInvocations, 1));
  for (uint32_t& column : columns.mapped()) column %= kWords / 8;
  const Buffer& table = job.buffer(randomWords(kWords / 8, 2));
  const Buffer& sums = job.buffer(std::vector<uint32_t>(kInvocations));
  job.bindCompute(R"(
    layout(local_size_x = 256) in;
    layout(binding = 0) readonly buffer Columns { uint columns[]; };
    layout(binding = 1) readonly buffer Table { uint table[]; };
    layout(binding = 2) writeonly buffer Sums { uint sums[]; };
    void main() {
      uint i = gl_GlobalInvocationID.x, sum = 0;
      for (uint k = 0; k < 8; ++k) sum += table[columns[i * 8 + k]];
      sums[i] = sum;
    })",
                  {storageBuffer(columns), storageBuffer(table), storageBuffer(sums)});
  job.commands().dispatch(kInvocations / 256);
  job.setOutput(sums);
}

constexpr Workload kWorkloads[] = {
    {"access/uniform_inside", reads<kUniform, 0>, kExactWords},
    {"access/uniform_10%_outside", reads<kUniform, 10>, kExactWords},
    {"access/uniform_50%_outside", reads<kUniform, 50>, kExactWords},
    {"access/affine_inside", reads<kAffine, 0>, kExactWords},
    {"access/affine_10%_outside", reads<kAffine, 10>, kExactWords},
    {"access/affine_50%_outside", reads<kAffine, 50>, kExactWords},
    {"access/varying_inside", reads<kVarying, 0>, kExactWords},
    {"access/varying_10%_outside", reads<kVarying, 10>, kExactWords},
    {"access/varying_50%_outside", reads<kVarying, 50>, kExactWords},
    {"access/table_by_rows", tableByRows, kExactWords},
};

}  // namespace

std::span<const Workload> accessWorkloads() { return kWorkloads; }

}  // namespace tuff::bench
