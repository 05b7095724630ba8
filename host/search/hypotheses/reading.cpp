#include "search/hypotheses/reading.hpp"

#include <opencv2/imgproc.hpp>
#include "model/parallel.hpp"
#include "picture/backdrop.hpp"
#include "search/hypotheses/settings.hpp"

namespace ifsfit {
namespace {

/// The colours differ within the ink, away from its edges.
bool is_colored(const Picture& picture, const Ink& ink) {
  cv::Mat1b inner;
  cv::erode(as_matrix(ink.mask), inner, cv::Mat(), {-1, -1}, 2);
  cv::Scalar mean;
  cv::Scalar spread;
  cv::meanStdDev(as_matrix(picture), mean, spread, inner);
  return ink.is_photograph ||
         std::max({spread[0], spread[1], spread[2]}) > settings::kLeastColorSpread;
}

}  // namespace

bool Reading::shows_density() const {
  const bool is_line_drawing = target.may_be_stage && !target.has_body;
  return shading &&
         (shading->blur > 0 || shading->is_curve_given || (shading->curve && !is_line_drawing));
}

bool Reading::may_show_shapes() const {
  const double blur = shading ? shading->blur : 0;
  return !shows_density() || (target.may_be_stage && blur > 0 && blur < settings::kSoftLineBlur);
}

Reading make_reading(const Picture& picture, Ink ink, ColorClusters clusters,
                     const ToneOptions& tone) {
  Reading reading{std::move(ink), std::move(clusters)};
  in_parallel(
      [&] {
        reading.target = make_target(reading.clusters, reading.ink.background, reading.ink.cut);
      },
      [&] { reading.shading = read_shading(picture, reading.ink, tone); });
  const bool is_shaded =
      reading.shows_density() || (reading.shading && reading.shading->is_asked_for);
  reading.is_colored_body =
      !is_shaded && reading.target.has_body && is_colored(picture, reading.ink);
  return reading;
}

}  // namespace ifsfit
