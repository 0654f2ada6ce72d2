#include <algorithm>

#include "conformance/support/driver.h"

namespace tuff::client {

TEST_CASE("after a barrier an invocation sees what the whole workgroup stored") {
  const TestDevice device;
  const uint32_t count = GENERATE(7, 16, 50, 1024);
  const std::string size = std::to_string(count);
  CHECK(evaluate(device, count, "shared uint slots[" + size + "];",
                 "slots[i] = i * i; barrier(); result = slots[" + size + " - 1 - i];") ==
        tabulate(count, [&](uint32_t i) { return (count - 1 - i) * (count - 1 - i); }));
}

TEST_CASE("values and private arrays live across barriers in a loop and in a call") {
  const TestDevice device;
  CHECK(evaluate(device, 40, R"(
    shared uint slots[40];
    uint fromNext(uint i, uint value) {
      barrier();
      slots[i] = value;
      barrier();
      return slots[(i + 1) % 40];
    })",
                 R"(
    uint own[3] = uint[](i, 2 * i, 3 * i);
    uint value = i;
    for (uint k = 0; k < 21; ++k) value = fromNext(i, value);
    result = value * 1000 + own[i % 3];)") ==
        tabulate(40, [](uint32_t i) { return (i + 21) % 40 * 1000 + (i % 3 + 1) * i; }));
}

TEST_CASE("a barrier may be under a condition that comes from shared memory") {
  const TestDevice device;
  CHECK(evaluate(device, 48, "shared uint total;", R"(
    if (i == 0) total = 0;
    barrier();
    while (total < 100) {
      barrier();
      atomicAdd(total, 1);
      barrier();
    }
    result = total;)") == Words(48, 144));
}

TEST_CASE("each workgroup has shared memory of its own") {
  const TestDevice device;
  const Buffer sums(device, Words(200));
  runCompute(device, R"(
    layout(local_size_x = 64) in;
    layout(binding = 0) buffer Sums { uint sums[]; };
    shared uint partial[64];
    void main() {
      uint i = gl_LocalInvocationID.x;
      partial[i] = gl_GlobalInvocationID.x;
      for (uint stride = 32; stride > 0; stride /= 2) {
        barrier();
        if (i < stride) partial[i] += partial[i + stride];
      }
      if (i == 0) sums[gl_WorkGroupID.x] = partial[0];
    })",
             {storageBuffer(sums)}, {200, 1, 1});
  CHECK(sums.read() == tabulate(200, [](uint32_t group) { return group * 64 * 64 + 63 * 32; }));
}

TEST_CASE("past a shared variable, reads are zero and writes are dropped") {
  const TestDevice device;
  CHECK(evaluate(device, 6, "shared uint first[4]; shared uint second[4];",
                 "second[i] = 20; barrier(); first[i] = 1; barrier(); result = first[i] + second[i];") ==
        Words{21, 21, 21, 21, 0, 0});
}

TEST_CASE("an atomic counter hands out each value once across workgroups") {
  const TestDevice device;
  const Buffer data(device, Words(1 + 500 * 20));
  runCompute(device, R"(
    layout(local_size_x = 30) in;
    layout(binding = 0) buffer Data { uint next; uint taken[]; };
    void main() { if (gl_LocalInvocationID.x % 3 != 0) taken[atomicAdd(next, 1)] += 1; })",
             {storageBuffer(data)}, {500, 1, 1});
  const Words words = data.read();
  CHECK(words[0] == 10000);
  CHECK(std::ranges::count(words, 1) == 10000);
}

TEST_CASE("each atomic operation combines the values of all invocations") {
  const TestDevice device;
  const auto [operation, start, expected] = GENERATE(table<std::string, int32_t, int32_t>({
      {"atomicAdd(target, x)", 100, 110},
      {"atomicMin(target, x)", 0, -9},
      {"atomicMax(target, x)", -20, 10},
      {"atomicAnd(target, ~(1 << i))", -1, -(1 << 20)},
      {"atomicOr(target, 1 << i)", 1 << 25, (1 << 25) + (1 << 20) - 1},
      {"atomicXor(target, 3 << i)", 0, (1 << 20) + 1},
      {"atomicCompSwap(target, x, 50 + x)", 4, 54},
  }));
  CAPTURE(operation);
  const std::string body = "int x = int(i) - 9; if (i == 0) target = " + std::to_string(start) + "; barrier();" +
                           operation + "; barrier(); result = target;";
  const Buffer data(device, Words(1));
  CHECK(evaluate<int32_t>(device, 20, "shared int target;", body) == std::vector(20, expected));
  CHECK(evaluate<int32_t>(device, 20, "layout(binding = 1) coherent buffer Data { int target; };", body,
                          {storageBuffer(data)}) == std::vector(20, expected));
}

TEST_CASE("atomic exchanges on one word form a chain that loses no value") {
  const TestDevice device;
  const Buffer data(device, Words{0});
  Words seen = evaluate(device, 40, "layout(binding = 1) buffer Data { uint word; };",
                        "result = atomicExchange(word, i + 1);", {storageBuffer(data)});
  seen.push_back(data.read()[0]);
  std::ranges::sort(seen);
  CHECK(seen == tabulate(41, [](uint32_t i) { return i; }));
}

TEST_CASE("image atomics count every invocation that shares a texel") {
  const TestDevice device;
  const Image counts(device, {.format = VK_FORMAT_R32_UINT, .width = 2, .height = 2});
  counts.write(Words(4));
  runCompute(device, R"(
    layout(local_size_x = 10) in;
    layout(binding = 0, r32ui) uniform uimage2D counts;
    void main() { imageAtomicAdd(counts, ivec2(gl_LocalInvocationID.x < 3 ? 0 : 1, gl_WorkGroupID.x & 1), 1); })",
             {storageImage(counts.view())}, {201, 1, 1});
  CHECK(counts.read() == Words{303, 707, 300, 700});
}

}  // namespace tuff::client
