#include <sys/time.h>

#include <csignal>
#include <filesystem>
#include <fstream>

#include "conformance/support/catch.h"
#include "conformance/support/process.h"
#include "conformance/unit/shader_jit/kernel.h"
#include "shader_jit/cache/record.h"

namespace tuff {
namespace {

namespace fs = std::filesystem;

struct Cached {
  const client::Spirv spirv = client::compileGlsl(VK_SHADER_STAGE_COMPUTE_BIT, R"(
    layout(local_size_x = 32) in;
    shared uint words[5];
    void main() { words[gl_LocalInvocationIndex] = 1; })");
  const ShaderSource source{spirv, VK_SHADER_STAGE_COMPUTE_BIT};
  const TemporaryFolder folder;
  const Settings onDisk{
      .cpu = bestCpu(), .cacheFolder = folder.path() + "/made/on/demand", .compile = CompileMode::Eager};

  // Whether a process that starts now need not compile the shader.
  bool isOnDisk() const { return Compiler(onDisk).findCompiled(source, {}).shader != nullptr; }
};

ShaderBinary binaryOfSize(size_t bytes) { return {.code = std::string(bytes, 'x')}; }

TEST_CASE_METHOD(Cached, "a shader is compiled once for each set of modes") {
  Compiler compiler({.cpu = bestCpu()});
  const auto plain = compiler.compile(source, {}).shader;
  CHECK(compiler.compile(source, {}).shader == plain);
  CHECK_FALSE(compiler.findCompiled(source, {.robustness = {.images = RobustnessMode::Robust}}).shader);
  CHECK_FALSE(compiler.findCompiled(source, {.nullDescriptors = true}).shader);
  CHECK_FALSE(compiler.findCompiled(source, {.report = true}).shader);
  CHECK(keyOf(source, {}, Cpu::Avx2) != keyOf(source, {}, Cpu::Avx512));
}

TEST_CASE("a full memory cache forgets the shader that was asked for longest ago") {
  const auto shader = std::make_shared<const Shader>(ShaderKey(), MachineCode());
  MemoryCache cache(2);
  cache.add({1}, shader);
  cache.add({2}, shader);
  CHECK(cache.find({1}));
  cache.add({3}, shader);
  CHECK(cache.find({1}));
  CHECK_FALSE(cache.find({2}));
}

TEST_CASE_METHOD(Cached, "a store's bytes give another compiler the same shader") {
  const ShaderOptions options{.report = true, .showsCode = true, .keepListings = true};
  ShaderStore store;
  const auto [original, wasInStore] = Compiler({.cpu = bestCpu()}).compile(source, options, &store);
  CHECK_FALSE(wasInStore);

  ShaderStore restored;
  restored.restore(store.save().first);
  const Compiler::Result found = Compiler({.cpu = bestCpu()}).findCompiled(source, options, &restored);
  REQUIRE(found.shader);
  CHECK(found.wasInStore);
  CHECK(found.shader->info().workgroupSize[0] == 32);
  CHECK(found.shader->code()->binary.sites.at(0).location.variable == "words");
  CHECK(writeRecord({}, found.shader->code()->binary) == writeRecord({}, original->code()->binary));
}

TEST_CASE("a store saves whole records only") {
  ShaderStore store;
  const ShaderBinary binary = binaryOfSize(100);
  store.add({1}, &binary);
  store.add({2}, &binary);
  const std::string all = store.save().first;
  CHECK(store.save(all.size() - 1) == std::pair(all.substr(0, all.size() / 2), false));
}

TEST_CASE("a record that is cut short or has any byte changed is refused") {
  const std::string record = writeRecord({7}, {.code = "code"});
  REQUIRE(readRecord({7}, record));
  CHECK_FALSE(readRecord({8}, record));
  size_t accepted = 0;
  for (size_t at = 0; at < record.size(); ++at) {
    std::string damaged = record;
    damaged[at] ^= 0x10;
    accepted += findRecord(damaged) || findRecord(std::string_view(record).substr(0, at)) ? 1 : 0;
  }
  CHECK(accepted == 0);
}

TEST_CASE("a record whose checksum fits is still refused if a field is no value of its type") {
  const size_t header = recordOf({}, "").size();
  const std::string plain = writeRecord({}, {}).substr(header);
  std::string fields = writeRecord({}, {.info = {.fragment = {.discards = true}}}).substr(header);
  REQUIRE(readRecord({7}, recordOf({7}, fields)));
  *std::ranges::mismatch(fields, plain).in1 = 30;
  CHECK_FALSE(readRecord({7}, recordOf({7}, fields)));
}

TEST_CASE_METHOD(Cached, "a damaged file on disk is a miss, and is refilled") {
  CHECK_FALSE(isOnDisk());
  Compiler(onDisk).compile(source, {});
  CHECK(isOnDisk());
  fs::resize_file(folder.files().at(0), 100);
  CHECK_FALSE(isOnDisk());
  Compiler(onDisk).compile(source, {});
  CHECK(isOnDisk());
  CHECK(folder.files().size() == 1);
}

TEST_CASE_METHOD(Cached, "code is not loaded from where other users can write") {
  Compiler(onDisk).compile(source, {});
  const fs::path file = folder.files().at(0);
  for (const fs::path& path : {file, file.parent_path()}) {
    fs::permissions(path, fs::perms::others_write, fs::perm_options::add);
    CHECK_FALSE(isOnDisk());
    fs::permissions(path, fs::perms::others_write, fs::perm_options::remove);
    CHECK(isOnDisk());
  }
}

TEST_CASE_METHOD(Cached, "a cache folder that cannot be made is no error") {
  CHECK(Compiler({.cpu = bestCpu(), .cacheFolder = "/dev/null/cache", .compile = CompileMode::Eager})
            .compile(source, {})
            .shader);
}

TEST_CASE("a process that is killed while it writes the disk cache harms no later one") {
  const TemporaryFolder folder;
  const DiskCache cache(folder.path());
  const ShaderBinary binary = binaryOfSize(200000);
  cache.add({1}, binary);
  for (long round = 0; round < 20; ++round) {
    REQUIRE(statusOfChild([&] {
              const itimerval soon{.it_value = {.tv_usec = 500 + 170 * round}};
              setitimer(ITIMER_REAL, &soon, nullptr);
              for (;;) cache.add({1}, binary);
              return 0;
            }) == 128 + SIGALRM);
    // Making room may have removed the file, but what is there is whole.
    CHECK(cache.find({1}).value_or(binary).code.size() == 200000);
    cache.add({1}, binary);
    CHECK(cache.find({1}));
  }
  uint64_t bytes = 0;
  for (const std::string& file : folder.files()) bytes += fs::file_size(file);
  CHECK(bytes <= DiskCache::kDefaultCapacity / 512);
}

TEST_CASE("the disk cache stays under its cap, and removes only its own files") {
  const TemporaryFolder folder;
  fs::create_directory(folder.path() + "/00");
  fs::permissions(folder.path() + "/00", fs::perms::owner_all);
  std::ofstream(folder.path() + "/00/notes.txt") << std::string(50000, 'x');
  const DiskCache cache(folder.path(), uint64_t{512} * 25000);
  for (uint64_t key = 1; key <= 9; ++key) cache.add({key}, binaryOfSize(5000));
  CHECK(folder.files().size() == 5);
  CHECK(fs::exists(folder.path() + "/00/notes.txt"));
  CHECK(cache.find({9}));
}

TEST_CASE("the disk cache keeps a shader of many megabytes") {
  const TemporaryFolder folder;
  const DiskCache cache(folder.path());
  cache.add({1}, binaryOfSize(20 << 20));
  CHECK(cache.find({1}).value().code.size() == 20 << 20);
}

}  // namespace
}  // namespace tuff
