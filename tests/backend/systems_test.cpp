// What the back ends compute for rules and correlations, against answers from elsewhere.
#include "support/systems.hpp"

#include <numeric>

#include "cpu/host_backends.hpp"
#include "devices/workloads.hpp"
#include "support/harness.hpp"

namespace ifsfit::test {
namespace {

TEST(RuledGame, NeverVisitsTheCopyOfABannedPair) {
  const Code quarters = code_from(std::array<Affine, 4>{{{0.5, 0, 0, 0.5, 0, 0},
                                                         {0.5, 0, 0, 0.5, 0.5, 0},
                                                         {0.5, 0, 0, 0.5, 0, 0.5},
                                                         {0.5, 0, 0, 0.5, 0.5, 0.5}}});
  Rule rule(4, std::vector<double>(4, 1));
  rule[0][0] = rule[2][1] = 0;
  const Grid grid = make_grid(64, 64);
  CodeBatch batch;
  batch.add(quarters, translation({-0.5, -0.5}) * scaling(64, 64), rule);
  std::vector<std::int32_t> cells(grid.cells());
  std::iota(cells.begin(), cells.end(), 0);
  const auto blank = std::make_shared<Canvas>(grid, std::vector<std::uint8_t>(grid.cells()), 1);
  const Scores scores = make_cpu_backend()->run(
      ScoreCall{blank, batch, make_walk(1, 50'000), ColorHits::kSkip, cells});
  for (int last = 0; last < 4; ++last) {
    for (int next = 0; next < 4; ++next) {
      const int left = next % 2 * 32 + last % 2 * 16;
      const int top = next / 2 * 32 + last / 2 * 16;
      int drawn = 0;
      for (int y = top; y < top + 16; ++y)
        for (int x = left; x < left + 16; ++x)
          drawn += test_bit(scores.probed, y * grid.stride + x) ? 0 : 1;
      EXPECT_EQ(drawn > 0, rule[last][next] > 0) << next << " after " << last;
    }
  }
}

TEST(Correlation, FindsTheShiftAtWhichACopyWasPlanted) {
  Random random(1);
  CorrelationField field = *random_details(60, 64, random);
  const Affine first = translation({30, 25}) * rotation(1) * scaling(40, 40);
  for (const auto [x, y] : field.points) {
    const Point at = first * Point{x, y} + Point{37, 6};
    field.details[std::lround(at.y) * field.grid.stride + std::lround(at.x)] = detail::kMostDetail;
  }
  const std::vector<detail::ShiftSearch> searches{{field_map(first), 41, 9},
                                                  {field_map(first), 37, 9}};
  const auto peaks =
      make_cpu_backend()->run(CorrelateCall{std::make_shared<CorrelationField>(field), searches});
  EXPECT_EQ(std::tuple(peaks[0].column(), peaks[0].row(), peaks[0].sum()),
            std::tuple(37, 6, 64 * detail::kMostDetail));
  EXPECT_LT(peaks[1].sum(), peaks[0].sum() / 2);
}

}  // namespace
}  // namespace ifsfit::test
