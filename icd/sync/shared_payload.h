// Payloads that processes share through opaque file descriptors.
//
// The file is one sealed page, which holds the counters and a futex. A process with a signal pending also holds a lock
// on the file. The kernel drops that when the process dies, which is how a waiter learns that the signal will never
// come.
#pragma once

#include "icd/sync/payload.h"

namespace tuff::icd {

enum class SyncKind : uint32_t { Fence, BinarySemaphore, TimelineSemaphore };

std::shared_ptr<Payload> createSharedPayload(SyncKind kind);

// Takes over the file only when it succeeds.
std::shared_ptr<Payload> importSharedPayload(SyncKind kind, int file);

}  // namespace tuff::icd
