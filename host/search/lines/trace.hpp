// The line of a drawing, followed at an even speed.
#pragma once

#include <opencv2/core.hpp>
#include <optional>
#include <vector>

#include "model/geometry.hpp"

namespace ifsfit {

/// Places along it run from 0 to 1, and on round a loop.
class TracedLine {
 public:
  /// The line goes through these corners, and back to the first if it is a loop.
  TracedLine(std::vector<Point> corners, bool is_loop);

  bool is_loop() const { return is_loop_; }
  double length() const { return length_; }
  Point at(double place) const;
  /// The means of so many equal stretches between two places.
  std::vector<Point> means(double from, double to, int count) const;
  /// The stretch of unit area that, once undone, leaves the line shortest. A line that leads
  /// equally far in all its directions has none.
  Affine stretch() const;
  /// The image of the line, followed at an even speed again.
  TracedLine moved_by(const Affine& change) const;

 private:
  std::vector<Point> points() const;
  Point integral(double place) const;

  bool is_loop_;
  double length_ = 0;
  std::vector<Point> sums_;  ///< Of evenly spaced points, up to each.
};

struct Tracing {
  /// A line that touches itself can be followed along only one of its sides, so there may be two.
  std::vector<TracedLine> traces;
  double pen = 0;
};

/// In the mask's pixels. There are no traces unless nearly all of the ink is one thin line.
Tracing trace_line(const cv::Mat1b& ink);

}  // namespace ifsfit
