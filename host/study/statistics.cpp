#include "study/statistics.hpp"

#include <algorithm>
#include <boost/math/distributions/binomial.hpp>
#include <boost/math/distributions/normal.hpp>
#include <boost/math/statistics/univariate_statistics.hpp>

namespace ifsfit {
namespace {

namespace math = boost::math;

constexpr double kTail = 0.025;

}  // namespace

Statistics statistics_of(std::span<const double> values) {
  if (values.size() < 2) return {values.empty() ? 0 : values.front()};
  const auto [mean, variance] =
      math::statistics::mean_and_sample_variance(values.begin(), values.end());
  return {mean, std::sqrt(variance)};
}

Quartiles quartiles_of(std::vector<double> values) {
  if (values.empty()) return {};
  std::ranges::sort(values);
  const auto half = (std::ssize(values) + 1) / 2;
  const auto median = [](std::vector<double> part) { return math::statistics::median(part); };
  return {median({values.begin(), values.begin() + half}), median(values),
          median({values.end() - half, values.end()})};
}

Interval rate_interval(int successes, int trials) {
  if (trials == 0) return {};
  return {math::binomial::find_lower_bound_on_p(trials, successes, kTail),
          math::binomial::find_upper_bound_on_p(trials, successes, kTail)};
}

double signed_rank_p(std::vector<double> differences) {
  std::erase(differences, 0);
  if (differences.empty()) return 1;
  const auto size_of = [](double difference) { return std::abs(difference); };
  std::ranges::sort(differences, {}, size_of);
  double signed_sum = 0;
  double variance = 0;
  for (const double difference : differences) {
    const auto tied = std::ranges::equal_range(differences, std::abs(difference), {}, size_of);
    const double rank =
        static_cast<double>(2 * (tied.begin() - differences.begin()) + std::ssize(tied) + 1) / 2;
    signed_sum += std::copysign(rank, difference);
    variance += rank * rank;
  }
  return 2 *
         math::cdf(math::normal(0, std::sqrt(variance)), -std::max(std::abs(signed_sum) - 1, 0.0));
}

}  // namespace ifsfit
