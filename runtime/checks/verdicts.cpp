#include "runtime/checks/verdicts.h"

#include <algorithm>
#include <set>

#include "base/format.h"

namespace tuff {
namespace {

struct Range {
  uint64_t start;
  uint64_t end;

  static Range of(const void* data, uint64_t bytes) {
    const auto start = reinterpret_cast<uintptr_t>(data);
    return {start, start + bytes};
  }

  bool overlaps(const Range& other) const { return other.start < end && start < other.end; }

  auto operator<=>(const Range&) const = default;
};

constexpr Range kEverything{0, UINT64_MAX};

bool overlapsAny(const Range& range, const std::set<Range>& others) {
  return std::ranges::any_of(others, [&](const Range& other) { return other.overlaps(range); });
}

bool reachesResource(const Probe& probe) {
  return probe.target == Probe::kMemory || probe.target == Probe::kTexelBuffer || probe.target == Probe::kImage;
}

class Judge {
 public:
  Judge(const CheckTools& tools, const ShaderCall& call, CommandPlace place)
      : tools_(tools), call_(call), place_(place) {}

  void noteAccess(const Probe& probe) {
    const Range range = rangeOf(probe).value_or(kEverything);
    if (probe.has(Probe::kWrites)) written_.insert(range);
    if (!probe.has(Probe::kIsAtomic)) plainlyAccessed_.insert(range);
    strides_.emplace(range, probe.ownStride);
  }

  uint32_t verdictOf(const Probe& probe) {
    if (probe.target == Probe::kDescriptor)
      return probe.table != Probe::kNoTable && isValid(probe) ? uint32_t{kNeedsNoCall} : 0;
    if (!reachesResource(probe)) return 0;
    const std::optional<Range> range = rangeOf(probe);
    uint32_t verdict = 0;
    if (tools_.contents == nullptr || (range && isDefined(*range))) verdict |= kIsDefined;
    if (tools_.history == nullptr || cannotRace(probe, range.value_or(kEverything))) verdict |= kCannotRace;
    return verdict == (kIsDefined | kCannotRace) ? verdict | kNeedsNoCall : verdict;
  }

 private:
  const std::byte* recordOf(const Probe& probe) const { return call_.bindings->tables[probe.table] + probe.offset; }

  bool isValid(const Probe& probe) const {
    return tools_.descriptors->faultOf(recordOf(probe), probe).kind == DescriptorFault::kNone;
  }

  // All that a probe can reach, where that is known.
  std::optional<Range> rangeOf(const Probe& probe) const {
    if (probe.table == Probe::kNoTable) return std::nullopt;
    const std::byte* record = recordOf(probe);
    if (probe.target == Probe::kMemory) {
      const auto& buffer = *reinterpret_cast<const BufferRecord*>(record);
      return Range::of(buffer.address, buffer.range());
    }
    if (probe.target == Probe::kTexelBuffer) {
      const auto& view = *reinterpret_cast<const TexelBufferRecord*>(record);
      return Range::of(view.address(), view.isTexelBuffer() ? uint64_t{view.texels} * view.format().bytes : 0);
    }
    if (!tools_.descriptors->isLive(record)) return std::nullopt;
    const Texture& texture = reinterpret_cast<const ImageRecord*>(record)->texture();
    if (texture.levelCount == 0) return Range{};
    const TextureLevel& last = texture.levels[texture.levelCount - 1];
    return Range::of(texture.data, last.offset + uint64_t{last.depth} * last.slicePitch);
  }

  bool isDefined(const Range& range) {
    const auto [entry, isNew] = defined_.try_emplace(range);
    if (isNew) entry->second = tools_.contents->isWhollyDefined(range.start, range.end - range.start);
    return entry->second;
  }

  // And so does every other access that may reach the same bytes.
  bool keepsToOwnElement(const Probe& probe, const Range& range) const {
    if (probe.ownStride == 0 || range == kEverything) return false;
    if (call_.workgroupCount[1] != 1 || call_.workgroupCount[2] != 1) return false;
    return std::ranges::all_of(strides_, [&](const auto& other) {
      return !other.first.overlaps(range) || (other.first.start == range.start && other.second == probe.ownStride);
    });
  }

  bool cannotRace(const Probe& probe, const Range& range) const {
    const bool isAlone = place_.isFirst && place_.precedesBarrier && !probe.has(Probe::kMaySynchronize);
    if (isAlone && keepsToOwnElement(probe, range)) return true;
    if (probe.has(Probe::kIsAtomic)) return isAlone && !overlapsAny(range, plainlyAccessed_);
    if (probe.has(Probe::kWrites) || place_.followsWrites) return false;
    return (place_.precedesBarrier || probe.has(Probe::kIsNotRecorded)) && !overlapsAny(range, written_);
  }

  const CheckTools& tools_;
  const ShaderCall& call_;
  const CommandPlace place_;
  std::set<Range> written_;
  std::set<Range> plainlyAccessed_;
  std::set<std::pair<Range, uint32_t>> strides_;  // Probe::ownStride.
  std::map<Range, bool> defined_;
};

}  // namespace

std::vector<uint32_t> judgeProbes(const CheckTools& tools, const ShaderInfo& shader, const ShaderCall& call,
                                  CommandPlace place) {
  Judge judge(tools, call, place);
  const std::vector<Probe>& probes = shader.probes.probes;
  for (const Probe& probe : probes) {
    if (reachesResource(probe)) judge.noteAccess(probe);
  }
  std::vector<uint32_t> verdicts(probes.size());
  std::ranges::transform(probes, verdicts.begin(), [&](const Probe& probe) { return judge.verdictOf(probe); });
  return verdicts;
}

}  // namespace tuff
