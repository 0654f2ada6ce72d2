// Sync files: descriptors that poll() finds readable once they are signalled.
//
// Only a kernel driver can make a real one, so Tuff exports a pipe, which gets one byte. An export does not wait for
// the signal: that may depend on what the application does after the call.
#pragma once

#include <mutex>
#include <vector>

#include "icd/sync/payload.h"

namespace tuff::icd {

// A payload from which sync files can be exported.
class ExportablePayload : public Payload {
 public:
  ExportablePayload() = default;

  void signal(uint64_t value) noexcept override;
  void withdraw() noexcept override;
  FileDescriptor exportSyncFile(Device& device, uint64_t value) override;

 protected:
  explicit ExportablePayload(Counters& elsewhere) : Payload(elsewhere) {}

 private:
  struct PendingFile {
    uint64_t value;
    FileDescriptor writer;
    FileDescriptor reader;  // With no reader left, the write would raise SIGPIPE.

    void signal() const;
  };

  std::mutex mutex_;
  std::vector<PendingFile> pending_;
  bool withdrawn_ = false;
};

// A payload whose target is reached when `file` is readable, or at once for -1. Takes over the file only when it
// succeeds.
std::shared_ptr<Payload> importSyncFile(int file);

}  // namespace tuff::icd
