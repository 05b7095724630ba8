#include "ifsfit/pifs.hpp"

#include <cmath>
#include <numbers>

#include "codec/options.hpp"
#include "imageio/decoders.hpp"

namespace ifsfit {

Picture draw_pattern(const Pattern& pattern, int width, int height) {
  require(pattern.size > 0 && pattern.gap >= 0 && std::isfinite(pattern.slope),
          "a pattern needs a size above 0, a gap of at least 0, and a finite slope");
  require_within("the pattern's intensity", pattern.intensity, 0, 1);
  const auto tint = [&](int value) {
    return static_cast<std::uint8_t>(std::lround(255 - pattern.intensity * (255 - value)));
  };
  const Pixel ink{tint(pattern.color.r), tint(pattern.color.g), tint(pattern.color.b)};
  const double period = pattern.size + pattern.gap;
  const auto is_on = [&](double place) {
    return place - period * std::floor(place / period) < pattern.size;
  };
  const double sine = std::sin(pattern.slope * std::numbers::pi / 180);
  const double cosine = std::cos(pattern.slope * std::numbers::pi / 180);
  Picture picture = blank_picture(width, height, {255, 255, 255});
  for (int y = 0; y < height; ++y) {
    for (int x = 0; x < width; ++x) {
      const bool inked = pattern.kind == Pattern::Kind::kSquares
                             ? is_on(x) && is_on(y)
                             : is_on((x + 0.5) * sine + (y + 0.5) * cosine);
      if (inked) picture.at(x, y) = ink;
    }
  }
  return picture;
}

}  // namespace ifsfit
