// The table of features.
#include "icd/instance/features.h"

#include <algorithm>
#include <span>
#include <vector>

#include "base/error.h"
#include "icd/core/chain.h"

namespace tuff::icd {
namespace {

constexpr VkPhysicalDeviceFeatures k10{
    .robustBufferAccess = true,
    .fullDrawIndexUint32 = true,
    .imageCubeArray = true,
    .independentBlend = true,
    .geometryShader = true,
    .tessellationShader = true,
    .sampleRateShading = true,
    .dualSrcBlend = true,
    .logicOp = true,
    .multiDrawIndirect = true,
    .drawIndirectFirstInstance = true,
    .depthClamp = true,
    .depthBiasClamp = true,
    .fillModeNonSolid = true,
    .depthBounds = true,
    .wideLines = true,
    .largePoints = true,
    .alphaToOne = true,
    .multiViewport = true,
    .samplerAnisotropy = true,
    .textureCompressionETC2 = true,
    .textureCompressionASTC_LDR = true,
    .textureCompressionBC = true,
    .occlusionQueryPrecise = true,
    .pipelineStatisticsQuery = true,
    .vertexPipelineStoresAndAtomics = true,
    .fragmentStoresAndAtomics = true,
    .shaderTessellationAndGeometryPointSize = true,
    .shaderImageGatherExtended = true,
    .shaderStorageImageExtendedFormats = true,
    .shaderStorageImageMultisample = true,
    .shaderStorageImageReadWithoutFormat = true,
    .shaderStorageImageWriteWithoutFormat = true,
    .shaderUniformBufferArrayDynamicIndexing = true,
    .shaderSampledImageArrayDynamicIndexing = true,
    .shaderStorageBufferArrayDynamicIndexing = true,
    .shaderStorageImageArrayDynamicIndexing = true,
    .shaderClipDistance = true,
    .shaderCullDistance = true,
    .shaderFloat64 = true,
    .shaderInt64 = true,
    .shaderInt16 = true,
    .shaderResourceResidency = true,
    .shaderResourceMinLod = true,
    .sparseBinding = true,
    .sparseResidencyBuffer = true,
    .sparseResidencyImage2D = true,
    .sparseResidencyImage3D = true,
    .sparseResidency2Samples = true,
    .sparseResidency4Samples = true,
    .sparseResidency8Samples = true,
    .sparseResidency16Samples = true,
    .sparseResidencyAliased = true,
    .variableMultisampleRate = true,
    .inheritedQueries = true,
};

constexpr VkPhysicalDeviceVulkan11Features k11{
    .storageBuffer16BitAccess = true,
    .uniformAndStorageBuffer16BitAccess = true,
    .storagePushConstant16 = true,
    .storageInputOutput16 = true,
    .multiview = true,
    .multiviewGeometryShader = true,
    .multiviewTessellationShader = true,
    .variablePointersStorageBuffer = true,
    .variablePointers = true,
    .samplerYcbcrConversion = true,
    .shaderDrawParameters = true,
};

constexpr VkPhysicalDeviceVulkan12Features k12{
    .samplerMirrorClampToEdge = true,
    .drawIndirectCount = true,
    .storageBuffer8BitAccess = true,
    .uniformAndStorageBuffer8BitAccess = true,
    .storagePushConstant8 = true,
    .shaderBufferInt64Atomics = true,
    .shaderSharedInt64Atomics = true,
    .shaderFloat16 = true,
    .shaderInt8 = true,
    .descriptorIndexing = true,
    .shaderInputAttachmentArrayDynamicIndexing = true,
    .shaderUniformTexelBufferArrayDynamicIndexing = true,
    .shaderStorageTexelBufferArrayDynamicIndexing = true,
    .shaderUniformBufferArrayNonUniformIndexing = true,
    .shaderSampledImageArrayNonUniformIndexing = true,
    .shaderStorageBufferArrayNonUniformIndexing = true,
    .shaderStorageImageArrayNonUniformIndexing = true,
    .shaderInputAttachmentArrayNonUniformIndexing = true,
    .shaderUniformTexelBufferArrayNonUniformIndexing = true,
    .shaderStorageTexelBufferArrayNonUniformIndexing = true,
    .descriptorBindingUniformBufferUpdateAfterBind = true,
    .descriptorBindingSampledImageUpdateAfterBind = true,
    .descriptorBindingStorageImageUpdateAfterBind = true,
    .descriptorBindingStorageBufferUpdateAfterBind = true,
    .descriptorBindingUniformTexelBufferUpdateAfterBind = true,
    .descriptorBindingStorageTexelBufferUpdateAfterBind = true,
    .descriptorBindingUpdateUnusedWhilePending = true,
    .descriptorBindingPartiallyBound = true,
    .descriptorBindingVariableDescriptorCount = true,
    .runtimeDescriptorArray = true,
    .samplerFilterMinmax = true,
    .scalarBlockLayout = true,
    .imagelessFramebuffer = true,
    .uniformBufferStandardLayout = true,
    .shaderSubgroupExtendedTypes = true,
    .separateDepthStencilLayouts = true,
    .hostQueryReset = true,
    .timelineSemaphore = true,
    .bufferDeviceAddress = true,
    .bufferDeviceAddressCaptureReplay = true,
    .vulkanMemoryModel = true,
    .vulkanMemoryModelDeviceScope = true,
    .vulkanMemoryModelAvailabilityVisibilityChains = true,
    .shaderOutputViewportIndex = true,
    .shaderOutputLayer = true,
    .subgroupBroadcastDynamicId = true,
};

constexpr VkPhysicalDeviceVulkan13Features k13{
    .robustImageAccess = true,
    .inlineUniformBlock = true,
    .descriptorBindingInlineUniformBlockUpdateAfterBind = true,
    .pipelineCreationCacheControl = true,
    .privateData = true,
    .shaderDemoteToHelperInvocation = true,
    .shaderTerminateInvocation = true,
    .subgroupSizeControl = true,
    .computeFullSubgroups = true,
    .synchronization2 = true,
    .textureCompressionASTC_HDR = true,
    .shaderZeroInitializeWorkgroupMemory = true,
    .dynamicRendering = true,
    .shaderIntegerDotProduct = true,
    .maintenance4 = true,
};

constexpr VkPhysicalDeviceVulkan14Features k14{
    .globalPriorityQuery = true,
    .shaderSubgroupRotate = true,
    .shaderSubgroupRotateClustered = true,
    .shaderFloatControls2 = true,
    .shaderExpectAssume = true,
    .rectangularLines = true,
    .bresenhamLines = true,
    .smoothLines = true,
    .stippledRectangularLines = true,
    .stippledBresenhamLines = true,
    .stippledSmoothLines = true,
    .vertexAttributeInstanceRateDivisor = true,
    .vertexAttributeInstanceRateZeroDivisor = true,
    .indexTypeUint8 = true,
    .dynamicRenderingLocalRead = true,
    .maintenance5 = true,
    .maintenance6 = true,
    .pipelineProtectedAccess = true,
    .pipelineRobustness = true,
    .hostImageCopy = true,
    .pushDescriptor = true,
};

// The supported values of one structure's members.
struct FeatureStructure {
  VkStructureType type;
  std::vector<VkBool32> supported;
};

// The structure's size does not tell, because an odd number of features is followed by padding.
template <class T, class... Features>
constexpr size_t featureCount() {
  if constexpr (requires { T{VkStructureType{}, nullptr, Features{}..., VkBool32{}}; }) {
    return featureCount<T, Features..., VkBool32>();
  }
  return sizeof...(Features);
}

VkBool32* membersOf(void* structure) {
  return reinterpret_cast<VkBool32*>(static_cast<VkBaseOutStructure*>(structure) + 1);
}

const VkBool32* membersOf(const void* structure) { return membersOf(const_cast<void*>(structure)); }

// An extension's structure that was promoted, and whose members are those of a core structure from `first` on.
template <class T>
FeatureStructure promoted(const VkBool32& first) {
  return {StructureType<T>::kValue, {&first, &first + featureCount<T>()}};
}

template <class T>
FeatureStructure row(const T& features) {
  const VkBool32* first = membersOf(&features);
  return {StructureType<T>::kValue, {first, first + featureCount<T>()}};
}

const FeatureStructure* findStructure(VkStructureType type) {
  static const std::vector<FeatureStructure> kStructures{
      {VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_FEATURES_2, {&k10.robustBufferAccess, &k10.inheritedQueries + 1}},
      row(k11),
      row(k12),
      row(k13),
      row(k14),

      promoted<VkPhysicalDevice16BitStorageFeatures>(k11.storageBuffer16BitAccess),
      promoted<VkPhysicalDeviceMultiviewFeatures>(k11.multiview),
      promoted<VkPhysicalDeviceVariablePointersFeatures>(k11.variablePointersStorageBuffer),
      promoted<VkPhysicalDeviceProtectedMemoryFeatures>(k11.protectedMemory),
      promoted<VkPhysicalDeviceSamplerYcbcrConversionFeatures>(k11.samplerYcbcrConversion),
      promoted<VkPhysicalDeviceShaderDrawParametersFeatures>(k11.shaderDrawParameters),
      promoted<VkPhysicalDevice8BitStorageFeatures>(k12.storageBuffer8BitAccess),
      promoted<VkPhysicalDeviceShaderAtomicInt64Features>(k12.shaderBufferInt64Atomics),
      promoted<VkPhysicalDeviceShaderFloat16Int8Features>(k12.shaderFloat16),
      promoted<VkPhysicalDeviceDescriptorIndexingFeatures>(k12.shaderInputAttachmentArrayDynamicIndexing),
      promoted<VkPhysicalDeviceScalarBlockLayoutFeatures>(k12.scalarBlockLayout),
      promoted<VkPhysicalDeviceImagelessFramebufferFeatures>(k12.imagelessFramebuffer),
      promoted<VkPhysicalDeviceUniformBufferStandardLayoutFeatures>(k12.uniformBufferStandardLayout),
      promoted<VkPhysicalDeviceShaderSubgroupExtendedTypesFeatures>(k12.shaderSubgroupExtendedTypes),
      promoted<VkPhysicalDeviceSeparateDepthStencilLayoutsFeatures>(k12.separateDepthStencilLayouts),
      promoted<VkPhysicalDeviceHostQueryResetFeatures>(k12.hostQueryReset),
      promoted<VkPhysicalDeviceTimelineSemaphoreFeatures>(k12.timelineSemaphore),
      promoted<VkPhysicalDeviceBufferDeviceAddressFeatures>(k12.bufferDeviceAddress),
      promoted<VkPhysicalDeviceVulkanMemoryModelFeatures>(k12.vulkanMemoryModel),
      promoted<VkPhysicalDeviceImageRobustnessFeatures>(k13.robustImageAccess),
      promoted<VkPhysicalDeviceInlineUniformBlockFeatures>(k13.inlineUniformBlock),
      promoted<VkPhysicalDevicePipelineCreationCacheControlFeatures>(k13.pipelineCreationCacheControl),
      promoted<VkPhysicalDevicePrivateDataFeatures>(k13.privateData),
      promoted<VkPhysicalDeviceShaderDemoteToHelperInvocationFeatures>(k13.shaderDemoteToHelperInvocation),
      promoted<VkPhysicalDeviceShaderTerminateInvocationFeatures>(k13.shaderTerminateInvocation),
      promoted<VkPhysicalDeviceSubgroupSizeControlFeatures>(k13.subgroupSizeControl),
      promoted<VkPhysicalDeviceSynchronization2Features>(k13.synchronization2),
      promoted<VkPhysicalDeviceTextureCompressionASTCHDRFeatures>(k13.textureCompressionASTC_HDR),
      promoted<VkPhysicalDeviceZeroInitializeWorkgroupMemoryFeatures>(k13.shaderZeroInitializeWorkgroupMemory),
      promoted<VkPhysicalDeviceDynamicRenderingFeatures>(k13.dynamicRendering),
      promoted<VkPhysicalDeviceShaderIntegerDotProductFeatures>(k13.shaderIntegerDotProduct),
      promoted<VkPhysicalDeviceMaintenance4Features>(k13.maintenance4),
      promoted<VkPhysicalDeviceGlobalPriorityQueryFeatures>(k14.globalPriorityQuery),
      promoted<VkPhysicalDeviceShaderSubgroupRotateFeatures>(k14.shaderSubgroupRotate),
      promoted<VkPhysicalDeviceShaderFloatControls2Features>(k14.shaderFloatControls2),
      promoted<VkPhysicalDeviceShaderExpectAssumeFeatures>(k14.shaderExpectAssume),
      promoted<VkPhysicalDeviceLineRasterizationFeatures>(k14.rectangularLines),
      promoted<VkPhysicalDeviceVertexAttributeDivisorFeatures>(k14.vertexAttributeInstanceRateDivisor),
      promoted<VkPhysicalDeviceIndexTypeUint8Features>(k14.indexTypeUint8),
      promoted<VkPhysicalDeviceDynamicRenderingLocalReadFeatures>(k14.dynamicRenderingLocalRead),
      promoted<VkPhysicalDeviceMaintenance5Features>(k14.maintenance5),
      promoted<VkPhysicalDeviceMaintenance6Features>(k14.maintenance6),
      promoted<VkPhysicalDevicePipelineProtectedAccessFeatures>(k14.pipelineProtectedAccess),
      promoted<VkPhysicalDevicePipelineRobustnessFeatures>(k14.pipelineRobustness),
      promoted<VkPhysicalDeviceHostImageCopyFeatures>(k14.hostImageCopy),

      row(VkPhysicalDevice4444FormatsFeaturesEXT{.formatA4R4G4B4 = true, .formatA4B4G4R4 = true}),
      row(VkPhysicalDeviceAttachmentFeedbackLoopDynamicStateFeaturesEXT{.attachmentFeedbackLoopDynamicState = true}),
      row(VkPhysicalDeviceAttachmentFeedbackLoopLayoutFeaturesEXT{.attachmentFeedbackLoopLayout = true}),
      row(VkPhysicalDeviceBlendOperationAdvancedFeaturesEXT{.advancedBlendCoherentOperations = true}),
      row(VkPhysicalDeviceASTCDecodeFeaturesEXT{}),
      row(VkPhysicalDeviceRGBA10X6FormatsFeaturesEXT{.formatRgba10x6WithoutYCbCrSampler = true}),
      row(VkPhysicalDeviceBorderColorSwizzleFeaturesEXT{.borderColorSwizzle = true,
                                                        .borderColorSwizzleFromImage = true}),
      row(VkPhysicalDeviceColorWriteEnableFeaturesEXT{.colorWriteEnable = true}),
      row(VkPhysicalDeviceComputeShaderDerivativesFeaturesKHR{.computeDerivativeGroupQuads = true,
                                                              .computeDerivativeGroupLinear = true}),
      row(VkPhysicalDeviceConditionalRenderingFeaturesEXT{.conditionalRendering = true,
                                                          .inheritedConditionalRendering = true}),
      row(VkPhysicalDeviceCustomBorderColorFeaturesEXT{.customBorderColors = true,
                                                       .customBorderColorWithoutFormat = true}),
      row(VkPhysicalDeviceDeviceGeneratedCommandsFeaturesEXT{.deviceGeneratedCommands = true,
                                                             .dynamicGeneratedPipelineLayout = true}),
      row(VkPhysicalDeviceDepthBiasControlFeaturesEXT{.depthBiasControl = true,
                                                      .leastRepresentableValueForceUnormRepresentation = true,
                                                      .floatRepresentation = true,
                                                      .depthBiasExact = true}),
      row(VkPhysicalDeviceDepthClampControlFeaturesEXT{.depthClampControl = true}),
      row(VkPhysicalDeviceDepthClampZeroOneFeaturesEXT{.depthClampZeroOne = true}),
      row(VkPhysicalDeviceDepthClipControlFeaturesEXT{.depthClipControl = true}),
      row(VkPhysicalDeviceDepthClipEnableFeaturesEXT{.depthClipEnable = true}),
      row(VkPhysicalDeviceDynamicRenderingUnusedAttachmentsFeaturesEXT{.dynamicRenderingUnusedAttachments = true}),
      row(VkPhysicalDeviceExtendedDynamicState2FeaturesEXT{.extendedDynamicState2 = true,
                                                           .extendedDynamicState2LogicOp = true,
                                                           .extendedDynamicState2PatchControlPoints = true}),
      row(VkPhysicalDeviceExtendedDynamicState3FeaturesEXT{
          .extendedDynamicState3TessellationDomainOrigin = true,
          .extendedDynamicState3DepthClampEnable = true,
          .extendedDynamicState3PolygonMode = true,
          .extendedDynamicState3RasterizationSamples = true,
          .extendedDynamicState3SampleMask = true,
          .extendedDynamicState3AlphaToCoverageEnable = true,
          .extendedDynamicState3AlphaToOneEnable = true,
          .extendedDynamicState3LogicOpEnable = true,
          .extendedDynamicState3ColorBlendEnable = true,
          .extendedDynamicState3ColorBlendEquation = true,
          .extendedDynamicState3ColorWriteMask = true,
          .extendedDynamicState3RasterizationStream = true,
          .extendedDynamicState3ConservativeRasterizationMode = true,
          .extendedDynamicState3ExtraPrimitiveOverestimationSize = true,
          .extendedDynamicState3DepthClipEnable = true,
          .extendedDynamicState3SampleLocationsEnable = true,
          .extendedDynamicState3ColorBlendAdvanced = true,
          .extendedDynamicState3ProvokingVertexMode = true,
          .extendedDynamicState3LineRasterizationMode = true,
          .extendedDynamicState3LineStippleEnable = true,
          .extendedDynamicState3DepthClipNegativeOneToOne = true}),
      row(VkPhysicalDeviceExtendedDynamicStateFeaturesEXT{.extendedDynamicState = true}),
      row(VkPhysicalDeviceFaultFeaturesEXT{.deviceFault = true}),
      row(VkPhysicalDeviceFragmentShaderBarycentricFeaturesKHR{.fragmentShaderBarycentric = true}),
      row(VkPhysicalDeviceFragmentShaderInterlockFeaturesEXT{.fragmentShaderSampleInterlock = true,
                                                             .fragmentShaderPixelInterlock = true}),
      row(VkPhysicalDeviceFragmentShadingRateFeaturesKHR{.pipelineFragmentShadingRate = true,
                                                         .primitiveFragmentShadingRate = true,
                                                         .attachmentFragmentShadingRate = true}),
      row(VkPhysicalDeviceGraphicsPipelineLibraryFeaturesEXT{.graphicsPipelineLibrary = true}),
      row(VkPhysicalDeviceImage2DViewOf3DFeaturesEXT{.image2DViewOf3D = true, .sampler2DViewOf3D = true}),
      row(VkPhysicalDeviceImageSlicedViewOf3DFeaturesEXT{.imageSlicedViewOf3D = true}),
      row(VkPhysicalDeviceImageViewMinLodFeaturesEXT{.minLod = true}),
      row(VkPhysicalDeviceLegacyVertexAttributesFeaturesEXT{.legacyVertexAttributes = true}),
      row(VkPhysicalDeviceMaintenance10FeaturesKHR{.maintenance10 = true}),
      row(VkPhysicalDeviceMaintenance11FeaturesKHR{.maintenance11 = true}),
      row(VkPhysicalDeviceMaintenance7FeaturesKHR{.maintenance7 = true}),
      row(VkPhysicalDeviceMaintenance8FeaturesKHR{.maintenance8 = true}),
      row(VkPhysicalDeviceMaintenance9FeaturesKHR{.maintenance9 = true}),
      row(VkPhysicalDeviceCopyMemoryIndirectFeaturesKHR{.indirectMemoryCopy = true, .indirectMemoryToImageCopy = true}),
      row(VkPhysicalDeviceDeviceAddressCommandsFeaturesKHR{.deviceAddressCommands = true}),
      row(VkPhysicalDeviceMemoryPriorityFeaturesEXT{.memoryPriority = true}),
      row(VkPhysicalDeviceMeshShaderFeaturesEXT{.taskShader = true,
                                                .meshShader = true,
                                                .multiviewMeshShader = true,
                                                .primitiveFragmentShadingRateMeshShader = true,
                                                .meshShaderQueries = true}),
      row(VkPhysicalDevicePageableDeviceLocalMemoryFeaturesEXT{.pageableDeviceLocalMemory = true}),
      row(VkPhysicalDeviceZeroInitializeDeviceMemoryFeaturesEXT{.zeroInitializeDeviceMemory = true}),
      row(VkPhysicalDeviceMultiDrawFeaturesEXT{.multiDraw = true}),
      row(VkPhysicalDeviceMultisampledRenderToSingleSampledFeaturesEXT{.multisampledRenderToSingleSampled = true}),
      row(VkPhysicalDeviceMutableDescriptorTypeFeaturesEXT{.mutableDescriptorType = true}),
      row(VkPhysicalDeviceDescriptorBufferFeaturesEXT{.descriptorBuffer = true,
                                                      .descriptorBufferCaptureReplay = true,
                                                      .descriptorBufferImageLayoutIgnored = true,
                                                      .descriptorBufferPushDescriptors = true}),
      row(VkPhysicalDeviceDescriptorHeapFeaturesEXT{.descriptorHeap = true, .descriptorHeapCaptureReplay = true}),
      row(VkPhysicalDeviceShader64BitIndexingFeaturesEXT{.shader64BitIndexing = true}),
      row(VkPhysicalDeviceShaderUntypedPointersFeaturesKHR{.shaderUntypedPointers = true}),
      row(VkPhysicalDeviceNestedCommandBufferFeaturesEXT{.nestedCommandBuffer = true,
                                                         .nestedCommandBufferRendering = true,
                                                         .nestedCommandBufferSimultaneousUse = true}),
      row(VkPhysicalDeviceNonSeamlessCubeMapFeaturesEXT{.nonSeamlessCubeMap = true}),
      row(VkPhysicalDevicePipelineBinaryFeaturesKHR{.pipelineBinaries = true}),
      row(VkPhysicalDevicePipelineExecutablePropertiesFeaturesKHR{.pipelineExecutableInfo = true}),
      row(VkPhysicalDeviceShaderModuleIdentifierFeaturesEXT{.shaderModuleIdentifier = true}),
      row(VkPhysicalDevicePresentId2FeaturesKHR{.presentId2 = true}),
      row(VkPhysicalDevicePresentIdFeaturesKHR{.presentId = true}),
      row(VkPhysicalDevicePresentWait2FeaturesKHR{.presentWait2 = true}),
      row(VkPhysicalDevicePresentWaitFeaturesKHR{.presentWait = true}),
      row(VkPhysicalDevicePrimitiveRestartIndexFeaturesEXT{.primitiveRestartIndex = true}),
      row(VkPhysicalDevicePrimitiveTopologyListRestartFeaturesEXT{.primitiveTopologyListRestart = true,
                                                                  .primitiveTopologyPatchListRestart = true}),
      row(VkPhysicalDevicePrimitivesGeneratedQueryFeaturesEXT{.primitivesGeneratedQuery = true,
                                                              .primitivesGeneratedQueryWithRasterizerDiscard = true,
                                                              .primitivesGeneratedQueryWithNonZeroStreams = true}),
      row(VkPhysicalDeviceProvokingVertexFeaturesEXT{.provokingVertexLast = true,
                                                     .transformFeedbackPreservesProvokingVertex = true}),
      row(VkPhysicalDeviceRasterizationOrderAttachmentAccessFeaturesEXT{
          .rasterizationOrderColorAttachmentAccess = true,
          .rasterizationOrderDepthAttachmentAccess = true,
          .rasterizationOrderStencilAttachmentAccess = true}),
      row(VkPhysicalDeviceRobustness2FeaturesEXT{
          .robustBufferAccess2 = true, .robustImageAccess2 = true, .nullDescriptor = true}),
      row(VkPhysicalDeviceShaderAtomicFloat2FeaturesEXT{.shaderBufferFloat16Atomics = true,
                                                        .shaderBufferFloat16AtomicAdd = true,
                                                        .shaderBufferFloat16AtomicMinMax = true,
                                                        .shaderBufferFloat32AtomicMinMax = true,
                                                        .shaderBufferFloat64AtomicMinMax = true,
                                                        .shaderSharedFloat16Atomics = true,
                                                        .shaderSharedFloat16AtomicAdd = true,
                                                        .shaderSharedFloat16AtomicMinMax = true,
                                                        .shaderSharedFloat32AtomicMinMax = true,
                                                        .shaderSharedFloat64AtomicMinMax = true,
                                                        .shaderImageFloat32AtomicMinMax = true,
                                                        .sparseImageFloat32AtomicMinMax = true}),
      row(VkPhysicalDeviceShaderAtomicFloatFeaturesEXT{.shaderBufferFloat32Atomics = true,
                                                       .shaderBufferFloat32AtomicAdd = true,
                                                       .shaderBufferFloat64Atomics = true,
                                                       .shaderBufferFloat64AtomicAdd = true,
                                                       .shaderSharedFloat32Atomics = true,
                                                       .shaderSharedFloat32AtomicAdd = true,
                                                       .shaderSharedFloat64Atomics = true,
                                                       .shaderSharedFloat64AtomicAdd = true,
                                                       .shaderImageFloat32Atomics = true,
                                                       .shaderImageFloat32AtomicAdd = true,
                                                       .sparseImageFloat32Atomics = true,
                                                       .sparseImageFloat32AtomicAdd = true}),
      row(VkPhysicalDeviceShaderClockFeaturesKHR{.shaderSubgroupClock = true, .shaderDeviceClock = true}),
      row(VkPhysicalDeviceShaderImageAtomicInt64FeaturesEXT{.shaderImageInt64Atomics = true,
                                                            .sparseImageInt64Atomics = true}),
      row(VkPhysicalDeviceCooperativeMatrixFeaturesKHR{.cooperativeMatrix = true,
                                                       .cooperativeMatrixRobustBufferAccess = true}),
      row(VkPhysicalDeviceShaderBfloat16FeaturesKHR{
          .shaderBFloat16Type = true, .shaderBFloat16DotProduct = true, .shaderBFloat16CooperativeMatrix = true}),
      row(VkPhysicalDeviceShaderFloat8FeaturesEXT{.shaderFloat8 = true, .shaderFloat8CooperativeMatrix = true}),
      row(VkPhysicalDeviceShaderFmaFeaturesKHR{
          .shaderFmaFloat16 = true, .shaderFmaFloat32 = true, .shaderFmaFloat64 = true}),
      row(VkPhysicalDeviceShaderSubgroupPartitionedFeaturesEXT{.shaderSubgroupPartitioned = true}),
      row(VkPhysicalDeviceShaderMaximalReconvergenceFeaturesKHR{.shaderMaximalReconvergence = true}),
      row(VkPhysicalDeviceShaderObjectFeaturesEXT{.shaderObject = true}),
      row(VkPhysicalDeviceShaderQuadControlFeaturesKHR{.shaderQuadControl = true}),
      row(VkPhysicalDeviceShaderRelaxedExtendedInstructionFeaturesKHR{.shaderRelaxedExtendedInstruction = true}),
      row(VkPhysicalDeviceShaderReplicatedCompositesFeaturesEXT{.shaderReplicatedComposites = true}),
      row(VkPhysicalDeviceShaderSubgroupUniformControlFlowFeaturesKHR{.shaderSubgroupUniformControlFlow = true}),
      row(VkPhysicalDeviceSwapchainMaintenance1FeaturesEXT{.swapchainMaintenance1 = true}),
      row(VkPhysicalDeviceTexelBufferAlignmentFeaturesEXT{.texelBufferAlignment = true}),
      row(VkPhysicalDeviceTransformFeedbackFeaturesEXT{.transformFeedback = true, .geometryStreams = true}),
      row(VkPhysicalDeviceUnifiedImageLayoutsFeaturesKHR{.unifiedImageLayouts = true}),
      row(VkPhysicalDeviceVertexAttributeRobustnessFeaturesEXT{.vertexAttributeRobustness = true}),
      row(VkPhysicalDeviceVertexInputDynamicStateFeaturesEXT{.vertexInputDynamicState = true}),
      row(VkPhysicalDeviceWorkgroupMemoryExplicitLayoutFeaturesKHR{
          .workgroupMemoryExplicitLayout = true,
          .workgroupMemoryExplicitLayoutScalarBlockLayout = true,
          .workgroupMemoryExplicitLayout8BitAccess = true,
          .workgroupMemoryExplicitLayout16BitAccess = true}),
      row(VkPhysicalDeviceYcbcr2Plane444FormatsFeaturesEXT{.ycbcr2plane444Formats = true}),
      row(VkPhysicalDeviceYcbcrImageArraysFeaturesEXT{.ycbcrImageArrays = true}),

      // Ray tracing.
      row(VkPhysicalDeviceAccelerationStructureFeaturesKHR{
          .accelerationStructure = true,
          .accelerationStructureCaptureReplay = true,
          .accelerationStructureIndirectBuild = true,
          .accelerationStructureHostCommands = true,
          .descriptorBindingAccelerationStructureUpdateAfterBind = true}),
      row(VkPhysicalDeviceOpacityMicromapFeaturesEXT{
          .micromap = true, .micromapCaptureReplay = true, .micromapHostCommands = true}),
      row(VkPhysicalDevicePipelineLibraryGroupHandlesFeaturesEXT{.pipelineLibraryGroupHandles = true}),
      row(VkPhysicalDeviceRayQueryFeaturesKHR{.rayQuery = true}),
      row(VkPhysicalDeviceRayTracingMaintenance1FeaturesKHR{.rayTracingMaintenance1 = true,
                                                            .rayTracingPipelineTraceRaysIndirect2 = true}),
      row(VkPhysicalDeviceRayTracingPipelineFeaturesKHR{.rayTracingPipeline = true,
                                                        .rayTracingPipelineShaderGroupHandleCaptureReplay = true,
                                                        .rayTracingPipelineShaderGroupHandleCaptureReplayMixed = true,
                                                        .rayTracingPipelineTraceRaysIndirect = true,
                                                        .rayTraversalPrimitiveCulling = true}),
      row(VkPhysicalDeviceRayTracingPositionFetchFeaturesKHR{.rayTracingPositionFetch = true}),
  };
  const auto found = std::ranges::find(kStructures, type, &FeatureStructure::type);
  return found == kStructures.end() ? nullptr : &*found;
}

void checkStructure(VkStructureType type, const VkBool32* wanted) {
  const FeatureStructure* structure = findStructure(type);
  for (size_t i = 0; structure != nullptr && i < structure->supported.size(); ++i) {
    if (wanted[i] && !structure->supported[i]) {
      fail(VK_ERROR_FEATURE_NOT_PRESENT, "feature ", i, " (from 0) of the structure with sType ", type,
           " is not supported");
    }
  }
}

}  // namespace

void checkFeatures(const VkDeviceCreateInfo& info) {
  if (info.pEnabledFeatures != nullptr) {
    checkStructure(VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_FEATURES_2, &info.pEnabledFeatures->robustBufferAccess);
  }
  for (const auto* link = static_cast<const VkBaseInStructure*>(info.pNext); link != nullptr; link = link->pNext) {
    checkStructure(link->sType, membersOf(link));
  }
}

extern "C" {

void vkGetPhysicalDeviceFeatures2(VkPhysicalDevice, VkPhysicalDeviceFeatures2* features) {
  features->features = k10;
  for (auto* link = static_cast<VkBaseOutStructure*>(features->pNext); link != nullptr; link = link->pNext) {
    if (const FeatureStructure* known = findStructure(link->sType))
      std::ranges::copy(known->supported, membersOf(link));
  }
}

void vkGetPhysicalDeviceFeatures(VkPhysicalDevice, VkPhysicalDeviceFeatures* features) { *features = k10; }

}  // extern "C"
}  // namespace tuff::icd
