#define SPV_ENABLE_UTILITY_CODE
#include "shader_jit/spirv/grammar.h"

#include <algorithm>
#include <span>

#include "base/text.h"

namespace tuff::spirv {
namespace {

template <class Enumeration>
struct Name {
  Enumeration value;
  const char* text;
};

constexpr Name<spv::Op> kOpcodes[] = {
#include "spirv_Op_names.inc"
};

constexpr Name<spv::Capability> kCapabilities[] = {
#include "spirv_Capability_names.inc"
};

constexpr Name<spv::BuiltIn> kBuiltIns[] = {
#include "spirv_BuiltIn_names.inc"
};

// Each of these has a result type and a result.
constexpr Name<spv::Op> kNewerOpcodes[] = {
    {kOpUntypedVariable, "OpUntypedVariableKHR"},
    {kOpUntypedAccessChain, "OpUntypedAccessChainKHR"},
    {kOpUntypedInBoundsAccessChain, "OpUntypedInBoundsAccessChainKHR"},
    {kOpUntypedPtrAccessChain, "OpUntypedPtrAccessChainKHR"},
    {kOpUntypedInBoundsPtrAccessChain, "OpUntypedInBoundsPtrAccessChainKHR"},
    {kOpUntypedArrayLength, "OpUntypedArrayLengthKHR"},
    {kOpBufferPointer, "OpBufferPointerEXT"},
    {kOpUntypedImageTexelPointer, "OpUntypedImageTexelPointerEXT"},
    {kOpConstantSizeOf, "OpConstantSizeOfEXT"},
    {kOpFma, "OpFmaKHR"},
    {kOpCooperativeMatrixLoad, "OpCooperativeMatrixLoadKHR"},
    {kOpCooperativeMatrixMulAdd, "OpCooperativeMatrixMulAddKHR"},
    {kOpCooperativeMatrixLength, "OpCooperativeMatrixLengthKHR"},
    {kOpExtInstWithForwardRefs, "OpExtInstWithForwardRefsKHR"},
    {kOpConstantCompositeReplicate, "OpConstantCompositeReplicateEXT"},
    {kOpSpecConstantCompositeReplicate, "OpSpecConstantCompositeReplicateEXT"},
    {kOpCompositeConstructReplicate, "OpCompositeConstructReplicateEXT"},
    {kOpGroupNonUniformQuadAll, "OpGroupNonUniformQuadAllKHR"},
    {kOpGroupNonUniformQuadAny, "OpGroupNonUniformQuadAnyKHR"},
    {kOpRayQueryGetTriangleVertexPositions, "OpRayQueryGetIntersectionTriangleVertexPositionsKHR"},
};

// Each of these has a result alone.
constexpr Name<spv::Op> kNewerTypes[] = {
    {kOpTypeUntypedPointer, "OpTypeUntypedPointerKHR"},
    {kOpTypeCooperativeMatrix, "OpTypeCooperativeMatrixKHR"},
    {kOpTypeBuffer, "OpTypeBufferEXT"},
};

template <class Enumeration>
const char* findName(std::span<const Name<Enumeration>> names, Enumeration value) {
  const auto name = std::ranges::find(names, value, &Name<Enumeration>::value);
  return name == names.end() ? nullptr : name->text;
}

}  // namespace

std::string nameOf(spv::Op opcode) {
  const char* name = findName<spv::Op>(kOpcodes, opcode);
  if (name == nullptr) name = findName<spv::Op>(kNewerOpcodes, opcode);
  if (name == nullptr) name = findName<spv::Op>(kNewerTypes, opcode);
  return name != nullptr ? name : concat("opcode ", opcode);
}

std::string nameOf(spv::Capability capability) {
  const char* name = findName<spv::Capability>(kCapabilities, capability);
  return name != nullptr ? name : concat(capability);
}

std::string nameOf(spv::BuiltIn builtIn) {
  const char* name = findName<spv::BuiltIn>(kBuiltIns, builtIn);
  return name != nullptr ? name : concat(builtIn);
}

ResultWords resultWordsOf(spv::Op opcode) {
  if (findName<spv::Op>(kNewerOpcodes, opcode) != nullptr) return {.type = true, .result = true};
  if (findName<spv::Op>(kNewerTypes, opcode) != nullptr) return {.result = true};
  ResultWords words;
  spv::HasResultAndType(opcode, &words.result, &words.type);
  return words;
}

}  // namespace tuff::spirv
