#pragma once

#include <mutex>

#include "shader_jit/interpreter/interpreter.h"
#include "shader_jit/ir/program.h"
#include "shader_jit/owned_source.h"
#include "shader_jit/shader.h"

namespace tuff {

// What a shader has while it is interpreted.
struct Shader::FirstTier {
  // `program` is flat.
  FirstTier(ir::Program&& program, const ShaderSource& from, const ShaderOptions& options)
      : interpreter(program),
        info(std::move(program.info)),
        sites(std::move(program.sites)),
        source(std::make_unique<OwnedSource>(from, options)) {}

  const interpreter::Interpreter interpreter;
  const ShaderInfo info;
  const std::vector<AccessSite> sites;

  std::mutex compiling;
  std::unique_ptr<OwnedSource> source;  // Until it has been compiled, or that has failed.
};

}  // namespace tuff
