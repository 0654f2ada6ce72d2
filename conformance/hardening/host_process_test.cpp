// The driver lives in someone else's process, and leaves it as it found it.
#include <array>
#include <csignal>
#include <cstdlib>
#include <thread>

#include "conformance/hardening/small_scene.h"
#include "conformance/support/driver.h"
#include "conformance/support/float_mode.h"

namespace tuff::client {
namespace {

const Validation kNoLayer{.offBecause = "the layer has threads, static objects and arithmetic of its own"};

// The kernel lists a thread for a moment after it has been joined, and a thread spins for a moment before it sleeps.
bool soon(const std::function<bool()>& holds) {
  for (int look = 0; look < 1000 && !holds(); ++look) std::this_thread::sleep_for(std::chrono::milliseconds(10));
  return holds();
}

bool isLoaded() { return readFile("/proc/self/maps").find("libvulkan_tuff") != std::string::npos; }

std::vector<sighandler_t> signalHandlers() {
  std::vector<sighandler_t> handlers;
  for (int signal = 1; signal < SIGRTMIN; ++signal) {
    struct sigaction action{};
    sigaction(signal, nullptr, &action);
    handlers.push_back(action.sa_handler);
  }
  return handlers;
}

TEST_CASE("the driver installs no signal handler") {
  const std::vector<sighandler_t> before = signalHandlers();
  const TestDevice device({}, kNoLayer);
  drawSmallScene(device);
  CHECK(signalHandlers() == before);
}

TEST_CASE("the caller's floating-point mode changes no result, and is left as it was") {
  const Words expected = drawSmallScene(TestDevice());
  const uint32_t mode = GENERATE(ScopedFloatMode::kFlushesAndRoundsUp, ScopedFloatMode::kTraps);
  const TestInstance instance(kNoLayer);
  const auto [picture, isUnchanged] = [&] {
    const ScopedFloatMode scope(mode);
    Words texels = drawSmallScene(Device(instance));
    return std::pair(texels, scope.isUnchanged());
  }();
  CHECK((picture == expected));
  CHECK(isUnchanged);
}

TEST_CASE("after the last instance no thread is left, and the library can be unloaded and loaded again") {
  const ScopedVariable timeout("TUFF_TIMEOUT", "1000");
  const Words first = drawSmallScene(TestDevice({}, kNoLayer));
  CHECK(soon([] { return threadsNamed("tuff-").empty(); }));
  CHECK_FALSE(isLoaded());
  CHECK((drawSmallScene(TestDevice({}, kNoLayer)) == first));
}

TEST_CASE("the threads of an idle device never run") {
  const ScopedVariable timeout("TUFF_TIMEOUT", "1000");
  const TestDevice device({}, kNoLayer);
  drawSmallScene(device);
  // A thread's status has its state and its counts of context switches.
  const auto statuses = [] {
    std::string all;
    for (const char* kind : {"tuff-queue", "tuff-worker", "tuff-watchdog"}) {
      for (const std::string& thread : threadsNamed(kind)) {
        const std::string status = readFile(thread + "/status");
        all += status.substr(status.find("State:"), 8) + status.substr(status.find("voluntary_ctxt"));
      }
    }
    return all;
  };
  CHECK(soon([&] {
    const std::string before = statuses();
    std::this_thread::sleep_for(std::chrono::milliseconds(200));
    return statuses() == before && before.starts_with("State:\tS") && before.find("\tR") == std::string::npos;
  }));
}

TEST_CASE("a child that is forked before the first device can use the instance") {
  const TestInstance instance(kNoLayer);
  const auto sumInNewDevice = [&] { return evaluate(Device(instance), 8, "", "result = i * 6;").back(); };
  CHECK(statusOfChild(sumInNewDevice) == 42);
  CHECK(sumInNewDevice() == 42);
}

TEST_CASE("a program can exit with work in flight") {
  CHECK(statusOfChild([]() -> int {
          static const auto* device = new TestDevice({}, kNoLayer);
          const Buffer flags(*device, Words{0, 0});
          const DescriptorSet set(*device, {storageBuffer(flags)});
          const Pipeline endless = Pipeline::compute(*device, {.shader = R"(
            layout(binding = 0) volatile buffer Flags { uint started, stop; };
            void main() { started = 1; while (stop == 0) {} })",
                                                               .sets = {set.layout()}});
          Commands commands(*device);
          commands.bind(endless, {set});
          commands.dispatch(100);
          commands.end();
          device->submit(commands, VK_NULL_HANDLE);
          std::exit(soon([&] { return flags.mapped()[0] == 1; }) ? 5 : 6);
        }) == 5);
}

TEST_CASE("a device still compiles and runs shaders while its process exits") {
  const Words expected = drawSmallScene(TestDevice());
  CHECK(statusOfChild([&]() -> int {
          // The handler is registered before the driver loads, so it runs after any of the driver's.
          static const std::function<void()>* atExit = nullptr;
          std::atexit([] { (*atExit)(); });
          const TestDevice device({}, kNoLayer);
          runCompute(device, "void main() {}", {});
          const std::function<void()> finish = [&] { _exit(drawSmallScene(device) == expected ? 5 : 6); };
          atExit = &finish;
          std::exit(0);
        }) == 5);
}

TEST_CASE("eight threads create, record and submit at once, on several devices") {
  const Words expected = drawSmallScene(TestDevice());
  const ScopedVariable workers("TUFF_THREADS", "3");
  const TestInstance instance(kNoLayer);
  std::array<Words, 8> pictures;
  {
    // Half of the threads share a device, and the rest make their own.
    const Device shared(instance);
    std::array<std::jthread, pictures.size()> threads;
    for (uint32_t i = 0; i < threads.size(); ++i) {
      threads[i] = std::jthread([&, i] {
        for (int round = 0; round < 3; ++round)
          pictures[i] = i % 2 == 0 ? drawSmallScene(shared) : drawSmallScene(Device(instance));
      });
    }
  }
  CHECK(std::ranges::count(pictures, expected) == std::ssize(pictures));
}

}  // namespace
}  // namespace tuff::client
