#include "search/strays.hpp"

#include "search/outline/footprint.hpp"

namespace ifsfit {

double stray_share(SearchContext& context, const Hypothesis& hypothesis) {
  if (!context.target.has_sparse_dots) return 0;
  const Reading& reading = *hypothesis.reading;
  const Level& level = context.target.sharp;
  if (!hypothesis.tone || !reading.shading || !hypothesis.is_plain())
    return static_cast<double>(counts_of(context, hypothesis, context.target.fine()).missed) /
           context.target.fine().canvas->ink_cells;
  std::vector<std::int32_t> cells(level.dots.size());
  std::ranges::transform(level.dots, cells.begin(), &Dot::cell);
  const auto is_missed = context.missed_cells(level, {&hypothesis.maps, 1}, cells).front();
  const Curve curve{hypothesis.tone->curve, hypothesis.tone->parameter};
  const Affine to_pixels = context.target.to_pixels();
  const cv::Mat1f& levels = reading.shading->levels;
  double all = std::numeric_limits<double>::min();
  double missed = 0;
  for (int at = 0; at < std::ssize(cells); ++at) {
    const Point pixel = to_pixels * level.dots[at].place;
    const double mass =
        curve.density_of(levels(std::clamp(static_cast<int>(pixel.y), 0, levels.rows - 1),
                                std::clamp(static_cast<int>(pixel.x), 0, levels.cols - 1)));
    all += mass;
    missed += test_bit(is_missed, at) ? mass : 0;
  }
  return missed / all;
}

}  // namespace ifsfit
