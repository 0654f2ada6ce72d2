// Puts a violation into words. `count` is how often its site went out of bounds.
#pragma once

#include "icd/report/reporter.h"
#include "shader_jit/access_monitor.h"

namespace tuff::icd {

Finding describe(Reporter& reporter, const ShaderViolation& violation, uint64_t count);
Finding describe(Reporter& reporter, const VertexViolation& violation, uint64_t count);
Finding describe(Reporter& reporter, const IndexViolation& violation, uint64_t count);
Finding describe(Reporter& reporter, const RayViolation& violation, uint64_t count);

}  // namespace tuff::icd
