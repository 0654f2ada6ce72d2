#include "shader_jit/cache/record.h"

#include <algorithm>

#include "base/shader_stages.h"
#include "shader_jit/cache/hasher.h"

namespace tuff {
namespace {

struct Header {
  uint64_t size;  // With the header.
  ShaderKey key;
  std::array<uint64_t, 2> checksum;
};

std::array<uint64_t, 2> checksumOf(const ShaderKey& key, std::string_view fields) {
  Hasher hasher;
  hasher.add(key);
  hasher.addBytes(fields.data(), fields.size());
  return hasher.hash();
}

template <class T, class Plain>
concept Is = std::is_same_v<std::remove_const_t<T>, Plain>;

// Hands the fields of a structure with padding, pointers or booleans to `archive`. Each is bound whole, so that a new
// field that is not listed here does not compile.
template <class Archive, class T>
void visitFields(Archive& archive, T& value) {
  if constexpr (Is<T, ShaderBinary>) {
    auto& [info, sites, checks, listings, scratchBytes, words, code] = value;
    archive(info, sites, checks, listings, scratchBytes, words, code);
  } else if constexpr (Is<T, ShaderInfo>) {
    auto& [stage, inputs, vertexInputs, outputs, vertexOutputs, integerInputs, subgroup, joined, clips, culls, writes,
           isShort, order, flushes, fragment, tessellation, geometry, mesh, feedback, size, shared, tallies, probes] =
        value;
    archive(stage, inputs, vertexInputs, outputs, vertexOutputs, integerInputs, subgroup, joined, clips, culls, writes,
            isShort, order, flushes, fragment, tessellation, geometry, mesh, feedback, size, shared, tallies, probes);
  } else if constexpr (Is<T, FragmentInfo>) {
    auto& [inputs, depth, early, postDepth, discards, helpers, subgroup, perSample, reads, interlocked, interpolates] =
        value;
    archive(inputs, depth, early, postDepth, discards, helpers, subgroup, perSample, reads, interlocked, interpolates);
  } else if constexpr (Is<T, TessellationInfo>) {
    auto& [domain, spacing, clockwise, outputVertices, pointMode] = value;
    archive(domain, spacing, clockwise, outputVertices, pointMode);
  } else if constexpr (Is<T, FeedbackInfo>) {
    auto& [outputs, strides, streams] = value;
    archive(outputs, strides, streams);
  } else if constexpr (Is<T, TallyInfo>) {
    auto& [counters, otherBuffers, otherTextures] = value;
    archive(counters, otherBuffers, otherTextures);
  } else if constexpr (Is<T, ProbeInfo>) {
    auto& [sites, probes] = value;
    archive(sites, probes);
  } else if constexpr (Is<T, AccessSite>) {
    auto& [stage, location, kind, verb, checksIndex, binding] = value;
    archive(stage, location, kind, verb, checksIndex, binding);
  } else if constexpr (Is<T, SourceLocation>) {
    auto& [instruction, word, file, line, variable] = value;
    archive(instruction, word, file, line, variable);
  } else {
    static_assert(Is<T, Listings>);
    auto& [form, llvmIr, assembly] = value;
    archive(form, llvmIr, assembly);
  }
}

template <class T>
concept Flat =
    std::has_unique_object_representations_v<T> && !Is<T, FragmentInfo> && !requires(T value) { value.has_value(); };

struct Writer {
  std::string bytes;

  template <class... Fields>
  void operator()(const Fields&... fields) {
    (write(fields), ...);
  }

  template <class T>
  void write(const T& value) {
    if constexpr (Flat<T>) {
      bytes.append(reinterpret_cast<const char*>(&value), sizeof value);
    } else if constexpr (requires { value.has_value(); }) {
      (*this)(value.has_value(), value.value_or(typename T::value_type{}));
    } else if constexpr (std::is_same_v<T, std::string>) {
      write(value.size());
      bytes += value;
    } else if constexpr (requires { value.size(); }) {
      write(value.size());
      for (const auto& element : value) write(element);
    } else {
      visitFields(*this, value);
    }
  }
};

struct Reader {
  std::string_view bytes;
  bool isDamaged = false;

  template <class... Fields>
  void operator()(Fields&... fields) {
    (read(fields), ...);
  }

  // Not all bytes are values of these two types.
  void read(bool& value) { value = readUpTo<uint8_t>(1) != 0; }
  void read(VkShaderStageFlagBits& value) {
    value = static_cast<VkShaderStageFlagBits>(readUpTo<uint32_t>(kShaderStages.back().bit));
  }

  template <class T>
  T readUpTo(T most) {
    T value = 0;
    read(value);
    isDamaged |= value > most;
    return std::min(value, most);
  }

  template <class T>
  void read(T& value) {
    if constexpr (Flat<T>) {
      isDamaged |= bytes.size() < sizeof value;
      bytes.remove_prefix(bytes.copy(reinterpret_cast<char*>(&value), sizeof value));
    } else if constexpr (requires { value.has_value(); }) {
      bool isPresent = false;
      (*this)(isPresent, value.emplace());
      if (!isPresent) value.reset();
    } else if constexpr (requires { value.size(); }) {
      size_t size = 0;
      read(size);
      isDamaged |= bytes.size() < size;
      value.resize(isDamaged ? 0 : size);
      if constexpr (std::is_same_v<T, std::string>) {
        bytes.remove_prefix(bytes.copy(value.data(), value.size()));
      } else {
        for (auto& element : value) read(element);
      }
    } else {
      visitFields(*this, value);
    }
  }
};

}  // namespace

std::string recordOf(const ShaderKey& key, std::string_view fields) {
  Writer header;
  header(Header{sizeof(Header) + fields.size(), key, checksumOf(key, fields)});
  return header.bytes.append(fields);
}

std::string writeRecord(const ShaderKey& key, const ShaderBinary& binary) {
  Writer fields;
  fields(binary);
  return recordOf(key, fields.bytes);
}

bool hasFields(std::string_view record) { return record.size() > sizeof(Header); }

std::optional<Record> findRecord(std::string_view bytes) {
  Header header{};
  Reader{bytes}(header);
  if (header.size < sizeof header || header.size > bytes.size()) return std::nullopt;
  const Record record{header.key, bytes.substr(0, header.size)};
  return checksumOf(header.key, record.bytes.substr(sizeof header)) == header.checksum ? std::optional(record)
                                                                                       : std::nullopt;
}

std::optional<ShaderBinary> readRecord(const ShaderKey& key, std::string_view bytes) {
  const std::optional<Record> record = findRecord(bytes);
  if (!record || record->key != key) return std::nullopt;
  Reader reader{record->bytes.substr(sizeof(Header))};
  ShaderBinary binary;
  reader(binary);
  return reader.isDamaged ? std::nullopt : std::optional(std::move(binary));
}

}  // namespace tuff
