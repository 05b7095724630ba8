#include "picture/ramp.hpp"

#include <algorithm>
#include <opencv2/imgproc.hpp>

#include "ifsfit/shading.hpp"
#include "picture/settings.hpp"

namespace ifsfit {
namespace {

using namespace ink_settings;

Color color_of(const cv::Vec3f& rgb) {
  const cv::Vec3b bytes = rgb;
  return {bytes[0], bytes[1], bytes[2]};
}

double share_on(std::span<const Color> ramp, std::span<const cv::Vec3f> colors, double tolerance) {
  const auto near = std::ranges::count_if(colors, [&](const cv::Vec3f& color) {
    return place_on_ramp(ramp, color).distance <= tolerance;
  });
  return static_cast<double>(near) / static_cast<double>(colors.size());
}

bool holds(std::span<const Color> ramp, std::span<const cv::Vec3f> colors, double tolerance) {
  return share_on(ramp, colors, tolerance) >= kOnRampShare;
}

/// The named ramp, either way round, that starts at the background and holds most of the colours.
std::optional<std::vector<Color>> named_ramp(std::span<const cv::Vec3f> colors,
                                             const cv::Vec3f& background, double tolerance,
                                             double least_share) {
  std::optional<std::vector<Color>> best;
  for (auto [name, ramp] : named_ramps()) {
    for (int direction = 0; direction < 2; ++direction, std::ranges::reverse(ramp)) {
      if (ramp.size() == 2 || cv::norm(rgb_of(ramp.front()) - background) > kExactRampTolerance)
        continue;
      if (const double share = share_on(ramp, colors, tolerance); share >= least_share) {
        least_share = share;
        best = ramp;
      }
    }
  }
  return best;
}

/// CIE L*. OpenCV's conversion would first spend a tenth of a second on its tables.
double lightness_of(const cv::Vec3f& rgb) {
  const auto linear = [](double value) {
    return value > 10.3 ? std::pow((value / 255 + 0.055) / 1.055, 2.4) : value / 3294.6;
  };
  const double luminance =
      0.2126 * linear(rgb[0]) + 0.7152 * linear(rgb[1]) + 0.0722 * linear(rgb[2]);
  return luminance > 0.008856 ? 116 * std::cbrt(luminance) - 16 : 903.3 * luminance;
}

using SortedColors = std::vector<std::pair<double, cv::Vec3f>>;

/// Douglas and Peucker's simplification: appends the corners after the first, and the last colour.
void add_corners(std::span<const SortedColors::value_type> run, std::vector<Color>& corners) {
  const std::array ends{color_of(run.front().second), color_of(run.back().second)};
  const auto distance = [&](const auto& entry) {
    return place_on_ramp(ends, entry.second).distance;
  };
  const auto farthest = std::ranges::max_element(run, {}, distance);
  if (distance(*farthest) <= kCornerTolerance || corners.size() > kMostCorners)
    return corners.push_back(ends.back());
  add_corners(run.first(farthest - run.begin() + 1), corners);
  add_corners(run.subspan(farthest - run.begin()), corners);
}

/// A gradient between a few colours spaces them evenly. A ramp that is made for showing data has
/// no such corners, and rises or falls evenly in lightness.
std::vector<Color> by_lightness(std::span<const cv::Vec3f> colors, const cv::Vec3f& background) {
  SortedColors sorted{{0, background}};
  for (const cv::Vec3f& color : colors)
    sorted.emplace_back(std::abs(lightness_of(color) - lightness_of(background)), color);
  std::ranges::stable_sort(sorted, {}, [](const auto& entry) { return entry.first; });
  std::vector<Color> corners{color_of(background)};
  add_corners(sorted, corners);
  // The farthest colour may be no corner, where the true ones lie on either side of it.
  for (std::size_t at = 1; at + 1 < corners.size(); ++at) {
    if (place_on_ramp(std::array{corners[at - 1], corners[at + 1]}, rgb_of(corners[at])).distance <=
        2 * kCornerTolerance)
      corners.erase(corners.begin() + static_cast<std::ptrdiff_t>(at--));
  }
  if (corners.size() <= kMostCorners && holds(corners, colors, kExactRampTolerance / 2))
    return corners;

  std::vector<Color> ramp{color_of(background)};
  for (int stop = 1; stop < kFoundRampStops; ++stop) {
    const double wanted = sorted.back().first * stop / (kFoundRampStops - 1);
    const auto above = std::ranges::lower_bound(sorted.begin() + 1, sorted.end() - 1, wanted, {},
                                                [](const auto& entry) { return entry.first; });
    const auto below = above - 1;
    const double share =
        std::min(1.0, (wanted - below->first) / std::max(above->first - below->first, 1e-9));
    ramp.push_back(
        color_of(below->second + static_cast<float>(share) * (above->second - below->second)));
  }
  return ramp;
}

}  // namespace

RampPlace place_on_ramp(std::span<const Color> ramp, const cv::Vec3f& color) {
  RampPlace best{0, std::numeric_limits<float>::infinity()};
  for (std::size_t stop = 0; stop + 1 < ramp.size(); ++stop) {
    const cv::Vec3f along = rgb_of(ramp[stop + 1]) - rgb_of(ramp[stop]);
    const cv::Vec3f offset = color - rgb_of(ramp[stop]);
    const float share =
        std::clamp(offset.dot(along) / std::max(along.dot(along), 1e-6F), 0.0F, 1.0F);
    const cv::Vec3f rest = offset - share * along;
    if (rest.dot(rest) < best.distance)
      best = {(static_cast<float>(stop) + share) / static_cast<float>(ramp.size() - 1),
              rest.dot(rest)};
  }
  return {best.level, std::sqrt(best.distance)};
}

std::optional<std::vector<Color>> find_ramp(std::span<const cv::Vec3f> colors,
                                            const cv::Vec3f& background) {
  if (colors.empty()) return std::nullopt;
  std::vector straight{color_of(background),
                       color_of(std::ranges::max(colors, {}, [&](const cv::Vec3f& color) {
                         return cv::norm(color - background);
                       }))};
  if (holds(straight, colors, kExactRampTolerance)) return straight;
  if (auto named = named_ramp(colors, background, kExactRampTolerance, kOnRampShare)) return named;
  std::vector<Color> curved = by_lightness(colors, background);
  if (holds(curved, colors, kExactRampTolerance)) return curved;
  if (holds(straight, colors, kRampTolerance)) return straight;
  // Resizing blends neighbouring colours, and a blend lies off a bent ramp.
  if (auto named = named_ramp(colors, background, kRampTolerance, kOnResizedRampShare))
    return named;
  return holds(curved, colors, kRampTolerance) ? std::optional(curved) : std::nullopt;
}

}  // namespace ifsfit
