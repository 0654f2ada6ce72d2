#include "shader_jit/spirv/capabilities.h"

#include <algorithm>

namespace tuff::spirv {
namespace {

using enum spv::Capability;

// clang-format off
constexpr spv::Capability kSupported[] = {
    // Stages and their interfaces.
    Matrix, Shader, Geometry, Tessellation, TessellationPointSize, GeometryPointSize, ClipDistance, CullDistance,
    SampleRateShading, InterpolationFunction, TransformFeedback, GeometryStreams, MultiViewport, ShaderLayer,
    ShaderViewportIndex, ShaderViewportIndexLayerEXT, DrawParameters, DeviceGroup, MultiView, StencilExportEXT,
    SampleMaskPostDepthCoverage, FragmentShaderSampleInterlockEXT, FragmentShaderPixelInterlockEXT,
    FragmentShadingRateKHR, FragmentBarycentricKHR, FragmentFullyCoveredEXT,
    DemoteToHelperInvocation, DerivativeControl, ComputeDerivativeGroupQuadsNV, ComputeDerivativeGroupLinearNV,
    MeshShadingEXT,
    // Types and arithmetic.
    Float16, Float64, Int8, Int16, Int64, DenormPreserve, DenormFlushToZero, SignedZeroInfNanPreserve, RoundingModeRTE,
    RoundingModeRTZ, kFloatControls2,
    DotProduct, DotProductInputAll, DotProductInput4x8Bit, DotProductInput4x8BitPacked, kReplicatedComposites,
    kFma, kBFloat16Type, kBFloat16DotProduct, kBFloat16CooperativeMatrix, kFloat8, kFloat8CooperativeMatrix,
    ExpectAssumeKHR, UniformDecoration, ShaderClockKHR,
    // Memory.
    StorageBuffer16BitAccess, UniformAndStorageBuffer16BitAccess, StoragePushConstant16, StorageInputOutput16,
    StorageBuffer8BitAccess, UniformAndStorageBuffer8BitAccess, StoragePushConstant8, VariablePointersStorageBuffer,
    VariablePointers, PhysicalStorageBufferAddresses, VulkanMemoryModel, VulkanMemoryModelDeviceScope,
    WorkgroupMemoryExplicitLayoutKHR, WorkgroupMemoryExplicitLayout8BitAccessKHR,
    WorkgroupMemoryExplicitLayout16BitAccessKHR, Int64Atomics, AtomicFloat16AddEXT, AtomicFloat32AddEXT,
    AtomicFloat64AddEXT, AtomicFloat16MinMaxEXT, AtomicFloat32MinMaxEXT, AtomicFloat64MinMaxEXT,
    kUntypedPointers, kShader64BitIndexing,
    // Images.
    ImageGatherExtended, StorageImageMultisample, ImageCubeArray, InputAttachment, MinLod, Sampled1D, Image1D,
    SampledCubeArray, SampledBuffer, ImageBuffer, ImageMSArray, StorageImageExtendedFormats, ImageQuery,
    StorageImageReadWithoutFormat, StorageImageWriteWithoutFormat, Int64ImageEXT, SparseResidency,
    // Rays.
    RayQueryKHR, RayTracingKHR, RayTraversalPrimitiveCullingKHR, RayCullMaskKHR, RayTracingOpacityMicromapEXT,
    kRayTracingPositionFetch, kRayQueryPositionFetch,
    // Arrays of descriptors.
    ShaderNonUniform, RuntimeDescriptorArray, UniformBufferArrayDynamicIndexing, SampledImageArrayDynamicIndexing,
    StorageBufferArrayDynamicIndexing, StorageImageArrayDynamicIndexing, InputAttachmentArrayDynamicIndexing,
    UniformTexelBufferArrayDynamicIndexing, StorageTexelBufferArrayDynamicIndexing,
    UniformBufferArrayNonUniformIndexing, SampledImageArrayNonUniformIndexing, StorageBufferArrayNonUniformIndexing,
    StorageImageArrayNonUniformIndexing, InputAttachmentArrayNonUniformIndexing,
    UniformTexelBufferArrayNonUniformIndexing, StorageTexelBufferArrayNonUniformIndexing, kDescriptorHeap,
};

constexpr spv::Capability kAboutSubgroups[] = {
    GroupNonUniform, GroupNonUniformVote, GroupNonUniformArithmetic, GroupNonUniformBallot, GroupNonUniformShuffle,
    GroupNonUniformShuffleRelative, GroupNonUniformClustered, GroupNonUniformQuad, GroupNonUniformRotateKHR,
    SubgroupBallotKHR, SubgroupVoteKHR, kQuadControl, GroupNonUniformPartitionedNV, kCooperativeMatrix,
};
// clang-format on

}  // namespace

bool isAboutSubgroups(spv::Capability capability) { return std::ranges::count(kAboutSubgroups, capability) != 0; }

bool isSupported(spv::Capability capability) {
  return isAboutSubgroups(capability) || std::ranges::count(kSupported, capability) != 0;
}

}  // namespace tuff::spirv
