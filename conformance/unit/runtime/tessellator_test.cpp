#include "runtime/graphics/geometry/tessellator.h"

#include <cmath>
#include <set>

#include "conformance/support/catch.h"

namespace tuff {

TEST_CASE("a patch's triangles all wind one way and add up to its domain") {
  const TessDomain domain = GENERATE(TessDomain::Triangles, TessDomain::Quads);
  const TessSpacing spacing = GENERATE(TessSpacing::Equal, TessSpacing::FractionalEven, TessSpacing::FractionalOdd);
  const float inner = GENERATE(NAN, 1.0F, 2.0F, 3.0F, 6.3F, 1e9F);
  const float outer = GENERATE(1.0F, 4.5F);
  Tessellator tessellator;
  tessellator.tessellate({domain, spacing, true, false}, {{outer, 1, outer * outer, 1}, {inner, outer}});

  double area = 0;
  double least = 0;
  for (auto corners = tessellator.corners(); !corners.empty(); corners = corners.subspan(3)) {
    const auto edge = [&](size_t corner, size_t axis) {
      return double{tessellator.points()[corners[corner]][axis]} - tessellator.points()[corners[0]][axis];
    };
    const double own = (edge(1, 0) * edge(2, 1) - edge(2, 0) * edge(1, 1)) / 2;
    area += own;
    least = std::min(least, own);
  }
  CHECK(least == 0);
  CHECK(std::abs(area - (domain == TessDomain::Quads ? 1 : 0.5)) < 1e-9);
}

TEST_CASE("each of a quad's triangles joins one ring to the next") {
  Tessellator tessellator;
  tessellator.tessellate({TessDomain::Quads, TessSpacing::Equal, true, false}, {{8, 8, 8, 8}, {8, 8}});
  for (auto corners = tessellator.corners(); !corners.empty(); corners = corners.subspan(3)) {
    std::set<float> rings;
    for (const uint32_t corner : corners.first(3)) {
      const auto [u, v, w] = tessellator.points()[corner];
      rings.insert(std::min({u, v, 1 - u, 1 - v}));
    }
    CHECK(rings.size() == 2);
  }
}

TEST_CASE("an inner level of one with odd spacing puts no point inside the patch") {
  Tessellator tessellator;
  tessellator.tessellate({TessDomain::Triangles, TessSpacing::FractionalOdd, true, false}, {{3, 1, 1}, {1}});
  CHECK(tessellator.points().size() == 8);
  for (const auto [u, v, w] : tessellator.points()) CHECK(u * v * w == 0);
}

TEST_CASE("an edge is divided the same from either end") {
  Tessellator tessellator;
  tessellator.tessellate({TessDomain::Isolines, TessSpacing::FractionalOdd, true, true}, {{1, 9.7F}});
  std::set<float> places;
  for (const Tessellator::Point& point : tessellator.points()) places.insert(point[0]);
  CHECK(places.size() == 12);
  for (const float place : places) CHECK(places.contains(1 - place));
}

TEST_CASE("an outer level that is not positive discards the patch") {
  Tessellator tessellator;
  tessellator.tessellate({TessDomain::Quads, TessSpacing::Equal, true, false},
                         {{2, 2, 2, GENERATE(0.0F, -1.0F, NAN)}, {2, 2}});
  CHECK(tessellator.points().empty());
}

}  // namespace tuff
