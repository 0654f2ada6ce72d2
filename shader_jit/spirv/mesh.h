// The outputs of task and mesh shaders, in the layout of shader_jit/mesh_outputs.h.
#pragma once

#include "shader_jit/spirv/operation.h"

namespace tuff::spirv {

void readMeshMode(MeshInfo& mesh, spv::ExecutionMode mode, Operation& op);

// Adds the slots that an access to a mesh shader's output may reach to the ShaderInfo's sets.
void noteMeshOutput(ShaderInfo& info, const InterfacePlace& place, const SlotSet& slots);

// One word of a vertex or a primitive. One past the shader's maximum reads as zero, and drops what is written.
Value loadMeshOutput(Translator& translator, const InterfacePlace& place, Value slot);
void storeMeshOutput(Translator& translator, const InterfacePlace& place, Value slot, Value word);

// Takes note of the payload's size, and says how to reach it.
ir::Access placeTaskPayload(Operation& op, const Type& type);

void setMeshOutputs(Operation& op);

// The first half of OpEmitMeshTasksEXT, which then ends the invocation.
void emitMeshTasks(Operation& op);

}  // namespace tuff::spirv
