// Finds out whether a shader can tell in which order its invocations run. Under chaos such a shader keeps to one
// thread, so that the seed alone decides its results.
#include <algorithm>
#include <set>

#include "shader_jit/passes/passes.h"

namespace tuff::ir {
namespace {

// In place of a binding: a device address, or a descriptor that is chosen at run time.
constexpr uint64_t kAnyBinding = UINT64_MAX;

bool reachesDeviceMemory(const Instruction& access) {
  if (access.isA(kImageAccess))
    return access.op != Op::ImageSample && (access.image.storage || access.op != Op::ImageRead);
  const Space space = access.access.space;
  return access.isA(kMemoryAccess) && !access.access.readOnly &&
         (space == Space::StorageBuffer || space == Space::DeviceAddress);
}

bool dependsOnOrder(const Instruction& atomic) {
  return !atomic.results.empty() || atomic.atomic == AtomicOp::Exchange || atomic.atomic == AtomicOp::CompareExchange ||
         atomic.atomic == AtomicOp::FAdd;
}

class Survey {
 public:
  explicit Survey(const ShaderOptions& options) : options_(options) {}

  void note(const Instruction& access) {
    if (!reachesDeviceMemory(access)) return;
    const Instruction& base = *access.operands[0];
    const bool reads = access.op == Op::Load || access.op == Op::ImageRead;
    (reads ? read_ : written_).insert(base.op == Op::Descriptor ? base.immediate : kAnyBinding);
    if (access.op == Op::Atomic || access.op == Op::ImageAtomic) isSure_ |= dependsOnOrder(access);
    // A texel that goes astray lands at once.
    if (access.op == Op::ImageWrite && access.image.texelBuffer)
      isSure_ |= options_.robustness.storageBuffers == RobustnessMode::Robust;
  }

  bool seesOrder() const {
    const auto isWritten = [this](uint64_t binding) {
      return binding == kAnyBinding ? !written_.empty() : written_.contains(binding) || written_.contains(kAnyBinding);
    };
    return isSure_ || std::ranges::any_of(read_, isWritten);
  }

 private:
  const ShaderOptions& options_;
  std::set<uint64_t> read_;
  std::set<uint64_t> written_;
  bool isSure_ = false;
};

}  // namespace

void findOrderDependence(Program& program, const ShaderOptions& options) {
  Survey survey(options);
  for (const auto& function : program.functions)
    forEachInstruction(function->body, [&](const Instruction& instruction) { survey.note(instruction); });
  program.info.seesOrder = survey.seesOrder();
}

}  // namespace tuff::ir
