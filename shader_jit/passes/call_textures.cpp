// Turns sampling, and each read or write that is left, into a call of the routine that the view picked.

#include "shader_jit/ir/rewriter.h"
#include "shader_jit/ir/runtime_call.h"
#include "shader_jit/passes/passes.h"
#include "shader_jit/passes/sample_schedule.h"
#include "shader_jit/passes/texture_access.h"

namespace tuff::ir {
namespace {

constexpr size_t fieldOf(size_t argument) { return offsetof(TextureRequest, arguments) + argument * sizeof(Slot); }

// The request's small fields are passed as one word.
Value headerOf(const ImageAccess& image, uint32_t given, Value lanes) {
  constexpr auto kShiftOf = [](size_t field) { return 8 * (field - offsetof(TextureRequest, given)); };
  static_assert(kShiftOf(offsetof(TextureRequest, gatherComponent)) == 56);
  const uint64_t constants = given |
                             static_cast<uint64_t>(image.operation) << kShiftOf(offsetof(TextureRequest, operation)) |
                             uint64_t{image.gatherComponent} << kShiftOf(offsetof(TextureRequest, gatherComponent));
  const Value bits = lanes.builder().emit(Op::Ballot, Type::I32, {lanes});
  return resizeUnsigned(Type::I64, bits) << kShiftOf(offsetof(TextureRequest, lanes)) | constants;
}

void passArguments(const RuntimeCall& call, const ImageAccess& image, const TextureAccess& access, Value lanes) {
  uint32_t given = 0;
  for (uint32_t which = 0; which < kTextureArgumentCount; ++which) {
    if (!access.arguments[which].exists()) continue;
    given |= 1U << which;
    call.passLanes(fieldOf(which), access.arguments[which]);
  }
  call.passScalar(offsetof(TextureRequest, given), headerOf(image, given, lanes));
}

Values texelOf(const RuntimeCall& call, Type type) {
  Values texel;
  for (uint32_t i = 0; i < 4; ++i) texel.push_back(call.lanesResult(fieldOf(kTexel0 + i), type));
  return texel;
}

class TextureCaller final : public Rewriter {
 public:
  TextureCaller(Function& function, SampleSchedule schedule)
      : Rewriter(function, InPlace()), schedule_(std::move(schedule)) {}

 private:
  struct Request {
    const ImageAccess& image;
    const TextureAccess& access;
    size_t routine;
    Value sampler;
    Value guard;
    Type resultType;  // Void for a write.
  };

  void rewrite(const Instruction& old) override {
    if (old.op != Op::TextureSample && old.op != Op::TextureRead && old.op != Op::TextureWrite) return copy(old);
    if (schedule_.slots.contains(&old)) return bindResults(old, finishSample(old));
    if (schedule_.seriesRequests.contains(&old)) return bindResults(old, finishTap(old));
    TextureAccess access(valueOf(old.operand(Role::Texture)), old.image, valuesOf(old.values()));
    if (old.op == Op::TextureSample) {
      return bindResults(old, call({old.image, access, offsetof(Texture, sample), valueOf(old.operand(Role::Sampler)),
                                    builder().boolean(true), old.results[0]->type}));
    }
    for (const TextureArgument coordinate : {kU, kV, kW}) access.arguments[coordinate] = access.argument(coordinate);
    const Value guard = valueOf(old.guard()) & valueOf(old.operand(Role::BatchGuard));
    if (old.op == Op::TextureRead) return bindResults(old, read(old, access, guard));
    write(old, access, guard);
  }

  Values finishSample(const Instruction& sample) {
    for (const Instruction* early : schedule_.beginnings[&sample]) {
      const RuntimeCall call = splitCall(*early);
      passSample(call, *early);
      passAlike(call, *early);
      callRoutine(call, *early, offsetof(Texture, beginSample));
    }
    const RuntimeCall call = splitCall(sample);
    callRoutine(call, sample, offsetof(Texture, finishSample));
    return texelOf(call, sample.results[0]->type);
  }

  Values finishTap(const Instruction& sample) {
    const auto callOf = [this](const Instruction& tap) {
      return RuntimeCall(builder(), seriesRequestOffset(schedule_.seriesRequests.at(&tap)));
    };
    const RuntimeCall call = callOf(sample);
    if (const auto series = schedule_.series.find(&sample); series != schedule_.series.end()) {
      for (const Instruction* tap : series->second) passSample(callOf(*tap), *tap);
      call.passScalar(offsetof(TextureRequest, seriesLength), builder().u32(series->second.size()));
      callRoutine(call, sample, offsetof(Texture, sampleSeries));
    }
    return texelOf(call, sample.results[0]->type);
  }

  void passSample(const RuntimeCall& call, const Instruction& sample) {
    const TextureAccess access(valueOf(sample.operand(Role::Texture)), sample.image, valuesOf(sample.values()));
    passArguments(call, sample.image, access, builder().boolean(true));
  }

  size_t requestOf(const Instruction& sample) const { return splitRequestOffset(schedule_.slots.at(&sample)); }
  RuntimeCall splitCall(const Instruction& sample) { return RuntimeCall(builder(), requestOf(sample)); }

  void passAlike(const RuntimeCall& call, const Instruction& sample) {
    const auto found = schedule_.alike.find(&sample);
    if (found == schedule_.alike.end())
      return call.passScalar(offsetof(SplitRequest, alike), builder().constant(Type::I64, 0));
    const Instruction& other = *found->second;
    call.passScalar(offsetof(SplitRequest, alike), valueOf(other.operand(Role::Texture)));
    call.passScalar(offsetof(SplitRequest, alikeSampler), valueOf(other.operand(Role::Sampler)));
    call.passScalar(offsetof(SplitRequest, toAlike),
                    builder().constant(Type::I64, requestOf(other) - requestOf(sample)));
  }

  void callRoutine(const RuntimeCall& call, const Instruction& sample, size_t routine) {
    const Value texture = valueOf(sample.operand(Role::Texture));
    call.call(readConstant(Type::I64, texture, builder().u32(routine), sample.image.isAlwaysValid), texture,
              valueOf(sample.operand(Role::Sampler)), RuntimeCall::kPure);
  }

  Value noSampler() { return builder().constant(Type::I64, 0); }

  Values read(const Instruction& old, const TextureAccess& access, Value guard) {
    const Type type = old.results[0]->type;
    Values words =
        call({old.image, access, offsetof(Texture, read), noSampler(), guard, type == Type::I64 ? Type::I32 : type});
    if (type != Type::I64) return words;
    const Value red = resizeUnsigned(Type::I64, words[0]) | resizeUnsigned(Type::I64, words[1]) << 32;
    const Value alpha = resizeUnsigned(Type::I64, notEqual(access.field(offsetof(Texture, levelCount)), 0));
    return {red, constantLike(red, 0), constantLike(red, 0), alpha};
  }

  void write(const Instruction& old, TextureAccess& access, Value guard) {
    Values words = access.texel();
    if (words[0].type() == Type::I64)
      words = {resizeUnsigned(Type::I32, words[0]), resizeUnsigned(Type::I32, words[0] >> 32), builder().u32(0),
               builder().u32(0)};
    std::ranges::copy(words, &access.arguments[kTexel0]);
    const Value isReal = ~builder().emit(Op::IsHelper, Type::Bool);
    call({old.image, access, offsetof(Texture, write), noSampler(), guard & isReal, Type::Void});
  }

  // A routine takes one texture and one sampler, so lanes that differ in them take turns.
  Values call(const Request& request) {
    const Value texture = request.access.texture;
    if (request.image.isUniform) return callWith(request, texture, request.sampler);
    return builder().block([&](Label done) {
      builder().loop({}, [&](const Values&) {
        const Value firstTexture = unary(Op::ReadFirst, texture);
        const Value firstSampler = unary(Op::ReadFirst, request.sampler);
        builder().branch(equal(texture, firstTexture) & equal(request.sampler, firstSampler),
                         [&] { builder().leave(done, callWith(request, firstTexture, firstSampler)); });
        return Values();
      });
    });
  }

  Values callWith(const Request& request, Value texture, Value sampler) {
    const RuntimeCall call(builder());
    passArguments(call, request.image, request.access, request.guard);
    const bool writes = request.resultType == Type::Void;
    const size_t routine = request.image.asksResidency ? offsetof(Texture, residency) : request.routine;
    call.call(readConstant(Type::I64, texture, builder().u32(routine), request.image.isAlwaysValid), texture, sampler,
              writes ? RuntimeCall::kActs : RuntimeCall::kPure);
    return writes ? Values() : texelOf(call, request.resultType);
  }

  SampleSchedule schedule_;
};

}  // namespace

void callTextures(Function& function) {
  const bool overlaps = function.allows(CompilerOptimization::OverlapSamples);
  SampleSchedule schedule = overlaps ? overlapSamples(function) : SampleSchedule();
  if (!function.allows(CompilerOptimization::SharePlacements)) schedule.alike.clear();
  TextureCaller(function, std::move(schedule)).run();
}

}  // namespace tuff::ir
