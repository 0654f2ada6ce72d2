#pragma once

#include <memory>

#include "icd/sync/payload.h"
#include "icd/sync/shared_payload.h"

namespace tuff::icd {

enum class SyncHandle : uint8_t { None, OpaqueFd, SyncFile };

// A submitted wait or signal. It keeps its payload, which an import or a later operation may take from the object. And
// a program that has seen one signal of a batch may take the batch for done, and destroy the other semaphores.
struct SyncOperation {
  SyncPoint point;
  std::shared_ptr<Payload> owner;
};

// What a fence and a semaphore have in common: a permanent payload, and for a while perhaps a temporary one.
class SyncObject {
 public:
  // To be called when the operation is submitted. Only a timeline semaphore uses `value`.
  SyncOperation submitWait(uint64_t value) noexcept;
  SyncOperation submitSignal(uint64_t value) noexcept;

  // For vkAcquireNextImageKHR. The caller wakes the device's waiters.
  void signalAcquired() noexcept;

  void importFile(SyncHandle handle, int file, bool temporarily);
  int exportFile(Device& device, SyncHandle handle);

  Payload& payload() { return temporary_ ? *temporary_ : *permanent_; }

  // Where a fence or a binary semaphore is signalled.
  SyncPoint target() { return {&payload(), payload().counters().target}; }

 protected:
  struct Exports {
    bool opaqueFd;
    bool syncFile;
  };

  SyncObject(SyncKind kind, Exports exports);

  // What a reset does to a fence, and a wait to a binary semaphore.
  void unsignal() noexcept;

 private:
  SyncOperation operationAt(uint64_t value) { return {{&payload(), value}, temporary_ ? temporary_ : permanent_}; }

  SyncKind kind_;
  std::shared_ptr<Payload> own_;  // It is the permanent payload too, unless that can be exported or was imported.
  std::shared_ptr<Payload> permanent_;
  std::shared_ptr<Payload> temporary_;
};

}  // namespace tuff::icd
