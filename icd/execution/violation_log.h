#pragma once

#include <deque>
#include <map>
#include <mutex>
#include <variant>

#include "icd/execution/bound_objects.h"
#include "icd/report/reporter.h"
#include "shader_jit/access_monitor.h"

namespace tuff::icd {

// Gathers the out-of-bounds accesses of one queue's submission, by site.
class ViolationLog final : public AccessMonitor {
 public:
  explicit ViolationLog(Reporter& reporter) : reporter_(reporter) {}

  // Gives the ShaderBindings::owner that stands for these objects until publish().
  const void* remember(const BoundObjects& objects) { return &owners_.emplace_back(objects); }

  void report(const ShaderViolation& violation) override;
  void report(const VertexViolation& violation) override;
  void report(const IndexViolation& violation) override;
  void report(const RayViolation& violation) override;

  // Reports the sites that have not been before. The submission's objects must still be alive.
  void publish();

 private:
  // The first invocation's violation stands for all, so that the message does not depend on how threads were timed.
  struct Entry {
    std::variant<ShaderViolation, VertexViolation, IndexViolation, RayViolation> first;
    std::array<uint64_t, 3> order;
    uint64_t count;
  };

  void add(const ShaderStage& stage, AccessSite::Identity access, const Entry& entry) noexcept;

  Reporter& reporter_;
  std::deque<BoundObjects> owners_;
  std::mutex mutex_;
  std::map<SiteKey, Entry> entries_;
  bool outOfMemory_ = false;
};

}  // namespace tuff::icd
