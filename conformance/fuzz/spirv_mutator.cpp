// Changes a module by whole instructions and operands, because few changes to its bytes get past the first checks.
#include <algorithm>
#include <cstdint>
#include <cstring>
#include <random>
#include <span>
#include <vector>

extern "C" size_t LLVMFuzzerMutate(uint8_t* bytes, size_t size, size_t room);

namespace tuff {
namespace {

using Words = std::vector<uint32_t>;

constexpr size_t kHeaderWords = 5;
constexpr size_t kGeneratorWord = 2;
constexpr size_t kBoundWord = 3;
constexpr uint32_t kEdgeValues[] = {0, 1, 2, 3, 4, 8, 16, 31, 32, 33, 64, 255, 0x10000, 0x7fffffff, 0x80000000, ~0U};

class Mutator {
 public:
  Mutator(std::span<const uint8_t> bytes, unsigned seed) : random_(seed) {
    Words words(bytes.size() / sizeof(uint32_t));
    if (words.size() <= kHeaderWords) return;
    std::memcpy(words.data(), bytes.data(), words.size() * sizeof(uint32_t));
    header_.assign(words.begin(), words.begin() + kHeaderWords);
    for (auto at = words.begin() + kHeaderWords; at != words.end(); at += std::ssize(instructions_.back()))
      instructions_.emplace_back(at, at + std::clamp<ptrdiff_t>(*at >> 16, 1, words.end() - at));
  }

  // Empty where it leaves the work to libFuzzer.
  Words run() {
    if (instructions_.size() < 2 || below(8) == 0) return {};
    if (below(4) == 0) header_[kGeneratorWord] = random_();
    change();
    Words words = header_;
    for (Words& instruction : instructions_) {
      instruction[0] = static_cast<uint32_t>(instruction.size()) << 16 | (instruction[0] & 0xffff);
      words.insert(words.end(), instruction.begin(), instruction.end());
    }
    return words;
  }

 private:
  uint32_t below(size_t end) { return random_() % end; }
  uint32_t& anyWord(Words& instruction) {
    return instruction[instruction.size() == 1 ? 0 : 1 + below(instruction.size() - 1)];
  }

  // Usually a near one, whose IDs are more likely to be in scope.
  size_t another(size_t index) {
    return below(4) == 0 ? below(instructions_.size())
                         : (index + instructions_.size() * 16 - below(16)) % instructions_.size();
  }

  void change() {
    const size_t index = below(instructions_.size());
    Words& instruction = instructions_[index];
    Words& other = instructions_[another(index)];
    switch (below(12)) {
      case 0: anyWord(instruction) = below(std::max(header_[kBoundWord], 1U)); break;
      case 1: anyWord(instruction) = kEdgeValues[below(std::size(kEdgeValues))]; break;
      case 2: instruction.back() = below(2) == 0 ? instruction.back() ^ 1U << below(32) : below(82); break;
      case 3: instruction[0] = below(2) == 0 ? other[0] : instruction[0] + below(17) - 8; break;
      case 4: instruction[0] = below(404); break;
      case 5: instruction.resize(std::max<size_t>(instruction.size() + below(3), 2) - 1, anyWord(other)); break;
      case 6: std::swap(instruction, other); break;
      case 7: instructions_.erase(instructions_.begin() + static_cast<ptrdiff_t>(index)); break;
      case 8: insertCopy(other, index); break;
      default: anyWord(instruction) = anyWord(other); break;
    }
  }

  // Where an instruction has a type and a result, the result is its second operand.
  void insertCopy(Words copy, size_t index) {
    if (copy.size() > 2 && below(2) == 0) copy[2] = anyWord(instructions_[index]) = header_[kBoundWord]++;
    instructions_.insert(instructions_.begin() + static_cast<ptrdiff_t>(index), std::move(copy));
  }

  std::minstd_rand random_;
  Words header_;
  std::vector<Words> instructions_;
};

}  // namespace

extern "C" size_t LLVMFuzzerCustomMutator(uint8_t* bytes, size_t size, size_t room, unsigned seed) {
  const Words words = Mutator({bytes, size}, seed).run();
  const size_t newSize = words.size() * sizeof(uint32_t);
  if (newSize == 0 || newSize > room) return LLVMFuzzerMutate(bytes, size, room);
  std::memcpy(bytes, words.data(), newSize);
  return newSize;
}

}  // namespace tuff
