#pragma once

#include <map>
#include <mutex>
#include <optional>

#include "icd/report/reporter.h"
#include "runtime/checks/checker.h"
#include "runtime/checks/pass_contents.h"
#include "runtime/graphics/draw.h"

namespace tuff::icd {

// A queue's part in the checks of races, undefined values and descriptors. It gathers a submission's violations by
// their sites, as the ViolationLog does for bounds.
class QueueChecks final : private CheckMonitor {
 public:
  explicit QueueChecks(Device& device);

  Checker& checker() { return checker_; }

  void beginRendering(const RenderTargets& targets);
  void noteAttachmentWrite(const VkRect2D& rect);
  void endRendering();

  // Gives ShaderBindings::probes for a draw.
  CommandProbes* beginDraw(const GraphicsState& state, const void* owner);
  void checkFetches(const GraphicsState& state, const VertexBuffers& buffers, const Draw& draw);
  // Of what an indirect command is about to read.
  void checkArguments(const std::byte* arguments, uint64_t bytes);

  // Reports the sites that have not been before. The submission's objects must still be alive.
  void publish();

 private:
  void report(const CheckViolation& violation) noexcept override;
  void checkVertex(const GraphicsState& state, const VertexBuffers& buffers, uint32_t vertex, uint32_t instance);
  void checkRead(const char* name, const std::byte* data, uint64_t bytes);
  bool isUndefined(const std::byte* data) const;

  Reporter& reporter_;
  Checker checker_;
  std::optional<PassContents> pass_;
  AttachmentChannels channels_{};

  std::mutex mutex_;
  std::map<SiteKey, CheckViolation> violations_;
  bool outOfMemory_ = false;
};

}  // namespace tuff::icd
