#pragma once

#include <compare>
#include <memory>
#include <mutex>
#include <optional>
#include <set>

#include "icd/device/resource_map.h"
#include "icd/report/finding.h"
#include "icd/report/sarif_log.h"
#include "icd/report/suppressions.h"
#include "shader_jit/access_monitor.h"

namespace tuff {
class DescriptorNotes;
class MemoryContents;
}  // namespace tuff

namespace tuff::icd {

class Device;

// One access of one pipeline or shader object, or the two of a race.
struct SiteKey {
  uint64_t ownerSerial;
  AccessSite::Identity access;
  FindingKind kind = FindingKind::OutOfBounds;
  uint64_t otherOwnerSerial = 0;
  AccessSite::Identity otherAccess{};

  auto operator<=>(const SiteKey&) const = default;
};

// A device's part in TUFF_REPORT: what its queues' logs share.
class Reporter {
 public:
  explicit Reporter(Device& device);
  ~Reporter();

  const ResourceMap& buffers() const;
  ResourceMap& images() { return images_; }
  // The buffer or the image there. Where both are, `prefersImage` decides.
  ResourceMap::Found resourceAt(uint64_t address, bool prefersImage = false) const;

  bool checksBounds() const;
  MemoryContents* contents() const { return contents_.get(); }         // Null unless undefined values are checked.
  DescriptorNotes* descriptors() const { return descriptors_.get(); }  // Null unless shaders have probes.

  // Returns true the first time that it is asked of a site.
  bool claim(const SiteKey& site);

  // Every finding passes through here.
  void tell(Finding finding);

  // To be called when a submission's reports have all been told.
  void loseDeviceIfFatal();

  // The finding that lost the device.
  std::optional<Finding> fault();

 private:
  bool isFatal() const;

  Device& device_;
  const Suppressions suppressions_;
  const SarifLog sarif_;
  ResourceMap images_;
  std::unique_ptr<MemoryContents> contents_;
  std::unique_ptr<DescriptorNotes> descriptors_;
  std::mutex mutex_;
  std::set<SiteKey> reported_;
  std::optional<Finding> fault_;
};

// The same for any device.
MemoryContents* contentsOf(const Device& device);
DescriptorNotes* descriptorNotesOf(const Device& device);

// To be called before an object is destroyed that descriptors are written with. It may be null.
void noteDestruction(VkDevice device, const Object* object);

}  // namespace tuff::icd
