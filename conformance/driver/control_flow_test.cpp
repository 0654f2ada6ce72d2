#include "conformance/support/driver.h"

namespace tuff::client {
namespace {

// Two full batches and a part of a third.
constexpr uint32_t kCount = 40;

}  // namespace

// The statements are valid as GLSL and as C++, so the host's compiler is the reference.
#define CHECK_LIKE_CPP(...)                                            \
  const TestDevice device;                                             \
  const Words expected = tabulate(kCount, [](uint32_t i) -> uint32_t { \
    using uint = uint32_t;                                             \
    __VA_ARGS__                                                        \
  });                                                                  \
  CHECK(evaluate(device, kCount, "uint f(uint i) {" #__VA_ARGS__ "}", "result = f(i);") == expected)

TEST_CASE("each invocation takes its own side of nested branches") {
  CHECK_LIKE_CPP(
      uint x = 1; if (i % 2 == 0) {
        x = i % 3 == 0 ? 10 : 20;
        if (i > 30) x += 100;
      } else if (i < 16) { x = 30; } return x;);
}

TEST_CASE("a value leaves a loop as it was when its invocation left") {
  CHECK_LIKE_CPP(uint k = 0; uint last = 99; for (; k < 100; ++k) {
    last = k * 3;
    if (k * k >= i) break;
  } return k * 1000 + last;);
}

TEST_CASE("an endless loop that no invocation enters holds up none") {
  CHECK_LIKE_CPP(if (i > 1000) {
    while (true) {
    }
  } return uint(i););
}

TEST_CASE("continue skips the rest of the body but not the loop's step") {
  CHECK_LIKE_CPP(uint sum = 0; for (uint k = 0; k < i; ++k) {
    if ((k + i) % 3 == 0) continue;
    sum += k;
  } return sum;);
}

TEST_CASE("break leaves only the innermost loop") {
  CHECK_LIKE_CPP(uint sum = 0; for (uint a = 0; a < 5; ++a) {
    uint b = 0;
    do {
      if (a + b == i % 7) break;
      sum = sum * 3 + b;
    } while (++b < i % 4);
    if (sum > 500) break;
  } return sum;);
}

TEST_CASE("return leaves every loop around it") {
  CHECK_LIKE_CPP(for (uint a = 2; a < 6; ++a) {
    for (uint b = a; b < 9; ++b) {
      if (a * b == i) return a * 100 + b;
    }
  } return 7u;);
}

TEST_CASE("a switch picks a case, falls through and has a default") {
  CHECK_LIKE_CPP(uint x = 0; for (uint k = 0; k < 2; ++k) {
    switch ((i + k) % 6) {
      case 0u: x += 1; break;
      case 1u:
      case 4u: x += 10; break;
      case 2u: continue;
      default: x += 100;
    }
    x *= 2;
  } return x;);
  CHECK(evaluate(device, 4, "", "switch (i) { case 0: result += 1; default: result += 10; case 2: result += 100; }") ==
        Words{111, 110, 100, 110});
}

TEST_CASE("variables that swap in a loop do not overwrite each other") {
  CHECK_LIKE_CPP(uint a = 1; uint b = 2; for (uint k = 0; k < i; ++k) {
    uint t = a;
    a = b;
    b = t;
  } return a * 10 + b;);
}

TEST_CASE("a call passes in, out and inout arguments, and may have effects") {
  const TestDevice device;
  CHECK(
      evaluate(
          device, kCount, R"(
    uint calls = 0;
    bool halve(uint limit, inout uint x, out uint odd) {
      ++calls;
      odd = x & 1;
      if (x < limit) return false;
      x /= 2;
      return true;
    })",
          "uint x = i, odd = 5; bool halved = i % 4 != 0 && halve(20, x, odd); result = x * 100 + odd * 10 + calls;") ==
      tabulate(kCount,
               [](uint32_t i) { return i % 4 == 0 ? i * 100 + 50 : (i < 20 ? i : i / 2) * 100 + i % 2 * 10 + 1; }));
}

TEST_CASE("an invocation that has returned stores nothing more") {
  const TestDevice device;
  CHECK(evaluate(device, kCount, "", "result = 1; if (i % 5 == 0) return; result = 2;") ==
        tabulate(kCount, [](uint32_t i) { return i % 5 == 0 ? 1 : 2; }));
}

TEST_CASE("a branch that no invocation takes touches no memory") {
  const TestDevice device;
  const Buffer data(device, Words{0x10000000, 0});
  CHECK(evaluate(device, kCount, "layout(binding = 1) buffer Data { uint far; uint flag; uint data[]; };",
                 "if (i > far) { flag = 1; result = data[far] + data[far + i]; }",
                 {storageBuffer(data)}) == Words(kCount));
  CHECK(data.read()[1] == 0);
}

TEST_CASE("a long loop runs to its end") {
  const TestDevice device;
  CHECK(
      evaluate(device, 2, "", "uint sum = 0; for (uint k = 0; k < 1000000 + i; ++k) sum += k & 3; result = sum + i;") ==
      Words{1500000, 1500001});
}

}  // namespace tuff::client
