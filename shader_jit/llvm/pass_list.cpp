#include "shader_jit/llvm/pass_list.h"

#include <llvm/Pass.h>
#include <llvm/PassInfo.h>

#include <algorithm>
#include <string_view>

namespace tuff::jit {
namespace {

// By the names that `llc -debug-pass=Arguments` prints. A name that another version of LLVM lacks does no harm.
// clang-format off
constexpr std::string_view kLeftOut[] = {
    // For what a shader never has: exceptions, garbage collection, debug information, AMX, a dynamic stack.
    "dwarf-eh-prepare", "funclet-layout", "cfi-instr-inserter", "gc-lowering", "shadow-stack-gc-lowering", "gc-analysis",
    "fixup-statepoint-caller-saved", "stackmap-liveness", "objc-arc-contract", "removeredundantdebugvalues",
    "livedebugvalues", "remove-loads-into-fake-uses", "x86-lower-amx-intrinsics", "x86-lower-amx-type", "tilepreconfig",
    "x86-tile-config", "x86-lower-tile-copy", "x86-dyn-alloca-expander", "x86argumentstackrebase", "localstackalloc",
    "stack-coloring", "indirectbr-expand", "callbrprepare", "mergeicmps", "expand-memcmp", "replace-with-veclib",
    "partially-inline-libcalls", "detect-dead-lanes", "rename-independent-subregs", "x86-suppress-apx-for-relocation",
    // For hardening, instrumentation and reports.
    "safe-stack", "kcfi", "x86-slh", "x86-lvi-load", "x86-lvi-ret", "x86-seses", "x86-return-thunks", "fentry-insert",
    "xray-instrumentation", "patchable-function", "post-inline-ee-instrument", "pseudo-probe-inserter", "machine-sanmd",
    "stack-frame-layout", "regallocscoringpass",
    // Optimizations that make no difference to any benchmark.
    "canon-freeze", "loop-reduce", "consthoist", "x86-partial-reduction", "early-tailduplication", "early-ifcvt",
    "machine-combiner", "x86-cmov-conversion", "x86-optimize-leas", "x86-cf-opt", "x86-avoid-sfb", "machinelicm",
    "postra-machine-sink", "shrink-wrap", "machine-latecleanup", "tailduplication", "post-RA-sched", "x86-fixup-leas",
    "x86-domain-reassignment", "lrshrink",
    // It would sink a chain of sums past the checks of the loads that they add, and so spill every term.
    "machine-sink",
};
// clang-format on

}  // namespace

void PassList::add(llvm::Pass* pass) {
  const llvm::PassInfo* info = llvm::Pass::lookupPassInfo(pass->getPassID());
  if (info != nullptr && std::ranges::count(kLeftOut, std::string_view(info->getPassArgument())) != 0) {
    delete pass;
  } else {
    PassManager::add(pass);
  }
}

}  // namespace tuff::jit
