// Random accesses, compared with a plain model of the rules. The buffer is one page of the test's own, and all that a
// 32-bit offset can reach around it is inaccessible, so an access that strays from it is a crash.

#include <sys/mman.h>

#include <array>
#include <random>

#include "conformance/support/robustness.h"

namespace tuff::client {
namespace {

constexpr uint32_t kPageBytes = 4096;
constexpr uint32_t kInvocations = 40;
constexpr int kTrials = 40;

class LonePage {
 public:
  LonePage() : region_(mmap(nullptr, 2 * kReach, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0)) {
    REQUIRE(region_ != MAP_FAILED);
    REQUIRE(mprotect(start(), kPageBytes, PROT_READ | PROT_WRITE) == 0);
  }
  LonePage(const LonePage&) = delete;
  LonePage& operator=(const LonePage&) = delete;
  ~LonePage() { munmap(region_, 2 * kReach); }

  void* start() const { return static_cast<char*>(region_) + kReach; }

 private:
  static constexpr size_t kReach = size_t{5} << 30;
  void* region_;
};

enum class Verb { ReadUniform, Read, Write, Add };

// One access in a shader: `verb` on data[index], whose elements have `words` words.
struct Site {
  Verb verb;
  uint32_t words;
  std::optional<int32_t> stride;  // The index is first + i * stride. With none, it comes from a table.
};

struct Trial {
  uint32_t offset;  // Of the descriptor.
  uint32_t range;
  int32_t first;
  std::array<int32_t, kInvocations> table;
  std::array<uint32_t, kInvocations> active;
};

constexpr const char* kSums[] = {"element", "element.x + element.y", "element.x + element.y + element.z",
                                 "element.x + element.y + element.z + element.w"};

std::string shaderFor(const Site& site) {
  const std::string type = site.words == 1 ? "uint" : "uvec" + std::to_string(site.words);
  const std::string index = site.stride ? "first + int(i) * " + std::to_string(*site.stride) : "table[i]";
  const std::string read = "{ " + type + " element = data[index]; results[i] = " + kSums[site.words - 1] + "; }";
  const std::string statements[] = {read, read, "data[index] = " + type + "(index);", "atomicAdd(data[index], i);"};
  return "#extension GL_EXT_scalar_block_layout : require\nlayout(binding = 0, scalar) " +
         (site.verb == Verb::ReadUniform ? "uniform Data { " + type + " data[4096]; };"
                                         : "buffer Data { " + type + " data[]; };") +
         R"(
    layout(local_size_x = 40) in;
    layout(binding = 1) readonly buffer Trial { uint offset, range; int first; int table[40]; uint isActive[40]; };
    layout(binding = 2) buffer Results { uint results[]; };
    void main() {
      uint i = gl_LocalInvocationIndex;
      int index = )" +
         index + ";\n if (isActive[i] != 0) " + statements[static_cast<int>(site.verb)] + "}";
}

// The rules. A read gives the sum of the element's words.
Words model(const Site& site, const Trial& trial, Words& memory) {
  Words results(kInvocations);
  for (uint32_t i = 0; i < kInvocations; ++i) {
    const int32_t index = site.stride ? static_cast<int32_t>(trial.first + i * *site.stride) : trial.table[i];
    const int64_t start = int64_t{index} * site.words * 4;
    if (!trial.active[i] || start < 0 || start + site.words * 4 > trial.range) continue;
    for (uint32_t& word : std::span(memory).subspan((trial.offset + start) / 4, site.words)) {
      switch (site.verb) {
        case Verb::Write: word = index; break;
        case Verb::Add: word += i; break;
        default: results[i] += word;
      }
    }
  }
  return results;
}

// Most ranges touch an end of the page, and most indices are near an end of the range or a power of two.
Trial randomTrial(std::mt19937& random, const Site& site, uint32_t alignment) {
  const auto below = [&](uint32_t limit) { return static_cast<uint32_t>(random() % limit); };
  Trial trial{.offset = below(2) ? 0 : below(kPageBytes / alignment) * alignment};
  trial.range = below(2) ? kPageBytes - trial.offset : 1 + below(kPageBytes - trial.offset);
  const uint32_t count = trial.range / (site.words * 4);
  const auto randomIndex = [&] {
    const uint32_t landmarks[] = {0, count, count, below(count + 1), 1u << (27 + below(5)), below(UINT32_MAX)};
    return static_cast<int32_t>(landmarks[below(6)] + (below(2) ? below(4) - 2 : below(80) - 50));
  };
  trial.first = randomIndex();
  const bool allActive = below(2);
  for (uint32_t i = 0; i < kInvocations; ++i) {
    trial.table[i] = randomIndex();
    trial.active[i] = allActive || below(3);
  }
  return trial;
}

void checkSite(const Device& device, const Buffer& page, const Site& site, std::mt19937& random) {
  const VkPhysicalDeviceLimits& limits = device.properties().limits;
  const auto describe = site.verb == Verb::ReadUniform ? uniformBuffer : storageBuffer;
  const Buffer input(device, sizeof(Trial));
  const Buffer results(device, Words(kInvocations));
  const DescriptorSet set(device, {describe(page, 0, kPageBytes), storageBuffer(input), storageBuffer(results)});
  const Pipeline pipeline = Pipeline::compute(device, {.shader = shaderFor(site), .sets = {set.layout()}});
  for (int number = 0; number < kTrials; ++number) {
    const Trial trial = randomTrial(
        random, site, std::max(limits.minStorageBufferOffsetAlignment, limits.minUniformBufferOffsetAlignment));
    CAPTURE(site.verb, site.words, site.stride.has_value(), site.stride.value_or(0), trial.offset, trial.range,
            trial.first);
    Words memory = tabulate(kPageBytes / 4, [](uint32_t i) { return i + 1; });
    std::memcpy(page.mapped().data(), memory.data(), kPageBytes);
    std::memset(results.mapped().data(), 0, results.size());
    input.mapped<Trial>()[0] = trial;
    set.write(0, describe(page, trial.offset, trial.range));
    run(device, [&](Commands& commands) {
      commands.bind(pipeline, {set});
      commands.dispatch(1);
    });
    REQUIRE(results.read() == model(site, trial, memory));
    REQUIRE((page.read() == memory));
  }
}

}  // namespace

// `driver_tests --rng-seed N` tries other accesses.
TEST_CASE("random buffer accesses follow the model, and never leave their page") {
  const Mode mode = GENERATE(Mode::Robust, Mode::Robust2);
  const uint32_t seed = Catch::getCurrentContext().getConfig()->rngSeed();
  CAPTURE(mode, seed);
  std::mt19937 random(2 * seed + (mode == Mode::Robust));
  const LonePage memory;
  const TestDevice device(deviceWith(mode, {VK_EXT_EXTERNAL_MEMORY_HOST_EXTENSION_NAME}));
  const Buffer page(
      device, kPageBytes,
      {.usage = VK_BUFFER_USAGE_STORAGE_BUFFER_BIT | VK_BUFFER_USAGE_UNIFORM_BUFFER_BIT, .hostMemory = memory.start()});
  for (const Verb verb : {Verb::ReadUniform, Verb::Read, Verb::Write, Verb::Add}) {
    for (const std::optional<int32_t> stride : {std::optional<int32_t>(), {0}, {1}, {2}, {3}, {-1}}) {
      const uint32_t vectorWords = 2 + random() % 3;
      checkSite(device, page, {verb, 1, stride}, random);
      if (verb != Verb::Add) checkSite(device, page, {verb, vectorWords, stride}, random);
    }
  }
}

}  // namespace tuff::client
