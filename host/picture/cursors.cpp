#include "picture/cursors.hpp"

#include <opencv2/imgproc.hpp>

#include "picture/backdrop.hpp"
#include "picture/settings.hpp"

namespace ifsfit {
namespace {

using namespace ink_settings;

struct Pieces {
  explicit Pieces(const cv::Mat1b& marks) {
    cv::connectedComponentsWithStats(marks, labels, stats, centres);
  }
  int count() const { return stats.rows - 1; }
  int side(int piece) const {
    return std::max(stats(piece, cv::CC_STAT_WIDTH), stats(piece, cv::CC_STAT_HEIGHT));
  }
  cv::Point centre(int piece) const {
    return {cvRound(centres(piece, 0)), cvRound(centres(piece, 1))};
  }

  cv::Mat1i labels, stats;
  cv::Mat1d centres;
};

cv::Mat1b within(const cv::Mat1b& marks, int radius) {
  cv::Mat1b near;
  cv::dilate(marks, near,
             cv::getStructuringElement(cv::MORPH_ELLIPSE, {2 * radius + 1, 2 * radius + 1}));
  return near;
}

/// Lines that leave the zone are drawn on to its middle, and the blot's own limbs are not.
void cut_out(cv::Mat1b& ink, const cv::Mat1b& zone, cv::Point middle, int longest_limb) {
  ink.setTo(0, zone);
  const Pieces rest(ink);
  const cv::Mat1b rim = within(zone, 1) & ink;
  std::vector<cv::Point> touching;
  cv::findNonZero(rim, touching);
  for (const cv::Point at : touching) {
    if (rest.side(rest.labels(at)) <= longest_limb) ink.setTo(0, rest.labels == rest.labels(at));
  }
  const Pieces ends(rim & ink);
  for (int end = 1; end <= ends.count(); ++end) cv::line(ink, ends.centre(end), middle, 1);
}

}  // namespace

std::optional<Ink> without_cursors(const Ink& ink) {
  const cv::Mat1b marks = as_matrix(ink.mask);
  const Rectangle box = bounds_of(ink.mask);
  const double widest = kWidestCursor * std::max(box.width, box.height);
  cv::Mat1f depths;
  cv::distanceTransform(marks, depths, cv::DIST_L2, cv::DIST_MASK_5);
  double deepest = 0;
  cv::minMaxLoc(depths, nullptr, &deepest);
  if (deepest < kThinnestCursor || 2 * deepest > widest) return std::nullopt;
  const int radius = cvCeil(deepest);
  const Pieces blots(within(depths > kCursorCore * deepest, radius));
  if (blots.count() > kMostCursors) return std::nullopt;
  Ink clean = ink;
  cv::Mat1b kept = as_matrix(clean.mask);
  for (int blot = 1; blot <= blots.count(); ++blot) {
    if (blots.side(blot) > widest) return std::nullopt;
    cut_out(kept, blots.labels == blot, blots.centre(blot), 2 * radius);
  }
  as_matrix(clean.erased).setTo(1, marks > kept);
  if (cv::countNonZero(kept) < (1 - kMostTextShare) * cv::countNonZero(marks)) return std::nullopt;
  return clean;
}

}  // namespace ifsfit
