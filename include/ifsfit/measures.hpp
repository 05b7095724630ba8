// How well a drawing matches a picture's ink.
#pragma once

#include <cstdint>

namespace ifsfit {

/// Counts are in pixels of the picture.
struct Measures {
  std::int64_t active = 0;  ///< The picture's ink.
  std::int64_t intersection = 0;
  std::int64_t union_size = 0;
  std::int64_t mismatches = 0;
  double iou = 0;
  double hamming = 0;      ///< Mismatches as a share of all pixels.
  double f_score = 0;      ///< Of precision and recall, where a neighbouring pixel is a hit.
  double hausdorff = 0;    ///< In pixels; infinite if nothing is drawn.
  double color_error = 0;  ///< Mean absolute difference of a channel on the intersection, 0 to 1.
};

}  // namespace ifsfit
