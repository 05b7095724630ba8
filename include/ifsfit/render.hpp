// Drawing a model.
#pragma once

#include <array>
#include <cstdint>

#include "ifsfit/engine.hpp"
#include "ifsfit/fit_options.hpp"
#include "ifsfit/model.hpp"
#include "ifsfit/picture.hpp"
#include "ifsfit/point.hpp"

namespace ifsfit {

struct RenderOptions {
  /// Each marks one pixel. They are spent on what the view shows, so a zoom keeps its detail. 0
  /// takes enough for the picture's size, and in a large one makes them dots.
  std::int64_t points = 0;
  int supersample = 0;  ///< Samples along a shaded pixel's side, from 1 to 4; 0 chooses.
  std::optional<int> depth = std::nullopt;  ///< In place of the model's own; see at_depth.
  bool transparent = false;                 ///< The background is left out.
  /// Told now and then what share of the work is done. What it throws ends the work.
  std::function<void(double)> on_progress = nullptr;
};

/// Draws `model.view`: shaded if the model has a tone, and otherwise each point in its blended
/// colour, or in that of the last map applied.
Picture render(const Model& model, const RenderOptions& options = {});

/// The same on an engine's back end and threads. Every one gives the same picture.
Picture render(const Engine& engine, const Model& model, const RenderOptions& options = {});

/// Points of the attractor, by the model's own game. A tree gives those of its tips.
std::vector<Point> sample_points(const Model& model, std::size_t count, std::uint64_t seed = 1);

/// The view for another size of picture, widened along one axis so that pixels keep their shape.
View resized(const View& view, int width, int height);

/// The model with a view of the rectangle from `low` to `high`. Without a width and a height, its
/// pixels are square, and as many along the longer side as before.
Model zoomed(Model model, Point low, Point high,
             std::optional<std::array<int, 2>> size = std::nullopt);

/// The model on another background, which is also where its ramp starts.
Model with_background(Model model, Color background);

/// The model with its tone changed as asked. One without a tone stays flat unless something is set.
Model with_tone(Model model, const ToneOptions& asked);

}  // namespace ifsfit
