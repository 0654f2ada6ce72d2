#include "runtime/checks/descriptor_notes.h"

#include <cstring>

namespace tuff {
namespace {

using enum DescriptorClass;

uint64_t addressOf(const void* record) { return reinterpret_cast<uintptr_t>(record); }

size_t indexOf(const void* record) { return addressOf(record) % kChunkBytes / kRecordBytes; }

bool isImage(DescriptorClass kind) { return kind >= CombinedSampler && kind <= InputAttachment; }

bool servesAs(DescriptorClass held, DescriptorClass expected) {
  if (held == CombinedSampler && (expected == DescriptorClass::Sampler || expected == SampledImage)) return true;
  return held == expected || (held == InputAttachment && (expected == SampledImage || expected == StorageImage));
}

// What can be told from a record's bytes.
struct RecordContents {
  explicit RecordContents(const std::byte* record) {
    std::memcpy(&buffer, record, sizeof buffer);
    const auto word = reinterpret_cast<uintptr_t>(buffer.address);
    shapeCode = word >> ImageRecord::kAddressBits & ImageRecord::kShapeMask;
    address = word & ImageRecord::kAddressMask;
  }

  bool isBuffer() const { return buffer.size != 0; }
  bool isTexelBuffer() const { return shapeCode == ImageRecord::codeOf(TextureShape::Buffer); }
  bool isImage() const { return shapeCode != 0 && !isTexelBuffer(); }

  bool mayBe(DescriptorClass kind) const {
    switch (kind) {
      case UniformBuffer:
      case StorageBuffer: return isBuffer();
      case UniformTexelBuffer:
      case StorageTexelBuffer: return isTexelBuffer();
      case DescriptorClass::Sampler: return address != 0 && !isBuffer() && !isTexelBuffer();
      case AccelerationStructure: return address != 0 && !isBuffer() && shapeCode == 0;
      default: return isImage();
    }
  }

  BufferRecord buffer;
  uint32_t shapeCode;
  uint64_t address;
};

}  // namespace

DescriptorNotes::Note DescriptorNotes::noteAt(const void* record) const {
  const Chunk* chunk = chunks_.find(addressOf(record));
  return chunk != nullptr ? (*chunk)[indexOf(record)] : Note{};
}

// A page of notes that are all empty is never written, and so takes no memory.
void DescriptorNotes::put(const void* record, const Note& note) {
  if (note.kind == None && noteAt(record).kind == None) return;
  if (Chunk* chunk = chunks_.findOrAdd(addressOf(record))) (*chunk)[indexOf(record)] = note;
}

uint32_t DescriptorNotes::serialOf(const void* object, const void* image, const std::byte* data) {
  if (object == nullptr) return 0;
  const std::lock_guard lock(mutex_);
  if (const auto known = objects_.find(object); known != objects_.end()) return known->second->second.serial;
  if (lastSerial_ + 1 == kMostSerials) return 0;
  objects_[object] = residents_.insert({data, {++lastSerial_, image}});
  return lastSerial_;
}

void DescriptorNotes::write(const void* record, const Source& source) {
  put(record, {serialOf(source.object, source.image, source.data), serialOf(source.sampler, nullptr, nullptr),
               source.kind, source.object == nullptr && source.kind != DescriptorClass::Sampler});
}

void DescriptorNotes::copy(const void* from, const void* to, size_t bytes, bool keepsSampler) {
  for (size_t offset = 0; offset + kRecordBytes <= bytes; offset += kRecordBytes) {
    Note note = noteAt(static_cast<const std::byte*>(from) + offset);
    if (!keepsSampler) note.sampler = 0;
    put(static_cast<const std::byte*>(to) + offset, note);
  }
}

void DescriptorNotes::clear(const void* records, size_t bytes) {
  for (size_t offset = 0; offset + kRecordBytes <= bytes; offset += kRecordBytes)
    put(static_cast<const std::byte*>(records) + offset, {});
}

void DescriptorNotes::noteDestroyed(const void* object, const std::string& name) {
  const std::lock_guard lock(mutex_);
  const auto known = objects_.extract(object);
  if (!known) return;
  const uint32_t serial = known.mapped()->second.serial;
  residents_.erase(known.mapped());
  (*fates_)[serial] = DescriptorFault::kDestroyed;
  if (!name.empty()) names_[serial] = name;
}

void DescriptorNotes::noteFreed(const std::byte* data, uint64_t bytes, const void* image) {
  if (data == nullptr) return;
  const std::lock_guard lock(mutex_);
  const auto end = residents_.lower_bound(data + bytes);
  for (auto entry = residents_.lower_bound(data); entry != end; ++entry) {
    std::atomic<DescriptorFault::Kind>& fate = (*fates_)[entry->second.serial];
    if (fate != DescriptorFault::kNone || (image != nullptr && entry->second.image != image)) continue;
    fate = image != nullptr ? DescriptorFault::kImageDestroyed : DescriptorFault::kMemoryFreed;
  }
}

std::string DescriptorNotes::nameOf(uint32_t serial) const {
  const std::lock_guard lock(mutex_);
  const auto name = names_.find(serial);
  return name != names_.end() ? name->second : "";
}

DescriptorFault DescriptorNotes::faultOfNoted(const Note& note, const Probe& probe) const {
  const auto fateOf = [this](uint32_t serial) { return (*fates_)[serial].load(std::memory_order_relaxed); };
  if (!servesAs(note.kind, probe.descriptor)) return {DescriptorFault::kOtherClass, note.kind};
  const bool usesSampler = probe.descriptor == DescriptorClass::Sampler || probe.descriptor == CombinedSampler;
  if (probe.descriptor != DescriptorClass::Sampler && fateOf(note.object) != DescriptorFault::kNone)
    return {.kind = fateOf(note.object), .held = note.kind, .serial = note.object};
  if (usesSampler && fateOf(note.sampler) != DescriptorFault::kNone)
    return {.kind = DescriptorFault::kSamplerDestroyed, .held = note.kind, .serial = note.sampler};
  return {};
}

// In a set, that is an immutable sampler, an inline uniform block, or what was never written.
DescriptorFault DescriptorNotes::faultOfUnnoted(const std::byte* record, const Probe& probe) const {
  const RecordContents contents(record);
  const bool isInBuffer = probe.has(Probe::kIsInBuffer);
  if (contents.mayBe(probe.descriptor)) {
    const bool hasBuffer = isInBuffer && (contents.isBuffer() || contents.isTexelBuffer());
    return {hasBuffer && !buffers_.contains(contents.address, 1) ? DescriptorFault::kDestroyed : DescriptorFault::kNone,
            probe.descriptor};
  }
  if (contents.isBuffer() || contents.shapeCode != 0) return {DescriptorFault::kOtherClass};
  return {isInBuffer && hasNullDescriptors_ ? DescriptorFault::kNone : DescriptorFault::kUnwritten};
}

DescriptorFault DescriptorNotes::faultOf(const std::byte* record, const Probe& probe) const {
  const Note note = probe.has(Probe::kIsInBuffer) ? Note{} : noteAt(record);
  if (note.isNull) return {};
  const DescriptorFault fault = note.kind != None ? faultOfNoted(note, probe) : faultOfUnnoted(record, probe);
  if (fault.kind != DescriptorFault::kNone || !isImage(probe.descriptor) || note.kind == InputAttachment) return fault;
  const RecordContents contents(record);
  const auto shape = static_cast<uint8_t>(contents.shapeCode - 1);
  return contents.isImage() && shape != probe.shape ? DescriptorFault{DescriptorFault::kOtherShape, note.kind, shape}
                                                    : fault;
}

}  // namespace tuff
