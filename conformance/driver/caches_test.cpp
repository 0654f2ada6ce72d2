#include <filesystem>

#include "conformance/support/driver.h"

namespace tuff::client {
namespace {

using Bytes = std::vector<char>;

Shader storing(uint32_t value) {
  return Shader(R"(
    layout(constant_id = 0) const uint kValue = 0;
    layout(binding = 0) buffer Out { uint value; };
    void main() { value = kValue; })")
      .withConstants({value});
}

// Runs storing(value). Says whether its pipeline could be made without compiling.
bool wasCached(const Device& device, uint32_t value, VkPipelineCache cache = VK_NULL_HANDLE) {
  const Buffer out(device, Words{0});
  const DescriptorSet set(device, {storageBuffer(out)});
  ComputeOptions options{.shader = storing(value),
                         .sets = {set.layout()},
                         .flags = VK_PIPELINE_CREATE_FAIL_ON_PIPELINE_COMPILE_REQUIRED_BIT,
                         .cache = cache};
  const VkResult result = resultOf([&] { Pipeline::compute(device, options); });
  CHECK((result == VK_SUCCESS || result == VK_PIPELINE_COMPILE_REQUIRED));
  options.flags = 0;
  const Pipeline pipeline = Pipeline::compute(device, options);
  run(device, [&](Commands& commands) {
    commands.bind(pipeline, {set});
    commands.dispatch(1);
  });
  CHECK(out.read() == Words{value});
  return result == VK_SUCCESS;
}

Bytes savedCacheOf(uint32_t value) {
  const TestDevice device;
  const Owned<VkPipelineCache> cache = createPipelineCache(device);
  wasCached(device, value, cache);
  return pipelineCacheData(device, cache);
}

}  // namespace

TEST_CASE("a device compiles a shader once for each specialization") {
  const TestDevice device;
  CHECK_FALSE(wasCached(device, 1));
  CHECK(wasCached(device, 1));
  CHECK_FALSE(wasCached(device, 2));
  CHECK_FALSE(wasCached(TestDevice(), 1));
}

TEST_CASE("a pipeline cache's data spares another device the compile, directly or merged") {
  const Bytes first = savedCacheOf(1);
  const Bytes second = savedCacheOf(2);
  const TestDevice device;
  const Owned<VkPipelineCache> cache = createPipelineCache(device, first);
  check(vkMergePipelineCaches(device, cache, 1, createPipelineCache(device, second).address()));
  CHECK(wasCached(device, 1, cache));
  CHECK(wasCached(device, 2, cache));
  CHECK_FALSE(wasCached(device, 3, cache));
}

TEST_CASE("pipeline cache data that is cut short, damaged or from another build is a miss") {
  Bytes data = savedCacheOf(1);
  SECTION("cut short") { data.pop_back(); }
  SECTION("damaged") { data[data.size() / 2] ^= 1; }
  SECTION("from another build") { data[offsetof(VkPipelineCacheHeaderVersionOne, pipelineCacheUUID)] ^= 1; }
  const TestDevice device;
  CHECK_FALSE(wasCached(device, 1, createPipelineCache(device, data)));
}

TEST_CASE("TUFF_CACHE keeps code from one instance to the next, and a damaged file there is a silent miss") {
  const TemporaryFolder folder;
  const ScopedVariable variable("TUFF_CACHE", folder.path().c_str());
  const ScopedVariable compile("TUFF_COMPILE", "eager");
  const CapturedStderr errors;
  CHECK_FALSE(wasCached(TestDevice(), 1));
  CHECK(wasCached(TestDevice(), 1));
  for (const std::string& file : folder.files()) std::filesystem::resize_file(file, 100);
  CHECK_FALSE(wasCached(TestDevice(), 1));
  CHECK(wasCached(TestDevice(), 1));
  CHECK(errors.text().empty());
}

TEST_CASE("the disk cache is under XDG_CACHE_HOME, unless it is turned off") {
  const TemporaryFolder folder;
  const ScopedVariable home("XDG_CACHE_HOME", folder.path().c_str());
  const ScopedVariable compile("TUFF_COMPILE", "eager");
  const bool off = GENERATE(false, true);
  const ScopedVariable variable("TUFF_CACHE", off ? " OFF" : "");
  wasCached(TestDevice(), 1);
  CHECK(folder.files().size() == (off ? 0 : 1));
  CHECK(std::filesystem::exists(folder.path() + "/tuff") == !off);
}

TEST_CASE("a cache folder that cannot be used costs only the compile") {
  const ScopedVariable variable("TUFF_CACHE", "/dev/null/folder");
  const ScopedVariable compile("TUFF_COMPILE", "eager");
  const CapturedStderr errors;
  CHECK_FALSE(wasCached(TestDevice(), 1));
  CHECK(errors.text().empty());
}

}  // namespace tuff::client
