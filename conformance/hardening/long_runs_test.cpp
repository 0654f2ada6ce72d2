// Memory is flat over long runs. LONG_RUNS=1 makes them as long as docs/reliability.md says.
#include <malloc.h>

#include <cstdlib>
#include <filesystem>
#include <fstream>

#include "conformance/hardening/constant_store.h"
#include "conformance/hardening/small_scene.h"
#include "conformance/support/driver.h"

namespace tuff::client {
namespace {

const Validation kNoLayer{.offBecause = "the layer's memory would count"};

struct Usage {
  int64_t heapBytes = static_cast<int64_t>(mallinfo2().uordblks + mallinfo2().hblkhd);
  int64_t openFiles = std::distance(std::filesystem::directory_iterator("/proc/self/fd"), {});
  int64_t residentBytes = 0;

  Usage() {
    malloc_trim(0);  // What is free does not count.
    std::ifstream("/proc/self/statm") >> residentBytes >> residentBytes;
    residentBytes *= sysconf(_SC_PAGESIZE);
  }
};

// `settled` is how many steps fill the caches.
void checkFlat(uint32_t settled, uint32_t shortRun, uint32_t longRun, const std::function<void(uint32_t)>& step) {
  for (uint32_t i = 0; i < settled; ++i) step(i);
  const Usage before;
  const uint32_t steps = std::getenv("LONG_RUNS") != nullptr ? longRun : shortRun;
  for (uint32_t i = 0; i < steps; ++i) step(settled + i);
  const Usage after;
  CHECK(after.heapBytes - before.heapBytes < 64 << 10);
  CHECK(after.residentBytes - before.residentBytes < 4 << 20);
  CHECK(after.openFiles == before.openFiles);
}

TEST_CASE("memory is flat over cycles of an instance and a device, each of which loads the driver and compiles") {
  const ScopedVariable threads("TUFF_THREADS", "2");
  checkFlat(20, 40, 1000, [](uint32_t) { drawSmallScene(TestDevice({}, kNoLayer)); });
}

TEST_CASE("memory is flat over pipelines that are created and destroyed") {
  const TestDevice device({}, kNoLayer);
  const ConstantStore store(device);
  uint32_t wrong = 0;
  checkFlat(1100, 1000, 20000, [&](uint32_t i) { wrong += store.run(i) != i ? 1 : 0; });
  CHECK(wrong == 0);
}

TEST_CASE("memory is flat over submissions") {
  const ScopedVariable compile("TUFF_COMPILE", "eager");  // Or LLVM would start to allocate at some point of the run.
  const TestDevice device({}, kNoLayer);
  const Buffer count(device, 4);
  const DescriptorSet set(device, {storageBuffer(count)});
  const Image target(device, {.width = 70, .height = 4});
  const Pipeline counts = Pipeline::graphics(device, {.vertex = kFullScreenTriangle,
                                                      .fragment = R"(
    layout(binding = 0) buffer Count { uint count; };
    void main() { if (gl_FragCoord.xy == vec2(0.5)) atomicAdd(count, 1); })",
                                                      .sets = {set.layout()}});
  Commands commands(device);
  commands.beginRendering({.colors = {&target}});
  commands.bind(counts, {set});
  commands.draw(3);
  commands.endRendering();
  checkFlat(5000, 100000, 100000, [&](uint32_t) { commands.submitAndWait(); });
  CHECK(count.read()[0] == 105000);
}

}  // namespace
}  // namespace tuff::client
