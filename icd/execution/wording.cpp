#include "icd/execution/wording.h"

#include "base/text.h"
#include "icd/execution/phrases.h"

namespace tuff::icd {
namespace {

// By AccessVerb.
constexpr std::array kVerbs{"read of", "write to", "atomic on"};
// By RayViolation::Table.
constexpr std::array kTables{"ray generation", "miss", "hit", "callable"};

// The clauses of one report, from the most important on.
class Draft {
 public:
  Draft(const void* owner, StageIndex stage, uint32_t group = 0)
      : bound_(*static_cast<const BoundObjects*>(owner)), stage_(stage), group_(group) {
    finding_.objects = {this->stage().owner};
  }

  const BoundObjects& bound() const { return bound_; }
  const ShaderStage& stage() const { return bound_.stage(stage_, group_); }

  std::string mention(const char* noun, const Object* object) { return icd::mention(finding_, noun, object); }

  void setAddress(AccessVerb verb, uint64_t address) {
    finding_.address = {verb == AccessVerb::Read ? VK_DEVICE_FAULT_ADDRESS_TYPE_READ_INVALID_EXT
                                                 : VK_DEVICE_FAULT_ADDRESS_TYPE_WRITE_INVALID_EXT,
                        address, 1};
  }

  // `location` is null where no instruction made the access.
  Finding finish(const std::string& access, const std::string& binding, const SourceLocation* location,
                 const std::string& invocation, uint64_t count) {
    const std::string what = "out-of-bounds " + access;
    const std::string source = location != nullptr ? sourceOf(*location) : "";
    const std::string shader = shaderOf(bound_, stage_, group_);
    const std::string first = invocation.empty() ? "" : "first in " + invocation;
    finding_.place = placeOf(stage(), location != nullptr ? *location : SourceLocation());
    finding_.text = join({what, binding, source, shader, first, amount(static_cast<int64_t>(count), "time")});
    finding_.summary = join({what, binding, shader, source});
    return std::move(finding_);
  }

 private:
  const BoundObjects& bound_;
  StageIndex stage_;
  uint32_t group_;
  Finding finding_;
};

std::string byteRange(uint32_t bytes, int64_t offset, int64_t size) {
  return concat(amount(bytes, "byte"), " at offset ", offset, ", but the range is ", amount(size, "byte"));
}

std::string imageRange(const ShaderViolation& violation) {
  const auto [u, v, w, level, sample] = violation.position;
  const auto [width, height, depth, levels, samples] = violation.limit;
  std::string position = concat("texel (", u, ", ", v, ", ", w, ")");
  std::string limit = concat(width, "x", height, "x", depth);
  if (level != 0 || levels > 1) {
    position += concat(" of level ", level);
    limit = level < 0 || level >= levels ? amount(levels, "level") : limit + " at that level";
  }
  if (sample != 0 || samples > 1) {
    position += concat(", sample ", sample);
    limit += ", with " + amount(samples, "sample");
  }
  return concat(position, ", but the view is ", limit);
}

std::string addressRange(Reporter& reporter, Draft& draft, uint32_t bytes, uint64_t address) {
  std::string text = concat(amount(bytes, "byte"), " at ", hex(address), ", which is in no buffer");
  const ResourceMap::Found near = reporter.buffers().before(address);
  // Further off, the buffer is unlikely to be the one that was meant.
  if (near.resource == nullptr || address - near.start > 2 * near.bytes + 4096) return text;
  return concat(text, " (it is at offset ", address - near.start, " from the ", near.bytes, "-byte buffer",
                draft.mention(" ", near.resource), ")");
}

bool isInHeap(const AccessSite& site) { return site.binding && site.binding->set == kHeapSet; }

std::string rangeOf(Reporter& reporter, Draft& draft, const ShaderViolation& violation) {
  const int64_t position = violation.position[0];
  const int64_t limit = violation.limit[0];
  if (violation.site->checksIndex) {
    return concat("index ", position,
                  limit == 0 ? ", whose offset wraps around" : concat(", but the length is ", limit));
  }
  switch (violation.site->kind) {
    case AccessKind::Image: return imageRange(violation);
    case AccessKind::TexelBuffer: return concat("texel ", position, ", but the view has ", amount(limit, "texel"));
    case AccessKind::DescriptorArray:
      if (isInHeap(*violation.site))
        return concat("a descriptor at offset ", static_cast<uint32_t>(position),
                      ", but the last one in the heap is at ", limit - 1);
      return concat("element ", position, ", but the array has ", amount(limit, "element"));
    case AccessKind::DeviceAddress:
      draft.setAddress(violation.site->verb, position);
      return addressRange(reporter, draft, violation.bytes, position);
    default: return byteRange(violation.bytes, position, limit);
  }
}

struct Element {
  uint32_t set;
  uint32_t binding;
  uint32_t element;
};

// Where a record lies among the sets that were bound.
std::optional<Element> findElement(const Draft& draft, const void* record) {
  for (const BindingLocation& location : *draft.stage().bindings) {
    if (location.set == kHeapSet) continue;
    const BoundSet& set = draft.bound().sets[location.set];
    const void* table = location.table == location.set ? static_cast<const void*>(set.memory) : set.dynamicBuffers;
    if (table == nullptr || (location.isInBuffer && record >= set.bufferEnd)) continue;
    const bool hasHeader = location.variableCount && !location.isInBuffer;
    const uint32_t count = hasHeader ? static_cast<const SetHeader*>(table)->variableCount : location.count;
    const uintptr_t element =
        (reinterpret_cast<uintptr_t>(record) - reinterpret_cast<uintptr_t>(table) - location.offset) / location.stride;
    if (element < count) return Element{location.set, location.binding, static_cast<uint32_t>(element)};
  }
  return std::nullopt;
}

std::string resourceOf(Reporter& reporter, Draft& draft, const ShaderViolation& violation) {
  const AccessKind kind = violation.site->kind;
  if (violation.record == nullptr || kind == AccessKind::DescriptorArray) return "";
  if (kind == AccessKind::StorageBuffer || kind == AccessKind::UniformBuffer) {
    const auto& record = *static_cast<const BufferRecord*>(violation.record);
    const auto start = reinterpret_cast<uintptr_t>(record.address);
    if (!violation.site->checksIndex) draft.setAddress(violation.site->verb, start + violation.position[0]);
    return draft.mention(", buffer ", reporter.buffers().holding(start, record.range()).resource);
  }
  if (kind == AccessKind::TexelBuffer) {
    const auto start = reinterpret_cast<uintptr_t>(static_cast<const TexelBufferRecord*>(violation.record)->address());
    return draft.mention(", buffer ", reporter.buffers().holding(start, 1).resource);
  }
  const auto start = reinterpret_cast<uintptr_t>(static_cast<const ImageRecord*>(violation.record)->texture().data);
  return draft.mention(", image ", reporter.images().holding(start, 1).resource);
}

std::string bindingOf(Reporter& reporter, Draft& draft, const ShaderViolation& violation) {
  const std::optional<AccessSite::Binding>& known = violation.site->binding;
  if (isInHeap(*violation.site)) {
    const char* heap = static_cast<DescriptorHeap>(known->binding) == DescriptorHeap::Samplers ? "sampler" : "resource";
    return concat(heap, " heap, offset ", violation.element, resourceOf(reporter, draft, violation));
  }
  const std::optional<Element> place =
      known ? Element{known->set, known->binding, violation.element} : findElement(draft, violation.record);
  if (!place) return "";
  std::string text = concat("set ", place->set, draft.mention(" ", draft.bound().sets.at(place->set).object),
                            ", binding ", place->binding);
  if (violation.site->kind != AccessKind::DescriptorArray) text += concat(", element ", place->element);
  return text + resourceOf(reporter, draft, violation);
}

std::string bufferAt(Reporter& reporter, Draft& draft, const char* noun, const void* start) {
  return draft.mention(noun, reporter.buffers().holding(reinterpret_cast<uintptr_t>(start), 1).resource);
}

std::string faultOf(const RayViolation& violation) {
  const char* table = kTables[static_cast<size_t>(violation.table)];
  const auto limit = static_cast<int64_t>(violation.limit);
  switch (violation.kind) {
    case RayViolation::Kind::RecordPastTable:
      return concat("read of the shader binding table: ", table, " record ", violation.index, ", but the table has ",
                    amount(limit, "record"));
    case RayViolation::Kind::BadHandle:
      return concat("group handle in the shader binding table: ", table, " record ", violation.index,
                    " has the handle of no ", table, " group of the pipeline");
    case RayViolation::Kind::TooDeep:
      return concat("recursion: a trace at depth ", violation.index, ", but maxPipelineRayRecursionDepth is ", limit);
    case RayViolation::Kind::CallsTooDeep:
      return concat("recursion: a callable shader at depth ", violation.index, ", but the limit is ", limit);
  }
  return "";
}

}  // namespace

Finding describe(Reporter& reporter, const ShaderViolation& violation, uint64_t count) {
  const AccessSite& site = *violation.site;
  Draft draft(violation.owner, indexOf(site.stage), violation.group);
  const std::string access =
      concat(kVerbs[static_cast<size_t>(site.verb)], " ", nounOf(site.kind), ": ", rangeOf(reporter, draft, violation));
  const std::string binding = bindingOf(reporter, draft, violation);
  return draft.finish(access, binding, &site.location, invocationOf(indexOf(site.stage), violation.invocation), count);
}

Finding describe(Reporter& reporter, const VertexViolation& violation, uint64_t count) {
  Draft draft(violation.owner, kVertex);
  draft.setAddress(AccessVerb::Read, reinterpret_cast<uintptr_t>(violation.buffer) + violation.offset);
  const std::string binding = concat("location ", violation.location, ", binding ", violation.binding,
                                     bufferAt(reporter, draft, ", buffer ", violation.buffer));
  return draft.finish("read of a vertex buffer: " + byteRange(violation.bytes, violation.offset, violation.limit),
                      binding, nullptr, invocationOf(kVertex, {violation.vertexIndex, violation.instanceIndex}), count);
}

Finding describe(Reporter& reporter, const IndexViolation& violation, uint64_t count) {
  Draft draft(violation.owner, kVertex);
  const std::string access =
      concat("read of an index buffer: indices ", violation.firstIndex, " to ",
             violation.firstIndex + violation.indexCount - 1, ", but the range has ", violation.limit);
  const std::string buffer = bufferAt(reporter, draft, "buffer ", violation.buffer);
  return draft.finish(access, buffer, nullptr, "", count);
}

Finding describe(Reporter&, const RayViolation& violation, uint64_t count) {
  const StageIndex stage = indexOf(violation.stage);
  Draft draft(violation.owner, stage, violation.group);
  return draft.finish(faultOf(violation), "", nullptr, invocationOf(stage, violation.launchId), count);
}

}  // namespace tuff::icd
