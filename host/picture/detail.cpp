#include "picture/detail.hpp"

#include <opencv2/imgproc.hpp>

#include "picture/backdrop.hpp"
#include "picture/settings.hpp"

namespace ifsfit {

using namespace ink_settings;

int corners_about(const cv::Mat1b& marks) {
  std::vector<std::vector<cv::Point>> outlines;
  cv::findContours(marks, outlines, cv::RETR_LIST, cv::CHAIN_APPROX_SIMPLE);
  int corners = 0;
  std::vector<cv::Point> polygon;
  for (const std::vector<cv::Point>& outline : outlines) {
    cv::approxPolyDP(outline, polygon, kOutlineSlack, true);
    corners += static_cast<int>(polygon.size());
  }
  return corners;
}

double share_of_edges(const Picture& picture, const Ink& ink) {
  const cv::Mat1b contrast = contrast_to_paper(picture, ink, {0, 0, picture.width, picture.height});
  cv::Mat1b change;
  cv::morphologyEx(contrast, change, cv::MORPH_GRADIENT, cv::Mat());
  const cv::Mat1b edges = change > kThreshold;
  cv::Mat1b near_ink;
  cv::dilate(as_matrix(ink.mask), near_ink, cv::Mat(), {-1, -1}, 2);
  return (1.0 + cv::countNonZero(edges & near_ink)) / (1.0 + cv::countNonZero(edges));
}

bool is_part_of_layout(const Ink& ink) {
  const CutSides met = sides_met(ink);
  const bool spans_panel = (met.left && met.right) || (met.top && met.bottom);
  const bool leaves_some_out = rect_of(ink.region).area() < std::ssize(ink.mask.values);
  return spans_panel && leaves_some_out && corners_about(as_matrix(ink.mask)) <= kMostLayoutCorners;
}

}  // namespace ifsfit
