// Puts a probe before each access to a resource or to a workgroup's memory, and before each fence. The probe tells the
// runtime what each lane is about to touch, and learns whether that is undefined.
//
// A probe with a fixed descriptor stands behind its verdict, so a read that cannot meet a write costs one branch.
#include <algorithm>

#include "base/arithmetic.h"
#include "shader_jit/ir/rewriter.h"
#include "shader_jit/passes/checks/descriptor_probes.h"
#include "shader_jit/passes/checks/survey.h"
#include "shader_jit/passes/passes.h"
#include "shader_jit/passes/robustness/access.h"
#include "shader_jit/passes/texture_access.h"

namespace tuff::ir {
namespace {

uint32_t flagIf(bool condition, uint32_t flag) { return condition ? flag : 0; }

uint32_t flagsOf(const MemoryOrder& order) {
  return flagIf(order.acquires, Probe::kAcquires) | flagIf(order.releases, Probe::kReleases) |
         flagIf(order.concernsOtherThreads(), Probe::kIsDeviceWide);
}

DescriptorClass classOf(const Instruction& access) {
  using enum DescriptorClass;
  if (access.op == Op::DescriptorField) return AccelerationStructure;
  if (access.image.texelBuffer) return access.image.storage ? StorageTexelBuffer : UniformTexelBuffer;
  if (access.op == Op::ImageSample && access.operand(Role::Sampler) == access.operand(Role::Record))
    return CombinedSampler;
  if (kindOf(access) == AccessKind::Image) return access.image.storage ? StorageImage : SampledImage;
  return access.access.space == Space::UniformBuffer ? UniformBuffer : StorageBuffer;
}

// As I32s, of which a 64-bit value makes two.
Values elementsOf(std::span<const Value> components) {
  Values elements;
  for (const Value component : components) {
    const Value bits = bitcast(integerType(bitWidth(component.type())), component);
    elements.push_back(resizeUnsigned(Type::I32, bits));
    if (bits.type() == Type::I64) elements.push_back(resizeUnsigned(Type::I32, bits >> 32));
  }
  return elements;
}

Value fitsIn(Value offset, uint32_t bytes, Value size) { return offset < max(size, bytes - 1) - (bytes - 1); }

// What the functions of a program share.
struct Context {
  const ShaderOptions& options;
  const AccessSurvey survey;
  ProbeSites sites;
  std::optional<Variable> phase;  // It counts the barriers.
};

std::vector<bool> findUsedValues(const Function& function) {
  std::vector<bool> isUsed(function.idCount());
  forEachInstruction(function.body, [&](const Instruction& instruction) {
    for (const Instruction* operand : instruction.operands) isUsed[operand->id] = true;
  });
  return isUsed;
}

class AccessProber final : public Rewriter {
 public:
  AccessProber(Function& function, Context& context, std::vector<bool> isUsed)
      : Rewriter(function),
        context_(context),
        checks_(context.options.checks),
        isUsed_(std::move(isUsed)),
        descriptors_(builder(), context.sites, context.options) {
    if (context.phase && function.isEntry()) builder().store(*context.phase, builder().u32(0), builder().u32(0));
  }

 private:
  // The components of an access that count. A compiler loads a whole vector where the source reads a part of it.
  struct Components {
    Type type;
    uint32_t first;
    uint32_t count;
  };

  void rewrite(const Instruction& old) override {
    if (!old.body.empty()) return descriptors_.within([&] { copy(old); });
    if (old.op == Op::Fence) probeFence(old);
    if (isOrderingBarrier(old)) countBarrier(old);
    const bool isQuery = old.op == Op::ImageQuery || old.op == Op::BufferSize || old.op == Op::DescriptorField;
    if (!isQuery && !old.isA(kMemoryAccess | kImageAccess)) return copy(old);

    Values operands = operandsOf(old);
    checkDescriptors(old, operands);
    Values origins;
    if (old.isA(kMemoryAccess)) origins = probeMemory(old, operands);
    if (old.isA(kImageAccess)) origins = probeImage(old, operands);
    if (old.results.empty()) return bind(old, builder().emit(old.op, old.type, operands, old));
    Values results = builder().emitMany(old.op, old.results[0]->type, old.results.size(), operands, old);
    for (size_t i = 0; i < origins.size(); ++i)
      results[i] = builder().emit(Op::MaybeUndefined, results[i].type(), {results[i], origins[i]});
    bindResults(old, results);
  }

  void checkDescriptors(const Instruction& old, Values& operands) {
    const DescriptorClass expected = classOf(old);
    operands[0] = descriptors_.check(old, operands[0], expected);
    if (old.op != Op::ImageSample) return;
    const bool isCombined = expected == DescriptorClass::CombinedSampler;
    operands[1] = isCombined ? operands[0] : descriptors_.check(old, operands[1], DescriptorClass::Sampler);
  }

  bool provesNoRaces() const { return context_.options.switches.isOn(CompilerOptimization::ProveNoRaces); }

  Value phase() {
    if (!context_.phase) return builder().u32(0);
    return unary(Op::ReadFirst, builder().load(*context_.phase, builder().u32(0), Type::I32));
  }

  void countBarrier(const Instruction& old) {
    if (!context_.phase) return;
    builder().store(*context_.phase, builder().u32(0), phase() + 1);
    // For probeBarriers().
    if (old.location != 0) context_.sites.add(old.location, AccessKind::SharedMemory, AccessVerb::Read);
  }

  uint32_t add(const Probe& probe) {
    std::vector<Probe>& probes = program().info.probes.probes;
    probes.push_back(probe);
    return probes.size() - 1;
  }

  void finish(const ProbeCall& call, size_t routine, uint32_t probe, Value guard) {
    call.passScalar(offsetof(ProbeRequest, phase), phase());
    call.make(routine, probe, 0, guard);
  }

  // The fence beside an atomic is that atomic's business.
  void probeFence(const Instruction& old) {
    const bool waits = old.order.executionScope == Scope::Subgroup;
    if (!checks_.races || old.order.isAtomic || (!waits && !context_.survey.hasAtomics)) return;
    const Probe probe{.site = context_.sites.add(old.location, AccessKind::SharedMemory, AccessVerb::Read),
                      .flags = flagsOf(old.order) | flagIf(waits, Probe::kWaitsForSubgroup),
                      .target = Probe::kFence};
    finish(ProbeCall(builder()), offsetof(ProbeRoutines, fence), add(probe), builder().boolean(true));
  }

  Probe probeOf(const Instruction& old, Probe::Target target) {
    const AccessSurvey& survey = context_.survey;
    const bool isCoherent = !program().hasVulkanMemoryModel && old.order.makesVisible;
    Probe probe{.site = context_.sites.add(old.location, kindOf(old), verbOf(old), old.operands[0]),
                .flags = effectsOf(old) | flagIf(isCoherent, Probe::kAcquiresByItself),
                .target = target};
    if (old.order.isAtomic && (survey.hasFences || survey.hasCoherentResources))
      probe.flags |= Probe::kMaySynchronize | flagsOf(old.order);
    if (target == Probe::kSharedMemory) return probe;
    probe.flags |= flagIf(!survey.isWrittenThrough(old), Probe::kIsOnlyRead);
    placeProbe(probe, *old.operands[0], context_.options);
    return probe;
  }

  Components componentsOf(const Instruction& old) const {
    if (old.op == Op::Store) return {old.value()->type, 0, static_cast<uint32_t>(old.values().size())};
    if (old.op == Op::Atomic) return {old.value()->type, 0, 1};
    uint32_t first = 0;
    auto end = static_cast<uint32_t>(old.results.size());
    while (end > 1 && !isUsed_[old.results[end - 1]->id]) --end;
    while (first + 1 < end && !isUsed_[old.results[first]->id]) ++first;
    return {old.results[0]->type, first, end - first};
  }

  // Gives the origin of each of the access's results, or nothing. `ask` makes the call, and `elementOf` says which of
  // the routine's answers is for a result.
  Values askUnlessKnown(const Instruction& old, uint32_t index, FunctionRef<void()> ask,
                        FunctionRef<uint32_t(uint32_t)> elementOf) {
    const Probe probe = program().info.probes.probes[index];
    const size_t count = checks_.undefined ? old.results.size() : 0;
    const auto askForOrigins = [&] {
      ask();
      Values origins;
      for (uint32_t i = 0; i < count; ++i) {
        const size_t field = offsetof(ProbeRequest, undefined) + elementOf(i) * sizeof(LaneBits);
        const Value bits = resizeUnsigned(Type::I32, ProbeCall(builder()).scalarResult(field, Type::I16));
        origins.push_back(select(builder().emit(Op::MaskOfBits, Type::Bool, {bits}), builder().u32(probe.site + 1), 0));
      }
      return origins;
    };
    if (probe.table == Probe::kNoTable) return askForOrigins();
    return builder().block([&](Label done) {
      builder().branch(~needsNoCall(builder(), index), [&] { builder().leave(done, askForOrigins()); });
      builder().leave(done, Values(count, builder().u32(0)));
    });
  }

  Values probeMemory(const Instruction& old, const Values& operands) {
    const Space space = old.access.space;
    const bool isOwn = space == Space::Shared || space == Space::TaskPayload;
    const bool isResource =
        space == Space::StorageBuffer || space == Space::UniformBuffer || space == Space::DeviceAddress;
    if (isOwn && checks_.races && old.location != 0 && !old.access.readOnly) probeSharedMemory(old, operands);
    if (!isResource || (!checks_.races && !checks_.undefined)) return {};

    const Components components = componentsOf(old);
    Probe probe = sized(probeOf(old, Probe::kMemory), components);
    probe.flags |= flagIf(space == Space::DeviceAddress, Probe::kIsDeviceAddress);
    if (probe.has(Probe::kIsOnlyRead) && !old.order.isAtomic && operands[1]->isConstant() && operands[2]->isConstant())
      probe.flags |= Probe::kHasFixedAddress;
    const uint32_t ownStride = ownStrideOf(program(), old);
    if (provesNoRaces() && ownStride <= UINT16_MAX) probe.ownStride = ownStride;
    const uint32_t index = add(probe);
    const auto elementOf = [&](uint32_t result) {
      const uint32_t component = std::min(std::max(result, components.first) - components.first, components.count - 1);
      return component * probe.elements / components.count;
    };
    return askUnlessKnown(old, index, [&] { askAboutMemory(old, operands, components, index); }, elementOf);
  }

  static Probe sized(Probe probe, const Components& components) {
    probe.elementBytes = std::min(byteWidth(components.type), 4U);
    probe.elements = components.count * byteWidth(components.type) / probe.elementBytes;
    return probe;
  }

  void passStoredValues(const ProbeCall& call, const Instruction& old, const Values& operands) {
    if (old.op != Op::Store || old.order.isAtomic || !checks_.races) return;
    const Values elements = elementsOf(std::span(operands).subspan(traits(Op::Store).positionOf(Role::Value)));
    for (size_t i = 0; i < elements.size(); ++i) call.passValue(i, elements[i]);
  }

  void askAboutMemory(const Instruction& old, const Values& operands, const Components& components, uint32_t probe) {
    const uint32_t skipped = components.first * byteWidth(components.type);
    const uint32_t bytes = program().info.probes.probes[probe].bytes();
    const Value index = operands[1];
    const bool isWide = index.type() == Type::I64;
    const Value offset = (isWide ? operands[2] : index * old.access.stride + operands[2]) + skipped;
    Value base = operands[0];
    Value guard = builder().boolean(true);
    if (old.access.space != Space::DeviceAddress) {
      const Descriptor descriptor{.record = base};
      base = descriptor.field(Type::I64, offsetof(BufferRecord, address));
      guard = isWide ? fitsIn(index * old.access.stride + resizeSigned(Type::I64, offset), bytes, descriptor.range())
                     : fitsIn(offset, bytes, descriptor.field(Type::I32, offsetof(BufferRecord, size)));
    }
    const ProbeCall call(builder());
    call.passLanes(offsetof(ProbeRequest, bases), isWide ? base + index * old.access.stride : base);
    call.passLanes(offsetof(ProbeRequest, offsets), offset);
    passStoredValues(call, old, operands);
    finish(call, offsetof(ProbeRoutines, memory), probe, guard);
  }

  // A task's payload counts as shared memory that follows the rest.
  void probeSharedMemory(const Instruction& old, const Values& operands) {
    const bool maySynchronize = old.order.isAtomic && context_.survey.hasFences;
    if (provesNoRaces() && !maySynchronize && !context_.survey.mayRace(old)) return;
    const bool isPayload = old.access.space == Space::TaskPayload;
    const Components components = componentsOf(old);
    Probe probe = sized(probeOf(old, Probe::kSharedMemory), components);
    probe.offset = old.access.start + (isPayload ? alignUp(program().info.sharedBytes, 4U) : 0);

    const Value offset = resizeUnsigned(Type::I32, operands[1]) * old.access.stride + operands[2] +
                         components.first * byteWidth(components.type);
    const Value memory = builder().system(isPayload ? SystemValue::Outputs : SystemValue::SharedMemory);
    const ProbeCall call(builder());
    call.passScalar(offsetof(ProbeRequest, bases), memory + old.access.start);
    call.passLanes(offsetof(ProbeRequest, offsets), offset);
    passStoredValues(call, old, operands);
    finish(call, offsetof(ProbeRoutines, sharedMemory), add(probe),
           fitsIn(offset, probe.bytes(), builder().u32(old.access.size)));
  }

  Values probeImage(const Instruction& old, const Values& operands) {
    const ImageAccess& image = old.image;
    if ((!checks_.races && !checks_.undefined) || image.asksResidency) return {};
    const TextureAccess access(operands[0], image, std::span(operands).last(std::popcount(image.given)));
    const bool isSample = old.op == Op::ImageSample;
    const bool hasOffset = access.arguments[kOffsetU].exists();
    if (isSample && (hasOffset || image.shape == TextureShape::Cube || image.operation == SampleOperation::QueryLod))
      return {};

    Probe probe = probeOf(old, image.texelBuffer ? Probe::kTexelBuffer : Probe::kImage);
    probe.shape = static_cast<uint8_t>(image.shape);
    probe.flags |= flagIf(!image.storage && !image.texelBuffer, Probe::kIsNotRecorded);
    if (isSample && !access.arguments[kMinLod].exists()) {
      const bool isExplicit = image.operation == SampleOperation::ExplicitLod;
      const bool isImplicit = image.operation == SampleOperation::ImplicitLod && image.shape == TextureShape::Flat;
      probe.flags |= flagIf(isExplicit, Probe::kHasExplicitLod) | flagIf(isImplicit, Probe::kHasImplicitLod);
    }
    const uint32_t index = add(probe);
    return askUnlessKnown(old, index, [&] { askAboutImage(old, operands, access, index); }, [](uint32_t) { return 0; });
  }

  void askAboutImage(const Instruction& old, const Values& operands, const TextureAccess& access, uint32_t probe) {
    const bool isSample = old.op == Op::ImageSample;
    const ProbeCall call(builder());
    call.passLanes(offsetof(ProbeRequest, bases), operands[0]);
    call.passLanes(offsetof(ProbeRequest, offsets), access.argument(isSample ? kLayer : kSample));
    for (const TextureArgument coordinate : {kU, kV, kW}) call.passValue(coordinate, access.argument(coordinate));
    call.passValue(ProbeRequest::kLevel, access.argument(kLod));
    if (isSample) call.passScalar(offsetof(ProbeRequest, sampler), unary(Op::ReadFirst, operands[1]));
    if (old.op == Op::ImageWrite) {
      const Values elements = elementsOf(access.texel());
      for (size_t i = 0; i < 4; ++i) call.passValue(ProbeRequest::kFirstTexelWord + i, elements[i]);
    }
    finish(call, isSample ? offsetof(ProbeRoutines, sample) : offsetof(ProbeRoutines, texels), probe,
           builder().boolean(true));
  }

  Context& context_;
  const Checks checks_;
  const std::vector<bool> isUsed_;  // By old id.
  DescriptorProbes descriptors_;
};

}  // namespace

void probeAccesses(Program& program, const ShaderOptions& options) {
  Context context{options, AccessSurvey(program), ProbeSites(program)};
  if (options.checks.races && context.survey.hasBarriers) {
    context.phase = program.addVariable(1);
    program.variables[*context.phase].isGlobal = program.functions.size() > 1;
  }
  for (const auto& function : program.functions) {
    std::vector<bool> isUsed = findUsedValues(*function);
    AccessProber(*function, context, std::move(isUsed)).run();
  }
}

}  // namespace tuff::ir
