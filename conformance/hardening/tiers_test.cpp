// A shader goes from the interpreter to machine code while the program does what it likes. Each case looks at the disk
// cache, where code appears when it has been made.
#include <linux/filter.h>
#include <linux/seccomp.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/syscall.h>

#include <thread>

#include "conformance/support/driver.h"
#include "conformance/support/emulation.h"

namespace tuff::client {
namespace {

const Validation kNoLayer{.offBecause = "the layer has threads and static objects of its own"};

constexpr uint32_t kLanes = 64;

// Each dispatch adds `rounds` times its index to each word. `padding` statements make it slow to compile.
class Counter {
 public:
  explicit Counter(const Device& device, int padding = 0, VkPipelineCache cache = VK_NULL_HANDLE)
      : device_(device),
        words_(device, Words(kLanes)),
        set_(device, {storageBuffer(words_)}),
        pipeline_(Pipeline::compute(device, {.shader = source(padding), .sets = {set_.layout()}, .cache = cache})) {}

  void count(uint32_t rounds) {
    run(device_, [&](Commands& commands) {
      commands.bind(pipeline_, {set_});
      commands.push(rounds);
      commands.dispatch(1);
    });
    total_ += rounds;
  }

  bool isRight() const {
    Words expected(kLanes);
    for (uint32_t i = 0; i < kLanes; ++i) expected[i] = i * total_;
    return words_.read() == expected;
  }

 private:
  static std::string source(int padding) {
    std::string unreached;
    for (int i = 0; i < padding; ++i)
      unreached += "words[words[i] % 64] += words[i] / (i + " + std::to_string(i) + ");";
    return R"(
      layout(local_size_x = 64) in;
      layout(binding = 0) volatile buffer Out { uint words[]; };
      layout(push_constant) uniform Push { uint rounds; };
      void main() {
        uint i = gl_LocalInvocationIndex;
        for (uint k = 0; k < rounds; ++k) words[i] += i;
        if (rounds == 0) {)" +
           unreached + "}}";
  }

  const Device& device_;
  Buffer words_;
  DescriptorSet set_;
  Pipeline pipeline_;
  uint32_t total_ = 0;
};

// Far more than it takes for a shader to ask for machine code.
constexpr uint32_t kLongRun = 3'000'000;

struct Watched {
  const TemporaryFolder folder;
  const ScopedVariable cache{"TUFF_CACHE", folder.path().c_str()};

  bool getsCode() const {
    for (int look = 0; look < 6000 && folder.files().empty(); ++look)
      std::this_thread::sleep_for(std::chrono::milliseconds(10));
    return !folder.files().empty();
  }
};

// From now on, this thread and those that it starts can make no memory executable, as under a strict SELinux policy.
bool forbidExecutableMemory() {
  sock_filter filter[] = {
      BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(seccomp_data, nr)),
      BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, SYS_mprotect, 1, 0),
      BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, SYS_mmap, 0, 3),
      BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(seccomp_data, args[2])),
      BPF_JUMP(BPF_JMP | BPF_JSET | BPF_K, PROT_EXEC, 0, 1),
      BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ERRNO | EACCES),
      BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ALLOW),
  };
  const sock_fprog program{std::size(filter), filter};
  return prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) == 0 && prctl(PR_SET_SECCOMP, SECCOMP_MODE_FILTER, &program) == 0;
}

TEST_CASE_METHOD(Watched, "a short run needs no machine code") {
  {
    const TestDevice device;
    Counter counter(device);
    counter.count(10);
    CHECK(counter.isRight());
  }
  CHECK(folder.files().empty());
}

TEST_CASE_METHOD(Watched, "many short runs get a shader compiled, and none is lost or repeated at the change") {
  const TestDevice device({}, kNoLayer);
  Counter counter(device);
  for (uint32_t i = 0; i < 1000; ++i) counter.count(kLongRun / 1000);
  CHECK(getsCode());
  counter.count(10);
  CHECK(counter.isRight());
}

TEST_CASE_METHOD(Watched, "TUFF_COMPILE=eager compiles at creation, and never does not compile") {
  const bool eager = GENERATE(false, true);
  const ScopedVariable compile("TUFF_COMPILE", eager ? "eager" : "never");
  {
    const TestDevice device;
    Counter counter(device);
    CHECK(folder.files().size() == (eager ? 1 : 0));
    counter.count(kLongRun);
    CHECK(counter.isRight());
  }
  CHECK(folder.files().size() == (eager ? 1 : 0));
}

TEST_CASE("a pipeline cache's data gains the code of a shader that has run for long") {
  const TestDevice device;
  const Owned<VkPipelineCache> cache = createPipelineCache(device);
  Counter counter(device, 0, cache);
  const size_t before = pipelineCacheData(device, cache).size();
  counter.count(kLongRun);
  CHECK(pipelineCacheData(device, cache).size() > before + 200);
}

TEST_CASE("a pipeline and its device can be destroyed while its shader is being compiled") {
  const CapturedStderr errors;
  {
    const TestDevice device({}, kNoLayer);
    for (const int padding : {60, 61}) {
      Counter counter(device, padding);
      counter.count(kLongRun / 5);
      CHECK(counter.isRight());
    }
  }
  CHECK(errors.text().empty());
}

TEST_CASE("a process can exit while a shader is being compiled") {
  CHECK(statusOfChild([]() -> int {
          static const auto* device = new TestDevice({}, kNoLayer);
          static auto* counter = new Counter(*device, 60);
          while (threadsNamed("tuff-compiler").empty()) counter->count(1000);
          std::exit(counter->isRight() ? 5 : 6);
        }) == 5);
}

TEST_CASE("shaders run, silently, where no memory can be made executable") {
  if (skipsUnderEmulation("QEMU refuses a filter of system calls")) return;
  const ScopedVariable compile("TUFF_COMPILE", GENERATE("tiered", "eager"));
  const CapturedStderr errors;
  CHECK(statusOfChild([] {
          const TestInstance instance(kNoLayer);
          if (!forbidExecutableMemory()) return 7;
          const Device device(instance);
          const Owned<VkPipelineCache> cache = createPipelineCache(device);
          Counter counter(device, 0, cache);
          counter.count(kLongRun);
          // This waits for the compile, and so for its failure.
          pipelineCacheData(device, cache);
          counter.count(10);
          return counter.isRight() ? 5 : 6;
        }) == 5);
  CHECK(errors.text().empty());
}

}  // namespace
}  // namespace tuff::client
