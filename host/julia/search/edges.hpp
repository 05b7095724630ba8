// A picture's edges, which show a Julia set whatever its palette is.
#pragma once

#include <opencv2/core.hpp>

namespace ifsfit {

/// For each pixel, the root of the largest step to a neighbour in any channel.
cv::Mat1f edge_strengths(const cv::Mat3b& colors);

/// One band of the edges' detail.
struct Edges {
  /// With so many cells along the longer side, or one for each pixel.
  Edges(const cv::Mat1f& strengths, int cells);

  cv::Point2d pixel_of(cv::Point2d cell) const {
    return {(cell.x + 0.5) * side.x, (cell.y + 0.5) * side.y};
  }
  cv::Point2d cell_of(cv::Point2d pixel) const {
    return {pixel.x / side.x - 0.5, pixel.y / side.y - 0.5};
  }

  cv::Mat1f values;
  cv::Point2d side;  ///< Of a cell, in pixels.
};

double correlation_of(const cv::Mat1f& one, const cv::Mat1f& other);

/// Correlates grids with one fixed grid, at every shift.
class ShiftedProducts {
 public:
  /// The others are at most `other` large.
  ShiftedProducts(const cv::Mat1f& fixed, cv::Size other);

  /// For each shift s, the sum of other(x) times fixed(x + s).
  cv::Mat1f with(const cv::Mat1f& other) const;
  /// The shift that a place of that result stands for.
  cv::Point shift_at(cv::Point place) const;

 private:
  cv::Mat1f spectrum_of(const cv::Mat1f& grid) const;

  cv::Size fixed_size_, padded_;
  cv::Mat1f spectrum_;
};

}  // namespace ifsfit
