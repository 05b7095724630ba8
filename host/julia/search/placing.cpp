#include "julia/search/placing.hpp"

#include "julia/search/settings.hpp"

namespace ifsfit {
namespace {

constexpr int kNumbers = 6, kViewNumbers = 4;
using Move = cv::Vec<double, kNumbers>;

/// Each unit moves the set's edge, which is about 1 from its centre, by about a pixel.
Placing moved(Placing placing, const Move& by) {
  const double pixel = placing.scale.x;
  placing.centre += cv::Point2d(by[0], by[1]);
  placing.scale.x *= std::exp(by[2] * pixel);
  placing.scale.y *= std::exp(by[3] * pixel);
  placing.constant += pixel * std::complex(by[4], by[5]);
  return placing;
}

/// Returns the sums of the squared errors before the step and after it.
std::pair<double, double> take_step(Placing& placing, const PlacingErrors& errors_of, double pixels,
                                    Constant constant) {
  const int numbers = constant == Constant::kFree ? kNumbers : kViewNumbers;
  std::vector<Placing> trials{placing};
  for (int number = 0; number < 2 * numbers; ++number) {
    Move by;
    by[number / 2] = number % 2 == 0 ? pixels : -pixels;
    trials.push_back(moved(placing, by));
  }
  const std::vector<cv::Mat1f> errors = errors_of(trials);
  std::vector<cv::Mat1f> slopes;
  for (int number = 0; number < numbers; ++number)
    slopes.emplace_back((errors[1 + 2 * number] - errors[2 + 2 * number]) / (2 * pixels));
  auto normal = cv::Matx<double, kNumbers, kNumbers>::eye() * 1e-9;
  Move downhill;
  for (int row = 0; row < numbers; ++row) {
    downhill[row] = -slopes[row].dot(errors.front());
    for (int column = 0; column < numbers; ++column)
      normal(row, column) += slopes[row].dot(slopes[column]);
  }
  const Move step = normal.solve(downhill, cv::DECOMP_SVD);
  // Detail that is finer than the slopes' reach only adds to their squares, so a step falls short.
  trials.clear();
  for (const double length : {1.0, 2.0, 4.0, 8.0}) trials.push_back(moved(placing, length * step));
  const double before = errors.front().dot(errors.front());
  double least = before;
  std::size_t trial = 0;
  for (const cv::Mat1f& own : errors_of(trials)) {
    if (const double sum = own.dot(own); sum < least) {
      least = sum;
      placing = trials[trial];
    }
    ++trial;
  }
  return {before, least};
}

}  // namespace

View Placing::view(cv::Size picture) const {
  const std::complex<double> low = point_at({0, 1.0 * picture.height});
  const std::complex<double> high = point_at({1.0 * picture.width, 0});
  return {low.real(), low.imag(), high.real(), high.imag(), picture.width, picture.height};
}

double improve(Placing& placing, const PlacingErrors& errors_of, std::span<const double> reaches,
               double unit, Constant constant) {
  double error = 0;
  for (const double reach : reaches) {
    for (int step = 0; step < settings::kMostStepsPerReach; ++step) {
      const auto [before, after] = take_step(placing, errors_of, reach * unit, constant);
      error = after;
      if (after >= (1 - settings::kLeastStepGain) * before) break;
    }
  }
  return error;
}

}  // namespace ifsfit
