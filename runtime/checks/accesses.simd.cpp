// The probes of memory and of images: each finds its lanes' addresses, and takes them to the checks that are on.
#include <bit>

#include "base/cpu.h"
#include "base/simd.h"
#include "runtime/checks/call_checker.h"
#include "runtime/checks/races.h"
#include "runtime/checks/texel_places.h"

namespace tuff::simd {
namespace {

using Addresses = Vector<uint64_t>;

TUFF_INLINE void begin(BatchAccess& access, const Probe& probe, const ProbeRequest& request) {
  access.probe = &probe;
  access.lanes = request.lanes;
  access.firstIndex = request.firstIndex;
  access.elementBytes = probe.elementBytes;
  access.elements = probe.elements;
  access.values = request.values.data();
  access.storesValues = true;
  access.sharedMemory = 0;
}

TUFF_INLINE Addresses offsetsOf(const ProbeRequest& request) {
  return as<Addresses>(convert<Vector<int64_t>>(load<I32>(&request.offsets)));
}

// Returns whether any lane reads what is undefined.
bool checkContents(CallChecker& checker, const BatchAccess& access, ProbeRequest& request) {
  const Probe& probe = *access.probe;
  MemoryContents& contents = *checker.contents();
  bool isAnyUndefined = false;
  forEachLane(access.lanes, [&](uint32_t lane) {
    for (uint32_t element = 0; element < access.elements; ++element) {
      const uint64_t address = access.addresses[lane] + element * access.elementBytes;
      if (!contents.isUndefined(address)) continue;
      if (probe.has(Probe::kWrites)) contents.defineWord(address);
      if (probe.has(Probe::kUpdates)) {
        if (element == 0) checker.reportUndefinedUpdate(probe.site, request, lane, address);
      } else if (probe.has(Probe::kReads)) {
        if (!std::exchange(isAnyUndefined, true)) checker.noteUndefinedRead(probe.site, address);
        request.undefined[element] |= 1U << lane;
      }
    }
  });
  return isAnyUndefined;
}

TUFF_INLINE void checkResource(CallChecker& checker, uint32_t index, BatchAccess& access, ProbeRequest& request) {
  if (access.lanes == 0) return;
  const bool isInDoubt = checker.contents() != nullptr && (checker.verdicts[index] & kIsDefined) == 0;
  const bool isUndefined = isInDoubt && checkContents(checker, access, request);
  const uint64_t reports = checker.reportCount();
  if (RaceDetector* races = checker.races(); races != nullptr && (checker.verdicts[index] & kCannotRace) == 0) {
    races->enter(request);
    checkRaces(*races, access);
  }
  // The same read by the command's other invocations would tell nothing new.
  if (access.probe->has(Probe::kHasFixedAddress) && access.probe->table != Probe::kNoTable && !isUndefined &&
      checker.reportCount() == reports)
    std::atomic_ref(checker.verdicts[index]).fetch_or(kNeedsNoCall, std::memory_order_relaxed);
}

[[gnu::noinline]] void checkMemory(CallChecker& checker, uint32_t index, ProbeRequest& request) {
  BatchAccess access;
  begin(access, checker.probe(index), request);
  store(&access.addresses, load<Addresses>(&request.bases) + offsetsOf(request));
  checkResource(checker, index, access, request);
}

// Returns whether that was all that there is to check.
TUFF_INLINE bool checkRowOfResource(CallChecker& checker, uint32_t index, const ProbeRequest& request,
                                    const Addresses& addresses, const Slot& values) {
  const Probe& probe = checker.probe(index);
  const bool isDefined = checker.verdicts[index] == kIsDefined;
  RaceDetector* races = checker.races();
  if (races == nullptr || !isDefined || request.lanes != kAllLanes || !isOfOnePlainWord(probe)) return false;
  const uint64_t start = addresses[0];
  const Addresses row = start + convert<Addresses>(kLaneIndex * 4);
  if (bitsOf(convert<Mask>(addresses != row)) != 0) return false;
  const uint32_t word = start / 4 % kChunkWords;
  CellChunk* chunk = races->history().cells.find(start);
  if (chunk == nullptr || start % 4 != 0 || word + kLanes > kChunkWords) return false;
  races->enter(request);
  const uint64_t segment = races->segment();
  return segment != 0 && checkRow(&(*chunk)[word], segment, races->freshCell(), probe, request, values);
}

void probeMemory(CallProbes& probes, uint64_t index, ProbeRequest& request) {
  CallChecker& checker = CallChecker::of(probes);
  request.undefined = {};
  const Addresses addresses = load<Addresses>(&request.bases) + offsetsOf(request);
  if (!checkRowOfResource(checker, index, request, addresses, request.values[0])) checkMemory(checker, index, request);
}

[[gnu::noinline]] void checkSharedMemory(RaceDetector& races, const Probe& probe, const ProbeRequest& request) {
  BatchAccess access;
  begin(access, probe, request);
  access.sharedMemory = request.bases[0];
  store(&access.addresses, access.sharedMemory + offsetsOf(request));
  checkRaces(races, access);
}

// The cells go on far past the end of any workgroup's memory, so those of inactive lanes are there too.
TUFF_INLINE bool checkRowOfSharedMemory(const RaceDetector& races, const Probe& probe, const ProbeRequest& request) {
  const int first = std::countr_zero(request.lanes);
  const int32_t start = request.offsets.lanes[first] - 4 * first;
  if (!isOfOnePlainWord(probe) || start < 0 || start % 4 != 0) return false;
  if ((bitsOf(load<I32>(&request.offsets) != start + as<I32>(kLaneIndex) * 4) & request.lanes) != 0) return false;
  return checkRow(races.sharedCells() + (start + probe.offset) / 4, races.sharedSegment(), races.freshSharedCell(),
                  probe, request, request.values[0]);
}

void probeSharedMemory(CallProbes& probes, uint64_t index, ProbeRequest& request) {
  if (request.lanes == 0) return;
  CallChecker& checker = CallChecker::of(probes);
  RaceDetector& races = *checker.races();
  const Probe& probe = checker.probe(index);
  races.enter(request);
  if (!checkRowOfSharedMemory(races, probe, request)) checkSharedMemory(races, probe, request);
}

// These give the size of a texel, or zero, and leave out the lanes that touch none.
uint32_t findBufferTexels(const TexelBufferRecord& record, const ProbeRequest& request, BatchAccess& access) {
  if (!record.isTexelBuffer() || !std::has_single_bit(record.format().bytes)) return 0;
  const auto texel = load<U32>(&request.values[kU]);
  const uint64_t bytes = record.format().bytes;
  access.lanes &= bitsOf(texel < record.texels);
  store(&access.addresses, reinterpret_cast<uintptr_t>(record.address()) + convert<Addresses>(texel) * bytes);
  return bytes;
}

uint32_t findImageTexels(const Texture& texture, const ProbeRequest& request, BatchAccess& access) {
  const TexelPlaces places(texture);
  if (static_cast<uint8_t>(texture.shape) != access.probe->shape) return 0;
  const auto& values = request.values;
  access.addresses = {};
  forEachLane(access.lanes, [&](uint32_t lane) {
    access.addresses[lane] = places.addressOf(values[kU].lanes[lane], values[kV].lanes[lane], values[kW].lanes[lane],
                                              values[ProbeRequest::kLevel].lanes[lane], request.offsets.lanes[lane]);
    if (access.addresses[lane] == 0) access.lanes &= ~(1U << lane);
  });
  return places.blockBytes();
}

// What a format makes of a texel is not known here, so one word of all its components stands for each of its elements.
void digestTexel(ProbeRequest& request, std::array<Slot, ProbeRequest::kMaxElements>& digests, uint32_t elements) {
  U32 digest = 0;
  for (uint32_t i = 0; i < 4; ++i) {
    digest = (digest ^ load<U32>(&request.values[ProbeRequest::kFirstTexelWord + i])) * 0x85ebca6bU;
    digest ^= digest >> 15;
  }
  for (uint32_t i = 0; i < elements; ++i) store(&digests[i], digest);
}

void probeTexels(CallProbes& probes, uint64_t index, ProbeRequest& request) {
  CallChecker& checker = CallChecker::of(probes);
  const Probe& probe = checker.probe(index);
  std::array<Slot, ProbeRequest::kMaxElements> digests;
  request.undefined = {};
  for (uint32_t rest = request.lanes; rest != 0;) {
    const uint64_t record = request.bases[std::countr_zero(rest)];
    BatchAccess access;
    begin(access, probe, request);
    access.lanes = rest & bitsOf(convert<Mask>(load<Addresses>(&request.bases) == record));
    rest &= ~access.lanes;
    const uint32_t bytes =
        probe.target == Probe::kTexelBuffer
            ? findBufferTexels(*reinterpret_cast<const TexelBufferRecord*>(record), request, access)
            : findImageTexels(reinterpret_cast<const ImageRecord*>(record)->texture(), request, access);
    if (bytes == 0) continue;
    access.elementBytes = std::min(bytes, 4U);
    access.elements = bytes / access.elementBytes;
    access.values = digests.data();
    access.storesValues = false;
    if (probe.has(Probe::kWrites)) digestTexel(request, digests, access.elements);
    const bool mayBeRow = bytes == 4 && access.lanes == kAllLanes;
    if (mayBeRow && checkRowOfResource(checker, index, request, load<Addresses>(&access.addresses), digests[0])) return;
    checkResource(checker, index, access, request);
  }
}

// Returns whether a lane has a fault.
bool checkSamples(CallChecker& checker, uint32_t index, ProbeRequest& request, uint32_t lanes) {
  const Probe& probe = checker.probe(index);
  const bool isInDoubt = checker.contents() != nullptr && (checker.verdicts[index] & kIsDefined) == 0;
  const auto isUndefined = [&](uint64_t address) { return checker.contents()->isUndefined(address); };
  BatchAccess access{};
  begin(access, probe, request);
  access.lanes = 0;
  access.elementBytes = 1;
  forEachLane(lanes, [&](uint32_t lane) {
    const SampledTexels texels = sampledTexels(probe, request, lane);
    if (texels.count == 0) return;
    if (isInDoubt && std::all_of(texels.addresses.begin(), texels.addresses.begin() + texels.count, isUndefined)) {
      if (request.undefined[0] == 0) checker.noteUndefinedRead(probe.site, texels.addresses[0]);
      request.undefined[0] |= 1U << lane;
    }
    access.addresses[lane] = texels.addresses[0];
    if (texels.count == 1) access.lanes |= 1U << lane;
  });
  const uint64_t reports = checker.reportCount();
  if (access.lanes != 0 && checker.races() != nullptr && (checker.verdicts[index] & kCannotRace) == 0) {
    checker.races()->enter(request);
    checkRaces(*checker.races(), access);
  }
  return request.undefined[0] != 0 || checker.reportCount() != reports;
}

// Neighbouring lanes sample neighbouring texels, so the rest are looked at only if the first has a fault.
void probeSample(CallProbes& probes, uint64_t index, ProbeRequest& request) {
  CallChecker& checker = CallChecker::of(probes);
  const uint32_t first = request.lanes & -request.lanes;
  request.undefined = {};
  if (checkSamples(checker, index, request, first)) checkSamples(checker, index, request, request.lanes & ~first);
}

}  // namespace
}  // namespace tuff::simd

template <>
const tuff::AccessRoutines& tuff::kernelsFor<tuff::AccessRoutines, tuff::kThisCpu>() {
  static constexpr AccessRoutines kRoutines{simd::probeMemory, simd::probeSharedMemory, simd::probeTexels,
                                            simd::probeSample};
  return kRoutines;
}
