#include "base/text.h"

#include "conformance/support/catch.h"

namespace tuff {
namespace {

TEST_CASE("a quoted name cannot end its quotes or its line") {
  CHECK(quote("shadow map") == R"("shadow map")");
  CHECK(quote("a\"b\\c\n\x1b[0m") == R"("a\"b\\c\x0a\x1b[0m")");
}

}  // namespace
}  // namespace tuff
