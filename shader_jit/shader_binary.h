#pragma once

#include <string>
#include <vector>

#include "shader_jit/access_monitor.h"
#include "shader_jit/shader_info.h"

namespace tuff {

// How many of a shader's accesses got each kind of bounds check.
struct CheckCounts {
  uint32_t disabled = 0;  // None, because the mode asks for none.
  uint32_t proved = 0;    // None, because the access cannot be outside.
  uint32_t uniform = 0;
  uint32_t affine = 0;
  uint32_t varying = 0;
};

// What a shader went through on its way to machine code, for people to read.
struct Listings {
  std::string form;  // Our own, after every pass, with each value's lane shape.
  std::string llvmIr;
  std::string assembly;
};

// All that compiling a shader gives. It holds no address of this process, so it can be stored.
struct ShaderBinary {
  ShaderInfo info;
  std::vector<AccessSite> sites;
  CheckCounts checks;
  Listings listings;  // Empty unless ShaderOptions::keepListings asked for them.
  uint64_t scratchBytes = 0;
  std::vector<uint32_t> words;  // The module, if a variant of the shader may have to be made from it.
  std::string code;             // As jit::link() gives it.
};

}  // namespace tuff
