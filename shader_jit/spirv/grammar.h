// SPIR-V's enumerations, their names, and the enumerants that Debian 12's SPIRV-Headers lack.
#pragma once

#include <cstdint>
#include <spirv/unified1/spirv.hpp11>
#include <string>

namespace tuff::spirv {

using Id = uint32_t;

inline constexpr spv::Op kOpTypeUntypedPointer{4417};
inline constexpr spv::Op kOpUntypedVariable{4418};
inline constexpr spv::Op kOpUntypedAccessChain{4419};
inline constexpr spv::Op kOpUntypedInBoundsAccessChain{4420};
inline constexpr spv::Op kOpUntypedPtrAccessChain{4423};
inline constexpr spv::Op kOpUntypedInBoundsPtrAccessChain{4424};
inline constexpr spv::Op kOpUntypedArrayLength{4425};
inline constexpr spv::Op kOpFma{4427};
inline constexpr spv::Op kOpExtInstWithForwardRefs{4433};
inline constexpr spv::Op kOpTypeCooperativeMatrix{4456};
inline constexpr spv::Op kOpCooperativeMatrixLoad{4457};
inline constexpr spv::Op kOpCooperativeMatrixStore{4458};
inline constexpr spv::Op kOpCooperativeMatrixMulAdd{4459};
inline constexpr spv::Op kOpCooperativeMatrixLength{4460};
inline constexpr spv::Op kOpConstantCompositeReplicate{4461};
inline constexpr spv::Op kOpSpecConstantCompositeReplicate{4462};
inline constexpr spv::Op kOpCompositeConstructReplicate{4463};
inline constexpr spv::Op kOpGroupNonUniformQuadAll{5110};
inline constexpr spv::Op kOpGroupNonUniformQuadAny{5111};
inline constexpr spv::Op kOpTypeBuffer{5115};
inline constexpr spv::Op kOpBufferPointer{5119};
inline constexpr spv::Op kOpUntypedImageTexelPointer{5126};
inline constexpr spv::Op kOpMemberDecorateId{5127};
inline constexpr spv::Op kOpConstantSizeOf{5129};
inline constexpr spv::Op kOpRayQueryGetTriangleVertexPositions{5340};

inline constexpr spv::Capability kFloat8{4212};
inline constexpr spv::Capability kFloat8CooperativeMatrix{4213};
inline constexpr spv::Capability kUntypedPointers{4473};
inline constexpr spv::Capability kQuadControl{5087};
inline constexpr spv::Capability kBFloat16Type{5116};
inline constexpr spv::Capability kBFloat16DotProduct{5117};
inline constexpr spv::Capability kBFloat16CooperativeMatrix{5118};
inline constexpr spv::Capability kDescriptorHeap{5128};
inline constexpr spv::Capability kRayTracingPositionFetch{5336};
inline constexpr spv::Capability kRayQueryPositionFetch{5391};
inline constexpr spv::Capability kShader64BitIndexing{5426};
inline constexpr spv::Capability kCooperativeMatrix{6022};
inline constexpr spv::Capability kReplicatedComposites{6024};
inline constexpr spv::Capability kFloatControls2{6029};
inline constexpr spv::Capability kFma{6030};

inline constexpr spv::Decoration kSaturatedFloat8Conversion{4216};
inline constexpr spv::Decoration kArrayStrideId{5124};
inline constexpr spv::Decoration kOffsetId{5125};

inline constexpr spv::BuiltIn kSamplerHeap{5122};
inline constexpr spv::BuiltIn kResourceHeap{5123};
inline constexpr spv::BuiltIn kHitTriangleVertexPositions{5335};

inline constexpr spv::ExecutionMode kRequireFullQuads{5089};
inline constexpr spv::ExecutionMode kIndexesIn64Bits{5427};
inline constexpr spv::ExecutionMode kFastMathDefault{6028};

inline constexpr spv::FPFastMathModeMask kAllowContract{0x10000};
inline constexpr spv::FPFastMathModeMask kAllowReassociation{0x20000};

// Whether a word of flags has one of an enumeration's bits.
template <class Mask>
constexpr bool hasFlag(uint32_t flags, Mask flag) {
  return (flags & static_cast<uint32_t>(flag)) != 0;
}

constexpr bool isVariable(spv::Op opcode) { return opcode == spv::Op::OpVariable || opcode == kOpUntypedVariable; }

// Whether the instruction ends an any-hit shader.
constexpr bool isVerdict(spv::Op opcode) {
  return opcode == spv::Op::OpIgnoreIntersectionKHR || opcode == spv::Op::OpTerminateRayKHR;
}

// The specification's name, or the number where that is not known.
std::string nameOf(spv::Op opcode);
std::string nameOf(spv::Capability capability);
std::string nameOf(spv::BuiltIn builtIn);

// Which of the two optional words come before an instruction's operands.
struct ResultWords {
  bool type = false;
  bool result = false;
};

ResultWords resultWordsOf(spv::Op opcode);

}  // namespace tuff::spirv
