// The table of properties.
#include <cstring>
#include <vector>

#include "base/shader_stages.h"
#include "base/text.h"
#include "descriptors/set_layout.h"
#include "icd/core/chain.h"
#include "icd/core/enumerate.h"
#include "icd/core/fixed_text.h"
#include "icd/instance/heap.h"
#include "icd/instance/instance.h"
#include "icd/instance/limits.h"
#include "runtime/graphics/draw.h"
#include "runtime/graphics/shading_rate.h"
#include "runtime/graphics/state.h"
#include "runtime/rays/micromap.h"
#include "runtime/rays/ray_dispatcher.h"
#include "shader_jit/mesh_outputs.h"

#define TEXT_OF_TOKEN(token) #token
#define TEXT_OF(macro) TEXT_OF_TOKEN(macro)
#define DRIVER_UUID {'T', 'u', 'f', 'f', TUFF_MAJOR, TUFF_MINOR, TUFF_PATCH}

namespace tuff::icd {
namespace {

constexpr VkResolveModeFlags kStencilResolveModes =
    VK_RESOLVE_MODE_SAMPLE_ZERO_BIT | VK_RESOLVE_MODE_MIN_BIT | VK_RESOLVE_MODE_MAX_BIT;
constexpr uint32_t kMaxInlineBlocks = 32;
constexpr VkExtent2D kSampleLocationGrid{1, 1};

constexpr VkPhysicalDeviceVulkan11Properties k11{
    .deviceUUID = {'T', 'u', 'f', 'f', ' ', 'C', 'P', 'U'},
    .driverUUID = DRIVER_UUID,
    .subgroupSize = kLanes,
    .subgroupSupportedStages = kAllStages,
    .subgroupSupportedOperations =
        VK_SUBGROUP_FEATURE_BASIC_BIT | VK_SUBGROUP_FEATURE_VOTE_BIT | VK_SUBGROUP_FEATURE_ARITHMETIC_BIT |
        VK_SUBGROUP_FEATURE_BALLOT_BIT | VK_SUBGROUP_FEATURE_SHUFFLE_BIT | VK_SUBGROUP_FEATURE_SHUFFLE_RELATIVE_BIT |
        VK_SUBGROUP_FEATURE_CLUSTERED_BIT | VK_SUBGROUP_FEATURE_QUAD_BIT | VK_SUBGROUP_FEATURE_ROTATE_BIT |
        VK_SUBGROUP_FEATURE_ROTATE_CLUSTERED_BIT | VK_SUBGROUP_FEATURE_PARTITIONED_BIT_EXT,
    .subgroupQuadOperationsInAllStages = true,
    .pointClippingBehavior = VK_POINT_CLIPPING_BEHAVIOR_ALL_CLIP_PLANES,
    .maxMultiviewViewCount = 8,
    .maxMultiviewInstanceIndex = INT32_MAX,
    .maxPerSetDescriptors = kMaxSetDescriptors / 2,  // The rest is room for the bytes of inline uniform blocks.
};

// Tuff has no registered driver ID and is not certified, so those two stay zero.
constexpr VkPhysicalDeviceVulkan12Properties k12{
    .driverName = "Tuff",
    .driverInfo = "Tuff " TEXT_OF(TUFF_MAJOR) "." TEXT_OF(TUFF_MINOR) "." TEXT_OF(TUFF_PATCH),
    .denormBehaviorIndependence = VK_SHADER_FLOAT_CONTROLS_INDEPENDENCE_ALL,
    .roundingModeIndependence = VK_SHADER_FLOAT_CONTROLS_INDEPENDENCE_ALL,
    .shaderSignedZeroInfNanPreserveFloat16 = true,
    .shaderSignedZeroInfNanPreserveFloat32 = true,
    .shaderSignedZeroInfNanPreserveFloat64 = true,
    .shaderDenormPreserveFloat16 = true,
    .shaderDenormPreserveFloat32 = true,
    .shaderDenormPreserveFloat64 = true,
    .shaderDenormFlushToZeroFloat16 = true,
    .shaderDenormFlushToZeroFloat32 = true,
    .shaderDenormFlushToZeroFloat64 = true,
    .shaderRoundingModeRTEFloat16 = true,
    .shaderRoundingModeRTEFloat32 = true,
    .shaderRoundingModeRTEFloat64 = true,
    .shaderRoundingModeRTZFloat16 = true,
    .shaderRoundingModeRTZFloat32 = true,
    .shaderRoundingModeRTZFloat64 = true,
    .maxUpdateAfterBindDescriptorsInAllPools = UINT32_MAX,
    .robustBufferAccessUpdateAfterBind = true,
    .quadDivergentImplicitLod = true,
    .maxPerStageDescriptorUpdateAfterBindSamplers = kMaxDescriptors,
    .maxPerStageDescriptorUpdateAfterBindUniformBuffers = kMaxDescriptors,
    .maxPerStageDescriptorUpdateAfterBindStorageBuffers = kMaxDescriptors,
    .maxPerStageDescriptorUpdateAfterBindSampledImages = kMaxDescriptors,
    .maxPerStageDescriptorUpdateAfterBindStorageImages = kMaxDescriptors,
    .maxPerStageDescriptorUpdateAfterBindInputAttachments = kMaxDescriptors,
    .maxPerStageUpdateAfterBindResources = kMaxDescriptors,
    .maxDescriptorSetUpdateAfterBindSamplers = kMaxDescriptors,
    .maxDescriptorSetUpdateAfterBindUniformBuffers = kMaxDescriptors,
    .maxDescriptorSetUpdateAfterBindUniformBuffersDynamic = kMaxDynamicBuffers,
    .maxDescriptorSetUpdateAfterBindStorageBuffers = kMaxDescriptors,
    .maxDescriptorSetUpdateAfterBindStorageBuffersDynamic = kMaxDynamicBuffers,
    .maxDescriptorSetUpdateAfterBindSampledImages = kMaxDescriptors,
    .maxDescriptorSetUpdateAfterBindStorageImages = kMaxDescriptors,
    .maxDescriptorSetUpdateAfterBindInputAttachments = kMaxDescriptors,
    .supportedDepthResolveModes = kStencilResolveModes | VK_RESOLVE_MODE_AVERAGE_BIT,
    .supportedStencilResolveModes = kStencilResolveModes,
    .independentResolveNone = true,
    .independentResolve = true,
    .filterMinmaxSingleComponentFormats = true,
    .filterMinmaxImageComponentMapping = true,
    .maxTimelineSemaphoreValueDifference = UINT64_MAX,
    .framebufferIntegerColorSampleCounts = kSampleCounts,
};

constexpr VkPhysicalDeviceVulkan13Properties k13{
    .minSubgroupSize = kMinSubgroupSize,
    .maxSubgroupSize = kMaxSubgroupSize,
    .maxComputeWorkgroupSubgroups = kMaxWorkgroupInvocations / kMinSubgroupSize,
    .requiredSubgroupSizeStages = kAllStages,
    .maxInlineUniformBlockSize = kMaxInlineBlockBytes,
    .maxPerStageDescriptorInlineUniformBlocks = kMaxInlineBlocks,
    .maxPerStageDescriptorUpdateAfterBindInlineUniformBlocks = kMaxInlineBlocks,
    .maxDescriptorSetInlineUniformBlocks = kMaxInlineBlocks,
    .maxDescriptorSetUpdateAfterBindInlineUniformBlocks = kMaxInlineBlocks,
    .maxInlineUniformTotalSize = kMaxInlineBlocks * kMaxInlineBlockBytes,
    .integerDotProduct8BitUnsignedAccelerated = true,
    .integerDotProduct8BitSignedAccelerated = true,
    .integerDotProduct8BitMixedSignednessAccelerated = true,
    .integerDotProduct4x8BitPackedUnsignedAccelerated = true,
    .integerDotProduct4x8BitPackedSignedAccelerated = true,
    .integerDotProduct4x8BitPackedMixedSignednessAccelerated = true,
    .integerDotProductAccumulatingSaturating8BitUnsignedAccelerated = true,
    .integerDotProductAccumulatingSaturating8BitSignedAccelerated = true,
    .integerDotProductAccumulatingSaturating8BitMixedSignednessAccelerated = true,
    .integerDotProductAccumulatingSaturating4x8BitPackedUnsignedAccelerated = true,
    .integerDotProductAccumulatingSaturating4x8BitPackedSignedAccelerated = true,
    .integerDotProductAccumulatingSaturating4x8BitPackedMixedSignednessAccelerated = true,
    .storageTexelBufferOffsetAlignmentBytes = 16,
    .storageTexelBufferOffsetSingleTexelAlignment = true,
    .uniformTexelBufferOffsetAlignmentBytes = 16,
    .uniformTexelBufferOffsetSingleTexelAlignment = true,
    .maxBufferSize = kMaxBufferBytes,
};

constexpr VkPhysicalDeviceDescriptorBufferPropertiesEXT kDescriptorBuffers{
    .combinedImageSamplerDescriptorSingleArray = true,
    .bufferlessPushDescriptors = true,
    .allowSamplerImageViewPostSubmitCreation = true,
    .descriptorBufferOffsetAlignment = kRecordBytes,
    .maxDescriptorBufferBindings = kMaxDescriptorSets,
    .maxResourceDescriptorBufferBindings = kMaxDescriptorSets,
    .maxSamplerDescriptorBufferBindings = kMaxDescriptorSets,
    .maxEmbeddedImmutableSamplerBindings = kMaxDescriptorSets,
    .maxEmbeddedImmutableSamplers = kMaxDescriptors,
    .bufferCaptureReplayDescriptorDataSize = kCaptureDataBytes,
    .imageCaptureReplayDescriptorDataSize = kCaptureDataBytes,
    .imageViewCaptureReplayDescriptorDataSize = kCaptureDataBytes,
    .samplerCaptureReplayDescriptorDataSize = kCaptureDataBytes,
    .samplerDescriptorSize = kRecordBytes,
    .combinedImageSamplerDescriptorSize = bytesInDescriptorBuffer(VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER),
    .sampledImageDescriptorSize = bytesInDescriptorBuffer(VK_DESCRIPTOR_TYPE_SAMPLED_IMAGE),
    .storageImageDescriptorSize = kRecordBytes,
    .uniformTexelBufferDescriptorSize = kRecordBytes,
    .robustUniformTexelBufferDescriptorSize = kRecordBytes,
    .storageTexelBufferDescriptorSize = kRecordBytes,
    .robustStorageTexelBufferDescriptorSize = kRecordBytes,
    .uniformBufferDescriptorSize = kRecordBytes,
    .robustUniformBufferDescriptorSize = kRecordBytes,
    .storageBufferDescriptorSize = kRecordBytes,
    .robustStorageBufferDescriptorSize = kRecordBytes,
    .inputAttachmentDescriptorSize = kRecordBytes,
    .accelerationStructureDescriptorSize = kRecordBytes,
    .maxSamplerDescriptorBufferRange = kMaxTableBytes,
    .maxResourceDescriptorBufferRange = kMaxTableBytes,
    .samplerDescriptorBufferAddressSpaceSize = kMaxBufferBytes,
    .resourceDescriptorBufferAddressSpaceSize = kMaxBufferBytes,
    .descriptorBufferAddressSpaceSize = kMaxBufferBytes,
};

// No part of a heap is reserved.
constexpr VkPhysicalDeviceDescriptorHeapPropertiesEXT kDescriptorHeaps{
    .samplerHeapAlignment = kRecordBytes,
    .resourceHeapAlignment = kRecordBytes,
    .maxSamplerHeapSize = kMaxTableBytes,
    .maxResourceHeapSize = kMaxTableBytes,
    .samplerDescriptorSize = kRecordBytes,
    .imageDescriptorSize = kRecordBytes,
    .bufferDescriptorSize = kRecordBytes,
    .samplerDescriptorAlignment = kRecordBytes,
    .imageDescriptorAlignment = kRecordBytes,
    .bufferDescriptorAlignment = kRecordBytes,
    .maxPushDataSize = kMaxPushConstantBytes,
    .imageCaptureReplayOpaqueDataSize = kCaptureDataBytes,
    .maxDescriptorHeapEmbeddedSamplers = kMaxDescriptors,
    .samplerYcbcrConversionCount = 1,
    .sparseDescriptorHeaps = true,
};

// The members from copySrcLayoutCount on are describeHostCopies()'s.
constexpr VkPhysicalDeviceVulkan14Properties k14{
    .lineSubPixelPrecisionBits = kSubpixelBits,
    .maxVertexAttribDivisor = UINT32_MAX,
    .supportsNonZeroFirstInstance = true,
    .maxPushDescriptors = 32,
    .dynamicRenderingLocalReadDepthStencilAttachments = true,
    .dynamicRenderingLocalReadMultisampledAttachments = true,
    .earlyFragmentMultisampleCoverageAfterSampleCounting = true,
    .earlyFragmentSampleMaskTestBeforeSampleCounting = true,
    .depthStencilSwizzleOneSupport = true,
    .polygonModePointSize = true,
    .blockTexelViewCompatibleMultipleLayers = true,
    .maxCombinedImageSamplerDescriptorCount = 1,
    .fragmentShadingRateClampCombinerInputs = true,
    .defaultRobustnessStorageBuffers = VK_PIPELINE_ROBUSTNESS_BUFFER_BEHAVIOR_DISABLED,
    .defaultRobustnessUniformBuffers = VK_PIPELINE_ROBUSTNESS_BUFFER_BEHAVIOR_DISABLED,
    .defaultRobustnessVertexInputs = VK_PIPELINE_ROBUSTNESS_BUFFER_BEHAVIOR_DISABLED,
    .defaultRobustnessImages = VK_PIPELINE_ROBUSTNESS_IMAGE_BEHAVIOR_DISABLED,
};

// Every vertex and every primitive may have all of the outputs.
constexpr uint32_t kMeshOutputBytes = (kMaxMeshVertices + kMaxMeshPrimitives) * kSlotsPerBlock * sizeof(uint32_t);

constexpr VkPhysicalDeviceMeshShaderPropertiesEXT kMeshShaders{
    .maxTaskWorkGroupTotalCount = kMaxMeshWorkgroups,
    .maxTaskWorkGroupCount = {kMaxWorkgroups, kMaxWorkgroups, kMaxWorkgroups},
    .maxTaskWorkGroupInvocations = kMaxWorkgroupInvocations,
    .maxTaskWorkGroupSize = {kMaxWorkgroupInvocations, kMaxWorkgroupInvocations, kMaxWorkgroupInvocations},
    .maxTaskPayloadSize = kMaxTaskPayloadBytes,
    .maxTaskSharedMemorySize = kMaxSharedBytes,
    .maxTaskPayloadAndSharedMemorySize = kMaxTaskPayloadBytes + kMaxSharedBytes,
    .maxMeshWorkGroupTotalCount = kMaxMeshWorkgroups,
    .maxMeshWorkGroupCount = {kMaxWorkgroups, kMaxWorkgroups, kMaxWorkgroups},
    .maxMeshWorkGroupInvocations = kMaxWorkgroupInvocations,
    .maxMeshWorkGroupSize = {kMaxWorkgroupInvocations, kMaxWorkgroupInvocations, kMaxWorkgroupInvocations},
    .maxMeshSharedMemorySize = kMaxSharedBytes,
    .maxMeshPayloadAndSharedMemorySize = kMaxTaskPayloadBytes + kMaxSharedBytes,
    .maxMeshOutputMemorySize = kMeshOutputBytes,
    .maxMeshPayloadAndOutputMemorySize = kMaxTaskPayloadBytes + kMeshOutputBytes,
    .maxMeshOutputComponents = 4 * kMaxLocations,
    .maxMeshOutputVertices = kMaxMeshVertices,
    .maxMeshOutputPrimitives = kMaxMeshPrimitives,
    .maxMeshOutputLayers = kMaxImageLayers,
    .maxMeshMultiviewViewCount = k11.maxMultiviewViewCount,
    .meshOutputPerVertexGranularity = kLanes,
    .meshOutputPerPrimitiveGranularity = kLanes,
    .maxPreferredTaskWorkGroupInvocations = 2 * kLanes,
    .maxPreferredMeshWorkGroupInvocations = 4 * kLanes,
    .prefersLocalInvocationVertexOutput = true,
    .prefersLocalInvocationPrimitiveOutput = true,
    .prefersCompactVertexOutput = true,
};

constexpr VkPhysicalDeviceDeviceGeneratedCommandsPropertiesEXT kGeneratedCommands{
    .maxIndirectPipelineCount = 1 << 16,
    .maxIndirectShaderObjectCount = 1 << 16,
    .maxIndirectSequenceCount = 1 << 24,
    .maxIndirectCommandsTokenCount = 128,
    .maxIndirectCommandsTokenOffset = (1 << 16) - 1,
    .maxIndirectCommandsIndirectStride = 1 << 20,
    .supportedIndirectCommandsInputModes =
        VK_INDIRECT_COMMANDS_INPUT_MODE_VULKAN_INDEX_BUFFER_EXT | VK_INDIRECT_COMMANDS_INPUT_MODE_DXGI_INDEX_BUFFER_EXT,
    .supportedIndirectCommandsShaderStages = kAllStages,
    .supportedIndirectCommandsShaderStagesPipelineBinding = kAllStages,
    .supportedIndirectCommandsShaderStagesShaderBinding = stagesOf(kGraphicsBindPoint) | stagesOf(kComputeBindPoint),
    .deviceGeneratedCommandsTransformFeedback = true,
    .deviceGeneratedCommandsMultiDrawIndirectCount = true,
};

// A layout changes nothing in an image's memory.
constexpr VkImageLayout kHostCopyLayouts[] = {
    VK_IMAGE_LAYOUT_GENERAL,
    VK_IMAGE_LAYOUT_COLOR_ATTACHMENT_OPTIMAL,
    VK_IMAGE_LAYOUT_DEPTH_STENCIL_ATTACHMENT_OPTIMAL,
    VK_IMAGE_LAYOUT_DEPTH_STENCIL_READ_ONLY_OPTIMAL,
    VK_IMAGE_LAYOUT_SHADER_READ_ONLY_OPTIMAL,
    VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL,
    VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL,
    VK_IMAGE_LAYOUT_DEPTH_READ_ONLY_STENCIL_ATTACHMENT_OPTIMAL,
    VK_IMAGE_LAYOUT_DEPTH_ATTACHMENT_STENCIL_READ_ONLY_OPTIMAL,
    VK_IMAGE_LAYOUT_DEPTH_ATTACHMENT_OPTIMAL,
    VK_IMAGE_LAYOUT_DEPTH_READ_ONLY_OPTIMAL,
    VK_IMAGE_LAYOUT_STENCIL_ATTACHMENT_OPTIMAL,
    VK_IMAGE_LAYOUT_STENCIL_READ_ONLY_OPTIMAL,
    VK_IMAGE_LAYOUT_READ_ONLY_OPTIMAL,
    VK_IMAGE_LAYOUT_ATTACHMENT_OPTIMAL,
    VK_IMAGE_LAYOUT_PREINITIALIZED,
    VK_IMAGE_LAYOUT_ATTACHMENT_FEEDBACK_LOOP_OPTIMAL_EXT,
};

// What follows sType and pNext in one structure.
struct PropertyStructure {
  VkStructureType type;
  std::vector<std::byte> members;
};

// A structure whose members are those of a core structure from `first` to `last`.
template <class T>
PropertyStructure promoted(const auto& first, const auto& last) {
  return {StructureType<T>::kValue,
          {reinterpret_cast<const std::byte*>(&first), reinterpret_cast<const std::byte*>(&last + 1)}};
}

template <class T>
PropertyStructure row(const T& properties) {
  const auto bytes = std::as_bytes(std::span(&properties, 1)).subspan(sizeof(VkBaseOutStructure));
  return {StructureType<T>::kValue, {bytes.begin(), bytes.end()}};
}

std::span<const PropertyStructure> coreStructures() {
  static const std::vector<PropertyStructure> kStructures{
      row(k11),
      row(k12),
      row(k13),
      promoted<VkPhysicalDeviceVulkan14Properties>(k14.lineSubPixelPrecisionBits, k14.defaultRobustnessImages),

      promoted<VkPhysicalDeviceIDProperties>(k11.deviceUUID, k11.deviceLUIDValid),
      promoted<VkPhysicalDeviceSubgroupProperties>(k11.subgroupSize, k11.subgroupQuadOperationsInAllStages),
      promoted<VkPhysicalDevicePointClippingProperties>(k11.pointClippingBehavior, k11.pointClippingBehavior),
      promoted<VkPhysicalDeviceMultiviewProperties>(k11.maxMultiviewViewCount, k11.maxMultiviewInstanceIndex),
      promoted<VkPhysicalDeviceProtectedMemoryProperties>(k11.protectedNoFault, k11.protectedNoFault),
      promoted<VkPhysicalDeviceMaintenance3Properties>(k11.maxPerSetDescriptors, k11.maxMemoryAllocationSize),
      promoted<VkPhysicalDeviceDriverProperties>(k12.driverID, k12.conformanceVersion),
      promoted<VkPhysicalDeviceFloatControlsProperties>(k12.denormBehaviorIndependence,
                                                        k12.shaderRoundingModeRTZFloat64),
      promoted<VkPhysicalDeviceDescriptorIndexingProperties>(k12.maxUpdateAfterBindDescriptorsInAllPools,
                                                             k12.maxDescriptorSetUpdateAfterBindInputAttachments),
      promoted<VkPhysicalDeviceDepthStencilResolveProperties>(k12.supportedDepthResolveModes, k12.independentResolve),
      promoted<VkPhysicalDeviceSamplerFilterMinmaxProperties>(k12.filterMinmaxSingleComponentFormats,
                                                              k12.filterMinmaxImageComponentMapping),
      promoted<VkPhysicalDeviceTimelineSemaphoreProperties>(k12.maxTimelineSemaphoreValueDifference,
                                                            k12.maxTimelineSemaphoreValueDifference),
      promoted<VkPhysicalDeviceSubgroupSizeControlProperties>(k13.minSubgroupSize, k13.requiredSubgroupSizeStages),
      promoted<VkPhysicalDeviceInlineUniformBlockProperties>(k13.maxInlineUniformBlockSize,
                                                             k13.maxDescriptorSetUpdateAfterBindInlineUniformBlocks),
      promoted<VkPhysicalDeviceShaderIntegerDotProductProperties>(
          k13.integerDotProduct8BitUnsignedAccelerated,
          k13.integerDotProductAccumulatingSaturating64BitMixedSignednessAccelerated),
      promoted<VkPhysicalDeviceTexelBufferAlignmentProperties>(k13.storageTexelBufferOffsetAlignmentBytes,
                                                               k13.uniformTexelBufferOffsetSingleTexelAlignment),
      promoted<VkPhysicalDeviceMaintenance4Properties>(k13.maxBufferSize, k13.maxBufferSize),
      promoted<VkPhysicalDeviceLineRasterizationProperties>(k14.lineSubPixelPrecisionBits,
                                                            k14.lineSubPixelPrecisionBits),
      promoted<VkPhysicalDeviceVertexAttributeDivisorProperties>(k14.maxVertexAttribDivisor,
                                                                 k14.supportsNonZeroFirstInstance),
      promoted<VkPhysicalDeviceVertexAttributeDivisorPropertiesEXT>(k14.maxVertexAttribDivisor,
                                                                    k14.maxVertexAttribDivisor),
      promoted<VkPhysicalDevicePushDescriptorProperties>(k14.maxPushDescriptors, k14.maxPushDescriptors),
      promoted<VkPhysicalDeviceMaintenance5Properties>(k14.earlyFragmentMultisampleCoverageAfterSampleCounting,
                                                       k14.nonStrictWideLinesUseParallelogram),
      promoted<VkPhysicalDeviceMaintenance6Properties>(k14.blockTexelViewCompatibleMultipleLayers,
                                                       k14.fragmentShadingRateClampCombinerInputs),
      promoted<VkPhysicalDevicePipelineRobustnessProperties>(k14.defaultRobustnessStorageBuffers,
                                                             k14.defaultRobustnessImages),
  };
  return kStructures;
}

std::span<const PropertyStructure> extensionStructures() {
  static const std::vector<PropertyStructure> kStructures{
      row(VkPhysicalDeviceBlendOperationAdvancedPropertiesEXT{.advancedBlendMaxColorAttachments = kMaxColorAttachments,
                                                              .advancedBlendIndependentBlend = true,
                                                              .advancedBlendNonPremultipliedSrcColor = true,
                                                              .advancedBlendNonPremultipliedDstColor = true,
                                                              .advancedBlendCorrelatedOverlap = true,
                                                              .advancedBlendAllOperations = true}),
      row(VkPhysicalDeviceComputeShaderDerivativesPropertiesKHR{.meshAndTaskShaderDerivatives = true}),
      row(VkPhysicalDeviceConservativeRasterizationPropertiesEXT{
          .primitiveOverestimationSize = kOverestimation,
          .maxExtraPrimitiveOverestimationSize = kMaxExtraOverestimation,
          .extraPrimitiveOverestimationSizeGranularity = 1.0F / (1 << kSubpixelBits),
          .primitiveUnderestimation = true,
          .degenerateTrianglesRasterized = true,
          .fullyCoveredFragmentShaderInputVariable = true}),
      row(VkPhysicalDeviceCooperativeMatrixPropertiesKHR{.cooperativeMatrixSupportedStages =
                                                             VK_SHADER_STAGE_COMPUTE_BIT}),
      row(VkPhysicalDeviceCustomBorderColorPropertiesEXT{.maxCustomBorderColorSamplers = kMaxDescriptors}),
      row(kDescriptorBuffers),
      row(kDescriptorHeaps),
      row(kGeneratedCommands),
      row(VkPhysicalDeviceDiscardRectanglePropertiesEXT{.maxDiscardRectangles = kMaxDiscardRectangles}),
      row(VkPhysicalDeviceExtendedDynamicState3PropertiesEXT{.dynamicPrimitiveTopologyUnrestricted = true}),
      // Imported memory is never mapped again, so the size of a page does not matter.
      row(VkPhysicalDeviceExternalMemoryHostPropertiesEXT{.minImportedHostPointerAlignment = 4096}),
      row(VkPhysicalDeviceFragmentShaderBarycentricPropertiesKHR{.triStripVertexOrderIndependentOfProvokingVertex =
                                                                     false}),
      row(VkPhysicalDeviceFragmentShadingRatePropertiesKHR{
          .minFragmentShadingRateAttachmentTexelSize = {kMinShadingRateTexel, kMinShadingRateTexel},
          .maxFragmentShadingRateAttachmentTexelSize = {32, 32},
          .maxFragmentShadingRateAttachmentTexelSizeAspectRatio = 1,
          .primitiveFragmentShadingRateWithMultipleViewports = true,
          .layeredShadingRateAttachments = true,
          .fragmentShadingRateNonTrivialCombinerOps = true,
          .maxFragmentSize = {kMaxFragmentSize, kMaxFragmentSize},
          .maxFragmentSizeAspectRatio = 2,
          .maxFragmentShadingRateCoverageSamples = kMaxCoverageSamples,
          .maxFragmentShadingRateRasterizationSamples = VK_SAMPLE_COUNT_16_BIT,
          .fragmentShadingRateWithShaderDepthStencilWrites = true,
          .fragmentShadingRateWithSampleMask = true,
          .fragmentShadingRateWithShaderSampleMask = true,
          .fragmentShadingRateWithConservativeRasterization = true,
          .fragmentShadingRateWithFragmentShaderInterlock = true,
          .fragmentShadingRateWithCustomSampleLocations = true,
          .fragmentShadingRateStrictMultiplyCombiner = true}),
      row(VkPhysicalDeviceGraphicsPipelineLibraryPropertiesEXT{
          .graphicsPipelineLibraryFastLinking = true,
          .graphicsPipelineLibraryIndependentInterpolationDecoration = true}),
      row(VkPhysicalDeviceLegacyVertexAttributesPropertiesEXT{.nativeUnalignedPerformance = true}),
      row(VkPhysicalDeviceMaintenance10PropertiesKHR{.rgba4OpaqueBlackSwizzled = true,
                                                     .resolveSrgbFormatAppliesTransferFunction = true,
                                                     .resolveSrgbFormatSupportsTransferFunctionControl = true}),
      row(VkPhysicalDeviceCopyMemoryIndirectPropertiesKHR{
          .supportedQueues = VK_QUEUE_GRAPHICS_BIT | VK_QUEUE_COMPUTE_BIT | VK_QUEUE_TRANSFER_BIT}),
      row(VkPhysicalDeviceMaintenance7PropertiesKHR{
          .robustFragmentShadingRateAttachmentAccess = true,
          .separateDepthStencilAttachmentAccess = true,
          .maxDescriptorSetTotalUniformBuffersDynamic = kMaxDynamicBuffers,
          .maxDescriptorSetTotalStorageBuffersDynamic = kMaxDynamicBuffers,
          .maxDescriptorSetTotalBuffersDynamic = 2 * kMaxDynamicBuffers,
          .maxDescriptorSetUpdateAfterBindTotalUniformBuffersDynamic = kMaxDynamicBuffers,
          .maxDescriptorSetUpdateAfterBindTotalStorageBuffersDynamic = kMaxDynamicBuffers,
          .maxDescriptorSetUpdateAfterBindTotalBuffersDynamic = 2 * kMaxDynamicBuffers}),
      row(VkPhysicalDeviceMaintenance9PropertiesKHR{.defaultVertexAttributeValue =
                                                        VK_DEFAULT_VERTEX_ATTRIBUTE_VALUE_ZERO_ZERO_ZERO_ONE_KHR}),
      row(kMeshShaders),
      row(VkPhysicalDeviceMultiDrawPropertiesEXT{.maxMultiDrawCount = 1 << 16}),
      row(VkPhysicalDeviceNestedCommandBufferPropertiesEXT{.maxCommandBufferNestingLevel = 256}),
      row(VkPhysicalDevicePipelineBinaryPropertiesKHR{}),
      row(VkPhysicalDeviceShaderModuleIdentifierPropertiesEXT{.shaderModuleIdentifierAlgorithmUUID = "Tuff XXH3-128"}),
      row(VkPhysicalDeviceProvokingVertexPropertiesEXT{.provokingVertexModePerPipeline = true,
                                                       .transformFeedbackPreservesTriangleFanProvokingVertex = true}),
      row(VkPhysicalDeviceRobustness2PropertiesEXT{.robustStorageBufferAccessSizeAlignment = 1,
                                                   .robustUniformBufferAccessSizeAlignment = 1}),
      row(VkPhysicalDeviceSampleLocationsPropertiesEXT{
          .sampleLocationSampleCounts = kSampleCounts,
          .maxSampleLocationGridSize = kSampleLocationGrid,
          .sampleLocationCoordinateRange = {0, 1 - 1.0F / (1 << kSampleLocationBits)},
          .sampleLocationSubPixelBits = kSampleLocationBits,
          .variableSampleLocations = true}),
      row(VkPhysicalDeviceShaderObjectPropertiesEXT{.shaderBinaryUUID = DRIVER_UUID, .shaderBinaryVersion = 1}),
      row(VkPhysicalDeviceTransformFeedbackPropertiesEXT{.maxTransformFeedbackStreams = kMaxVertexStreams,
                                                         .maxTransformFeedbackBuffers = kMaxFeedbackBuffers,
                                                         .maxTransformFeedbackBufferSize = kMaxResourceBytes,
                                                         .maxTransformFeedbackStreamDataSize = 16 * kMaxLocations,
                                                         .maxTransformFeedbackBufferDataSize = 16 * kMaxLocations,
                                                         .maxTransformFeedbackBufferDataStride = 2048,
                                                         .transformFeedbackQueries = true,
                                                         .transformFeedbackStreamsLinesTriangles = true,
                                                         .transformFeedbackRasterizationStreamSelect = true,
                                                         .transformFeedbackDraw = true}),

      // Ray tracing.
      row(VkPhysicalDeviceAccelerationStructurePropertiesKHR{
          .maxGeometryCount = (1 << 24) - 1,
          .maxInstanceCount = (1 << 24) - 1,
          .maxPrimitiveCount = (1 << 29) - 1,
          .maxPerStageDescriptorAccelerationStructures = kMaxDescriptors,
          .maxPerStageDescriptorUpdateAfterBindAccelerationStructures = kMaxDescriptors,
          .maxDescriptorSetAccelerationStructures = kMaxDescriptors,
          .maxDescriptorSetUpdateAfterBindAccelerationStructures = kMaxDescriptors,
          .minAccelerationStructureScratchOffsetAlignment = 8}),
      row(VkPhysicalDeviceOpacityMicromapPropertiesEXT{.maxOpacity2StateSubdivisionLevel = kMaxMicromapLevel,
                                                       .maxOpacity4StateSubdivisionLevel = kMaxMicromapLevel}),
      row(VkPhysicalDeviceRayTracingPipelinePropertiesKHR{.shaderGroupHandleSize = sizeof(GroupHandle),
                                                          .maxRayRecursionDepth = kMaxRayRecursionDepth,
                                                          .maxShaderGroupStride = 1 << 16,
                                                          .shaderGroupBaseAlignment = sizeof(GroupHandle),
                                                          .shaderGroupHandleCaptureReplaySize = sizeof(GroupHandle),
                                                          .maxRayDispatchInvocationCount = kMaxRayInvocations,
                                                          .shaderGroupHandleAlignment = 16,
                                                          .maxRayHitAttributeSize = 32}),
  };
  return kStructures;
}

void fillFrom(std::span<const PropertyStructure> structures, VkBaseOutStructure& link) {
  const auto found = std::ranges::find(structures, link.sType, &PropertyStructure::type);
  if (found != structures.end()) std::memcpy(&link + 1, found->members.data(), found->members.size());
}

// These structures point to the application's arrays, so they cannot be copied from a table.
template <class T>
void describeHostCopies(T* properties) {
  if (properties == nullptr) return;
  enumerate(kHostCopyLayouts, &properties->copySrcLayoutCount, properties->pCopySrcLayouts);
  enumerate(kHostCopyLayouts, &properties->copyDstLayoutCount, properties->pCopyDstLayouts);
  std::ranges::copy(driverUuid(), properties->optimalTilingLayoutUUID);
  properties->identicalMemoryTypeRequirements = true;
}

// It follows from the machine's memory.
template <class T>
void describeLargestAllocation(T* properties) {
  if (properties != nullptr) properties->maxMemoryAllocationSize = Heap::ofProcess().largestAllocation();
}

// For TUFF_PRETEND=conformant: the first release of the CTS for Vulkan 1.4.
template <class T>
void claimConformance(T* properties) {
  if (properties != nullptr) properties->conformanceVersion = {1, 4, 0, 0};
}

template <class T>
void describeSubgroupSize(T* properties, const Settings& settings) {
  if (properties != nullptr) properties->subgroupSize = settings.subgroupSize;
}

const Settings& settingsOf(VkPhysicalDevice device) { return PhysicalDevice::from(device)->instance().settings(); }

}  // namespace

Uuid driverUuid() { return DRIVER_UUID; }

extern "C" {

void vkGetPhysicalDeviceProperties(VkPhysicalDevice device, VkPhysicalDeviceProperties* properties) {
  const Settings& settings = settingsOf(device);
  *properties = {
      .apiVersion = kApiVersion,
      .driverVersion = VK_MAKE_API_VERSION(0, TUFF_MAJOR, TUFF_MINOR, TUFF_PATCH),
      .deviceType = settings.pretend.gpu ? VK_PHYSICAL_DEVICE_TYPE_DISCRETE_GPU : VK_PHYSICAL_DEVICE_TYPE_CPU,
      .pipelineCacheUUID = DRIVER_UUID,
      .limits = limits(),
      .sparseProperties = {.residencyStandard2DBlockShape = true,
                           .residencyStandard2DMultisampleBlockShape = true,
                           .residencyStandard3DBlockShape = true,
                           .residencyNonResidentStrict = true}};
  copyText(concat("Tuff (", nameOf(settings.cpu), ")"), properties->deviceName);
}

void vkGetPhysicalDeviceProperties2(VkPhysicalDevice device, VkPhysicalDeviceProperties2* properties) {
  vkGetPhysicalDeviceProperties(device, &properties->properties);
  for (auto* link = static_cast<VkBaseOutStructure*>(properties->pNext); link != nullptr; link = link->pNext) {
    fillFrom(coreStructures(), *link);
    fillFrom(extensionStructures(), *link);
  }
  if (settingsOf(device).pretend.conformant) {
    claimConformance(findInChain<VkPhysicalDeviceVulkan12Properties>(properties->pNext));
    claimConformance(findInChain<VkPhysicalDeviceDriverProperties>(properties->pNext));
  }
  describeSubgroupSize(findInChain<VkPhysicalDeviceVulkan11Properties>(properties->pNext), settingsOf(device));
  describeSubgroupSize(findInChain<VkPhysicalDeviceSubgroupProperties>(properties->pNext), settingsOf(device));
  describeLargestAllocation(findInChain<VkPhysicalDeviceVulkan11Properties>(properties->pNext));
  describeLargestAllocation(findInChain<VkPhysicalDeviceMaintenance3Properties>(properties->pNext));
  describeHostCopies(findInChain<VkPhysicalDeviceVulkan14Properties>(properties->pNext));
  describeHostCopies(findInChain<VkPhysicalDeviceHostImageCopyProperties>(properties->pNext));
  if (auto* list = findInChain<VkPhysicalDeviceLayeredApiPropertiesListKHR>(properties->pNext))
    list->layeredApiCount = 0;
}

void vkGetPhysicalDeviceMultisamplePropertiesEXT(VkPhysicalDevice, VkSampleCountFlagBits samples,
                                                 VkMultisamplePropertiesEXT* properties) {
  properties->maxSampleLocationGridSize = (samples & kSampleCounts) != 0 ? kSampleLocationGrid : VkExtent2D{};
}

VkResult vkGetPhysicalDeviceFragmentShadingRatesKHR(VkPhysicalDevice, uint32_t* count,
                                                    VkPhysicalDeviceFragmentShadingRateKHR* rates) {
  return enumerate(kShadingRates, count, rates, [](VkPhysicalDeviceFragmentShadingRateKHR& out, ShadingRate rate) {
    const VkSampleCountFlags fitting = 2 * kMaxCoverageSamples / rate.pixels() - 1;
    out.sampleCounts = rate.pixels() == 1 ? ~0U : fitting & kSampleCounts;
    out.fragmentSize = {rate.width(), rate.height()};
  });
}

}  // extern "C"
}  // namespace tuff::icd
