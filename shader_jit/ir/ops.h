// The operations of Tuff's own form of a shader.
#pragma once

#include <cstdint>
#include <string_view>

namespace tuff::ir {

// Every value is one scalar for each invocation. Vectors, matrices and structures are gone by the time they get here.
enum class Type : uint8_t { Void, Bool, I8, I16, I32, I64, F16, F32, F64 };

constexpr bool isFloat(Type type) { return type >= Type::F16; }

constexpr uint32_t bitWidth(Type type) {
  constexpr uint32_t kWidths[] = {0, 1, 8, 16, 32, 64, 16, 32, 64};
  return kWidths[static_cast<int>(type)];
}

constexpr uint32_t byteWidth(Type type) { return bitWidth(type) / 8; }

// The integer type of that many bits.
constexpr Type integerType(uint32_t bits) {
  return bits == 8 ? Type::I8 : bits == 16 ? Type::I16 : bits == 32 ? Type::I32 : Type::I64;
}

// The value with all of a type's bits set.
constexpr uint64_t allBits(Type type) { return type == Type::Void ? 0 : ~uint64_t{0} >> (64 - bitWidth(type)); }

// How freely a pass may treat an operation.
enum class Purity : uint8_t {
  Pure,     // Depends on its operands alone, never fails, and is computed in inactive lanes too.
  Reads,    // Depends on memory or on which lanes are active. It may be removed, but not moved.
  Acts,     // Must stay.
  Control,  // Has a body, or ends one.
};

// clang-format off
#define TUFF_IR_OPS(OP)                                                                                                \
  OP(Constant, Pure)        /* The bits are the immediate. It stands in no body. */                                    \
  OP(Result, Pure)          /* One of another instruction's results. It stands in no body. */                          \
  OP(System, Pure)          /* The SystemValue in the immediate. */                                                    \
  /* Integers; And, Or, Xor, Equal and NotEqual take booleans too. A divisor of zero counts as one, the quotient of */ \
  /* INT_MIN and -1 wraps, and a shift's count has its value's type and is taken modulo the width. */                  \
  OP(Add, Pure) OP(Sub, Pure) OP(Mul, Pure) OP(SDiv, Pure) OP(UDiv, Pure) OP(SRem, Pure) OP(URem, Pure)                \
  OP(And, Pure) OP(Or, Pure) OP(Xor, Pure) OP(Shl, Pure) OP(LShr, Pure) OP(AShr, Pure)                                 \
  OP(SMin, Pure) OP(SMax, Pure) OP(UMin, Pure) OP(UMax, Pure)                                                          \
  OP(PopCount, Pure) OP(BitReverse, Pure)                                                                              \
  OP(LeadingZeros, Pure) OP(TrailingZeros, Pure) /* The width, for zero. */                                            \
  /* IEEE arithmetic. Fma rounds twice on a baseline CPU. */                                                           \
  OP(FAdd, Pure) OP(FSub, Pure) OP(FMul, Pure) OP(FDiv, Pure) OP(Fma, Pure) OP(FNeg, Pure) OP(FAbs, Pure)              \
  OP(Sqrt, Pure) OP(Floor, Pure) OP(Ceil, Pure) OP(RoundToZero, Pure) OP(RoundToEven, Pure)                            \
  OP(Flush, Pure)           /* The float, or a zero of its sign where it is denormal. */                               \
  /* Comparisons. Those of floats are false when either is NaN, but for FUnordered. */                                 \
  OP(Equal, Pure) OP(NotEqual, Pure) OP(SLess, Pure) OP(SLessEqual, Pure) OP(ULess, Pure) OP(ULessEqual, Pure)         \
  OP(FEqual, Pure) OP(FNotEqual, Pure) OP(FLess, Pure) OP(FLessEqual, Pure) OP(FUnordered, Pure)                       \
  OP(Select, Pure)          /* (condition, ifTrue, ifFalse) */                                                         \
  /* Conversions. A float that is out of an integer's range saturates, and NaN gives zero. */                          \
  OP(Truncate, Pure) OP(ZeroExtend, Pure) OP(SignExtend, Pure) OP(Bitcast, Pure) OP(FloatToFloat, Pure)                \
  OP(SignedToFloat, Pure) OP(UnsignedToFloat, Pure) OP(FloatToSigned, Pure) OP(FloatToUnsigned, Pure)                  \
  /* Across lanes. */                                                                                                  \
  OP(Permute, Pure)         /* (value): lane N gets the lane that nibble N of the immediate names. */                  \
  OP(Shuffle, Pure)         /* (value, lane): the value in that lane, modulo 16. */                                    \
  OP(LaneZero, Pure)        /* (value): the value in lane 0, whether or not it is active. */                           \
  OP(Active, Reads)         /* Whether the lane runs this instruction. */                                              \
  OP(Ballot, Reads)         /* (condition): an I32 with a bit for each active lane where it holds. */                  \
  OP(ReadFirst, Reads)      /* (value): the value in the first active lane. */                                         \
  OP(IsHelper, Reads)                                                                                                  \
  OP(Clock, Acts)           /* An I64. */                                                                              \
  /* An invocation's own memory: the variable is the immediate. */                                                     \
  OP(LoadVariable, Reads)   /* (slot) */                                                                               \
  OP(StoreVariable, Acts)   /* (slot, value) */                                                                        \
  /* Accesses as SPIR-V makes them. The robustness pass replaces every one. */                                         \
  OP(Descriptor, Reads)     /* (element): the address of a record. The immediate is set << 32 | binding. */            \
  OP(Load, Reads)           /* (base, index, offset) -> consecutive components. See Access. */                         \
  OP(Store, Acts)           /* (base, index, offset, consecutive components...) */                                     \
  OP(Atomic, Acts)          /* (base, index, offset, value[, comparator]) -> the old value */                          \
  OP(BufferSize, Reads)     /* (record): the range in bytes. */                                                        \
  OP(ImageSample, Reads)    /* (image record, sampler record, arguments...) -> four components. See ImageAccess. */    \
  OP(ImageRead, Reads)      /* (image record, arguments...) -> four components */                                      \
  OP(ImageWrite, Acts)      /* (image record, arguments...) */                                                         \
  OP(ImageAtomic, Acts)     /* (image record, arguments...) -> the old value. kTexel1 is the comparator. */            \
  OP(ImageQuery, Reads)     /* (image record, level) -> width, height, depth or layers, levels, samples */             \
  OP(CheckIndex, Acts)      /* (record or zero, fails, index, length): reports the access just before it. */           \
  /* What the robustness pass makes of them. A lane whose guard is false touches no memory, and reads zero. */         \
  OP(Peek, Pure)            /* (address, offset): memory that is constant and can always be read, in every lane. */    \
  OP(Read, Reads)           /* (address, offset, guard) -> consecutive components */                                   \
  OP(Write, Acts)           /* (address, offset, guard, consecutive components...) */                                  \
  OP(Update, Acts)          /* (address, offset, guard, value[, comparator]) -> the old value */                       \
  OP(TextureGet, Reads)     /* (routine, texture, sampler, guard, arguments...) -> four components */                  \
  OP(TexturePut, Acts)      /* (routine, texture, sampler, guard, arguments...) */                                     \
  OP(InBuffer, Reads)       /* (address): whether the immediate's count of bytes lie in a buffer. */                   \
  OP(Report, Acts)          /* (the uniform values of ReportValue...): the immediate is the AccessSite. */           \
  /* The rest of the pipeline. */                                                                                      \
  OP(Barrier, Acts)         /* Waits for the workgroup, or for the patch's other invocations. */                       \
  OP(Fence, Acts)           /* Keeps accesses on their side of it, as other threads see them. */                       \
  OP(Demote, Acts)          /* Makes the active lanes helpers. */                                                      \
  OP(EmitVertex, Acts) OP(EndPrimitive, Acts) /* The immediate is the stream. */                                       \
  OP(Interpolate, Reads)    /* (input slot, x, y): an F32. The immediate is an InterpolateAt. */                       \
  /* Control flow. Every body ends in a Break, a Repeat or a Loop, and its values are not seen outside it. */          \
  OP(Block, Control)        /* Runs its body. Its results are the operands of the Break that leaves it. */             \
  OP(Loop, Control)         /* (first values...): its results are the current values, and are seen in its body. */     \
  OP(If, Control)           /* (condition): the lanes where it holds run the body, and the others go on. */            \
  OP(Break, Control)        /* (results...): goes on after the target, an enclosing Block. */                          \
  OP(Repeat, Control)       /* (next values...): ends a Loop's body, and starts it again. */
// clang-format on

enum class Op : uint8_t {
#define TUFF_IR_ENUMERATOR(name, purity) name,
  TUFF_IR_OPS(TUFF_IR_ENUMERATOR)
#undef TUFF_IR_ENUMERATOR
};

struct OpInfo {
  std::string_view name;
  Purity purity;
};

inline constexpr OpInfo kOps[] = {
#define TUFF_IR_ROW(name, purity) {#name, Purity::purity},
    TUFF_IR_OPS(TUFF_IR_ROW)
#undef TUFF_IR_ROW
};

constexpr const OpInfo& infoOf(Op op) { return kOps[static_cast<int>(op)]; }
constexpr bool isComparison(Op op) { return op >= Op::Equal && op <= Op::FUnordered; }

// Whether the operation works on a float's value, and not only on its bits.
constexpr bool isFloatArithmetic(Op op) {
  return (op >= Op::FAdd && op <= Op::Fma) || (op >= Op::Sqrt && op <= Op::RoundToEven) ||
         (op >= Op::FEqual && op <= Op::FLessEqual) || op == Op::FloatToFloat;
}

// Values that come from the call. They are I32, but for the addresses at the end, which are I64.
enum class SystemValue : uint8_t {
  LaneIndex,
  LocalIndex,     // LocalInvocationIndex: SubgroupIndex * 16 + LaneIndex.
  SubgroupIndex,  // In a tessellation control shader, the InvocationId.
  WorkgroupX,
  WorkgroupY,
  WorkgroupZ,
  WorkgroupCountX,
  WorkgroupCountY,
  WorkgroupCountZ,
  DrawIndex,
  BaseVertex,
  BaseInstance,
  ViewIndex,
  PatchVertices,
  Bindings,      // The ShaderBindings.
  Call,          // The ShaderCall.
  SharedMemory,  // The workgroup's.
  Constants,     // Program::constants.
  Inputs,        // The batch's.
  Outputs,
  PrivateMemory,  // The subgroup's.
  NullTexture,
  Zeros,  // As many zero bytes as one access can read.
};

enum class AtomicOp : uint8_t {
  Exchange,
  CompareExchange,
  Add,
  SMin,
  SMax,
  UMin,
  UMax,
  And,
  Or,
  Xor,
  FAdd,
  FMin,
  FMax
};

}  // namespace tuff::ir
