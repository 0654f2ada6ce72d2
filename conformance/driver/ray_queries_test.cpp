#include "conformance/driver/ray_scenes.h"

namespace tuff::client {
namespace {

TEST_CASE("a query finds the nearest triangle of each ray, in whichever instance") {
  const TestDevice device(withRays());
  const World world(device,
                    {trianglesAt(device, {{0, 5}, {0, 3}, {1, 2}, {3, -1}}), trianglesAt(device, {{1, 1}, {0, 4}})});
  CHECK(distances(device, world, 4) == Floats{3, 1, -1, -1});
}

TEST_CASE("a query tells all about a triangle, both as a candidate and once committed") {
  const TestDevice device(withRays());
  const AccelerationStructure bottom =
      StructureBuild(device, {trianglesAt(device, {{9, 1}}), trianglesAt(device, {{7, 1}, {8, 1}, {2, 1}}, kNotOpaque)})
          .build();
  VkAccelerationStructureInstanceKHR instance = bottom.instance({{{1, 0, 0, -2}, {0, 2, 0, 0}, {0, 0, 4, -1}}});
  instance.instanceCustomIndex = 77;
  instance.instanceShaderBindingTableRecordOffset = 6;
  const AccelerationStructure top = buildTopLevel(device, {bottom.instance(movedBy(50)), instance});
  const Rows rows = runQueries(device, top, 1, R"(
    #define PUT_ALL(GET) \
      put(GET(Type)); put(GET(T)); put(GET(InstanceCustomIndex)); put(GET(InstanceId)); \
      put(GET(InstanceShaderBindingTableRecordOffset)); put(GET(GeometryIndex)); put(GET(PrimitiveIndex)); \
      put(GET(Barycentrics)); put(GET(FrontFace)); put(GET(ObjectRayOrigin)); put(GET(ObjectRayDirection)); \
      put(GET(ObjectToWorld) * vec4(1)); put(GET(WorldToObject) * vec4(1));
    rayQueryInitializeEXT(query, world, gl_RayFlagsCullBackFacingTrianglesEXT, 0xff, ORIGIN, 0.5, DOWN, 100);
    while (rayQueryProceedEXT(query)) {
      PUT_ALL(CANDIDATE)
      rayQueryConfirmIntersectionEXT(query);
    }
    PUT_ALL(COMMITTED)
    put(rayQueryGetRayTMinEXT(query));
    put(rayQueryGetRayFlagsEXT(query));
    put(rayQueryGetWorldRayOriginEXT(query));
    put(rayQueryGetWorldRayDirectionEXT(query));)");
  Floats expected;
  for (const float type : {0, 1}) {
    expected.insert(expected.end(),
                    {type, 5, 77, 1, 6, 1, 2, 0.25, 0.25, 1, 2.25, 0.25, 0.25, 0, 0, -0.25, -1, 2, 3, 3, 0.5, 0.5});
  }
  expected.insert(expected.end(), {0.5, 16, 0.25, 0.5, 0, 0, 0, -1});
  CHECK(rows == Rows{expected});
}

TEST_CASE("a candidate counts only if it is confirmed, and each lane has its own") {
  const TestDevice device(withRays());
  constexpr uint32_t kCells = 37;
  std::vector<Place> places;
  for (uint32_t cell = 0; cell < kCells; ++cell) {
    for (uint32_t layer = 1; layer <= cell % 7; ++layer) places.push_back({float(cell), float(layer)});
  }
  const World world(device, {trianglesAt(device, places, kNotOpaque)});
  const Rows rows = runQueries(device, world, kCells, R"(
    int candidates = 0;
    START(query, 0);
    while (rayQueryProceedEXT(query)) ++candidates;
    put(candidates);
    put(COMMITTED(Type));
    START(query, 0);
    while (rayQueryProceedEXT(query)) {
      if (CANDIDATE(T) > 2.5) rayQueryConfirmIntersectionEXT(query);
    }
    put(finish(query));)");
  for (uint32_t cell = 0; cell < kCells; ++cell)
    CHECK(rows[cell] == Floats{float(cell % 7), 0, cell % 7 < 3 ? -1.f : 3.f});
}

TEST_CASE("a terminated query keeps its hit and offers no more candidates") {
  const TestDevice device(withRays());
  const World world(device, {trianglesAt(device, {{0, 1}, {0, 2}, {0, 3}, {1, 1}, {1, 2}, {1, 3}}, kNotOpaque)});
  CHECK(runQueries(device, world, 2, R"(
    int candidates = 0;
    START(query, 0);
    while (rayQueryProceedEXT(query)) {
      ++candidates;
      if (i == 0) continue;
      rayQueryConfirmIntersectionEXT(query);
      rayQueryTerminateEXT(query);
    }
    put(candidates);
    put(COMMITTED(Type));)") == Rows{{3, 0}, {1, 1}});
}

TEST_CASE("a box is hit where the shader generates an intersection, unless a triangle is nearer") {
  const TestDevice device(withRays());
  const World world(device, {boxesAt(device, {{0, 2}, {1, 2}, {2, 2}}), boxesAt(device, {{3, 2}}, kNotOpaque),
                             trianglesAt(device, {{1, 2.25}})});
  CHECK(runQueries(device, world, 4, R"(
    bool opaque = false;
    START(query, 0);
    while (rayQueryProceedEXT(query)) {
      // A box may be offered to a ray that passes it by.
      if (CANDIDATE(InstanceId) * 3 + CANDIDATE(PrimitiveIndex) != i) continue;
      opaque = rayQueryGetIntersectionCandidateAABBOpaqueEXT(query);
      if (i != 2 && COMMITTED(Type) == 0) rayQueryGenerateIntersectionEXT(query, 2.5);
    }
    put(COMMITTED(Type));
    put(finish(query));
    if (i != 1) put(opaque);)") == Rows{{2, 2.5, 1}, {1, 2.25}, {0, -1, 1}, {2, 2.5, 0}});
}

TEST_CASE("ray flags and instance flags decide what is opaque and what is culled") {
  const TestDevice device(withRays());
  const AccelerationStructure opaque = StructureBuild(device, {trianglesAt(device, {{0, 1}})}).build();
  const AccelerationStructure clear = StructureBuild(device, {trianglesAt(device, {{0, 1}}, kNotOpaque)}).build();
  const AccelerationStructure box = StructureBuild(device, {boxesAt(device, {{0, 1}})}).build();
  std::vector<VkAccelerationStructureInstanceKHR> instances;
  const auto add = [&](const AccelerationStructure& bottom, VkGeometryInstanceFlagsKHR flags) {
    instances.push_back(bottom.instance(movedBy(static_cast<float>(instances.size()))));
    instances.back().flags = flags;
  };
  add(opaque, 0);
  add(clear, 0);
  add(opaque, VK_GEOMETRY_INSTANCE_FORCE_NO_OPAQUE_BIT_KHR);
  add(clear, VK_GEOMETRY_INSTANCE_FORCE_OPAQUE_BIT_KHR);
  add(opaque, VK_GEOMETRY_INSTANCE_TRIANGLE_FLIP_FACING_BIT_KHR);
  add(opaque, VK_GEOMETRY_INSTANCE_TRIANGLE_FACING_CULL_DISABLE_BIT_KHR);
  add(box, 0);
  // A row for each instance, and a column for each flag: 1 is a hit without a candidate, and 2 is a candidate.
  CHECK(runQueries(device, buildTopLevel(device, instances), 7, R"(
    const uint flags[] = {0, gl_RayFlagsOpaqueEXT, gl_RayFlagsNoOpaqueEXT, gl_RayFlagsCullOpaqueEXT,
                          gl_RayFlagsCullNoOpaqueEXT, gl_RayFlagsCullBackFacingTrianglesEXT,
                          gl_RayFlagsCullFrontFacingTrianglesEXT, gl_RayFlagsSkipTrianglesEXT, gl_RayFlagsSkipAABBEXT,
                          gl_RayFlagsTerminateOnFirstHitEXT};
    for (int k = 0; k < flags.length(); ++k) {
      START(query, flags[k]);
      put(rayQueryProceedEXT(query) ? 2 : COMMITTED(Type));
    })",
                   "#extension GL_EXT_ray_flags_primitive_culling : require\nlayout(primitive_culling);") ==
        Rows{{1, 1, 2, 0, 1, 1, 0, 0, 1, 1},
             {2, 1, 2, 2, 0, 2, 0, 0, 2, 2},
             {2, 1, 2, 2, 0, 2, 0, 0, 2, 2},
             {1, 1, 2, 0, 1, 1, 0, 0, 1, 1},
             {1, 1, 2, 0, 1, 0, 1, 0, 1, 1},
             {1, 1, 2, 0, 1, 1, 1, 0, 1, 1},
             {2, 2, 2, 0, 2, 2, 2, 2, 0, 2}});
}

TEST_CASE("a ray sees only the instances of its mask, and only between its limits") {
  const TestDevice device(withRays());
  const AccelerationStructure bottom = StructureBuild(device, {trianglesAt(device, {{0, 1}})}).build();
  std::vector instances{bottom.instance(), bottom.instance(movedBy(0, 0, -1))};
  instances[0].mask = 0x01;
  instances[1].mask = 0x82;
  CHECK(firsts(runQueries(device, buildTopLevel(device, instances), 6, R"(
    const vec3 rays[] = {{0xff, 0, 9}, {0x80, 0, 9}, {0x7c, 0, 9}, {0x100, 0, 9}, {0xff, 1.5, 9}, {0xff, 0, 0.5}};
    rayQueryInitializeEXT(query, world, 0, uint(rays[i].x), vec3(0.25, 0.5, 0), rays[i].y, DOWN, rays[i].z);
    put(finish(query));)")) == Floats{1, 2, -1, -1, 2, -1});
}

TEST_CASE("queries in an array are apart, whichever one each lane picks") {
  const TestDevice device(withRays());
  const World world(device, {trianglesAt(device, {{0, 1}, {1, 2}, {2, 3}}, kNotOpaque)});
  CHECK(runQueries(device, world, 3, R"(
    rayQueryEXT several[3];
    for (uint k = 0; k < 3; ++k) rayQueryInitializeEXT(several[k], world, 0, 0xff, vec3(k + 0.25, 0.5, 0), 0, DOWN, 9);
    for (uint k = 0; k < 3; ++k) {
      uint pick = (i + k) % 3;
      while (rayQueryProceedEXT(several[pick])) rayQueryConfirmIntersectionEXT(several[pick]);
      put(rayQueryGetIntersectionTEXT(several[pick], true));
    })") == Rows{{1, 2, 3}, {2, 3, 1}, {3, 1, 2}});
}

TEST_CASE("a query goes on after another has run, and after a barrier") {
  const TestDevice device(withRays());
  const World world(device, {trianglesAt(device, {{0, 1}, {40, 2}}, kNotOpaque)});
  const Rows rows = runQueries(device, world, 64, R"(
    START(query, 0);
    bool found = rayQueryProceedEXT(query);
    barrier();
    rayQueryEXT other;
    rayQueryInitializeEXT(other, world, 0, 0xff, vec3(40.25, 0.5, 0), 0, DOWN, 9);
    float otherDistance = finish(other);
    if (found) rayQueryConfirmIntersectionEXT(query);
    put(finish(query));
    put(otherDistance);)");
  Rows expected(64, {-1, 2});
  expected[0][0] = 1;
  expected[40][0] = 2;
  CHECK(rows == expected);
}

TEST_CASE("vertex and fragment shaders make queries") {
  const TestDevice device(withRays());
  const World world(device, {trianglesAt(device, {{0, 1}, {2, 3}}), trianglesAt(device, {{3, 4}}, kNotOpaque)});
  const Outputs outputs(device, 4);
  const DescriptorSet set = setWithStructure(device, world, {storageBuffer(outputs)});
  const std::string vertex = queryPrelude("gl_VertexIndex") + R"(
    layout(location = 0) out float ofVertex;
    void main() {
      rayQueryEXT query;
      START(query, 0);
      ofVertex = finish(query);
      gl_Position = vec4((i + 0.5) / 2 - 1, 0, 0, 1);
      gl_PointSize = 1;
    })";
  const std::string fragment = queryPrelude("gl_FragCoord.x") + R"(
    layout(location = 0) in float ofVertex;
    void main() {
      rayQueryEXT query;
      START(query, 0);
      put(vec2(ofVertex, finish(query)));
    })";
  const Pipeline pipeline = Pipeline::graphics(device, {.vertex = vertex,
                                                        .fragment = fragment,
                                                        .sets = {set.layout()},
                                                        .topology = VK_PRIMITIVE_TOPOLOGY_POINT_LIST,
                                                        .colorFormats = {}});
  run(device, [&](Commands& commands) {
    commands.beginRendering({.extent = {4, 1}});
    commands.bind(pipeline, {set});
    commands.draw(4);
    commands.endRendering();
  });
  CHECK(outputs.rows() == Rows{{1, 1}, {-1, -1}, {3, 3}, {4, 4}});
}

TEST_CASE("each lane may query a structure of its own, from an array or by its address") {
  const TestDevice device(withRays());
  const World near(device, {trianglesAt(device, {{0, 1}, {1, 1}, {2, 1}})});
  const World far(device, {trianglesAt(device, {{0, 2}, {1, 2}, {2, 2}})});
  const Outputs outputs(device, 3);
  const Buffer addresses(device, std::vector{far.address(), near.address()});
  const DescriptorSet set = DescriptorSet::unwritten(device, {{{VK_DESCRIPTOR_TYPE_ACCELERATION_STRUCTURE_KHR},
                                                               {VK_DESCRIPTOR_TYPE_STORAGE_BUFFER},
                                                               {VK_DESCRIPTOR_TYPE_ACCELERATION_STRUCTURE_KHR, 2},
                                                               {VK_DESCRIPTOR_TYPE_STORAGE_BUFFER}}});
  writeStructure(device, set, 0, near);
  set.write(1, storageBuffer(outputs));
  writeStructure(device, set, 2, near, 0);
  writeStructure(device, set, 2, far, 1);
  set.write(3, storageBuffer(addresses));
  const std::string declarations = R"(
    #extension GL_EXT_nonuniform_qualifier : require
    #extension GL_EXT_ray_tracing : require
    layout(binding = 2) uniform accelerationStructureEXT worlds[2];
    layout(binding = 3) buffer Addresses { uvec2 addresses[]; };)";
  const std::string body = R"(
    rayQueryInitializeEXT(query, worlds[nonuniformEXT(i % 2)], 0, 0xff, ORIGIN, 0, DOWN, 9);
    put(finish(query));
    rayQueryInitializeEXT(query, accelerationStructureEXT(addresses[i % 2]), 0, 0xff, ORIGIN, 0, DOWN, 9);
    put(finish(query));)";
  runComputeWith(device,
                 compileGlsl(VK_SHADER_STAGE_COMPUTE_BIT, queryShader(3, body, declarations), {.spirvMinorVersion = 5}),
                 set);
  CHECK(outputs.rows() == Rows{{1, 2}, {2, 1}, {1, 2}});
}

TEST_CASE("rays with NaN, infinity or no direction end, and leave their neighbours alone") {
  const TestDevice device(withRays());
  const std::vector places = tabulate<Place>(64, [](uint32_t cell) { return Place{float(cell), 2}; });
  const World world(device, {trianglesAt(device, places, GENERATE(kOpaque, kNotOpaque)), boxesAt(device, places)});
  const Floats found = firsts(runQueries(device, world, 64, R"(
    const uint wild[] = {0x7fc00000u, 0x7f800000u, 0xff800000u, 0};
    float ray[8] = {i + 0.25, 0.5, 0, 0, 0, 0, -1, 100};
    if (i % 2 == 1) ray[i / 2 % 8] = uintBitsToFloat(wild[i / 16]);
    rayQueryInitializeEXT(query, world, 0, 0xff, vec3(ray[0], ray[1], ray[2]), ray[3], vec3(ray[4], ray[5], ray[6]),
                          ray[7]);
    put(finish(query));)"));
  for (uint32_t cell = 0; cell < 64; cell += 2) CHECK(found[cell] == 2);
}

TEST_CASE("a query fetches the corners of a triangle in object space") {
  const TestDevice device(withPositionFetch(), kNewerThanLayer);
  const AccelerationStructure bottom = StructureBuild(device, {trianglesAt(device, {{7, 1}, {3, 2}}, kNotOpaque)},
                                                      VK_BUILD_ACCELERATION_STRUCTURE_ALLOW_DATA_ACCESS_BIT_KHR)
                                           .build();
  CHECK(runQueries(device, buildTopLevel(device, {bottom.instance(movedBy(-3))}), 1, R"(
    START(query, 0);
    while (rayQueryProceedEXT(query)) {
      put(cornersOf(query, 0)[1]);
      rayQueryConfirmIntersectionEXT(query);
    }
    for (int k = 0; k < 3; ++k) put(cornersOf(query, 1)[k]);)",
                   R"(
    #extension GL_EXT_spirv_intrinsics : require
    spirv_instruction(extensions = ["SPV_KHR_ray_tracing_position_fetch"], capabilities = [5391], id = 5340)
    vec3[3] cornersOf(spirv_by_reference rayQueryEXT query, int committed);)") ==
        Rows{{4, 0, -2, 3, 0, -2, 4, 0, -2, 3, 1, -2}});
}

}  // namespace
}  // namespace tuff::client
