// A point of the plane.
#pragma once

namespace ifsfit {

struct Point {
  double x = 0, y = 0;
  bool operator==(const Point&) const = default;
};

}  // namespace ifsfit
