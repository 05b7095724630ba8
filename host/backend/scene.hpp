// A model as a back end renders it; see ifsfit/detail/rendering.hpp.
#pragma once

#include <functional>
#include <vector>

#include "ifsfit/detail/developing.hpp"
#include "ifsfit/detail/painting.hpp"

namespace ifsfit {

struct RenderScene {
  detail::Film film;
  std::vector<float> weights;  ///< What the film's taps point into.
  std::uint64_t seed = 0;
  std::vector<detail::TintedMap> maps;
  std::vector<detail::MapChoice> choices;
  std::vector<std::uint8_t> passes;
  std::vector<detail::WalkerStart> starts;
  std::vector<detail::ViewCopy> copies;  ///< Each has at least one point.
  std::vector<std::uint32_t> palette;

  std::uint64_t points() const { return copies.empty() ? 0 : copies.back().end; }
  std::uint32_t walkers() const {
    return static_cast<std::uint32_t>(
        detail::divide_up<std::uint64_t>(points(), detail::kStepsPerWalker));
  }

  detail::SceneView view() const {
    return {film.width * film.side,
            film.height * film.side,
            static_cast<int>(maps.size()),
            static_cast<int>(starts.size()),
            static_cast<int>(copies.size()),
            seed,
            maps.data(),
            choices.data(),
            passes.empty() ? nullptr : passes.data(),
            starts.data(),
            copies.data(),
            palette.data()};
  }
};

/// Copies of a shape; see ifsfit/detail/painting.hpp.
struct PaintScene {
  int width = 0, height = 0;
  std::vector<detail::ShapePart> parts;
  std::vector<detail::FieldPoint> corners;
  std::vector<detail::PaintedLimb> limbs;
  double painted = 0;     ///< About how many pixels, each as often as it is painted.
  std::size_t lines = 0;  ///< Of all limbs together.

  /// Between two calls of a Watch, and far from a display's watchdog.
  static constexpr std::size_t kLimbsPerTurn = 1 << 16;

  int pixels() const { return width * height; }
  std::size_t words() const { return std::size_t{2} * width * height; }
  detail::PaintView view() const {
    return {width, height, parts.data(), corners.data(), limbs.data()};
  }
};

/// Told now and then what share of the work is done. It may throw, to end the work.
using Watch = std::function<void(double)>;

}  // namespace ifsfit
