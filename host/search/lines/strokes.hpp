// The long straight lines of a drawing.
#pragma once

#include <opencv2/core.hpp>
#include <vector>

#include "model/geometry.hpp"

namespace ifsfit {

struct Stroke {
  Point from, to;
  double weight = 0;  ///< How much of its length has paper beside it.

  Point along() const { return to - from; }
  Point direction() const { return (1 / length(along())) * along(); }
  double distance_to(Point point) const;
};

/// In cells, the weightiest first.
std::vector<Stroke> find_strokes(const cv::Mat1b& ink);

}  // namespace ifsfit
