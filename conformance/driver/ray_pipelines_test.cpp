#include <bit>

#include "conformance/driver/ray_scenes.h"

namespace tuff::client {
namespace {

const std::string kRecord = "layout(shaderRecordEXT) buffer Record { float recorded[2]; };\n";

// The data of a shader record, whose second float is `value`.
Words recorded(float value) { return {0, std::bit_cast<uint32_t>(value)}; }

TEST_CASE("a launch runs the generation shader once for each ID") {
  const TestDevice device(withRays());
  const Rows rows = Launch(device, World(device, {}), {19, 5, 3})
                        .trace({{.generation = rayShader("put(gl_LaunchIDEXT); put(gl_LaunchSizeEXT);")}});
  CHECK(rows == tabulate<Floats>(19 * 5 * 3, [](uint32_t i) {
          const Words words{i % 19, i / 19 % 5, i / 95, 19, 5, 3};
          return Floats(words.begin(), words.end());
        }));
}

TEST_CASE("a trace calls the closest-hit shader or the miss shader, unless the flags skip it or the group has none") {
  const TestDevice device(withRays());
  const World world(device, {trianglesAt(device, {{0, 3}, {0, 2}, {2, 4}}), trianglesAt(device, {{3, 1}})});
  const ShaderGroup generation{.generation = rayShader(R"(
    payload = 0;
    TRACE(i == 2 ? gl_RayFlagsSkipClosestHitShaderEXT : 0, 0, 0);
    put(payload);)",
                                                       kPayload)};
  CHECK(firsts(Launch(device, world, {4, 1, 1}).trace({generation, kMisses, kGivesDistance, {}})) ==
        Floats{2, -1, 0, 0});
}

TEST_CASE("each stage has the built-ins of its ray and its hit") {
  const TestDevice device(withRays({.extensions = {VK_KHR_RAY_TRACING_MAINTENANCE_1_EXTENSION_NAME}}));
  const AccelerationStructure bottom =
      StructureBuild(device, {boxesAt(device, {{9, 1}}), boxesAt(device, {{7, 1}, {8, 1}, {2, 1}}, kNotOpaque)})
          .build();
  VkAccelerationStructureInstanceKHR instance = bottom.instance({{{1, 0, 0, -2}, {0, 2, 0, 0}, {0, 0, 4, -1}}});
  instance.instanceCustomIndex = 77;
  const AccelerationStructure top = buildTopLevel(device, {bottom.instance(movedBy(50)), instance});
  const std::string mask = "#extension GL_EXT_ray_cull_mask : require";
  const std::string ofRay = R"(
    put(gl_WorldRayOriginEXT); put(gl_WorldRayDirectionEXT); put(gl_RayTminEXT); put(gl_IncomingRayFlagsEXT);
    put(gl_CullMaskEXT); put(gl_RayTmaxEXT);)";
  const std::string ofPrimitive = R"(
    put(gl_InstanceCustomIndexEXT); put(gl_InstanceID); put(gl_GeometryIndexEXT); put(gl_PrimitiveID);
    put(gl_ObjectRayOriginEXT); put(gl_ObjectRayDirectionEXT);
    put(gl_ObjectToWorldEXT * vec4(1)); put(vec4(1) * gl_WorldToObject3x4EXT);)";
  const std::string ofHit = ofRay + ofPrimitive + "put(gl_HitKindEXT);";
  const std::string reports = "reportIntersectionEXT(6, 42);";
  const std::string isWanted = "if (i != 0 || gl_PrimitiveID != 2) return;";
  const ShaderGroup generation{
      .generation = rayShader("traceRayEXT(world, gl_RayFlagsCullOpaqueEXT, 0x35, 0, 0, 0, ORIGIN, 0.5, DOWN, 100, 0);",
                              kPayload)};
  const ShaderGroup miss{.miss = rayShader(ofRay, mask)};
  const Launch launch(device, top, {2, 1, 1});

  const Floats missed{1.25, 0.5, 0, 0, 0, -1, 0.5, 64, 0x35, 100};
  const auto expected = [&](float tMax, const Floats& rest) {
    Floats values{0.25, 0.5,  0,    0,    0, -1, 0.5,   64, 0x35, tMax, 77, 1,   1,
                  2,    2.25, 0.25, 0.25, 0, 0,  -0.25, -1, 2,    3,    3,  0.5, 0.5};
    values.insert(values.end(), rest.begin(), rest.end());
    return Rows{values, missed};
  };
  const Shader intersection = rayShader(isWanted + reports);
  CHECK(launch.trace({generation, miss, {.intersection = rayShader(isWanted + ofRay + ofPrimitive + reports, mask)}}) ==
        expected(100, {}));
  CHECK(launch.trace({generation, miss, {.intersection = intersection, .anyHit = rayShader(ofHit, mask)}}) ==
        expected(6, {42}));
  CHECK(launch.trace({generation, miss, {.intersection = intersection, .closestHit = rayShader(ofHit, mask)}}) ==
        expected(6, {42}));
}

TEST_CASE("a triangle's hit has its barycentric coordinates and its side") {
  const TestDevice device(withRays());
  std::vector<Position> corners = cornersAt({{0, 1}, {1, 1}});
  std::swap(corners[4], corners[5]);
  const Shader shader = rayShader("put(weights); put(gl_HitKindEXT);", "hitAttributeEXT vec2 weights;");
  const World world(device, {Geometry::triangles(device, corners, {}, kNotOpaque)});
  CHECK(Launch(device, world, {2, 1, 1}).trace({kTracesOnce, kMisses, {.anyHit = shader, .closestHit = shader}}) ==
        Rows{{0.25, 0.5, 0xfe, 0.25, 0.5, 0xfe, 0}, {0.5, 0.25, 0xff, 0.5, 0.25, 0xff, 0}});
}

TEST_CASE("an any-hit shader may ignore a hit or end the ray, and what it wrote to the payload stays") {
  const TestDevice device(withRays());
  const World world(device, {trianglesAt(device, {{0, 1}, {0, 2}, {0, 3}, {1, 1}, {1, 2}, {1, 3}}, kNotOpaque)});
  const Shader anyHit = rayShader("payload += 1; judge(); payload += 100;", kPayloadIn + R"(
    void judge() {
      if (i == 0) ignoreIntersectionEXT;
      terminateRayEXT;
    })");
  CHECK(Launch(device, world, {2, 1, 1})
            .trace({kTracesOnce,
                    {.miss = rayShader("put(-1);")},
                    {.anyHit = anyHit, .closestHit = rayShader("put(1);")}}) == Rows{{-1, 3}, {1, 1}});
}

TEST_CASE("an intersection shader learns which reports were taken, and the nearest keeps its attributes") {
  const TestDevice device(withRays());
  const World world(device, {boxesAt(device, {{0, 1}}, kNotOpaque)});
  const std::string attributes = "struct Details { vec3 place; float more[5]; }; hitAttributeEXT Details details;";
  const ShaderGroup group{
      .intersection = rayShader(R"(
        const float distances[] = {1.75, 1.5, 1.875, 1.25, -1};
        for (int k = 0; k < 5; ++k) {
          details.place = vec3(k);
          details.more[4] = 10 * k;
          put(reportIntersectionEXT(distances[k], k));
        }
        put(gl_RayTmaxEXT);)",
                                attributes),
      .anyHit = rayShader("if (details.place.z == 3) ignoreIntersectionEXT;", attributes),
      .closestHit =
          rayShader("put(gl_HitTEXT); put(gl_HitKindEXT); put(details.place.y); put(details.more[4]);", attributes)};
  CHECK(Launch(device, world, {1, 1, 1}).trace({kTracesOnce, kMisses, group}) ==
        Rows{{1, 1, 0, 0, 0, 1.5, 1.5, 1, 1, 10, 0}});
}

TEST_CASE("a ray that an any-hit shader ends leaves its intersection shader at once") {
  const TestDevice device(withRays());
  const World world(device, {boxesAt(device, {{0, 1}, {1, 1}}, kNotOpaque)});
  const ShaderGroup group{
      .intersection = rayShader("if (gl_PrimitiveID == i) { reportIntersectionEXT(1.5, 0); put(7); }"),
      .anyHit = rayShader("if (i == 0) terminateRayEXT;"),
      .closestHit = kGivesDistance.closestHit};
  CHECK(Launch(device, world, {2, 1, 1}).trace({kTracesOnce, kMisses, group}) == Rows{{1.5}, {7, 1.5}});
}

TEST_CASE("a shader may have several payloads, of any type") {
  const TestDevice device(withRays());
  const std::string type = "struct Large { bool flag; double wide; mat3 matrix; uint words[9]; };";
  const ShaderGroup generation{.generation =
                                   rayShader(R"(
    large.flag = i == 1;
    large.wide = 2;
    large.matrix = mat3(3);
    for (int k = 0; k < 9; ++k) large.words[k] = k;
    traceRayEXT(world, 0, 0xff, 0, 0, 1, ORIGIN, 0, DOWN, 9, 3);
    TRACE(0, 0, 0);
    put(payload); put(large.flag); put(float(large.wide)); put(large.matrix[2]);
    put(large.words[7]); put(large.words[8]);)",
                                             kPayload + type + "layout(location = 3) rayPayloadEXT Large large;")};
  const ShaderGroup changes{
      .miss = rayShader("large.flag = !large.flag; large.wide *= 4; large.matrix[2].x = 5; large.words[7 + i] += 10;",
                        type + "layout(location = 0) rayPayloadInEXT Large large;")};
  CHECK(Launch(device, World(device, {}), {2, 1, 1}).trace({generation, kMisses, changes}) ==
        Rows{{-1, 1, 8, 5, 0, 3, 17, 8}, {-1, 0, 8, 5, 0, 3, 7, 18}});
}

TEST_CASE("the instance, the geometry and the trace choose a record, whose data every stage can read") {
  const TestDevice device(withRays());
  const AccelerationStructure bottom =
      StructureBuild(device, {trianglesAt(device, {{0, 1}}), trianglesAt(device, {{1, 1}})}).build();
  std::vector instances{bottom.instance(), bottom.instance(movedBy(2))};
  instances[1].instanceShaderBindingTableRecordOffset = 4;
  const AccelerationStructure top = buildTopLevel(device, instances);
  const Launch launch(device, top, {6, 1, 1});
  const std::string puts = "put(recorded[1]);";
  const RayPipeline pipeline = launch.pipeline(
      {.groups = {{.generation = rayShader(puts + "traceRayEXT(world, 0, 0xff, 1, 2, i % 2, ORIGIN, 0, DOWN, 9, 0);" +
                                               "executeCallableEXT(i % 2, 1);",
                                           kRecord + kPayload + kCallData)},
                  {.miss = rayShader(puts, kRecord)},
                  {.closestHit = rayShader(puts, kRecord)},
                  {.callable = rayShader(puts, kRecord)}}});
  const auto records = [&](uint32_t group, uint32_t count) {
    return tabulate<ShaderRecord>(
        count, [&](uint32_t k) { return ShaderRecord{pipeline.groupHandle(group), recorded(group * 10 + k)}; });
  };
  CHECK(launch.trace(pipeline, {{pipeline.groupHandle(0), recorded(5)}, records(1, 2), records(2, 8), records(3, 2)}) ==
        Rows{{5, 21, 30}, {5, 23, 31}, {5, 25, 30}, {5, 27, 31}, {5, 10, 30}, {5, 11, 31}});
}

TEST_CASE("a record of zeros calls nothing") {
  const TestDevice device(withRays());
  const World world(device, {trianglesAt(device, {{0, 1}}, kNotOpaque)});
  const Launch launch(device, world, {2, 1, 1});
  const RayPipeline pipeline = launch.pipeline({.groups = {kTracesOnce, kMisses, kGivesDistance}});
  CHECK(launch.trace(pipeline, {{pipeline.groupHandle(0)}, {ShaderRecord{}}, {ShaderRecord{}}}) == Rows{{0}, {0}});
}

TEST_CASE("traces nest 31 deep, and each level keeps its own variables and built-ins") {
  const TestDevice device(withRays());
  const auto limits = device.properties<VkPhysicalDeviceRayTracingPipelinePropertiesKHR>(
      VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_RAY_TRACING_PIPELINE_PROPERTIES_KHR);
  REQUIRE(limits.maxRayRecursionDepth >= 31);
  const World world(device, {trianglesAt(device, tabulate<Place>(16, [](uint32_t k) { return Place{2.f * k, 50}; }))});
  // Invocation i goes i + 1 deep, by hits if it is even and by misses if not. A ray's least distance is its depth.
  const Shader deeper = rayShader(R"(
    inner = 0;
    if (gl_RayTminEXT <= i) traceRayEXT(world, 0, 0xff, 0, 0, 0, ORIGIN, gl_RayTminEXT + 1, DOWN, 100, 1);
    payload = inner + gl_RayTminEXT;)",
                                  kPayloadIn + "layout(location = 1) rayPayloadEXT float inner;");
  const Shader generation =
      rayShader("traceRayEXT(world, 0, 0xff, 0, 0, 0, ORIGIN, 1, DOWN, 100, 0); put(payload);", kPayload);
  CHECK(firsts(Launch(device, world, {31, 1, 1})
                   .trace({{.generation = generation}, {.miss = deeper}, {.closestHit = deeper}}, 31)) ==
        tabulate<float>(31, [](uint32_t i) { return (i + 1) * (i + 2) / 2; }));
}

TEST_CASE("a shader may pass its own payload on to another trace") {
  const TestDevice device(withRays());
  const ShaderGroup relays{.miss = rayShader("payload += 1; TRACE(0, 0, 1); payload += 2;", kPayloadIn)};
  const ShaderGroup scales{.miss = rayShader("payload *= 10;", kPayloadIn)};
  CHECK(Launch(device, World(device, {}), {1, 1, 1}).trace({kTracesOnce, relays, scales}, 2) == Rows{{12}});
}

TEST_CASE("generation, hit, miss and callable shaders call callable shaders") {
  const TestDevice device(withRays());
  const World world(device, {trianglesAt(device, {{0, 1}, {1, 1}})});
  const Shader calls =
      rayShader("data = payload; executeCallableEXT(i % 2, 1); payload = data;", kPayloadIn + kCallData);
  const std::vector<ShaderGroup> groups{
      {.generation = rayShader("data = i; executeCallableEXT(0, 1); payload = data; TRACE(0, 0, 0); put(payload);",
                               kPayload + kCallData)},
      {.miss = calls},
      {.closestHit = calls},
      {.callable = rayShader("data += 10;", kCallDataIn)},
      {.callable = rayShader("inner = data; executeCallableEXT(0, 2); data = -inner;",
                             kCallDataIn + "layout(location = 2) callableDataEXT float inner;")}};
  CHECK(firsts(Launch(device, world, {4, 1, 1}).trace(groups)) == Floats{20, -21, 22, -23});
}

TEST_CASE("a hit shader can make a query, and read push constants") {
  const TestDevice device(withRays());
  const World world(device, {trianglesAt(device, {{0, 1}, {0, 2}, {0, 3}})});
  const std::vector<ShaderGroup> groups{
      kTracesOnce,
      kMisses,
      {.closestHit = rayShader(
           R"(
    rayQueryEXT query;
    rayQueryInitializeEXT(query, world, 0, 0xff, ORIGIN, gl_HitTEXT + skipped, DOWN, 9);
    rayQueryProceedEXT(query);
    payload = rayQueryGetIntersectionTEXT(query, true);)",
           kPayloadIn +
               "#extension GL_EXT_ray_query : require\nlayout(push_constant) uniform Push { float skipped; };")}};
  const Launch launch(device, world, {1, 1, 1});
  const RayPipeline pipeline = launch.pipeline({.groups = groups});
  const ShaderBindingTable table(device, recordsFor(pipeline, groups));
  CHECK(launch.runWith(pipeline, [&](Commands& commands) {
    const float skipped = 1.5;
    vkCmdPushConstants(commands, pipeline.layout(), VK_SHADER_STAGE_ALL, 0, sizeof skipped, &skipped);
    table.trace(commands, {1, 1, 1});
  }) == Rows{{3}});
}

TEST_CASE("an indirect trace reads its size, or its tables too, from memory, and a stack size may be set") {
  const TestDevice device(withRays({.extensions = {VK_KHR_RAY_TRACING_MAINTENANCE_1_EXTENSION_NAME}}));
  const World world(device, {trianglesAt(device, {{1, 2}})});
  const Launch launch(device, world, {3, 1, 1});
  const std::vector groups{kTracesOnce, kMisses, kGivesDistance};
  const RayPipeline pipeline = launch.pipeline({.groups = groups, .dynamicStackSize = true});
  const ShaderBindingTable table(device, recordsFor(pipeline, groups));
  const auto stackOf = [&](uint32_t group, VkShaderGroupShaderKHR shader) {
    return DEVICE_FUNCTION(device, vkGetRayTracingShaderGroupStackSizeKHR)(device, pipeline, group, shader);
  };
  const uint32_t stackSize =
      stackOf(0, VK_SHADER_GROUP_SHADER_GENERAL_KHR) +
      std::max(stackOf(1, VK_SHADER_GROUP_SHADER_GENERAL_KHR), stackOf(2, VK_SHADER_GROUP_SHADER_CLOSEST_HIT_KHR));
  const auto& [generation, misses, hits, callables] = table.regions();
  const Buffer arguments(device,
                         std::vector<VkTraceRaysIndirectCommand2KHR>{
                             {generation.deviceAddress, generation.size, misses.deviceAddress, misses.size,
                              misses.stride, hits.deviceAddress, hits.size, hits.stride, 0, 0, 0, 2, 1, 1}},
                         kRayBuffer);
  const bool withTables = GENERATE(false, true);
  CHECK(launch.runWith(pipeline, [&](Commands& commands) {
    DEVICE_FUNCTION(device, vkCmdSetRayTracingPipelineStackSizeKHR)(commands, stackSize);
    if (withTables) {
      DEVICE_FUNCTION(device, vkCmdTraceRaysIndirect2KHR)(commands, arguments.deviceAddress());
    } else {
      const VkDeviceAddress size = arguments.deviceAddress() + offsetof(VkTraceRaysIndirectCommand2KHR, width);
      DEVICE_FUNCTION(device, vkCmdTraceRaysIndirectKHR)(commands, &generation, &misses, &hits, &callables, size);
    }
  }) == Rows{{-1}, {2}, {}});
}

TEST_CASE("a pipeline's flags can skip all triangles or all boxes") {
  const TestDevice device(withRays());
  const World world(device, {trianglesAt(device, {{0, 1}}), boxesAt(device, {{0, 2}})});
  const Launch launch(device, world, {1, 1, 1});
  const std::vector<ShaderGroup> groups{
      {.generation = rayShader("TRACE(0, 0, 0); put(payload);", kPayload)},
      kMisses,
      kGivesDistance,
      {.intersection = rayShader("reportIntersectionEXT(0.5, 0);"), .closestHit = kGivesDistance.closestHit}};
  const auto [flags, distance] =
      GENERATE(table<VkPipelineCreateFlags, float>({{VK_PIPELINE_CREATE_RAY_TRACING_SKIP_TRIANGLES_BIT_KHR, 0.5},
                                                    {VK_PIPELINE_CREATE_RAY_TRACING_SKIP_AABBS_BIT_KHR, 1}}));
  const RayPipeline pipeline = launch.pipeline({.groups = groups, .flags = flags});
  CHECK(launch.trace(pipeline, recordsFor(pipeline, groups)) == Rows{{distance}});
}

TEST_CASE("a group can name a library's stage, and one that names no fitting stage is refused") {
  const TestDevice device(withRays({.extensions = {VK_KHR_PIPELINE_LIBRARY_EXTENSION_NAME}}),
                          {.offBecause = "Vulkan lets a group name only the pipeline's own stages"});
  const World world(device, {trianglesAt(device, {{1, 2}})});
  const Launch launch(device, world, {2, 1, 1});
  const RayPipeline library =
      launch.pipeline({.groups = {kGivesDistance}, .flags = VK_PIPELINE_CREATE_LIBRARY_BIT_KHR});
  const auto naming = [&](uint32_t stage) {
    const VkRayTracingShaderGroupCreateInfoKHR group{
        .sType = VK_STRUCTURE_TYPE_RAY_TRACING_SHADER_GROUP_CREATE_INFO_KHR,
        .type = VK_RAY_TRACING_SHADER_GROUP_TYPE_TRIANGLES_HIT_GROUP_KHR,
        .generalShader = VK_SHADER_UNUSED_KHR,
        .closestHitShader = stage,
        .anyHitShader = VK_SHADER_UNUSED_KHR,
        .intersectionShader = VK_SHADER_UNUSED_KHR};
    return launch.pipeline({.groups = {kTracesOnce, kMisses}, .numberedGroups = {group}, .libraries = {library}});
  };
  const RayPipeline pipeline = naming(2);
  CHECK(launch.trace(pipeline, recordsFor(pipeline, {kTracesOnce, kMisses, kGivesDistance})) == Rows{{-1}, {2}});

  const CapturedStderr errors;
  for (const uint32_t stage : {1U, 3U}) CHECK(resultOf([&] { naming(stage); }) == VK_ERROR_UNKNOWN);
  CHECK_THAT(errors.text(), containsText("the closestHitShader of shader group 2 is 3"));
}

TEST_CASE("the groups of libraries follow a pipeline's own, and keep the handles that the libraries gave") {
  VkPhysicalDevicePipelineLibraryGroupHandlesFeaturesEXT feature{
      VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PIPELINE_LIBRARY_GROUP_HANDLES_FEATURES_EXT, nullptr, VK_TRUE};
  const TestDevice device(
      withRays({.extensions = {VK_KHR_PIPELINE_LIBRARY_EXTENSION_NAME, "VK_EXT_pipeline_library_group_handles"},
                .next = &feature}),
      kNewerThanLayer);
  const World world(device, {trianglesAt(device, {{1, 2}})});
  const Launch launch(device, world, {2, 1, 1});
  constexpr VkPipelineCreateFlags kLibrary = VK_PIPELINE_CREATE_LIBRARY_BIT_KHR;
  const RayPipeline inner = launch.pipeline({.groups = {kGivesDistance}, .flags = kLibrary});
  const RayPipeline outer = launch.pipeline({.groups = {kMisses}, .libraries = {inner}, .flags = kLibrary});
  const RayPipeline pipeline = launch.pipeline({.groups = {kTracesOnce}, .libraries = {outer}});
  CHECK(pipeline.groupHandle(1) == outer.groupHandle(0));
  CHECK(pipeline.groupHandle(2) == inner.groupHandle(0));
  CHECK(launch.trace(pipeline, recordsFor(pipeline, {kTracesOnce, kMisses, kGivesDistance})) == Rows{{-1}, {2}});
}

TEST_CASE("a pipeline from a cache's data traces the same") {
  const TestDevice device(withRays());
  const World world(device, {trianglesAt(device, {{1, 2}})});
  const Launch launch(device, world, {2, 1, 1});
  const std::vector groups{kTracesOnce, kMisses, kGivesDistance};
  std::vector<char> data;
  for (int round = 0; round < 2; ++round) {
    const Owned<VkPipelineCache> cache = createPipelineCache(device, data);
    const RayPipeline pipeline = launch.pipeline({.groups = groups, .cache = cache});
    CHECK(launch.trace(pipeline, recordsFor(pipeline, groups)) == Rows{{-1}, {2}});
    data = pipelineCacheData(device, cache);
  }
}

TEST_CASE("hit shaders fetch the corners of their triangle") {
  const TestDevice device(withPositionFetch(), kNewerThanLayer);
  const AccelerationStructure bottom = StructureBuild(device, {trianglesAt(device, {{7, 1}, {3, 2}}, kNotOpaque)},
                                                      VK_BUILD_ACCELERATION_STRUCTURE_ALLOW_DATA_ACCESS_BIT_KHR)
                                           .build();
  const AccelerationStructure top = buildTopLevel(device, {bottom.instance(movedBy(-3))});
  const std::string corners = R"(
    #extension GL_EXT_spirv_intrinsics : require
    // An input, with the built-in HitTriangleVertexPositionsKHR.
    spirv_decorate(extensions = ["SPV_KHR_ray_tracing_position_fetch"], capabilities = [5336], 11, 5335)
    spirv_storage_class(1) vec3 corners[3];)";
  const ShaderGroup group{.anyHit = rayShader("put(corners[1]);", corners),
                          .closestHit = rayShader("for (int k = 0; k < 3; ++k) put(corners[k]);", corners)};
  CHECK(Launch(device, top, {1, 1, 1}).trace({kTracesOnce, kMisses, group}) ==
        Rows{{4, 0, -2, 3, 0, -2, 4, 0, -2, 3, 1, -2, 0}});
}

}  // namespace
}  // namespace tuff::client
