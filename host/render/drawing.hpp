// Draws models on a back end.
#pragma once

#include <opencv2/core.hpp>

#include "backend/backend.hpp"
#include "ifsfit/render.hpp"
#include "render/tree.hpp"

namespace ifsfit {

/// For the work that is given no engine.
Backend& host_backend();

struct Drawing {
  Picture picture;
  // Only copies of a shape have these, and no game.
  cv::Mat1f coverage = {};  ///< From 0 to 1.
  cv::Mat1w owners = {};    ///< Limb::owner of the limb that covers most.
};

/// What a game is drawn with, unless the options say.
std::int64_t enough_points(const Model& model);

/// In the model's view and colours.
Drawing draw(Backend& backend, const Model& model, const RenderOptions& options = {});

/// What a limb of a PaintScene leaves in the pixels that it covers most.
struct LimbInk {
  Color color;
  std::uint16_t owner = 0;
};
Drawing paint(Backend& backend, PaintScene scene, std::span<const LimbInk> inks, Color background,
              const RenderOptions& options);

/// As `draw` grows it.
Tree tree_in_view(const Model& model);

/// For each pixel, the highest mark of its points; see detail::kOwnerBits. Those from any rank on
/// are the drawing of a share of the points.
std::vector<std::uint32_t> draw_marks(Backend& backend, const Model& model, std::int64_t points);

/// Shares of all points, for the model's view and without its blur.
cv::Mat1f draw_density(Backend& backend, const Model& model, std::int64_t points);

}  // namespace ifsfit
