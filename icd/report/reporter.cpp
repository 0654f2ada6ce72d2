#include "icd/report/reporter.h"

#include "base/error.h"
#include "icd/core/enumerate.h"
#include "icd/core/fixed_text.h"
#include "icd/device/device.h"
#include "runtime/checks/descriptor_notes.h"
#include "runtime/checks/memory_contents.h"

namespace tuff::icd {

Reporter::Reporter(Device& device)
    : device_(device), suppressions_(device.settings().suppressionFile), sarif_(device.settings().sarifFile) {
  const Checks& checks = device.settings().checks;
  if (checks.undefined) contents_ = std::make_unique<MemoryContents>();
  if (checks.needProbes())
    descriptors_ = std::make_unique<DescriptorNotes>(device.buffers(), device.robustness().nullDescriptors());
}

Reporter::~Reporter() = default;

ResourceMap::Found Reporter::resourceAt(uint64_t address, bool prefersImage) const {
  const ResourceMap::Found buffer = buffers().holding(address, 1);
  const ResourceMap::Found image = images_.holding(address, 1);
  return image.resource != nullptr && (prefersImage || buffer.resource == nullptr) ? image : buffer;
}

bool Reporter::checksBounds() const { return device_.settings().checks.bounds; }

const ResourceMap& Reporter::buffers() const { return device_.buffers(); }

bool Reporter::isFatal() const { return device_.settings().report == ReportMode::Fatal; }

bool Reporter::claim(const SiteKey& site) {
  const std::lock_guard lock(mutex_);
  return reported_.insert(site).second;
}

void Reporter::tell(Finding finding) {
  if (isFatal() && finding.kind == FindingKind::SameValueStores) return;
  if (suppressions_.cover(finding)) return;
  const auto severity =
      isFatal() ? VK_DEBUG_UTILS_MESSAGE_SEVERITY_ERROR_BIT_EXT : VK_DEBUG_UTILS_MESSAGE_SEVERITY_WARNING_BIT_EXT;
  device_.messengers().tell({rowOf(finding.kind).id, finding.text, severity, finding.objects});
  try {
    sarif_.add(finding, isFatal());
  } catch (const Error&) {
    device_.messengers().tellOfException();
  }
  const std::lock_guard lock(mutex_);
  if (isFatal() && !fault_) fault_ = std::move(finding);
}

void Reporter::loseDeviceIfFatal() {
  if (fault()) device_.lose();
}

std::optional<Finding> Reporter::fault() {
  const std::lock_guard lock(mutex_);
  return fault_;
}

MemoryContents* contentsOf(const Device& device) {
  return device.reporter() != nullptr ? device.reporter()->contents() : nullptr;
}

DescriptorNotes* descriptorNotesOf(const Device& device) {
  return device.reporter() != nullptr ? device.reporter()->descriptors() : nullptr;
}

void noteDestruction(VkDevice device, const Object* object) {
  DescriptorNotes* notes = descriptorNotesOf(*Device::from(device));
  if (notes != nullptr && object != nullptr) notes->noteDestroyed(object, object->name());
}

extern "C" {

VkResult vkGetDeviceFaultInfoEXT(VkDevice device, VkDeviceFaultCountsEXT* counts, VkDeviceFaultInfoEXT* info) {
  Reporter* reporter = Device::from(device)->reporter();
  const std::optional<Finding> fault = reporter ? reporter->fault() : std::nullopt;
  std::span<const VkDeviceFaultAddressInfoEXT> addresses;
  if (fault && fault->address) addresses = {&*fault->address, 1};

  counts->vendorInfoCount = 0;
  counts->vendorBinarySize = 0;
  if (info == nullptr)
    return enumerate(addresses, &counts->addressInfoCount, static_cast<VkDeviceFaultAddressInfoEXT*>(nullptr));

  copyText(fault ? fault->summary : "no fault has been reported", info->description);
  if (info->pAddressInfos != nullptr) return enumerate(addresses, &counts->addressInfoCount, info->pAddressInfos);
  counts->addressInfoCount = 0;
  return addresses.empty() ? VK_SUCCESS : VK_INCOMPLETE;
}

}  // extern "C"
}  // namespace tuff::icd
