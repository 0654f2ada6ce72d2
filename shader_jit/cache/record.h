// A compiled shader as bytes, which is how it lies in a VkPipelineCache and on disk.
//
// A record is its size, its key, a checksum and then the ShaderBinary's fields. The checksum covers the build, so the
// layout of the fields needs no version: a record from another build is as unreadable as a damaged one.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "shader_jit/cache/shader_key.h"
#include "shader_jit/shader_binary.h"

namespace tuff {

struct Record {
  ShaderKey key;
  std::string_view bytes;
};

std::string writeRecord(const ShaderKey& key, const ShaderBinary& binary);

// The same, for fields that are bytes already.
std::string recordOf(const ShaderKey& key, std::string_view fields);

// Whether a record has more than its key.
bool hasFields(std::string_view record);

// The record at the start of `bytes`, if it is whole and from this build.
std::optional<Record> findRecord(std::string_view bytes);

// The shader in the record at the start of `bytes`, if findRecord() accepts it and it has this key.
std::optional<ShaderBinary> readRecord(const ShaderKey& key, std::string_view bytes);

}  // namespace tuff
