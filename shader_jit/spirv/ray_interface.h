// What the stages of a ray-tracing pipeline take in: built-ins, hit attributes, the payload and the shader record.
#pragma once

#include "base/shader_stages.h"
#include "shader_jit/spirv/operation.h"

namespace tuff::spirv {

inline constexpr VkShaderStageFlags kRayStages = stagesOf(kRayTracingBindPoint);

// The components of a built-in, or none if the stage does not have it.
Values computeRayBuiltIn(Translator& translator, spv::BuiltIn builtIn);

// These place a variable of each storage class.
Pointer incomingPayloadPointer(Operation& op, const Type& type);
Pointer hitAttributesPointer(Operation& op, const Type& type);

Value shaderRecordAddress(ir::Builder& builder);

// Starts what an intersection shader keeps for itself.
void beginRayStage(Translator& translator);

// What the hit attributes hold, as HitDetails has it.
Values attributeWords(Operation& op);

}  // namespace tuff::spirv
