#include "shader_jit/shader_dump.h"

#include <fstream>

#include "base/log.h"
#include "base/shader_stages.h"
#include "base/text.h"

namespace tuff {

std::string shaderName(VkShaderStageFlagBits stage, const ShaderKey& key) {
  const StageRow* row = findStage(stage);
  return concat(row != nullptr ? row->shortName : "shader", "-", nameOf(key).substr(0, 16));
}

ShaderDump::ShaderDump(const std::string& folder, VkShaderStageFlagBits stage, const ShaderKey& key)
    : stem_(folder.empty() ? "" : concat(folder, "/", shaderName(stage, key))) {}

void ShaderDump::write(std::string_view extension, std::string_view contents) const {
  if (!isWanted()) return;
  const std::string path = concat(stem_, extension);
  std::ofstream file(path, std::ios::binary);
  if (!(file << contents << std::flush)) logLine(concat("TUFF_DUMP: cannot write ", quote(path)));
}

}  // namespace tuff
