// Robustness modes, null descriptors, reports and timeouts in the ray-tracing stages.

#include "conformance/driver/ray_scenes.h"
#include "tools/client/robustness.h"

namespace tuff::client {
namespace {

const std::string kData = "layout(binding = 2) buffer Data { float words[]; };\n";

// The read is past the descriptor's range but inside the buffer, which holds ones. So zero shows a check.
const std::string kProbe = "put(words[4]);";

// One ray of these runs each stage once, in the order of the enumeration.
enum Stage { kGeneration, kIntersection, kAnyHit, kClosestHit, kMiss, kCallable, kStages };

std::vector<ShaderGroup> everyStage(const std::function<std::string(Stage)>& bodyOf, const void* next = nullptr,
                                    Stage withNext = kStages) {
  const auto shader = [&](Stage stage, const std::string& rest = "", const std::string& declarations = "") {
    return Shader(rayShader(bodyOf(stage) + rest, kData + declarations)).withNext(stage == withNext ? next : nullptr);
  };
  return {{.generation =
               shader(kGeneration, "TRACE(0, 0, 0); TRACE(gl_RayFlagsCullNoOpaqueEXT, 0, 0); executeCallableEXT(0, 1);",
                      kPayload + kCallData)},
          {.intersection = shader(kIntersection, "reportIntersectionEXT(1.5, 0);"),
           .anyHit = shader(kAnyHit),
           .closestHit = shader(kClosestHit)},
          {.miss = shader(kMiss)},
          {.callable = shader(kCallable)}};
}

std::string probes(Stage /*stage*/) { return kProbe; }

// A box in the first cell, and a buffer of which the shaders are given 16 bytes.
struct Probe {
  explicit Probe(const Device& device, uint32_t invocations = 1)
      : world(device, {boxesAt(device, {{0, 1}}, kNotOpaque)}),
        ones(device, Floats(16, 1)),
        launch(device, world, {invocations, 1, 1}, {storageBuffer(ones, 0, 16)}) {}

  Floats trace(const RayPipelineOptions& options, const std::vector<ShaderGroup>& allGroups) const {
    const RayPipeline pipeline = launch.pipeline(options);
    return launch.trace(pipeline, recordsFor(pipeline, allGroups)).at(0);
  }

  World world;
  Buffer ones;
  Launch launch;
};

DeviceOptions withPipelineRobustness(Mode mode) {
  return withRays(
      deviceWith(mode, {VK_EXT_PIPELINE_ROBUSTNESS_EXTENSION_NAME, VK_KHR_PIPELINE_LIBRARY_EXTENSION_NAME}));
}

const Validation kModesByStage{.offBecause = "the layer does not expect modes in a ray-tracing pipeline"};

// A device that is created under TUFF_REPORT, and whose reports stay off the terminal.
struct Reporting {
  std::string onlyReport() const {
    const std::vector<std::string> reports = device.driverMessages();
    CAPTURE(reports);
    REQUIRE(reports.size() == 1);
    return reports[0];
  }

  ScopedVariable variable{"TUFF_REPORT", "log"};
  CapturedStderr errors;
  TestDevice device{withRays(), kInvalidOnPurpose};
};

TEST_CASE("the device's mode, or that of TUFF_ROBUSTNESS, reaches every ray-tracing stage") {
  const auto [mode, setting, seen] = GENERATE(table<Mode, const char*, float>(
      {{Mode::Disabled, nullptr, 1}, {Mode::Robust2, nullptr, 0}, {Mode::Disabled, "robust2", 0}}));
  const ScopedVariable variable("TUFF_ROBUSTNESS", setting);
  const TestDevice device(withRays(deviceWith(mode)));
  CHECK(Probe(device).launch.trace(everyStage(probes)) == Rows{Floats(kStages, seen)});
}

TEST_CASE("a ray-tracing stage's mode overrides its pipeline's, which overrides the device's") {
  const TestDevice device(withPipelineRobustness(Mode::Disabled), kModesByStage);
  const Probe probe(device);
  const VkPipelineRobustnessCreateInfoEXT checked = robustnessInfo(Modes::all(Mode::Robust2));
  const VkPipelineRobustnessCreateInfoEXT unchecked = robustnessInfo(Modes::all(Mode::Disabled));
  for (int stage = 0; stage < kStages; ++stage) {
    const std::vector<ShaderGroup> groups = everyStage(probes, &unchecked, static_cast<Stage>(stage));
    Floats expected(kStages, 0);
    expected[stage] = 1;
    CHECK(probe.trace({.groups = groups, .next = &checked}, groups) == expected);
  }
}

TEST_CASE("a ray-tracing library's stages keep the mode that they were built with") {
  const TestDevice device(withPipelineRobustness(Mode::Disabled), kModesByStage);
  const Probe probe(device);
  const bool libraryChecks = GENERATE(false, true);
  const auto ofLibrary = robustnessInfo(Modes::all(libraryChecks ? Mode::Robust2 : Mode::Disabled));
  const auto ofPipeline = robustnessInfo(Modes::all(libraryChecks ? Mode::Disabled : Mode::Robust2));
  const std::vector<ShaderGroup> groups = everyStage(probes);
  const RayPipeline library = probe.launch.pipeline(
      {.groups = {groups.begin() + 1, groups.end()}, .flags = VK_PIPELINE_CREATE_LIBRARY_BIT_KHR, .next = &ofLibrary});
  Floats expected(kStages, libraryChecks ? 0 : 1);
  expected[kGeneration] = libraryChecks ? 1 : 0;
  CHECK(probe.trace({.groups = {groups[0]}, .libraries = {library}, .next = &ofPipeline}, groups) == expected);
}

TEST_CASE("a null acceleration structure is missed by queries and by traces") {
  const TestDevice device(withRays({.robustness = {.nullDescriptor = true}}));
  CHECK(distances(device, VK_NULL_HANDLE, 2) == Floats{-1, -1});
  CHECK(Launch(device, VK_NULL_HANDLE, {2, 1, 1}).trace({kTracesOnce, kMisses, kGivesDistance}) == Rows{{-1}, {-1}});
}

TEST_CASE("a mutable descriptor holds an acceleration structure, which can be written after the set is bound") {
  const TestDevice device(withRays({.extensions = {VK_EXT_MUTABLE_DESCRIPTOR_TYPE_EXTENSION_NAME}}),
                          {.offBecause = "the layer does not follow acceleration structures in mutable descriptors"});
  const World world(device, {trianglesAt(device, {{1, 2}})});
  const Outputs outputs(device, 2);
  const Binding either{
      .type = VK_DESCRIPTOR_TYPE_MUTABLE_EXT,
      .flags = VK_DESCRIPTOR_BINDING_UPDATE_AFTER_BIND_BIT,
      .mutableTypes = {VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, VK_DESCRIPTOR_TYPE_ACCELERATION_STRUCTURE_KHR}};
  const DescriptorSet set = DescriptorSet::unwritten(device, {{either, either}});
  set.write(0, storageBuffer(outputs));
  set.write(1, storageBuffer(outputs));
  const Pipeline pipeline =
      Pipeline::compute(device, {.shader = queryShader(2, kPutsDistance), .sets = {set.layout()}});
  run(device, [&](Commands& commands) {
    commands.bind(pipeline, {set});
    commands.dispatch(1);
    writeStructure(device, set, 0, world);
  });
  CHECK(outputs.rows() == Rows{{-1}, {2}});
}

TEST_CASE("a trace of a NaN ray ends, and leaves its neighbours alone") {
  const TestDevice device(withRays());
  const World world(device, {trianglesAt(device, {{0, 1}, {1, 1}, {2, 1}})});
  const Shader generation = rayShader(R"(
    float wild = i == 1 ? uintBitsToFloat(0x7fc00000u) : 0;
    traceRayEXT(world, 0, 0xff, 0, 0, 0, ORIGIN + wild, 0, DOWN + wild, 9, 0);
    put(payload);)",
                                      kPayload);
  CHECK(firsts(Launch(device, world, {3, 1, 1}).trace({{.generation = generation}, kMisses, kGivesDistance})) ==
        Floats{1, -1, 1});
}

TEST_CASE("a report from a ray-tracing shader gives the stage, the group and the launch ID") {
  const auto [culprit, name, group] = GENERATE(table<Stage, const char*, const char*>({
      {kGeneration, "ray generation", "group 0"},
      {kIntersection, "intersection", "group 1"},
      {kAnyHit, "any-hit", "group 1"},
      {kClosestHit, "closest-hit", "group 1"},
      {kMiss, "miss", "group 2"},
      {kCallable, "callable", "group 3"},
  }));
  const Reporting reporting;
  const World world(reporting.device, {boxesAt(reporting.device, {{2, 1}}, kNotOpaque)});
  const Buffer data(reporting.device, Floats(4));
  Launch(reporting.device, world, {3, 1, 1}, {storageBuffer(data)}).trace(everyStage([&](Stage stage) {
    return stage == culprit ? "if (i == 2) " + kProbe : "";
  }));
  CHECK_THAT(reporting.onlyReport(), containsText("read of a storage buffer") && containsText(name) &&
                                         containsText(group) && containsText("launch ID (2, 0, 0)"));
}

TEST_CASE("an index past the shader binding table is reported, and calls nothing") {
  const auto [call, fault] = GENERATE(table<std::string, std::string>({
      {"TRACE(0, 3 * i, 0);", "hit record 3, but the table has 1 record"},
      {"TRACE(gl_RayFlagsCullOpaqueEXT, 0, 5 * i);", "miss record 5, but the table has 1 record"},
      {"data = 0; executeCallableEXT(7 * i, 1); payload = data;", "callable record 7, but the table has 1 record"},
  }));
  const Reporting reporting;
  const World world(reporting.device, {trianglesAt(reporting.device, {{0, 1}, {1, 1}})});
  const Rows rows =
      Launch(reporting.device, world, {2, 1, 1})
          .trace({{.generation = rayShader("payload = 0;" + call + "put(abs(payload));", kPayload + kCallData)},
                  kMisses,
                  kGivesDistance,
                  {.callable = rayShader("data = 1;", kCallDataIn)}});
  CHECK(rows == Rows{{1}, {0}});
  CHECK_THAT(reporting.onlyReport(), containsText(fault) && containsText("launch ID (1, 0, 0)"));
}

TEST_CASE("a handle of no group, or of a group of another kind, is reported and calls nothing") {
  const Reporting reporting;
  const World world(reporting.device, {});
  const Launch launch(reporting.device, world, {1, 1, 1});
  const std::vector groups{kTracesOnce, kMisses, kGivesDistance};
  const RayPipeline pipeline = launch.pipeline({.groups = groups});
  ShaderRecords records = recordsFor(pipeline, groups);
  SECTION("of no group") { records.misses[0].handle.fill(0xab); }
  SECTION("of a hit group") { records.misses[0] = records.hits[0]; }
  CHECK(launch.trace(pipeline, records) == Rows{{0}});
  CHECK_THAT(reporting.onlyReport(), containsText("miss record 0 has the handle of no miss group"));
}

TEST_CASE("endless recursion stops at the limit, and is reported") {
  const Reporting reporting;
  const World world(reporting.device, {});
  const Launch launch(reporting.device, world, {1, 1, 1});
  SECTION("of traces") {
    CHECK(launch.trace({kTracesOnce, {.miss = rayShader("payload += 1; TRACE(0, 0, 0);", kPayloadIn)}}, 3) ==
          Rows{{3}});
    CHECK_THAT(reporting.onlyReport(), containsText("maxPipelineRayRecursionDepth is 3") && containsText("miss"));
  }
  SECTION("of callable shaders") {
    launch.trace({{.generation = rayShader("executeCallableEXT(0, 1);", kCallData)},
                  {.callable = rayShader("executeCallableEXT(0, 1);", kCallDataIn)}});
    CHECK_THAT(reporting.onlyReport(), containsText("recursion: a callable shader"));
  }
}

TEST_CASE("TUFF_TIMEOUT stops an endless shader of any ray-tracing stage") {
  const Stage culprit = GENERATE(kGeneration, kIntersection, kAnyHit, kClosestHit, kMiss, kCallable);
  CAPTURE(culprit);
  const ScopedVariable timeout("TUFF_TIMEOUT", "0.2");
  const CapturedStderr errors;
  const TestDevice device(withRays(), {.offBecause = "the layer takes the lost work to be still in flight"});
  const Probe probe(device);
  const auto spins = [&](Stage stage) { return stage == culprit ? "while (atomicAdd(rows[0].count, 0) == 0) {}" : ""; };
  CHECK(resultOf([&] { probe.launch.trace(everyStage(spins)); }) == VK_ERROR_DEVICE_LOST);
  CHECK_THAT(errors.text(), containsText("TUFF_TIMEOUT"));
}

}  // namespace
}  // namespace tuff::client
