// The statistics of a study, by Boost.Math.
#pragma once

#include <span>
#include <vector>

namespace ifsfit {

struct Statistics {
  double mean = 0;
  double deviation = 0;  ///< Of the sample; 0 for one value.
};

/// All 0 if there are no values, as are the quartiles.
Statistics statistics_of(std::span<const double> values);

/// Tukey's hinges: the outer two are the medians of the halves.
struct Quartiles {
  double lower = 0, median = 0, upper = 0;
};
Quartiles quartiles_of(std::vector<double> values);

struct Interval {
  double low = 0, high = 1;
};

/// Clopper and Pearson's 95% interval for a rate of success.
Interval rate_interval(int successes, int trials);

/// The two-sided p-value of Wilcoxon's signed-rank test that these differences centre on 0, by the
/// normal approximation with corrections for ties and for continuity.
double signed_rank_p(std::vector<double> differences);

}  // namespace ifsfit
