#pragma once

#include <compare>
#include <mutex>
#include <optional>
#include <set>

#include "icd/device/resource_map.h"
#include "icd/report/finding.h"
#include "icd/report/sarif_log.h"
#include "icd/report/suppressions.h"
#include "shader_jit/access_monitor.h"

namespace tuff::icd {

class Device;

// One access of one pipeline or shader object.
struct SiteKey {
  uint64_t ownerSerial;
  AccessSite::Identity access;

  auto operator<=>(const SiteKey&) const = default;
};

// A device's part in TUFF_REPORT: what its queues' logs share.
class Reporter {
 public:
  explicit Reporter(Device& device);

  const ResourceMap& buffers() const;
  ResourceMap& images() { return images_; }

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
  std::mutex mutex_;
  std::set<SiteKey> reported_;
  std::optional<Finding> fault_;
};

}  // namespace tuff::icd
