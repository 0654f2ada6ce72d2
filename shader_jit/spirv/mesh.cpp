#include "shader_jit/spirv/mesh.h"

#include "shader_jit/mesh_outputs.h"
#include "shader_jit/spirv/built_ins.h"

namespace tuff::spirv {
namespace {

using ir::SystemValue;

constexpr uint32_t kWordBytes = sizeof(uint32_t);

// Like shared memory, the outputs belong to one workgroup, and so to one thread.
const ir::Attributes kOfWorkgroup{.access = {.space = ir::Space::Shared}};

uint32_t atMost(uint32_t count, uint32_t limit, const char* what) {
  if (count > limit) refuse("the number of ", what, " is ", count, ", and the limit is ", limit);
  return count;
}

bool isPerPrimitive(const InterfacePlace& place) {
  return place.builtIn ? !belongsToVertex(*place.builtIn) : place.isPerPrimitive;
}

// The address, the offset and the guard of an access.
Values locateOutput(Translator& translator, const InterfacePlace& place, Value slot) {
  if (!place.vertex.exists()) refuse("an output of a mesh shader is not an array");
  const MeshInfo& mesh = translator.info.mesh;
  const Value array = (slot * meshArraySlots(mesh) + meshArrayStart(mesh, 0)) * sizeof(Slot);
  const uint32_t length = isPerPrimitive(place) ? mesh.maxPrimitives : mesh.maxVertices;
  return {translator.builder().system(SystemValue::Outputs), place.vertex * kWordBytes + array, place.vertex < length};
}

// The workgroup's first invocation decides.
void storeCounts(Operation& op, uint32_t count) {
  ir::Builder& builder = op.builder;
  const Value isFirst = equal(builder.system(SystemValue::LocalIndex), 0);
  Values operands{builder.system(SystemValue::Outputs), builder.u32(0), isFirst};
  for (uint32_t i = 0; i < count; ++i) operands.push_back(op.scalar(i, kIntegers32));
  builder.emit(ir::Op::Write, ir::Type::Void, operands, kOfWorkgroup);
}

}  // namespace

void readMeshMode(MeshInfo& mesh, spv::ExecutionMode mode, Operation& op) {
  using enum spv::ExecutionMode;
  switch (mode) {
    case OutputPoints: mesh.corners = 1; break;
    case OutputLinesEXT: mesh.corners = 2; break;
    case OutputTrianglesEXT: mesh.corners = 3; break;
    case OutputVertices: mesh.maxVertices = atMost(op.literal(0), kMaxMeshVertices, "vertices"); break;
    case OutputPrimitivesEXT: mesh.maxPrimitives = atMost(op.literal(0), kMaxMeshPrimitives, "primitives"); break;
    default: break;
  }
}

void noteMeshOutput(ShaderInfo& info, const InterfacePlace& place, const SlotSet& slots) {
  if (isPerPrimitive(place)) info.mesh.primitiveOutputs |= slots;
  const SlotSet forAssembly(0b111ULL << kPrimitiveIndicesSlot | 1ULL << kCullPrimitiveSlot);
  info.outputs |= slots & ~forAssembly;
}

Value loadMeshOutput(Translator& translator, const InterfacePlace& place, Value slot) {
  const Values operands = locateOutput(translator, place, slot);
  return translator.builder().emitMany(ir::Op::Read, ir::Type::I32, 1, operands, kOfWorkgroup)[0];
}

void storeMeshOutput(Translator& translator, const InterfacePlace& place, Value slot, Value word) {
  Values operands = locateOutput(translator, place, slot);
  operands.push_back(word);
  translator.builder().emit(ir::Op::Write, ir::Type::Void, operands, kOfWorkgroup);
}

ir::Access placeTaskPayload(Operation& op, const Type& type) {
  op.requireStage(kMeshStages);
  const uint64_t size = std::max<uint64_t>(type.extent.packedBytes, kWordBytes);
  if (size > kMaxTaskPayloadBytes) refuse("the task payload is larger than ", kMaxTaskPayloadBytes, " bytes");
  ShaderInfo& info = op.translator.info;
  info.mesh.payloadBytes = std::max(info.mesh.payloadBytes, static_cast<uint32_t>(size));
  return {.space = ir::Space::TaskPayload,
          .readOnly = info.stage == VK_SHADER_STAGE_MESH_BIT_EXT,
          .start = sizeof(Slot),
          .size = static_cast<uint32_t>(size)};
}

void setMeshOutputs(Operation& op) {
  op.requireStage(VK_SHADER_STAGE_MESH_BIT_EXT);
  storeCounts(op, 2);
}

void emitMeshTasks(Operation& op) {
  op.requireStage(VK_SHADER_STAGE_TASK_BIT_EXT);
  storeCounts(op, 3);
}

}  // namespace tuff::spirv
