#include "shader_jit/owned_source.h"

namespace tuff {

OwnedSource::OwnedSource(const ShaderSource& source, const ShaderOptions& options)
    : words_(source.words.begin(), source.words.end()),
      entryPoint_(source.entryPoint),
      bindings_(options.bindings.begin(), options.bindings.end()),
      mappings_(source.mappings.begin(), source.mappings.end()),
      source_(source),
      options_(options) {
  source_.words = words_;
  source_.entryPoint = entryPoint_;
  source_.mappings = mappings_;
  options_.bindings = bindings_;
  if (source.specialization == nullptr) return;
  const VkSpecializationInfo& given = *source.specialization;
  const auto* data = static_cast<const std::byte*>(given.pData);
  mapEntries_.assign(given.pMapEntries, given.pMapEntries + given.mapEntryCount);
  constants_.assign(data, data + given.dataSize);
  specialization_ = {given.mapEntryCount, mapEntries_.data(), constants_.size(), constants_.data()};
  source_.specialization = &specialization_;
}

}  // namespace tuff
