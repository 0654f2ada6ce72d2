// How out-of-bounds accesses reach whoever reports them. Nothing here is used while reports are off.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>

#include "base/vulkan.h"

namespace tuff {

// Where an instruction stands in its module.
struct SourceLocation {
  std::string instruction;  // "OpLoad".
  uint32_t word = 0;        // Its offset in the module.
  std::string file;         // Empty where the module has no line information.
  uint32_t line = 0;
  std::string variable;  // The name of what it accesses, where the module has one.
};

enum class AccessKind : uint8_t {
  StorageBuffer,    // The position is a byte offset, and the limit a size.
  UniformBuffer,    // The same.
  SharedMemory,     // The same, within the variable.
  TaskPayload,      // The same.
  PushConstants,    // The same.
  DeviceAddress,    // The position is the address.
  Image,            // The position is (u, v, w, level, sample), and the limit is the count of each.
  TexelBuffer,      // The position is a texel, and the limit their count.
  DescriptorArray,  // The position is the element, and the limit their count.
  // These have only declared lengths to exceed.
  LocalVariable,
  Input,
  Output,
  Vector,
};

enum class AccessVerb : uint8_t { Read, Write, Atomic };

// One checked access in a shader. It lives as long as the Shader.
struct AccessSite {
  struct Binding {
    uint32_t set;
    uint32_t binding;
  };

  VkShaderStageFlagBits stage;
  SourceLocation location;
  AccessKind kind;
  AccessVerb verb;
  bool checksIndex;  // The position is an index, and the limit a declared length, or zero where the index wraps.
  std::optional<Binding> binding;  // Not known for a pointer that is chosen at run time.

  // What tells the sites of one pipeline apart. Both tiers agree on it.
  using Identity = std::array<uint32_t, 4>;
  Identity identity() const {
    const Binding place = binding.value_or(Binding{UINT32_MAX, UINT32_MAX});
    const uint32_t access =
        stage << 16 | static_cast<uint32_t>(kind) << 8 | static_cast<uint32_t>(verb) << 1 | checksIndex;
    return {access, location.word, place.set, place.binding};
  }
};

// The lanes of a batch that went out of bounds at one site, described by the first of them.
struct ShaderViolation {
  const AccessSite* site;
  const void* owner;   // ShaderBindings::owner.
  const void* record;  // The descriptor's record, or null where there is none.
  uint32_t element;
  uint32_t lanes;  // How many went out of bounds.
  uint32_t bytes;  // Of a buffer or memory access.
  std::array<int64_t, 5> position;
  std::array<int64_t, 5> limit;
  // The global invocation ID; (vertex, instance); the pixel; (primitive, invocation); or the launch ID.
  std::array<uint32_t, 3> invocation;
  uint32_t group;  // Of a ray-tracing shader: its group's index in the pipeline.
};

// Lanes for which no ray-tracing shader could be called, described by the first of them. They go on without the call.
struct RayViolation {
  enum class Kind : uint8_t {
    RecordPastTable,  // The index is the record's, and the limit the count of records.
    BadHandle,        // The index is the record's. Its handle is of no group of the pipeline that has the right kind.
    TooDeep,          // The index is the depth of a trace, and the limit the pipeline's.
    CallsTooDeep,     // The same for callable shaders, and the limit is Tuff's.
  };
  enum class Table : uint8_t { Generation, Miss, Hit, Callable };

  const void* owner;
  Kind kind;
  Table table;
  VkShaderStageFlagBits stage;  // Of the shader that traced or called, as is the group.
  uint32_t group;
  uint32_t lanes;  // How many.
  uint64_t index;
  uint64_t limit;
  std::array<uint32_t, 3> launchId;
};

// Vertices whose attribute ends past its binding's range, described by the first of them.
struct VertexViolation {
  const void* owner;
  const void* buffer;  // The start of the bound range.
  uint32_t location;
  uint32_t binding;
  uint32_t vertices;
  uint64_t offset;
  uint32_t bytes;
  uint64_t limit;
  uint32_t vertexIndex;
  uint32_t instanceIndex;
};

// A draw that reads indices past the index buffer's range.
struct IndexViolation {
  const void* owner;
  const void* buffer;
  uint64_t firstIndex;
  uint32_t indexCount;
  uint64_t limit;  // In indices.
};

// Any worker may call these at any time. They do not throw.
class AccessMonitor {
 public:
  virtual void report(const ShaderViolation& violation) = 0;
  virtual void report(const VertexViolation& violation) = 0;
  virtual void report(const IndexViolation& violation) = 0;
  virtual void report(const RayViolation& violation) = 0;

 protected:
  ~AccessMonitor() = default;
};

}  // namespace tuff
