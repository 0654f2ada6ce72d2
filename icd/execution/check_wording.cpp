#include "icd/execution/check_wording.h"

#include "base/text.h"
#include "icd/execution/phrases.h"
#include "shader_jit/shader.h"

namespace tuff::icd {
namespace {

// By AccessVerb, by UndefinedUse, by DescriptorClass and by TextureShape.
constexpr std::array kVerbs{"read", "write", "atomic"};
constexpr std::array kUses{"decides a branch", "is part of an address", "is stored", "goes to an output"};
constexpr std::array kClasses{
    "something else",   "a sampler",           "a combined image sampler", "a sampled image",
    "a storage image",  "an input attachment", "a uniform texel buffer",   "a storage texel buffer",
    "a uniform buffer", "a storage buffer",    "an acceleration structure"};
constexpr std::array kShapes{"a 2D view", "a 1D view", "a cube view", "a 3D view", "a buffer view", "", "", ""};

template <class Table, class Enumeration>
const char* wordFor(const Table& table, Enumeration value) {
  return table[static_cast<size_t>(value)];
}

const BoundObjects& boundFor(const CheckedAccess& access) { return *static_cast<const BoundObjects*>(access.owner); }

const ShaderStage& stageOf(const CheckedAccess& access) {
  return boundFor(access).stage(indexOf(access.site->stage), access.rayGroup);
}

std::string shaderOf(const CheckedAccess& access) {
  return access.site != nullptr ? icd::shaderOf(boundFor(access), indexOf(access.site->stage), access.rayGroup) : "";
}

std::string invocationOf(const CheckedAccess& access) {
  return icd::invocationOf(indexOf(access.site->stage), access.invocation);
}

bool isWorkgroupsOwn(const CheckedAccess& access) {
  return access.site != nullptr &&
         (access.site->kind == AccessKind::SharedMemory || access.site->kind == AccessKind::TaskPayload);
}

class Wording {
 public:
  Wording(Reporter& reporter, const CheckViolation& violation)
      : reporter_(reporter), violation_(violation), access_(violation.access), other_(violation.other) {
    finding_.kind = findingKindOf(violation.kind);
    if (access_.site != nullptr) finding_.place = placeOf(access_);
    if (other_.site != nullptr && other_.site != access_.site) finding_.otherPlace = placeOf(other_);
  }

  Finding finish() {
    switch (violation_.kind) {
      case CheckViolation::kRace:
      case CheckViolation::kSameValueStores: describeRace(); break;
      case CheckViolation::kDivergentBarrier: describeBarrier(); break;
      case CheckViolation::kUndefined: describeUndefined(); break;
      case CheckViolation::kDescriptor: describeDescriptor(); break;
      case CheckViolation::kNonUniformIndex: describeIndices(); break;
    }
    finding_.summary = finding_.text;
    finding_.text = join({finding_.text, amount(static_cast<int64_t>(violation_.count), "time")});
    return std::move(finding_);
  }

 private:
  FindingPlace placeOf(const CheckedAccess& access) {
    const ShaderStage& stage = stageOf(access);
    if (finding_.objects.empty() || finding_.objects.back() != stage.owner) finding_.objects.push_back(stage.owner);
    return icd::placeOf(stage, access.site->location);
  }

  std::string source() const { return sourceOf(access_.site->location); }

  // `buffer "cells", offset 16`. The offset in an image would say nothing.
  std::string resource(bool withOffset) {
    if (isWorkgroupsOwn(access_)) return withOffset ? concat("offset ", violation_.address) : "";
    const ResourceMap::Found found = reporter_.resourceAt(violation_.address, isOfImage(access_) || isOfImage(other_));
    if (found.resource == nullptr) return "";
    if (found.resource->objectType() == VK_OBJECT_TYPE_IMAGE) return mention(finding_, "image ", found.resource);
    const std::string offset = withOffset ? concat("offset ", violation_.address - found.start) : "";
    return join({mention(finding_, "buffer ", found.resource), offset}, ", ");
  }

  static bool isOfImage(const CheckedAccess& access) {
    return access.site != nullptr && access.site->kind == AccessKind::Image;
  }

  std::string binding() {
    if (access_.site == nullptr || !access_.site->binding) return "";
    const auto [set, number] = *access_.site->binding;
    if (set == kHeapSet)
      return static_cast<DescriptorHeap>(number) == DescriptorHeap::Samplers ? "sampler heap" : "resource heap";
    return concat("set ", set, mention(finding_, " ", boundFor(access_).sets.at(set).object), ", binding ", number);
  }

  const char* memory() const {
    if (access_.site != nullptr || other_.site != nullptr)
      return nounOf((access_.site != nullptr ? access_ : other_).site->kind);
    const Object* object = reporter_.resourceAt(violation_.address).resource;
    return object != nullptr && object->objectType() == VK_OBJECT_TYPE_IMAGE ? "an image" : "a buffer";
  }

  // `write by OpStore of "tile" at blur.comp:7 in invocation (1, 0, 0)`.
  static std::string sideOf(const CheckedAccess& access, bool namesShader, bool namesCommand) {
    const char* verb = wordFor(kVerbs, access.verb);
    if (access.site == nullptr) return concat(verb, " by ", access.command);
    return join({concat(verb, " by ", sourceOf(access.site->location), " in ", invocationOf(access)),
                 namesCommand ? concat("of ", access.command) : "", namesShader ? shaderOf(access) : ""},
                " ");
  }

  void describeRace() {
    const bool isBetweenCommands = access_.commandSerial != other_.commandSerial;
    const bool hasOneShader = !isBetweenCommands && shaderOf(access_) == shaderOf(other_);
    const char* what = violation_.kind == CheckViolation::kRace ? "race on " : "stores of the same value to ";
    const std::string fault = concat(what, memory(), isBetweenCommands ? ", between commands with no barrier" : "");
    const std::string where = join({binding(), resource(true)}, ", ");
    finding_.text = join({fault, where, sideOf(access_, !hasOneShader, isBetweenCommands),
                          (isBetweenCommands ? "earlier " : "") + sideOf(other_, !hasOneShader, isBetweenCommands),
                          hasOneShader ? shaderOf(access_) : ""});
  }

  void describeBarrier() {
    const uint32_t invocations = stageOf(access_).shader->info().workgroupInvocations();
    finding_.text = join({concat("divergent barrier: ", violation_.arrivals, " of the workgroup's ", invocations,
                                 " invocations reach it"),
                          source(), shaderOf(access_),
                          concat(invocationOf(access_), " does, and ", invocationOf(other_), " does not")});
  }

  void describeUndefined() {
    if (access_.site == nullptr) {
      const std::string where = resource(true);
      finding_.text = join({concat("undefined value from ", memory()), where, sideOf(access_, false, false)});
      return;
    }
    const bool isVariable = access_.site->kind == AccessKind::LocalVariable;
    const std::string use = concat("it ", wordFor(kUses, violation_.use),
                                   other_.site != nullptr ? " by " + sourceOf(other_.site->location) : "");
    const std::string where = join({binding(), resource(false)}, ", ");
    finding_.text = join({concat("undefined value from ", isVariable ? "an unwritten variable" : memory()), where,
                          "read by " + source(), use, shaderOf(access_), "first in " + invocationOf(access_)});
  }

  std::string faultOfDescriptor() const {
    const DescriptorFault& fault = violation_.fault;
    const std::string name = reporter_.descriptors()->nameOf(fault.serial);
    const std::string named = name.empty() ? "" : " " + quote(name);
    const char* expected = wordFor(kClasses, violation_.expected);
    switch (fault.kind) {
      case DescriptorFault::kOtherClass:
        return concat("descriptor of another type: it is ", wordFor(kClasses, fault.held),
                      ", but the shader takes it for ", expected);
      case DescriptorFault::kOtherShape:
        return concat("descriptor of another type: it is ", wordFor(kShapes, fault.shape),
                      ", but the shader takes it for ", wordFor(kShapes, violation_.expectedShape));
      case DescriptorFault::kDestroyed:
        return concat("destroyed descriptor: its ", objectOf(fault.held), named, " has been destroyed");
      case DescriptorFault::kSamplerDestroyed:
        return concat("destroyed descriptor: its sampler", named, " has been destroyed");
      case DescriptorFault::kImageDestroyed: return "destroyed descriptor: its view's image has been destroyed";
      case DescriptorFault::kMemoryFreed: return "destroyed descriptor: its memory has been freed";
      default: return concat("unwritten descriptor: the shader takes it for ", expected);
    }
  }

  static const char* objectOf(DescriptorClass held) {
    if (held == DescriptorClass::AccelerationStructure) return "acceleration structure";
    return held == DescriptorClass::UniformBuffer || held == DescriptorClass::StorageBuffer ? "buffer" : "view";
  }

  void describeDescriptor() {
    const char* unit = access_.site->binding->set == kHeapSet ? ", offset " : ", element ";
    finding_.text = join({faultOfDescriptor(), concat(binding(), unit, violation_.elements[0]), source(),
                          shaderOf(access_), "first in " + invocationOf(access_)});
  }

  void describeIndices() {
    const auto [own, others] = violation_.elements;
    finding_.text = join({concat("non-uniform index without NonUniform: element ", own, " in ", invocationOf(access_),
                                 ", and ", others, " in ", invocationOf(other_)),
                          binding(), source(), shaderOf(access_)});
  }

  Reporter& reporter_;
  const CheckViolation& violation_;
  const CheckedAccess& access_;
  const CheckedAccess& other_;
  Finding finding_;
};

}  // namespace

FindingKind findingKindOf(CheckViolation::Kind kind) {
  using enum FindingKind;
  constexpr std::array kKinds{Race, SameValueStores, DivergentBarrier, Undefined, Descriptor, NonUniformIndex};
  return kKinds[kind];
}

Finding describe(Reporter& reporter, const CheckViolation& violation) { return Wording(reporter, violation).finish(); }

}  // namespace tuff::icd
