#include "shader_jit/spirv/entry_point.h"

#include "base/shader_stages.h"
#include "shader_jit/spirv/mesh.h"
#include "shader_jit/spirv/operation.h"

namespace tuff::spirv {
namespace {

using enum spv::ExecutionMode;

// What the device's limits promise, with room to spare.
constexpr uint32_t kMaxGeometryVertices = 1024;
constexpr uint32_t kMaxGeometryInvocations = 128;

uint32_t checked(uint64_t value, uint32_t low, uint32_t high, const char* what) {
  if (value < low || value > high) refuse(what, " is ", value, ", and must be from ", low, " to ", high);
  return static_cast<uint32_t>(value);
}

void setWorkgroupSize(ShaderInfo& info, const std::array<uint64_t, 3>& size) {
  for (size_t i = 0; i < size.size(); ++i) {
    info.workgroupSize[i] = checked(size[i], 1, kMaxWorkgroupInvocations, "a side of the workgroup");
  }
}

void readFragmentMode(FragmentInfo& fragment, spv::ExecutionMode mode) {
  switch (mode) {
    case EarlyFragmentTests: fragment.earlyTests = true; break;
    case PostDepthCoverage: fragment.postDepthCoverage = true; break;
    case DepthGreater: fragment.depthPromise = DepthPromise::Greater; break;
    case DepthLess: fragment.depthPromise = DepthPromise::Less; break;
    case DepthUnchanged: fragment.depthPromise = DepthPromise::Unchanged; break;
    case PixelInterlockOrderedEXT:
    case PixelInterlockUnorderedEXT:
    case SampleInterlockOrderedEXT:
    case SampleInterlockUnorderedEXT: fragment.interlocked = true; break;
    default: fragment.needsHelpers |= mode == kRequireFullQuads; break;
  }
}

void readTessellationMode(TessellationInfo& tessellation, spv::ExecutionMode mode, Operation& op) {
  switch (mode) {
    case Triangles: tessellation.domain = TessDomain::Triangles; break;
    case Quads: tessellation.domain = TessDomain::Quads; break;
    case Isolines: tessellation.domain = TessDomain::Isolines; break;
    case SpacingEqual: tessellation.spacing = TessSpacing::Equal; break;
    case SpacingFractionalEven: tessellation.spacing = TessSpacing::FractionalEven; break;
    case SpacingFractionalOdd: tessellation.spacing = TessSpacing::FractionalOdd; break;
    case VertexOrderCw: tessellation.clockwise = true; break;
    case VertexOrderCcw: tessellation.clockwise = false; break;
    case PointMode: tessellation.pointMode = true; break;
    case OutputVertices:
      tessellation.outputVertices = checked(op.literal(0), 1, kMaxPatchVertices, "the size of the output patch");
      break;
    default: break;
  }
}

void readGeometryMode(GeometryInfo& geometry, spv::ExecutionMode mode, Operation& op) {
  switch (mode) {
    case InputPoints: geometry.inputVertices = 1; break;
    case InputLines: geometry.inputVertices = 2; break;
    case Triangles: geometry.inputVertices = 3; break;
    case InputLinesAdjacency: geometry.inputVertices = 4; break;
    case InputTrianglesAdjacency: geometry.inputVertices = 6; break;
    case OutputPoints: geometry.outputVertices = 1; break;
    case OutputLineStrip: geometry.outputVertices = 2; break;
    case OutputTriangleStrip: geometry.outputVertices = 3; break;
    case OutputVertices:
      geometry.maxVertices = checked(op.literal(0), 0, kMaxGeometryVertices, "the number of vertices");
      break;
    case Invocations:
      geometry.invocations = checked(op.literal(0), 1, kMaxGeometryInvocations, "the number of invocations");
      break;
    default: break;
  }
}

void readComputeMode(spv::ExecutionMode mode, Operation& op) {
  if (mode == LocalSize) setWorkgroupSize(op.translator.info, {op.literal(0), op.literal(1), op.literal(2)});
  if (mode == LocalSizeId) setWorkgroupSize(op.translator.info, {op.constant(0), op.constant(1), op.constant(2)});
  if (mode == DerivativeGroupQuadsNV) op.translator.modes.quadDerivatives = true;
}

ir::Type floatOfWidth(uint32_t bits) {
  for (const ir::Type type : {ir::Type::F16, ir::Type::F32, ir::Type::F64}) {
    if (bitWidth(type) == bits) return type;
  }
  refuse("there is no float of ", bits, " bits");
}

// A mode that is not named here asks for what every shader gets.
void readMode(Translator& translator, const Instruction& instruction) {
  const spv::ExecutionMode mode{instruction.operand(1)};
  const Instruction arguments = instruction.from(2);
  Operation op(translator, arguments);
  ShaderInfo& info = translator.info;
  if (mode == kIndexesIn64Bits) translator.types.has64BitIndexing = true;
  if (mode == Xfb) translator.modes.transformFeedback = true;
  ir::FloatControls& controls = translator.program.floatControls;
  if (mode == DenormFlushToZero) controls.flushToZero.add(floatOfWidth(op.literal(0)));
  if (mode == DenormPreserve) controls.flushToZero.remove(floatOfWidth(op.literal(0)));
  if (mode == RoundingModeRTZ) controls.roundToZero.add(floatOfWidth(op.literal(0)));
  if (mode == kFastMathDefault) {
    translator.modes.fastMathDefaults[translator.types.get(op.literal(0)).scalar] = op.constant(1);
  }
  switch (info.stage) {
    case VK_SHADER_STAGE_TESSELLATION_CONTROL_BIT:
    case VK_SHADER_STAGE_TESSELLATION_EVALUATION_BIT: return readTessellationMode(info.tessellation, mode, op);
    case VK_SHADER_STAGE_GEOMETRY_BIT: return readGeometryMode(info.geometry, mode, op);
    case VK_SHADER_STAGE_FRAGMENT_BIT: return readFragmentMode(info.fragment, mode);
    case VK_SHADER_STAGE_MESH_BIT_EXT: readMeshMode(info.mesh, mode, op); [[fallthrough]];
    case VK_SHADER_STAGE_TASK_BIT_EXT:
    case VK_SHADER_STAGE_COMPUTE_BIT: return readComputeMode(mode, op);
    default: return;
  }
}

// The constant with this built-in takes precedence over the execution mode.
void readWorkgroupSizeConstant(Translator& translator) {
  for (const Instruction& instruction : translator.module.declarations()) {
    if (instruction.type == 0 || isVariable(instruction.opcode)) continue;
    const auto builtIn = translator.module.decorations().of(instruction.result).find(spv::Decoration::BuiltIn);
    if (builtIn != static_cast<uint32_t>(spv::BuiltIn::WorkgroupSize)) continue;
    within(instruction, [&] {
      const Object& size = translator.object(instruction.result);
      if (size.type->scalar != ir::Type::I32 || size.scalars.size() != 3) refuse("it is not three integers");
      setWorkgroupSize(translator.info,
                       {size.scalars[0]->immediate, size.scalars[1]->immediate, size.scalars[2]->immediate});
    });
  }
}

void checkModes(const Translator& translator) {
  const ShaderInfo& info = translator.info;
  checked(info.workgroupInvocations(), 1, kMaxWorkgroupInvocations, "the size of the workgroup");
  if (translator.modes.quadDerivatives && (info.workgroupSize[0] % 2 != 0 || info.workgroupSize[1] % 2 != 0)) {
    refuse("the workgroup cannot be divided into quads");
  }
  if (info.stage == VK_SHADER_STAGE_GEOMETRY_BIT && info.geometry.inputVertices * info.geometry.outputVertices == 0) {
    refuse("the geometry shader does not state its input and its output primitive");
  }
  if (info.stage == VK_SHADER_STAGE_MESH_BIT_EXT && info.mesh.corners == 0) {
    refuse("the mesh shader does not state its output primitive");
  }
}

}  // namespace

EntryPoint findEntryPoint(const Module& module, const ShaderSource& source) {
  const StageRow* stage = findStage(source.stage);
  if (stage == nullptr) refuse("the shader stage ", hex(source.stage), " is not supported");
  for (const Instruction& instruction : module.declarations()) {
    if (instruction.opcode != spv::Op::OpEntryPoint) continue;
    const std::string name = within(instruction, [&] { return instruction.string(2); });
    if (instruction.operand(0) == stage->executionModel && name == source.entryPoint) {
      return {&instruction, instruction.operand(1), instruction.from(2 + name.size() / 4 + 1).operands};
    }
  }
  refuse("the module has no ", stage->name, " entry point named ", quote(source.entryPoint));
}

void readExecutionModes(Translator& translator, const EntryPoint& entryPoint) {
  // Vulkan leaves this open. Direct3D flushes, and the CTS's cases of mesh shading count on it.
  if (translator.module.usesMeshShading()) translator.program.floatControls.flushToZero.add(ir::Type::F32);
  for (const Instruction& instruction : translator.module.declarations()) {
    if (instruction.opcode != spv::Op::OpExecutionMode && instruction.opcode != spv::Op::OpExecutionModeId) continue;
    within(instruction, [&] {
      if (instruction.operand(0) == entryPoint.function) readMode(translator, instruction);
    });
  }
  if (translator.info.hasWorkgroups()) readWorkgroupSizeConstant(translator);
  within(*entryPoint.declaration, [&] { checkModes(translator); });
}

}  // namespace tuff::spirv
