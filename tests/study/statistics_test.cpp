// The expected values are SciPy's.
#include "study/statistics.hpp"

#include <gtest/gtest.h>

namespace ifsfit::test {
namespace {

TEST(StudyStatistics, TheIntervalIsClopperAndPearsons) {
  EXPECT_NEAR(rate_interval(7, 20).low, 0.1539092, 1e-6);
  EXPECT_NEAR(rate_interval(7, 20).high, 0.5921885, 1e-6);
  EXPECT_EQ(rate_interval(0, 5).low, 0);
  EXPECT_EQ(rate_interval(5, 5).high, 1);
}

TEST(StudyStatistics, TheRankTestAllowsForTiesAndZeros) {
  EXPECT_NEAR(signed_rank_p({1.5, -0.5, 2, 2, 3, 0, -1.5, 4, 2.5, 6}), 0.0281245, 1e-6);
  EXPECT_EQ(signed_rank_p({0, 0}), 1);
}

TEST(StudyStatistics, QuartilesAreTheMediansOfTheHalves) {
  const auto [lower, median, upper] = quartiles_of({9, 1, 7, 3, 5, 20});
  EXPECT_EQ((std::array{lower, median, upper}), (std::array{3.0, 6.0, 9.0}));
}

}  // namespace
}  // namespace ifsfit::test
