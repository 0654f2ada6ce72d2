#include "shader_jit/shader_dump.h"

#include <bit>
#include <fstream>

#include "base/log.h"
#include "base/text.h"
#include "shader_jit/ir/print.h"
#include "shader_jit/passes/shapes.h"

namespace tuff {

ShaderDump::ShaderDump(const std::string& folder, VkShaderStageFlagBits stage, const ShaderKey& key) {
  constexpr std::string_view kStages[] = {"vertex", "control", "evaluation", "geometry", "fragment", "compute"};
  const size_t index = std::countr_zero(static_cast<uint32_t>(stage));
  if (folder.empty() || index >= std::size(kStages)) return;
  stem_ = concat(folder, "/", kStages[index], "-", hex(key[0]).substr(2));
}

void ShaderDump::write(std::string_view extension, std::string_view contents) const {
  if (!isWanted()) return;
  const std::string path = concat(stem_, extension);
  std::ofstream file(path, std::ios::binary);
  if (!(file << contents << std::flush)) logLine(concat("TUFF_DUMP: cannot write ", quote(path)));
}

void ShaderDump::write(const ir::Program& program) const {
  if (!isWanted()) return;
  const ir::Shapes shapes(program);
  write(".tuff", ir::print(program, [&](const ir::Instruction& value) { return describe(shapes.of(&value)); }));
}

}  // namespace tuff
