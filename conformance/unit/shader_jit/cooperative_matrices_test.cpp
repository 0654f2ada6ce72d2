#include <bit>
#include <cstring>
#include <numeric>

#include "conformance/support/catch.h"
#include "conformance/unit/shader_jit/newer_instructions.h"

namespace tuff {
namespace {

using Words = std::vector<uint32_t>;

constexpr uint32_t kSide = 16;
constexpr uint32_t kStride = 20;  // In words.

struct Component {
  const char* type;
  uint32_t bytes;
  uint32_t (*bitsOf)(int);
};

constexpr Component kFloat{"%float", 4, [](int x) { return std::bit_cast<uint32_t>(static_cast<float>(x)); }};
constexpr Component kHalf{"%half", 2,
                          [](int x) -> uint32_t { return std::bit_cast<uint16_t>(static_cast<_Float16>(x)); }};
constexpr Component kBFloat16{"%bfloat", 2, [](int x) { return kFloat.bitsOf(x) >> 16; }};
constexpr Component kE5M2{"%e5m2", 1, [](int x) { return kHalf.bitsOf(x) >> 8; }};
constexpr Component kByte{"%byte", 1, [](int x) { return static_cast<uint32_t>(x); }};
constexpr Component kWord{"%uint", 4, kByte.bitsOf};

using Matrix = std::function<int(int row, int column)>;

Words inMemory(const Matrix& matrix, const Component& component, bool byColumns) {
  Words words(size_t{kSide} * kStride);
  for (size_t line = 0; line < kSide; ++line) {
    for (size_t at = 0; at < kSide; ++at) {
      const uint32_t bits = component.bitsOf(byColumns ? matrix(at, line) : matrix(line, at));
      std::memcpy(reinterpret_cast<char*>(&words[line * kStride]) + at * component.bytes, &bits, component.bytes);
    }
  }
  return words;
}

struct Product {
  Component factors;
  Component sums;
  uint32_t byColumns = 0;  // A bit for each binding.
  uint32_t operands = 0;
  std::string more = "%d = OpCopyObject %C %product";
};

// Binding 3 gets binding 0 times binding 1, plus binding 2.
Kernel kernelOf(const Product& product, const ShaderOptions& options = {.robustness = kAllRobust}) {
  const auto type = [](const char* name, const Component& component, int use) {
    return rawInstruction(4456, concat(name, " ", component.type, " %c3 %c16 %c16 %c", use));
  };
  std::string body;
  for (int i = 0; i < 4; ++i) body += concat("%p", i, " = OpAccessChain %word %b", i, " %c0 %c0\n");
  const auto layout = [&](int i) { return concat(" %c", product.byColumns >> i & 1, " %c", kStride); };
  body += "OpNop" + rawInstruction(4457, "%A %a %p0" + layout(0)) + rawInstruction(4457, "%B %b %p1" + layout(1)) +
          rawInstruction(4457, "%C %c %p2" + layout(2)) +
          rawInstruction(4459, concat("%C %product %a %b %c ", product.operands)) + product.more + " OpNop" +
          rawInstruction(4458, "%p3 %d" + layout(3));
  return kernelInAssembly(type("%A", product.factors, 0) + type("%B", product.factors, 1) + type("%C", product.sums, 2),
                          body, "", options);
}

void checkResult(const Kernel& kernel, const Product& product, const std::array<Matrix, 4>& matrices,
                 size_t wordsOfA = size_t{kSide} * kStride) {
  std::array<Words, 4> buffers;
  for (size_t i = 0; i < 4; ++i)
    buffers[i] = inMemory(matrices[i], i < 2 ? product.factors : product.sums, (product.byColumns >> i & 1) != 0);
  for (const Cpu cpu : runnableCpus()) {
    if (!isAvailable(cpu)) continue;
    for (const Tier tier : {Tier::Interpreted, Tier::Compiled}) {
      Words result(buffers[3].size());
      kernel.run(cpu, 1, {std::span(buffers[0]).first(wordsOfA), buffers[1], buffers[2], result}, tier);
      CAPTURE(product.factors.type, product.sums.type, product.byColumns, cpu, tier);
      CHECK(result == buffers[3]);
    }
  }
}

int a(int row, int column) { return (row * 5 + column * 3 + row * column) % 7 - 3; }
int b(int row, int column) { return (row + column * column) % 5 - 2; }
int c(int row, int column) { return row - 2 * column; }

int d(int row, int column) {
  int sum = c(row, column);
  for (int k = 0; k < 16; ++k) sum += a(row, k) * b(k, column);
  return sum;
}

TEST_CASE("cooperative matrices of every type and layout multiply") {
  const Product products[] = {{kHalf, kFloat, 0b0000},     {kHalf, kHalf, 0b1010}, {kFloat, kFloat, 0b0111},
                              {kBFloat16, kBFloat16, 0b1}, {kE5M2, kFloat, 0b10},  {kByte, kWord, 0b1110, 0xf}};
  for (const Product& product : products) checkResult(kernelOf(product), product, {a, b, c, d});
}

TEST_CASE("cooperative matrices multiply in a subgroup of any size") {
  const auto [size, product] = GENERATE(table<uint32_t, Product>(
      {{8, {kFloat, kFloat, 0b0110}}, {32, {kHalf, kFloat, 0b1010}}, {64, {kByte, kWord, 0b0101, 0xf}}}));
  checkResult(kernelOf(product, {.robustness = kAllRobust, .subgroupSize = size}), product, {a, b, c, d});
}

TEST_CASE("a product takes a factor's columns as they were loaded, unless that is turned off") {
  const Product product{kHalf, kFloat, 0b0011};
  ShaderOptions unfolded;
  unfolded.switches.turnOff(CompilerOptimization::FoldTranspositions);
  CHECK(countOf(kernelOf(product).form(), "transpose") == 0);
  CHECK(countOf(kernelOf(product, unfolded).form(), "transpose") == 1);
  checkResult(kernelOf(product, unfolded), product, {a, b, c, d});
}

TEST_CASE("bytes are unsigned unless the product says otherwise, and its sums can saturate") {
  const auto all = [](int value) { return [=](int, int) { return value; }; };
  const auto check = [&](uint32_t operands, int addend, int sum) {
    const Product product{kByte, kWord, 0, operands};
    checkResult(kernelOf(product), product, {all(255), all(254), all(addend), all(sum)});
  };
  check(0, 1, 16 * 255 * 254 + 1);
  check(0xd, 1, 16 * -1 * 254 + 1);
  check(0x1f, INT32_MAX - 5, INT32_MAX);
}

TEST_CASE("arithmetic on a cooperative matrix works on each component") {
  const Product product{kHalf, kFloat, 0, 0, R"(
    %two = OpConvertUToF %float %c2
    %twos = OpCompositeConstruct %C %two
    %doubled = OpMatrixTimesScalar %C %product %two
    %d = OpFSub %C %doubled %twos)"};
  checkResult(kernelOf(product), product, {a, b, c, [](int row, int column) { return 2 * d(row, column) - 2; }});
}

TEST_CASE("the rows of a cooperative matrix that lie past its buffer are zero") {
  const Product product{kFloat, kFloat};
  checkResult(kernelOf(product), product, {a, b, c, [](int row, int column) { return (row < 9 ? d : c)(row, column); }},
              size_t{9} * kStride);
}

TEST_CASE("a cooperative matrix of another size is refused") {
  const Kernel kernel = kernelInAssembly(rawInstruction(4456, "%M %half %c3 %c8 %c16 %c0"), "%m = OpUndef %M");
  CHECK_THROWS_WITH(kernel.form(), containsText("it is 8 by 16"));
}

}  // namespace
}  // namespace tuff
