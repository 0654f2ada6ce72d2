#include "runtime/compression/astc_integers.h"

#include "runtime/compression/block_decoding.h"

namespace tuff::astc {
namespace {

using Digits = std::array<int32_t, 5>;

// Five base-3 digits from eight bits.
Digits unpackTrits(int32_t packed) {
  const auto field = [](int32_t value, int32_t first, int32_t count) { return bitField(value, first, count); };
  Digits trits{};
  int32_t rest = field(packed, 0, 5);
  if (field(packed, 2, 3) == 7) {
    rest = field(packed, 5, 3) << 2 | field(packed, 0, 2);
    trits[4] = trits[3] = 2;
  } else if (field(packed, 5, 2) == 3) {
    trits[4] = 2;
    trits[3] = field(packed, 7, 1);
  } else {
    trits[4] = field(packed, 7, 1);
    trits[3] = field(packed, 5, 2);
  }
  if (field(rest, 0, 2) == 3) return {std::min(field(rest, 2, 2), 2), field(rest, 4, 1), 2, trits[3], trits[4]};
  if (field(rest, 2, 2) == 3) return {field(rest, 0, 2), 2, 2, trits[3], trits[4]};
  return {field(rest, 0, 2), field(rest, 2, 2), field(rest, 4, 1), trits[3], trits[4]};
}

// Three base-5 digits from seven bits.
Digits unpackQuints(int32_t packed) {
  const int32_t low = packed & 1;
  const int32_t middle = bitField(packed, 3, 2);
  const int32_t high = bitField(packed, 5, 2);
  const bool escaped = bitField(packed, 1, 2) == 3;
  if (escaped && high == 0) return {4, 4, low != 0 ? 4 : middle};
  const int32_t first = escaped ? (3 - high) << 1 | low : packed & 7;
  const int32_t third = escaped ? 4 : high;
  return first == 5 ? Digits{middle, 4, third} : Digits{first, middle, third};
}

// Calls take(index, digit, plain bits) for each value. The bits of a group's digits are spread between its values.
template <class Take>
void readSequence(BlockBits bits, Range range, int32_t count, const Take& take) {
  const Digits digitBits = range.radix == 3 ? Digits{2, 2, 1, 2, 1} : range.radix == 5 ? Digits{3, 2, 2} : Digits{};
  const int32_t groupSize = range.radix == 5 ? 3 : 5;
  BitReader reader(bits & ((BlockBits{1} << range.sizeOf(count)) - 1));
  for (int32_t start = 0; start < count; start += groupSize) {
    Digits plain{};
    int32_t packed = 0;
    for (int32_t index = 0, shift = 0; index < groupSize; shift += digitBits[index++]) {
      plain[index] = reader.take(range.bits);
      packed |= reader.take(digitBits[index]) << shift;
    }
    const Digits digits = range.radix == 5 ? unpackQuints(packed) : unpackTrits(packed);
    for (int32_t index = 0; index < std::min(groupSize, count - start); ++index)
      take(start + index, digits[index], plain[index]);
  }
}

// The specification's way to scale a digit and its plain bits to `width` bits without dividing. The lowest plain bit
// mirrors the result, and the others are repeated below the point where the digit stops counting.
int32_t unquantize(int32_t digit, int32_t plain, int32_t step, int32_t spread, int32_t width) {
  const int32_t mirror = (plain & 1) != 0 ? (2 << width) - 1 : 0;
  return (mirror & 1 << (width - 1)) | ((digit * step + spread) ^ mirror) >> 2;
}

int32_t unquantizeColor(Range range, int32_t digit, int32_t plain) {
  constexpr int32_t kTritSteps[] = {0, 204, 93, 44, 22, 11, 5};
  constexpr int32_t kQuintSteps[] = {0, 113, 54, 26, 13, 6};
  if (range.radix == 1) return replicate(plain, range.bits, 8);
  const int32_t x = plain >> 1;
  if (range.radix == 3) {
    const int32_t spreads[] = {0, 0, x * 0x116, x << 7 | x << 2 | x, x << 6 | x, x << 5 | x >> 2, x << 4 | x >> 4};
    return unquantize(digit, plain, kTritSteps[range.bits], spreads[range.bits], 8);
  }
  const int32_t spreads[] = {0, 0, x * 0x10c, x << 7 | x << 1 | x >> 1, x << 6 | x >> 1, x << 5 | x >> 3};
  return unquantize(digit, plain, kQuintSteps[range.bits], spreads[range.bits], 8);
}

int32_t unquantizeWeight(Range range, int32_t digit, int32_t plain) {
  constexpr int32_t kTritSteps[] = {0, 50, 23, 11};
  constexpr int32_t kQuintSteps[] = {0, 28, 13};
  if (range.bits == 0) return digit * 64 / (range.radix - 1);
  const int32_t x = plain >> 1;
  const int32_t tritSpreads[] = {0, 0, x * 0x45, x << 5 | x};
  const int32_t value = range.radix == 1 ? replicate(plain, range.bits, 6)
                        : range.radix == 3
                            ? unquantize(digit, plain, kTritSteps[range.bits], tritSpreads[range.bits], 6)
                            : unquantize(digit, plain, kQuintSteps[range.bits], x * 0x42, 6);
  return value > 32 ? value + 1 : value;
}

}  // namespace

void readColorValues(BlockBits bits, Range range, std::span<int32_t> values) {
  readSequence(bits, range, static_cast<int32_t>(values.size()), [&](int32_t index, int32_t digit, int32_t plain) {
    values[index] = unquantizeColor(range, digit, plain);
  });
}

void readWeights(BlockBits bits, Range range, std::span<int32_t> values) {
  readSequence(bits, range, static_cast<int32_t>(values.size()), [&](int32_t index, int32_t digit, int32_t plain) {
    values[index] = unquantizeWeight(range, digit, plain);
  });
}

}  // namespace tuff::astc
