#include "picture/checkerboard.hpp"

#include <algorithm>

#include "picture/backdrop.hpp"
#include "picture/settings.hpp"

namespace ifsfit {
namespace {

using namespace ink_settings;

/// Whether the pixel is a grey within these bounds, give or take some noise.
bool is_grey_between(Pixel pixel, int low, int high) {
  const auto [least, most] = std::minmax({pixel.r, pixel.g, pixel.b});
  return pixel.a == 255 && most - least <= kSquareTolerance && least >= low - kSquareTolerance &&
         most <= high + kSquareTolerance;
}

/// How often a line of pixels goes from one side of a grey to the other.
int crossings(const Picture& picture, cv::Point step, int count, int grey) {
  int found = 0;
  for (cv::Point at = step; count > 1; --count, at += step) {
    const bool is_light = picture.at(at.x, at.y).g > grey;
    found += is_light != (picture.at(at.x - step.x, at.y - step.y).g > grey) ? 1 : 0;
  }
  return found;
}

}  // namespace

std::optional<Picture> without_checkerboard(const Picture& picture) {
  std::vector<Pixel> rest = rim_of(picture, {0, 0, picture.width, picture.height});
  const auto rim = static_cast<double>(rest.size());
  std::vector<std::uint8_t> greys;
  while (greys.size() < 2) {
    if (rest.empty()) return std::nullopt;
    const std::uint8_t grey = greys.emplace_back(commonest(rest).g);
    const auto count =
        std::erase_if(rest, [&](Pixel pixel) { return is_grey_between(pixel, grey, grey); });
    if (static_cast<double>(count) < kLeastSquareShare * rim) return std::nullopt;
  }
  const auto [dark, light] = std::ranges::minmax(greys);
  const int middle = (dark + light) / 2;
  if (light - dark > kMostSquareContrast ||
      std::min(crossings(picture, {1, 0}, picture.width, middle),
               crossings(picture, {0, 1}, picture.height, middle)) < kLeastSquares)
    return std::nullopt;
  Picture plain{picture.width, picture.height, picture.pixels};
  std::ranges::replace_if(
      plain.pixels,
      [low = dark, high = light](Pixel pixel) { return is_grey_between(pixel, low, high); },
      Pixel{light, light, light});
  return plain;
}

}  // namespace ifsfit
