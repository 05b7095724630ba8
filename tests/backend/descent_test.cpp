// A descent against a density whose code is known.
#include "devices/factory.hpp"
#include "devices/workloads.hpp"
#include "support/harness.hpp"

namespace ifsfit::test {
namespace {

Code uneven_gasket() {
  return {{{0.5, 0, 0.1, 0.45, 0, 0}, 0.5},
          {{0.4, 0.1, 0, 0.5, 0.5, 0}, 0.3},
          {{0, -0.5, 0.5, 0, 0.7, 0.5}, 0.2}};
}

Descents descended(const std::vector<Code>& codes, detail::ModelKind kind, int steps) {
  DescentBatch batch{unit_descent(kind, steps)};
  for (const Code& code : codes) batch.add(code);
  return open_backend({BackendKind::kCpu})
      ->run(DescendCall{density_showing(uneven_gasket(), 24), batch});
}

TEST(Descent, ReturnsToTheTrueMapsAndProbabilities) {
  const Code truth = uneven_gasket();
  Code start = truth;
  for (Map& map : start)
    map = {translation({0.03, -0.02}) * map.transform * rotation(0.1), 1.0 / 3};
  for (const auto kind : {detail::ModelKind::kCollage, detail::ModelKind::kAttractor}) {
    const Descents found = descended({start}, kind, 20);
    EXPECT_LT(found.results[0].cost, 0.05 * descended({start}, kind, 0).results[0].cost);
    for (std::size_t map = 0; map < truth.size(); ++map) {
      EXPECT_LT(map_distance(widened(found.maps[map].map), truth[map].transform,
                             translation({0.4, 0.3}) * scaling(0.25, 0.25)),
                0.01);
      EXPECT_NEAR(found.maps[map].weight, truth[map].probability, 0.015);
    }
  }
}

TEST(Descent, ALongCodePausesItsBatchWhichChangesNothingButMayEndIt) {
  Code start = uneven_gasket();
  start[0].transform.e += 0.05;
  DescentBatch batch{unit_descent(detail::ModelKind::kCollage, 4)};
  batch.add(start);
  batch.add(Code(17, start[1]));
  std::atomic<int> pauses = 0;
  batch.on_pause = [&] { ++pauses; };
  const auto backend = open_backend({BackendKind::kCpu});
  const DensityFieldPtr field = density_showing(uneven_gasket(), 24);
  const Descents paused = backend->run(DescendCall{field, batch});
  const Descents alone = descended({start}, batch.plan.kind, batch.plan.steps);
  EXPECT_GT(alone.results[0].steps, 1);
  EXPECT_EQ(paused.results[0].cost, alone.results[0].cost);
  EXPECT_EQ(pauses, 2 * 3);

  batch.on_pause = [] { throw std::range_error("enough"); };
  EXPECT_THROW(backend->run(DescendCall{field, batch}), std::range_error);
}

TEST(Descent, TakesCodesOfUnequalLengthAndTellsWhereInkIsLacking) {
  Code two = uneven_gasket();
  two.pop_back();
  normalise_probabilities(two);
  const Descents found = descended({two, uneven_gasket()}, detail::ModelKind::kCollage, 0);
  ASSERT_EQ(found.maps.size(), 5U);
  EXPECT_GT(found.results[0].cost, 10 * found.results[1].cost);
  EXPECT_GT(std::ranges::max(found.results[0].lacking, {}, &detail::WeightedPoint::weight).place.y,
            0.5);
}

}  // namespace
}  // namespace ifsfit::test
