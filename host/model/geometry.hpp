// Points, boxes and affine maps of the plane.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <span>

#include "ifsfit/model.hpp"
#include "ifsfit/point.hpp"

namespace ifsfit {

inline Point operator+(Point p, Point q) { return {p.x + q.x, p.y + q.y}; }
inline Point operator-(Point p, Point q) { return {p.x - q.x, p.y - q.y}; }
inline Point operator*(double scale, Point p) { return {scale * p.x, scale * p.y}; }
inline double dot_product(Point p, Point q) { return p.x * q.x + p.y * q.y; }
inline double cross_product(Point p, Point q) { return p.x * q.y - p.y * q.x; }
inline double squared_length(Point p) { return dot_product(p, p); }
inline double length(Point p) { return std::sqrt(squared_length(p)); }

struct Box {
  static constexpr double kFar = std::numeric_limits<double>::infinity();
  Point low{kFar, kFar}, high{-kFar, -kFar};

  void include(Point p) {
    low = {std::min(low.x, p.x), std::min(low.y, p.y)};
    high = {std::max(high.x, p.x), std::max(high.y, p.y)};
  }
  Point centre() const { return 0.5 * (low + high); }
  Point size() const { return high - low; }
  double longer_side() const { return std::max(size().x, size().y); }
};

inline constexpr int kCoefficients = 6;
using Coefficients = std::array<double, kCoefficients>;

inline Coefficients coefficients(const Affine& m) { return {m.a, m.b, m.c, m.d, m.e, m.f}; }
inline Affine affine_from(std::span<const double> v) {
  return {v[0], v[1], v[2], v[3], v[4], v[5]};
}

inline Point operator*(const Affine& m, Point p) {
  return {m.a * p.x + m.b * p.y + m.e, m.c * p.x + m.d * p.y + m.f};
}

/// `outer` after `inner`.
inline Affine operator*(const Affine& outer, const Affine& inner) {
  const Point shift = outer * Point{inner.e, inner.f};
  return {outer.a * inner.a + outer.b * inner.c,
          outer.a * inner.b + outer.b * inner.d,
          outer.c * inner.a + outer.d * inner.c,
          outer.c * inner.b + outer.d * inner.d,
          shift.x,
          shift.y};
}

inline Affine translation(Point by) { return {1, 0, 0, 1, by.x, by.y}; }
inline Affine scaling(double x, double y) { return {x, 0, 0, y, 0, 0}; }
inline Affine linear_part(const Affine& m) { return {m.a, m.b, m.c, m.d, 0, 0}; }
inline double determinant(const Affine& m) { return m.a * m.d - m.b * m.c; }

/// The similarity that takes the line from (0, 0) to (1, 0) to this one.
inline Affine line_map(Point from, Point to, bool is_mirrored = false) {
  const Point along = to - from;
  const double side = is_mirrored ? -1 : 1;
  return {along.x, -side * along.y, along.y, side * along.x, from.x, from.y};
}

Affine rotation(double radians);
Affine inverse(const Affine& m);
Point fixed_point(const Affine& m);
double spectral_radius(const Affine& m);

/// `m` as it reads in the coordinates that `change` leads to.
Affine conjugate(const Affine& m, const Affine& change);

/// `m` plus `scale` times `change`, coefficient by coefficient.
Affine shifted(const Affine& m, double scale, const Affine& change);

/// The smallest box around the image of another.
Box image_of(const Box& box, const Affine& m);

/// `from` plus `share` of the way to `to`.
Affine blend(const Affine& from, const Affine& to, double share);

/// The similarity that takes each point nearest to its counterpart, by least squares.
Affine nearest_similarity(std::span<const Point> from, std::span<const Point> to,
                          bool is_mirrored = false);

struct SingularValues {
  double larger, smaller;
};
SingularValues singular_values(const Affine& m);

/// A quick bound on the larger of those.
inline double stretch_of(const Affine& m) {
  return std::abs(m.a) + std::abs(m.b) + std::abs(m.c) + std::abs(m.d);
}

/// The map that takes a cloud with mean 0 and unit covariance onto the mean and covariance of
/// `points`. `least_spread` keeps it invertible when they lie on a line.
Affine moment_frame(std::span<const Point> points, double least_spread);

/// The root-mean-square distance from its mean of a cloud with this moment frame.
inline double radius_of(const Affine& frame) {
  return std::hypot(std::hypot(frame.a, frame.b), std::hypot(frame.c, frame.d));
}

/// The root-mean-square distance between where two maps send a cloud with this moment frame.
double map_distance(const Affine& first, const Affine& second, const Affine& frame);

/// From the plane to pixel coordinates, whose whole parts are the column and the row.
Affine plane_to_pixels(const View& view);

/// A camera saw one side of the view clearly smaller than the other.
bool is_slanted(const View& view);

}  // namespace ifsfit
