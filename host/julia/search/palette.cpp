#include "julia/search/palette.hpp"

#include "julia/drawing.hpp"
#include "julia/search/settings.hpp"

namespace ifsfit {
namespace {

struct ColorSum {
  cv::Vec3d sum;
  double weight = 0;

  void add(const cv::Vec3f& color, double share) {
    sum += share * cv::Vec3d(color);
    weight += share;
  }
  Color mean_or(Color otherwise) const {
    if (weight < 0.1) return otherwise;
    const cv::Vec3b mean = sum / weight;
    return {mean[0], mean[1], mean[2]};
  }
};

}  // namespace

void fit_palette(Julia& julia, std::span<const float> levels, std::span<const cv::Vec3f> colors) {
  const int count = julia.style == JuliaStyle::kOutline ? settings::kOutlineColors : julia.steps;
  std::vector<ColorSum> sums(count + 1);
  ColorSum inside;
  for (std::size_t at = 0; at < levels.size(); ++at) {
    if (levels[at] == detail::kInsideLevel) {
      inside.add(colors[at], 1);
      continue;
    }
    const double level = std::min<double>(levels[at], count - 1);
    const auto stop = static_cast<int>(level);
    sums[stop].add(colors[at], 1 - (level - stop));
    sums[stop + 1].add(colors[at], level - stop);
  }
  // A level that no pixel has takes the colour of the one before, or of the first that has any.
  const auto first =
      std::ranges::find_if(sums, [](const ColorSum& sum) { return sum.weight >= 1; });
  Color last = first != sums.end() ? first->mean_or({}) : Color{};
  julia.palette.clear();
  for (const ColorSum& sum : std::span(sums).first(count))
    julia.palette.push_back(last = sum.mean_or(last));
  julia.inside = inside.mean_or(last);
}

int steps_shown(const Julia& julia, std::span<const float> levels,
                std::span<const cv::Vec3f> colors) {
  std::vector<ColorSum> sums(julia.steps + 1);  // The last is of the inside.
  ColorSum rest;
  double error = 0;
  double slow = 1;
  for (std::size_t at = 0; at < levels.size(); ++at) {
    const bool is_inside = levels[at] == detail::kInsideLevel;
    sums[is_inside ? julia.steps : std::min(static_cast<int>(levels[at]), julia.steps - 1)].add(
        colors[at], 1);
    rest.add(colors[at], 1);
    if (levels[at] < settings::kSlowSteps) continue;
    error += cv::norm(colors[at] - color_at(julia, levels[at]), cv::NORM_L2SQR);
    ++slow;
  }
  // A colour of its own explains so much of a level's squares.
  const auto explained = [](const ColorSum& own) {
    return own.sum.dot(own.sum) / std::max(own.weight, 1.0);
  };
  int best = 1;
  double most = -std::numeric_limits<double>::infinity();
  double gained = 0;
  for (int steps = 1; steps <= julia.steps; ++steps) {
    const ColorSum& own = sums[steps - 1];
    gained += explained(own) - settings::kColorPrice * (1 + error / slow);
    rest = {rest.sum - own.sum, rest.weight - own.weight};
    if (gained + explained(rest) > most)
      std::tie(best, most) = std::pair(steps, gained + explained(rest));
  }
  // A smooth level is less than its steps, by up to the few that reach the radius.
  const double overshoot = std::log(std::log(julia.radius)) / std::log(julia.power);
  return julia.style == JuliaStyle::kSmooth ? best + cvRound(overshoot) : best;
}

}  // namespace ifsfit
