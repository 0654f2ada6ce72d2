#pragma once

#include <functional>
#include <string>

#include "shader_jit/ir/program.h"

namespace tuff::ir {

// The function as text, an instruction a line. What `remark` gives for a value, if anything, follows it as a comment.
std::string print(const Function& function, const std::function<std::string(const Instruction&)>& remark = {});

}  // namespace tuff::ir
