// Has the invocations that get to a barrier say so, unless all of a workgroup's are known to get to the same ones. That
// is known of the most shaders once their push constants are plain reads, so this pass comes last.
#include <algorithm>

#include "shader_jit/ir/rewriter.h"
#include "shader_jit/passes/checks/probe_call.h"
#include "shader_jit/passes/checks/survey.h"
#include "shader_jit/passes/passes.h"
#include "shader_jit/passes/shapes.h"

namespace tuff::ir {
namespace {

class BarrierProber final : public Rewriter {
 public:
  explicit BarrierProber(Function& entry) : Rewriter(entry, InPlace()) {}

 private:
  void rewrite(const Instruction& old) override {
    if (isOrderingBarrier(old) && old.location != 0) {
      const std::vector<AccessSite>& sites = program().info.probes.sites;
      const uint32_t word = program().locations[old.location].word;
      const auto site = std::ranges::find(sites, word, [](const AccessSite& each) { return each.location.word; });
      ProbeCall(builder()).make(offsetof(ProbeRoutines, barrier), site - sites.begin(), copies_++,
                                builder().boolean(true));
    }
    copy(old);
  }

  uint32_t copies_ = 0;
};

}  // namespace

void probeBarriers(Function& entry) {
  if (entry.program().info.hasWorkgroups() && Shapes(entry, Shapes::Among::Subgroups).hasDivergentBarrier())
    BarrierProber(entry).run();
}

}  // namespace tuff::ir
