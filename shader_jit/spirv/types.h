#pragma once

#include <functional>
#include <span>
#include <unordered_map>
#include <vector>

#include "shader_jit/ir/encoding.h"
#include "shader_jit/ir/ops.h"
#include "shader_jit/spirv/module.h"
#include "shader_jit/spirv/stack_budget.h"

namespace tuff::spirv {

// How much room a type takes, by each measure. They stop growing at kHuge, so that none wraps.
struct Extent {
  static constexpr uint64_t kHuge = uint64_t{1} << 31;

  uint64_t scalars = 0;      // As a value.
  uint64_t slots = 0;        // In an ir::Variable.
  uint64_t locations = 0;    // In a stage's interface.
  uint64_t packedBytes = 0;  // In memory that has no explicit layout, with each scalar aligned to its size.
};

// What a structure's member says of the matrices in it.
struct MatrixLayout {
  uint32_t stride = 0;
  bool rowMajor = false;
};

struct Type;

struct Member {
  const Type* type;
  const Decorations* decorations;
  Extent start;     // Of all the members before it.
  uint32_t offset;  // In an explicit layout.
  MatrixLayout matrix;
  uint32_t anchor;  // The last member up to this one that has a Location, or else the first.
};

struct ImageType {
  spv::Dim dim = spv::Dim::Dim2D;
  bool arrayed = false;
  bool multisampled = false;
  bool storage = false;
  spv::ImageFormat format = spv::ImageFormat::Unknown;
};

struct Type {
  enum Kind : uint8_t {
    Void,
    Scalar,
    Pointer,
    Image,
    Sampler,
    SampledImage,
    AccelerationStructure,
    Buffer,  // A descriptor in a heap. It has no value.
    RayQuery,
    Vector,
    Matrix,
    Array,
    Struct
  };

  Id id = 0;
  Kind kind = Void;
  ir::Type scalar = ir::Type::Void;              // Of a scalar, a vector or a matrix.
  ir::Encoding encoding = ir::Encoding::Native;  // Of a float that is held as an integer.
  bool isSigned = false;
  bool isCooperative = false;  // It is a cooperative matrix, of which an invocation has its share, as an array.
  bool holdsPointers = false;
  uint32_t depth = 0;
  Extent extent;
  uint32_t packedAlignment = 1;

  // A composite's parts. A runtime array has none.
  uint32_t count = 0;
  const Type* element = nullptr;
  std::vector<Member> members;
  uint32_t arrayStride = 0;    // Of an array or a pointer, where it is decorated.
  uint64_t explicitBytes = 0;  // Of a structure: where its last member ends in an explicit layout.

  spv::StorageClass storage = spv::StorageClass::Max;
  Id pointee = 0;  // Only an ID, because a structure may point to itself. An untyped pointer has none.
  ir::Type offsetType = ir::Type::I32;  // Of a pointer into a storage buffer.
  ImageType image;

  bool isComposite() const { return kind >= Vector; }
  bool isDescriptor() const { return kind >= Image && kind <= Buffer; }
  bool isUntypedPointer() const { return kind == Pointer && pointee == 0; }
  bool isRuntimeArray() const { return kind == Array && count == 0; }
  const Type& withoutArrays() const { return kind == Array ? element->withoutArrays() : *this; }

  // These refuse an index that is out of range.
  const Type& part(uint64_t index) const;
  Extent startOf(uint64_t index) const;
};

// A boolean takes 32 bits in memory.
constexpr ir::Type storedType(ir::Type scalar) { return scalar == ir::Type::Bool ? ir::Type::I32 : scalar; }

// A module's types, each read when it is first needed.
class Types {
 public:
  // `constantOf` gives the value of an integer constant, after specialization.
  Types(const Module& module, const StackBudget& stack, std::function<uint64_t(Id)> constantOf)
      : module_(module), stack_(stack), constantOf_(std::move(constantOf)) {}

  const Type& get(Id id);

  // What a pointer of that type points to, which for an untyped one is void.
  const Type& pointeeOf(const Type& pointer) { return pointer.pointee == 0 ? void_ : get(pointer.pointee); }

  uint32_t subgroupSize = kLanes;  // It is set before any cooperative matrix's type is read.
  bool has64BitIndexing = false;   // It is set before any pointer's type is read.

  // The scalars of a value, in order.
  //
  // An image or a sampler is the address of its record, and a sampled image is both. An acceleration structure is its
  // own address, and a ray query has no value. A pointer that can be chosen at run time is a device address, a buffer's
  // record and an offset, or an offset into shared memory.
  std::span<const ir::Type> scalarsOf(const Type& type);

 private:
  Type read(const Instruction& instruction);
  Type readSequence(Type::Kind kind, const Type& element, uint64_t count) const;
  Type readCooperativeMatrix(const Instruction& instruction);
  Type readStruct(const Instruction& instruction);
  Type readSampledImage(const Instruction& instruction);
  Type readPointer(const Instruction& instruction) const;
  std::optional<uint32_t> findLayout(const Decorations& decorations, spv::Decoration literal, spv::Decoration byId);

  const Module& module_;
  const StackBudget& stack_;
  std::function<uint64_t(Id)> constantOf_;
  const Type void_{};
  std::unordered_map<Id, Type> types_;
  std::unordered_map<Id, std::vector<ir::Type>> scalars_;
  uint64_t listedScalars_ = 0;
  uint32_t depth_ = 0;
};

}  // namespace tuff::spirv
