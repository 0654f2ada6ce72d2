#include <pthread.h>

#include "conformance/support/driver.h"

namespace tuff::client {
namespace {

// Its loop ends only if a word that nothing else writes changes.
constexpr const char* kSpins = R"(
  layout(binding = 0) volatile buffer Flag { uint flag; };
  void main() { while (flag == 0) {} flag = 2; })";

// What the driver says when `work` overruns TUFF_TIMEOUT.
std::string messageOfOverrun(const std::function<void(const Device&, const Buffer&)>& work) {
  const ScopedVariable timeout("TUFF_TIMEOUT", "0.2");
  const CapturedStderr errors;
  const TestDevice device({}, {.offBecause = "the layer takes the lost work to be still in flight"});
  const Buffer flag(device, Words{0});
  CHECK(resultOf([&] { work(device, flag); }) == VK_ERROR_DEVICE_LOST);
  CHECK(vkDeviceWaitIdle(device) == VK_ERROR_DEVICE_LOST);
  return errors.text();
}

TEST_CASE("a loop of a billion iterations runs to its end") {
  const TestDevice device;
  const Buffer count(device, Words{1000000000});
  runCompute(device, R"(
    layout(binding = 0) buffer Count { uint count; };
    void main() {
      uint sum = 0, end = count;
      for (uint i = 0; i < end; ++i) sum += i;
      count = sum;
    })",
             {storageBuffer(count)});
  CHECK(count.read() == Words{static_cast<uint32_t>(uint64_t{500000000} * 999999999)});
}

TEST_CASE("with TUFF_TIMEOUT an endless shader loses the device and is named, and a new device works") {
  CHECK_THAT(messageOfOverrun([](const Device& device, const Buffer& flag) {
               runCompute(device, kSpins, {storageBuffer(flag)}, {8, 1, 1});
             }),
             containsText("TUFF_TIMEOUT") && containsText("compute shader"));
  CHECK_THAT(messageOfOverrun([](const Device& device, const Buffer& flag) {
               shade(device, Image(device, {.width = 256, .height = 256}), kSpins, {storageBuffer(flag)});
             }),
             containsText("fragment shader"));
  CHECK(evaluate(TestDevice(), 1, "", "result = 4;") == Words{4});
}

TEST_CASE("a shader that ends in a loop with no way out compiles, and TUFF_TIMEOUT stops it") {
  const Shader endless =
      GENERATE("layout(local_size_x = 64) in; void main() { for (;;) barrier(); }",
               "layout(local_size_x = 4) in; void main() { if (gl_LocalInvocationIndex < 2) for (;;) {} }");
  CHECK(resultOf([&] {
          const TestDevice device;
          Pipeline::compute(device, {.shader = endless});
        }) == VK_SUCCESS);
  CHECK_THAT(messageOfOverrun([&](const Device& device, const Buffer&) { runCompute(device, endless, {}); }),
             containsText("compute shader"));
}

TEST_CASE("TUFF_TIMEOUT stops a dispatch that is merely too large") {
  CHECK_THAT(messageOfOverrun([](const Device& device, const Buffer&) {
               runCompute(device, "void main() {}", {}, {65535, 65535, 65535});
             }),
             containsText("TUFF_TIMEOUT"));
}

TEST_CASE("TUFF_TIMEOUT leaves a submission that is in time alone") {
  const ScopedVariable timeout("TUFF_TIMEOUT", "1000");
  CHECK(evaluate(TestDevice(), 4, "", "result = 0; for (uint k = 0; k < i; ++k) result += k;") == Words{0, 0, 1, 3});
}

TEST_CASE("a deeply nested shader compiles on a caller's small stack") {
  constexpr int kDepth = 300;
  std::string body;
  for (int level = 0; level < kDepth; ++level) body += "if (depth > " + std::to_string(level) + ") { ++reached;";
  const TestDevice device({}, {.offBecause = "the layer's own checks need a large stack"});
  const Buffer words(device, Words{200, 0});
  const Shader shader("layout(binding = 0) buffer B { int depth, reached; }; void main() {" + body +
                      std::string(kDepth + 1, '}'));
  std::function<void()> run = [&] { runCompute(device, shader, {storageBuffer(words)}); };

  pthread_attr_t small;
  pthread_attr_init(&small);
  pthread_attr_setstacksize(&small, size_t{128} << 10);
  pthread_t thread{};
  const auto start = [](void* task) -> void* { return (*static_cast<std::function<void()>*>(task))(), nullptr; };
  REQUIRE(pthread_create(&thread, &small, start, &run) == 0);
  pthread_join(thread, nullptr);
  pthread_attr_destroy(&small);
  CHECK(words.read() == Words{200, 200});
}

}  // namespace
}  // namespace tuff::client
