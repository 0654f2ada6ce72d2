// Sampling, reading, writing and querying images.
#include <algorithm>
#include <bit>

#include "shader_jit/math/floats.h"
#include "shader_jit/spirv/instructions/image_handle.h"
#include "shader_jit/spirv/interface.h"
#include "shader_jit/spirv/memory_order.h"
#include "shader_jit/spirv/rules.h"

namespace tuff::spirv {
namespace {

using enum spv::Op;
using ir::ImageArguments;
using ir::Op;
using Mask = spv::ImageOperandsMask;

enum QueryResult : uint8_t { kWidth, kHeight, kDepth, kLevels, kSamples, kQueryResultCount };

const Object& handle(Operation& op, size_t index, Type::Kind kind, const char* description) {
  const Object& operand = op.object(index);
  if (operand.type->kind != kind) refuse("%", op.literal(index), " is not ", description);
  return operand;
}

Image imageOf(const Object& object) { return {object.type->image, object.scalars[0], object.variable}; }
Image imageOperand(Operation& op) { return imageOf(handle(op, 0, Type::Image, "an image")); }

Value asFloat(Value x) { return math::toFloat(ir::Type::F32, x); }
Value asInteger(Value x) { return resizeSigned(ir::Type::I32, x); }

// Where each of an instruction's optional operands stands.
class ImageOperands {
 public:
  ImageOperands(Operation& op, size_t maskIndex)
      : mask_(maskIndex < op.count() ? op.literal(maskIndex) : 0), first_(maskIndex + 1) {
    for (const Mask scope : {Mask::MakeTexelAvailable, Mask::MakeTexelVisible}) {
      if (has(scope)) scope_ = scopeAt(op, indexOf(scope));
    }
  }

  bool has(Mask operand) const { return hasFlag(mask_, operand); }

  void applyTo(ir::MemoryOrder& order) const {
    order.scope = std::max(order.scope, scope_);
    order.makesAvailable |= has(Mask::MakeTexelAvailable);
    order.makesVisible |= has(Mask::MakeTexelVisible);
    order.isNonPrivate |= has(Mask::NonPrivateTexel);
  }

  // For one of several, it is the first of them.
  size_t indexOf(Mask operand) const {
    const auto flagsOnly = static_cast<uint32_t>(Mask::NonPrivateTexel | Mask::VolatileTexel | Mask::SignExtend |
                                                 Mask::ZeroExtend | Mask::Nontemporal);
    const uint32_t before = mask_ & ((1u << std::countr_zero(mask_ & static_cast<uint32_t>(operand))) - 1);
    return first_ + std::popcount(before & ~flagsOnly) + (hasFlag(before, Mask::Grad) ? 1 : 0);
  }

 private:
  uint32_t mask_;
  size_t first_;
  ir::Scope scope_ = ir::Scope::Invocation;
};

const Mask kOneOffset = Mask::ConstOffset | Mask::Offset;
const Mask kFourOffsets = Mask::ConstOffsets | Mask::Offsets;

// The first `count` components of an operand, which may have more.
Values leading(Operation& op, size_t index, const Accepted& accepted, size_t count) {
  Values components = op.vector(index, accepted);
  if (components.size() < count) refuse("%", op.literal(index), " has fewer than ", count, " components");
  components.resize(count);
  return each(components, isFloat(components[0].type()) ? asFloat : asInteger);
}

void place(ImageArguments& arguments, TextureArgument first, const Values& values) {
  std::ranges::copy(values, &arguments[first]);
}

// The type in which texels come and go.
ir::Type texelType(ir::Type scalar) {
  return isFloat(scalar) ? ir::Type::F32 : scalar == ir::Type::I64 ? scalar : ir::Type::I32;
}

// A sparse instruction gives a structure of a residency code and the texel.
bool isSparse(const Operation& op) {
  const spv::Op opcode = op.instruction.opcode;
  return (opcode >= OpImageSparseSampleImplicitLod && opcode <= OpImageSparseDrefGather) || opcode == OpImageSparseRead;
}

const Type& resultTexel(const Operation& op) {
  const Type& type = op.resultType();
  if (!isSparse(op)) return type;
  if (type.kind != Type::Struct || type.members.size() != 2 || type.part(0).kind != Type::Scalar ||
      !kIntegers.has(type.part(0).scalar)) {
    refuse("its result is not a structure of an integer and a texel");
  }
  return type.part(1);
}

ir::Type resultTexelScalar(const Operation& op) {
  if (!isSparse(op)) return op.resultScalar(kNumbers);
  const Type& texel = resultTexel(op);
  if ((texel.kind != Type::Scalar && texel.kind != Type::Vector) || !kNumbers.has(texel.scalar))
    refuse("its texel is not made of numbers");
  return texel.scalar;
}

// emit(type, attributes) makes the access. A residency code comes from making it again, as a question.
void defineTexel(Operation& op, ir::Attributes attributes, FunctionRef<Values(ir::Type, const ir::Attributes&)> emit) {
  const ir::Type type = resultTexelScalar(op);
  Values texel = emit(texelType(type), attributes);
  texel.resize(std::min<size_t>(texel.size(), resultTexel(op).extent.scalars));
  texel = each(texel, [&](Value x) { return isFloat(type) ? math::toFloat(type, x) : resizeUnsigned(type, x); });
  if (!isSparse(op)) return op.define(texel);

  attributes.image.asksResidency = true;
  Values result{resizeUnsigned(op.resultType().part(0).scalar, emit(ir::Type::I32, attributes)[0])};
  result.append(texel.begin(), texel.end());
  op.define(result);
}

// What sets one sampling instruction apart from the others.
enum Form : uint8_t { kPlain = 0, kCompares = 1, kProjects = 2 };

class Sampling {
 public:
  Sampling(Operation& op, SampleOperation operation, int form)
      : op_(op),
        source_(handle(op, 0, Type::SampledImage, "a sampled image")),
        image_(imageOf(source_)),
        axes_(image_.type.dim == spv::Dim::Cube ? 3 : image_.dimensions()),
        operands_(op, (form & kCompares) != 0 || operation == SampleOperation::Gather ? 3 : 2),
        attributes_(image_.attributes(op)) {
    if (image_.type.dim > spv::Dim::Cube || image_.type.multisampled) refuse("its image cannot be sampled");
    attributes_.image.operation = operands_.has(Mask::Grad) ? SampleOperation::Gradient : operation;
    readCoordinates(form);
    readOperands();
    if (operation == SampleOperation::Gather && (form & kCompares) == 0) {
      attributes_.image.gatherComponent = op.constant(2) & 3;
    }
    if (operation == SampleOperation::ImplicitLod || operation == SampleOperation::QueryLod) {
      op.translator.info.fragment.needsHelpers = true;
    }
  }

  void run() {
    defineTexel(op_, attributes_, [&](ir::Type type, const ir::Attributes& attributes) {
      if (!isFloat(type)) type = ir::Type::I32;
      return operands_.has(kFourOffsets) ? gatherFour(type, attributes) : emit(type, attributes);
    });
  }

 private:
  void readCoordinates(int form) {
    const bool hasLayer = image_.type.arrayed && attributes_.image.operation != SampleOperation::QueryLod;
    const bool projects = (form & kProjects) != 0;
    const Values coordinates = leading(op_, 1, kFloats, axes_ + (hasLayer || projects ? 1 : 0));
    const auto project = [&](Value x) { return projects ? x / coordinates.back() : x; };
    for (uint32_t i = 0; i < axes_; ++i) arguments_[kU + i] = project(coordinates[i]);
    if (hasLayer) arguments_[kLayer] = coordinates.back();
    if ((form & kCompares) != 0) arguments_[kReference] = project(asFloat(op_.scalar(2, kFloats)));
  }

  void readOperands() {
    const auto take = [&](Mask operand, TextureArgument first, const Accepted& accepted, size_t count, size_t skip) {
      if (operands_.has(operand))
        place(arguments_, first, leading(op_, operands_.indexOf(operand) + skip, accepted, count));
    };
    take(Mask::Bias | Mask::Lod, kLod, kFloats, 1, 0);
    take(Mask::Grad, kDuDx, kFloats, axes_, 0);
    take(Mask::Grad, kDuDy, kFloats, axes_, 1);
    take(kOneOffset, kOffsetU, kIntegers, axes_, 0);
    take(Mask::MinLod, kMinLod, kFloats, 1, 0);
    if (attributes_.image.operation == SampleOperation::ExplicitLod && !operands_.has(Mask::Lod)) {
      refuse("it has neither a Lod nor a Grad operand");
    }
  }

  Values emit(ir::Type type, const ir::Attributes& attributes) {
    return op_.builder.emitImage(Op::ImageSample, type, 4, source_.scalars, arguments_, attributes);
  }

  // Each component is the texel at (i0, j0) of a gather with an offset of its own.
  Values gatherFour(ir::Type type, const ir::Attributes& attributes) {
    const Object& offsets = op_.object(operands_.indexOf(kFourOffsets));
    if (offsets.scalars.size() != 8 || !kIntegers.has(offsets.type->withoutArrays().scalar)) {
      refuse("its offsets are not four pairs of integers");
    }
    Values texels;
    for (size_t i = 0; i < offsets.scalars.size(); i += 2) {
      place(arguments_, kOffsetU, {asInteger(offsets.scalars[i]), asInteger(offsets.scalars[i + 1])});
      texels.push_back(emit(type, attributes)[3]);
    }
    return attributes.image.asksResidency ? Values{texels[0] | texels[1] | texels[2] | texels[3]} : texels;
  }

  Operation& op_;
  const Object& source_;
  const Image image_;
  const uint32_t axes_;
  const ImageOperands operands_;
  ir::Attributes attributes_;
  ImageArguments arguments_;
};

template <SampleOperation kOperation, int kForm>
void sample(Operation& op) {
  Sampling(op, kOperation, kForm).run();
}

// An input attachment's coordinate is an offset from the fragment's own pixel.
void addFragmentPosition(Operation& op, ImageArguments& arguments) {
  op.requireStage(VK_SHADER_STAGE_FRAGMENT_BIT);
  op.translator.info.fragment.readsAttachments = true;
  for (const uint32_t axis : {0, 1}) {
    const Value position = bitcast(ir::Type::F32, loadInputSlot(op.translator, kPositionSlot + axis));
    arguments[kU + axis] = arguments[kU + axis] + convert(Op::FloatToSigned, ir::Type::I32, position);
  }
  arguments[kW] = loadInputSlot(op.translator, kLayerSlot) + op.builder.system(ir::SystemValue::ViewIndex);
}

ImageArguments texelArguments(Operation& op, const Image& image, const ImageOperands& operands) {
  ImageArguments arguments = image.texelAt(op.vector(1, kIntegers));
  if (operands.has(kOneOffset)) {
    const Values offsets = leading(op, operands.indexOf(kOneOffset), kIntegers, image.dimensions());
    for (size_t i = 0; i < offsets.size(); ++i) arguments[kU + i] = arguments[kU + i] + offsets[i];
  }
  if (operands.has(Mask::Lod)) arguments[kLod] = asInteger(op.scalar(operands.indexOf(Mask::Lod), kIntegers));
  if (operands.has(Mask::Sample)) arguments[kSample] = asInteger(op.scalar(operands.indexOf(Mask::Sample), kIntegers));
  if (image.type.dim == spv::Dim::SubpassData) addFragmentPosition(op, arguments);
  return arguments;
}

void read(Operation& op) {
  const Image image = imageOperand(op);
  const ImageOperands operands(op, 2);
  ir::Attributes attributes = image.attributes(op);
  attributes.access.isVolatile = operands.has(Mask::VolatileTexel);
  operands.applyTo(attributes.order);
  const ImageArguments arguments = texelArguments(op, image, operands);
  defineTexel(op, attributes, [&](ir::Type type, const ir::Attributes& asked) {
    return op.builder.emitImage(Op::ImageRead, type, 4, {image.record}, arguments, asked);
  });
}

void isResident(Operation& op) { op.define(equal(op.scalar(0, kIntegers), 0)); }

void write(Operation& op) {
  const Image image = imageOperand(op);
  const ImageOperands operands(op, 3);
  ImageArguments arguments = texelArguments(op, image, operands);
  const bool isSigned = operands.has(Mask::SignExtend) || (op.typeOf(2).isSigned && !operands.has(Mask::ZeroExtend));
  place(arguments, kTexel0, each(op.vector(2, kNumbers), [&](Value x) {
          if (isFloat(x.type())) return asFloat(x);
          return isSigned ? resizeSigned(texelType(x.type()), x) : resizeUnsigned(texelType(x.type()), x);
        }));
  op.translator.info.writesMemory = true;
  ir::Attributes attributes = image.attributes(op);
  operands.applyTo(attributes.order);
  op.builder.emitImage(Op::ImageWrite, ir::Type::Void, 0, {image.record}, arguments, attributes);
}

Values query(Operation& op, const Image& image, Value level) {
  return op.builder.emitMany(Op::ImageQuery, ir::Type::I32, kQueryResultCount, Values{image.record, level},
                             image.attributes(op));
}

void defineIntegers(Operation& op, const Values& values) {
  op.define(each(values, [&](Value x) { return resizeUnsigned(op.resultScalar(kIntegers), x); }));
}

void querySize(Operation& op) {
  constexpr uint32_t kCubeFaces = 6;
  const Image image = imageOperand(op);
  const bool hasLevel = op.instruction.opcode == OpImageQuerySizeLod;
  const Values all = query(op, image, hasLevel ? asInteger(op.scalar(1, kIntegers)) : op.builder.u32(0));
  Values size(all.begin(), all.begin() + image.dimensions());
  if (image.type.arrayed) size.push_back(image.type.dim == spv::Dim::Cube ? all[kDepth] / kCubeFaces : all[kDepth]);
  defineIntegers(op, size);
}

template <QueryResult kResult>
void queryCount(Operation& op) {
  defineIntegers(op, {query(op, imageOperand(op), op.builder.u32(0))[kResult]});
}

void combine(Operation& op) {
  const Image image = imageOperand(op);
  op.define({image.record, handle(op, 1, Type::Sampler, "a sampler").scalars[0]}, image.variable);
}

void separate(Operation& op) {
  const Image image = imageOf(handle(op, 0, Type::SampledImage, "a sampled image"));
  op.define({image.record}, image.variable);
}

constexpr Rule kRules[] = {
    {OpSampledImage, combine},
    {OpImage, separate},
    {OpImageSampleImplicitLod, sample<SampleOperation::ImplicitLod, kPlain>},
    {OpImageSampleExplicitLod, sample<SampleOperation::ExplicitLod, kPlain>},
    {OpImageSampleDrefImplicitLod, sample<SampleOperation::ImplicitLod, kCompares>},
    {OpImageSampleDrefExplicitLod, sample<SampleOperation::ExplicitLod, kCompares>},
    {OpImageSampleProjImplicitLod, sample<SampleOperation::ImplicitLod, kProjects>},
    {OpImageSampleProjExplicitLod, sample<SampleOperation::ExplicitLod, kProjects>},
    {OpImageSampleProjDrefImplicitLod, sample<SampleOperation::ImplicitLod, kProjects | kCompares>},
    {OpImageSampleProjDrefExplicitLod, sample<SampleOperation::ExplicitLod, kProjects | kCompares>},
    {OpImageGather, sample<SampleOperation::Gather, kPlain>},
    {OpImageDrefGather, sample<SampleOperation::Gather, kCompares>},
    {OpImageQueryLod, sample<SampleOperation::QueryLod, kPlain>},
    {OpImageFetch, read},
    {OpImageRead, read},
    {OpImageSparseSampleImplicitLod, sample<SampleOperation::ImplicitLod, kPlain>},
    {OpImageSparseSampleExplicitLod, sample<SampleOperation::ExplicitLod, kPlain>},
    {OpImageSparseSampleDrefImplicitLod, sample<SampleOperation::ImplicitLod, kCompares>},
    {OpImageSparseSampleDrefExplicitLod, sample<SampleOperation::ExplicitLod, kCompares>},
    {OpImageSparseGather, sample<SampleOperation::Gather, kPlain>},
    {OpImageSparseDrefGather, sample<SampleOperation::Gather, kCompares>},
    {OpImageSparseFetch, read},
    {OpImageSparseRead, read},
    {OpImageSparseTexelsResident, isResident},
    {OpImageWrite, write},
    {OpImageQuerySize, querySize},
    {OpImageQuerySizeLod, querySize},
    {OpImageQueryLevels, queryCount<kLevels>},
    {OpImageQuerySamples, queryCount<kSamples>},
};

}  // namespace

Rules imageRules() { return kRules; }

}  // namespace tuff::spirv
