#include "shader_jit/cache/shader_store.h"

#include "shader_jit/cache/record.h"

namespace tuff {

void ShaderStore::restore(std::string_view bytes) {
  const std::lock_guard lock(mutex_);
  while (const std::optional<Record> record = findRecord(bytes)) {
    std::string& known = records_.try_emplace(record->key, record->bytes).first->second;
    if (!hasFields(known)) known = record->bytes;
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

std::vector<ShaderKey> ShaderStore::keysWithoutCode() const {
  const std::lock_guard lock(mutex_);
  std::vector<ShaderKey> keys;
  for (const auto& [key, record] : records_) {
    if (!hasFields(record)) keys.push_back(key);
  }
  return keys;
}

void ShaderStore::add(const ShaderKey& key, const ShaderBinary* binary) {
  const std::lock_guard lock(mutex_);
  const auto known = records_.find(key);
  if (known != records_.end() && (binary == nullptr || hasFields(known->second))) return;
  records_.insert_or_assign(key, binary != nullptr ? writeRecord(key, *binary) : recordOf(key, ""));
}

}  // namespace tuff
