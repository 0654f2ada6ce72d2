#include "icd/sync/sync_object.h"

#include "base/error.h"
#include "icd/sync/sync_file.h"

namespace tuff::icd {
namespace {

[[noreturn]] void refuseHandle() {
  fail(VK_ERROR_INVALID_EXTERNAL_HANDLE,
       "fences and binary semaphores have opaque file descriptors and sync files, and timeline semaphores only the "
       "first");
}

}  // namespace

SyncObject::SyncObject(SyncKind kind, Exports exports)
    : kind_(kind), own_(std::make_shared<Payload>()), permanent_(own_) {
  if (exports.opaqueFd) {
    permanent_ = createSharedPayload(kind);
  } else if (exports.syncFile) {
    permanent_ = std::make_shared<ExportablePayload>();
  }
}

SyncOperation SyncObject::submitWait(uint64_t value) noexcept {
  SyncOperation wait = operationAt(kind_ == SyncKind::TimelineSemaphore ? value : target().value);
  unsignal();
  return wait;
}

SyncOperation SyncObject::submitSignal(uint64_t value) noexcept {
  if (kind_ == SyncKind::BinarySemaphore) ++payload().counters().target;
  SyncOperation signal = operationAt(kind_ == SyncKind::TimelineSemaphore ? value : target().value);
  signal.owner->promise(signal.point.value);
  return signal;
}

// It counts as a temporary import, which those who share the payload must not see. own_ is free to serve as one.
void SyncObject::signalAcquired() noexcept {
  if (payload().isExternal()) temporary_ = permanent_ != own_ ? own_ : nullptr;
  const SyncPoint point = submitSignal(0).point;
  point.payload->signal(point.value);
}

// A binary semaphore needs no more, because its next signal moves its target.
void SyncObject::unsignal() noexcept {
  if (temporary_) temporary_.reset();
  if (kind_ == SyncKind::Fence) ++payload().counters().target;
}

void SyncObject::importFile(SyncHandle handle, int file, bool temporarily) {
  if (handle == SyncHandle::SyncFile && kind_ != SyncKind::TimelineSemaphore) {
    temporary_ = importSyncFile(file);
  } else if (handle != SyncHandle::OpaqueFd) {
    refuseHandle();
  } else if (temporarily) {
    temporary_ = importSharedPayload(kind_, file);
  } else {
    permanent_ = importSharedPayload(kind_, file);
    temporary_.reset();
  }
}

int SyncObject::exportFile(Device& device, SyncHandle handle) {
  if (handle == SyncHandle::OpaqueFd) return payload().exportOpaque().release();
  if (handle != SyncHandle::SyncFile || kind_ == SyncKind::TimelineSemaphore) refuseHandle();
  FileDescriptor file = payload().exportSyncFile(device, target().value);
  unsignal();
  return file.release();
}

}  // namespace tuff::icd
