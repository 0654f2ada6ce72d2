// Where a pointer leads, as far as that is known while translating, and how access chains move it.
#pragma once

#include <optional>

#include "shader_jit/ir/value.h"
#include "shader_jit/spirv/types.h"

namespace tuff {
struct HeapMapping;
}  // namespace tuff

namespace tuff::spirv {

using ir::Value;
using ir::Values;

enum class Region : uint8_t {
  Variable,     // An ir::Variable of the invocation's own. The offset counts slots.
  Interface,    // The stage's inputs or outputs. The offset counts slots.
  Descriptors,  // A binding, or an array within it. The offset counts descriptors.
  Memory,       // An ir::Space. The offset counts bytes.
  Texel,        // One texel of the image whose record is the base.
};

// The part of a pointer that concerns Region::Interface.
struct InterfacePlace {
  bool awaitsVertex = false;  // The next index picks the vertex.
  Value vertex;               // Of a variable that is arrayed by vertex, or in a mesh shader by primitive.
  bool isPerPrimitive = false;
  std::optional<spv::BuiltIn> builtIn;
  uint32_t builtInLength = 1;  // Of a built-in array.
  uint64_t firstSlot = 0;      // What the offset counts from, unless it is a built-in.
  SlotSet offsets{1};          // The values that the offset can have.
  uint64_t lastOffset = 0;
  FragmentInput qualifiers;
};

// The first index of an access chain that is out of bounds, in the lanes that have one. Only reports look at it.
struct IndexFault {
  Value exists;
  Value index;   // An I64.
  Value length;  // Zero where the array has no declared length, and the index is so large that its offset wraps.

  // Takes in one more index, which is out of bounds where `isOutside` holds.
  void add(Value isOutside, Value laterIndex, Value laterLength);
};

struct Pointer {
  Region region = Region::Variable;
  const Type* type = nullptr;  // What it points to.
  Id variable = 0;             // The OpVariable that it leads into, where that is known.
  Value offset;
  IndexFault fault;

  ir::Variable storage = 0;  // Variable and Interface.
  InterfacePlace interface;

  uint64_t binding = 0;                  // As Op::Descriptor takes it.
  Value element;                         // Of a buffer's binding. Its record is looked up at each access.
  const HeapMapping* mapping = nullptr;  // What backs the binding, in a shader that uses heaps.

  // Memory.
  ir::Access access;
  ir::MemoryOrder order;
  Value base;                     // Unless there is an element.
  Value index;                    // The one that stands apart from the offset, if any does yet.
  bool isInShaderRecord = false;  // The base counts from the record's start.
  bool isInHeap = false;          // It counts from the start of the heap that is the binding.
  bool has64BitIndexing = false;
  bool hasExplicitLayout = false;
  bool isShared = false;  // Others may write it while this shader runs, whatever this declaration promises.
  MatrixLayout matrix;
  uint32_t componentStride = 0;  // Of a column of a row-major matrix.

  // Texel.
  const Type* imageType = nullptr;
  Values coordinates;
  Value sample;

  ir::Builder& builder() const { return offset.builder(); }

  // A part of what it points to. The index may be an integer of any width.
  Pointer part(Value partIndex) const;
  Pointer part(uint32_t partIndex) const { return part(builder().u32(partIndex)); }

  // Has it point to another type at the same place, as each use of an untyped pointer does.
  void reinterpret(const Type& other);

  // Whether a step along an array of unknown length has 64 bits of range.
  bool isWide() const;

  // Moves it along the array that it points into, as OpPtrAccessChain's first index does.
  void advance(Value elements, uint32_t arrayStride);

  // Of the array that it points into. `arrayStride` is the decoration of the pointer's type.
  uint32_t strideOfArray(uint32_t arrayStride) const;

  // Takes on what the decorations of a variable or a member say of the memory.
  void qualify(const Decorations& decorations);

  // Says that other invocations may write what it points to.
  void share(bool isVolatile);

  // The whole distance from the base, in bytes. It has the type of the index.
  Value byteOffset() const;
};

}  // namespace tuff::spirv
