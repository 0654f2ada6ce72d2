#include "shader_jit/cache/shader_store.h"

#include "shader_jit/cache/record.h"

namespace tuff {

void ShaderStore::restore(std::string_view bytes) {
  const std::lock_guard lock(mutex_);
  while (const std::optional<Record> record = findRecord(bytes)) {
    records_.try_emplace(record->key, record->bytes);
    bytes.remove_prefix(record->bytes.size());
  }
}

std::pair<std::string, bool> ShaderStore::save(size_t capacity) const {
  const std::lock_guard lock(mutex_);
  std::string bytes;
  for (const auto& [key, record] : records_) {
    if (record.size() > capacity - bytes.size()) return {bytes, false};
    bytes += record;
  }
  return {bytes, true};
}

bool ShaderStore::contains(const ShaderKey& key) const {
  const std::lock_guard lock(mutex_);
  return records_.contains(key);
}

std::optional<ShaderBinary> ShaderStore::find(const ShaderKey& key) const {
  const std::lock_guard lock(mutex_);
  const auto found = records_.find(key);
  return found == records_.end() ? std::nullopt : readRecord(key, found->second);
}

void ShaderStore::add(const Shader& shader) {
  const std::lock_guard lock(mutex_);
  if (!records_.contains(shader.key())) records_.emplace(shader.key(), writeRecord(shader.key(), shader.binary()));
}

}  // namespace tuff
