#pragma once

#include <map>
#include <mutex>
#include <string>
#include <unordered_map>

#include "base/address_map.h"
#include "descriptors/records.h"
#include "runtime/checks/shadow.h"
#include "shader_jit/probe_info.h"

namespace tuff {

struct DescriptorFault {
  enum Kind : uint8_t {
    kNone,
    kUnwritten,
    kOtherClass,
    kOtherShape,
    kDestroyed,  // The object that it was written with.
    kSamplerDestroyed,
    kImageDestroyed,
    kMemoryFreed,
  };

  Kind kind;
  DescriptorClass held;  // None where that is not known.
  uint8_t shape;         // The TextureShape that it has.
  uint32_t serial;       // For DescriptorNotes::nameOf().
};

// What a record in a set does not say of itself: whether it was written, as which type, and with which objects.
// A descriptor buffer or a heap has no notes, because the application copies its records. Any thread may use it.
class DescriptorNotes {
 public:
  // What a descriptor is written with. Objects are only told apart here, and never followed.
  struct Source {
    DescriptorClass kind;
    const void* object;  // Null for a null descriptor, and for a sampler alone.
    const void* sampler;
    const void* image;      // That the object is a view of.
    const std::byte* data;  // Somewhere in the object's memory.
  };

  DescriptorNotes(const AddressMap& buffers, bool hasNullDescriptors)
      : buffers_(buffers), hasNullDescriptors_(hasNullDescriptors) {}

  void write(const void* record, const Source& source);
  void copy(const void* from, const void* to, size_t bytes, bool keepsSampler = true);
  // Of memory that is about to hold a new set.
  void clear(const void* records, size_t bytes);

  void noteDestroyed(const void* object, const std::string& name);
  // Of the objects in that memory: all, or only the views of one image.
  void noteFreed(const std::byte* data, uint64_t bytes, const void* image = nullptr);

  DescriptorFault faultOf(const std::byte* record, const Probe& probe) const;

  // Whether the object that a record in a set was written with, if any, can still be read.
  bool isLive(const std::byte* record) const { return (*fates_)[noteAt(record).object] == DescriptorFault::kNone; }

  // The name that an object had when it was destroyed.
  std::string nameOf(uint32_t serial) const;

 private:
  struct Note {
    uint32_t object;  // Serials. Zero is that of none, which is never destroyed.
    uint32_t sampler;
    DescriptorClass kind;
    bool isNull;
  };
  using Chunk = std::array<Note, kChunkBytes / kRecordBytes>;

  struct Resident {
    uint32_t serial;
    const void* image;
  };
  using Residents = std::multimap<const std::byte*, Resident>;

  static constexpr uint32_t kMostSerials = 1 << 28;
  using Fates = std::array<std::atomic<DescriptorFault::Kind>, kMostSerials>;

  Note noteAt(const void* record) const;
  void put(const void* record, const Note& note);
  uint32_t serialOf(const void* object, const void* image, const std::byte* data);
  DescriptorFault faultOfNoted(const Note& note, const Probe& probe) const;
  DescriptorFault faultOfUnnoted(const std::byte* record, const Probe& probe) const;

  const AddressMap& buffers_;
  const bool hasNullDescriptors_;
  AddressTable<Chunk> chunks_;
  Zeroed<Fates> fates_ = makeZeroed<Fates>();  // By serial.

  mutable std::mutex mutex_;
  uint32_t lastSerial_ = 0;
  Residents residents_;  // The objects that have a serial and are not destroyed, by their data.
  std::unordered_map<const void*, Residents::iterator> objects_;
  std::unordered_map<uint32_t, std::string> names_;
};

}  // namespace tuff
