// Drawing a model.
#pragma once

#include <cstdint>

#include "ifsfit/engine.hpp"
#include "ifsfit/fit_options.hpp"
#include "ifsfit/model.hpp"
#include "ifsfit/picture.hpp"
#include "ifsfit/point.hpp"

namespace ifsfit {

/// Draws `model.view`: shaded if the model has a tone, and otherwise each point in its
/// blended colour, or in that of the last map applied. The `points` are spent on what the view
/// shows, so a zoom keeps its detail; 0 takes enough for the picture's size. A plain stage is drawn
/// as its attractor, and every other kind to its own depth.
Picture render(const Model& model, std::int64_t points = 0);

struct RenderOptions {
  /// Each marks one pixel. 0 takes enough for the picture's size, and in a large one makes them
  /// dots.
  std::int64_t points = 0;
  int supersample = 0;  ///< Samples along a shaded pixel's side, from 1 to 4; 0 chooses.
  std::optional<int> depth = std::nullopt;  ///< See render_levels.
  bool transparent = false;                 ///< The background is left out.
  /// Told now and then what share of the work is done. What it throws ends the work.
  std::function<void(double)> on_progress = nullptr;
};

/// The same on an engine's back end and threads. Every one gives the same picture.
Picture render_on(const Engine& engine, const Model& model, const RenderOptions& options);

/// Draws a tree to this depth, or this stage of a start shape. With kAllLevels, a model that is no
/// tree is drawn as its attractor.
Picture render_levels(const Model& model, int depth);

/// Points of the attractor, by the model's own game. A tree gives those of its tips.
std::vector<Point> sample_points(const Model& model, std::size_t count, std::uint64_t seed = 1);

/// The view for another size of picture, widened along one axis so that pixels keep their shape.
View resized(const View& view, int width, int height);

/// The model with a view of the rectangle from `low` to `high`.
Model zoomed(Model model, Point low, Point high);

/// The same, with its pixels square and as many along the longer side as before.
Model zoomed_in_shape(Model model, Point low, Point high);

/// The model on another background, which is also where its ramp starts.
Model with_background(Model model, Color background);

/// The model with its tone changed as asked. One without a tone stays flat unless something is set.
Model with_tone(Model model, const ToneOptions& asked);

}  // namespace ifsfit
