#include "search/hypotheses/evidence.hpp"

#include <opencv2/imgproc.hpp>

#include "model/pull_back.hpp"
#include "picture/detail.hpp"
#include "search/hypotheses/settings.hpp"

namespace ifsfit {
namespace {

using namespace settings;

int corners_of_ink(const Canvas& canvas) {
  return corners_about(cv::Mat1b(canvas.grid.height, canvas.grid.stride,
                                 const_cast<std::uint8_t*>(canvas.labels.data())));
}

/// Those of a contour map, on cells as large as the ink's.
int corners_of_shades(const Shading& shading, double cells_per_pixel) {
  cv::Mat1f levels;
  const auto cells = [&](int pixels) { return cvCeil(std::min(cells_per_pixel, 1.0) * pixels); };
  cv::resize(shading.levels, levels, {cells(shading.levels.cols), cells(shading.levels.rows)}, 0, 0,
             cv::INTER_AREA);
  double most = 0;
  cv::minMaxLoc(levels, nullptr, &most);
  int corners = 0;
  for (const double share : kContourLevels) corners += corners_about(levels > share * most);
  return corners;
}

}  // namespace

Evidence::Evidence(const Picture& picture, const Reading& reading)
    : share_of_picture_(share_of_edges(picture, reading.ink)) {
  const Level& level = reading.target.middle();
  const double side = reading.target.to_pixels().a;
  // In a small figure, the corners lie so close that any outline comes near them.
  const double numbers_per_corner = 2 * std::min(1.0, side / kTellingSide);
  of_outline_ = numbers_per_corner * corners_of_ink(*level.canvas);
  if (reading.shading)
    of_shades_ =
        numbers_per_corner * corners_of_shades(*reading.shading, level.cells_per_unit / side);
}

double Evidence::numbers_saved(const Hypothesis& hypothesis, bool explains_shades) const {
  const int corners = hypothesis.trunk ? corners_of(hypothesis.trunk->parts) : 0;
  // The figure's own place and size count as one more map.
  const std::size_t maps = 1 + hypothesis.maps.size();
  return (of_outline_ + (explains_shades ? of_shades_ : 0)) /
         (kCoefficients * static_cast<double>(maps) + 2 * std::min(corners, kMostPricedCorners));
}

}  // namespace ifsfit
