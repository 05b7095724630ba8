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

/// Whether the cell that holds this place is marked.
inline bool is_marked(const cv::Mat1b& marks, Point at) {
  return at.x >= 0 && at.y >= 0 && at.x < marks.cols && at.y < marks.rows &&
         marks(static_cast<int>(at.y), static_cast<int>(at.x)) != 0;
}

/// In cells, the weightiest first.
std::vector<Stroke> find_strokes(const cv::Mat1b& ink);

}  // namespace ifsfit
