#include "model/geometry.hpp"

namespace ifsfit {

Affine rotation(double radians) {
  const double cosine = std::cos(radians);
  const double sine = std::sin(radians);
  return {cosine, -sine, sine, cosine, 0, 0};
}

Affine inverse(const Affine& m) {
  const double scale = 1 / determinant(m);
  return Affine{m.d * scale, -m.b * scale, -m.c * scale, m.a * scale, 0, 0} *
         translation({-m.e, -m.f});
}

Point fixed_point(const Affine& m) {
  return inverse({1 - m.a, -m.b, -m.c, 1 - m.d, 0, 0}) * Point{m.e, m.f};
}

double spectral_radius(const Affine& m) {
  const double half_trace = (m.a + m.d) / 2;
  const double discriminant = half_trace * half_trace - determinant(m);
  return discriminant < 0 ? std::sqrt(determinant(m))
                          : std::abs(half_trace) + std::sqrt(discriminant);
}

Affine conjugate(const Affine& m, const Affine& change) { return change * m * inverse(change); }

Affine shifted(const Affine& m, double scale, const Affine& change) {
  return {m.a + scale * change.a, m.b + scale * change.b, m.c + scale * change.c,
          m.d + scale * change.d, m.e + scale * change.e, m.f + scale * change.f};
}

Box image_of(const Box& box, const Affine& m) {
  Box image;
  for (const double x : {box.low.x, box.high.x}) {
    for (const double y : {box.low.y, box.high.y}) image.include(m * Point{x, y});
  }
  return image;
}

Affine blend(const Affine& from, const Affine& to, double share) {
  return shifted(from, share, shifted(to, -1, from));
}

Affine nearest_similarity(std::span<const Point> from, std::span<const Point> to,
                          bool is_mirrored) {
  const auto mean_of = [](std::span<const Point> points) {
    Point sum;
    for (const Point point : points) sum = sum + point;
    return (1 / static_cast<double>(points.size())) * sum;
  };
  const Point from_mean = mean_of(from);
  const Point to_mean = mean_of(to);
  Point along;
  double spread = std::numeric_limits<double>::min();
  for (std::size_t at = 0; at < from.size(); ++at) {
    const Point p{from[at].x - from_mean.x, (from[at].y - from_mean.y) * (is_mirrored ? -1 : 1)};
    const Point q = to[at] - to_mean;
    along = along + Point{dot_product(p, q), cross_product(p, q)};
    spread += squared_length(p);
  }
  return line_map(to_mean, to_mean + (1 / spread) * along, is_mirrored) *
         translation(-1 * from_mean);
}

SingularValues singular_values(const Affine& m) {
  const double turning = length({m.a + m.d, m.c - m.b}) / 2;
  const double mirroring = length({m.a - m.d, m.c + m.b}) / 2;
  return {turning + mirroring, std::abs(turning - mirroring)};
}

Affine moment_frame(std::span<const Point> points, double least_spread) {
  const double share = 1.0 / static_cast<double>(points.size());
  Point mean;
  for (const Point point : points) mean = mean + share * point;
  double xx = least_spread * least_spread;
  double yy = xx;
  double xy = 0;
  for (const Point point : points) {
    const Point offset = point - mean;
    xx += share * offset.x * offset.x;
    xy += share * offset.x * offset.y;
    yy += share * offset.y * offset.y;
  }
  // The symmetric square root of the covariance.
  const double area = std::sqrt(std::max(xx * yy - xy * xy, 0.0));
  const double norm = std::sqrt(xx + yy + 2 * area);
  return {(xx + area) / norm, xy / norm, xy / norm, (yy + area) / norm, mean.x, mean.y};
}

double map_distance(const Affine& first, const Affine& second, const Affine& frame) {
  const Affine gap = shifted(first, -1, second) * frame;
  double sum = 0;
  for (const double value : coefficients(gap)) sum += value * value;
  return std::sqrt(sum);
}

Affine plane_to_pixels(const View& view) {
  return scaling(view.width / (view.x1 - view.x0), -view.height / (view.y1 - view.y0)) *
         translation({-view.x0, -view.y1});
}

bool is_slanted(const View& view) {
  constexpr double kLeastToldSlant = 0.008;
  if (!view.slant) return false;
  const auto& m = *view.slant;
  const double middle = m[6] * (view.x0 + view.x1) + m[7] * (view.y0 + view.y1) + 2 * m[8];
  return std::hypot(m[6] * (view.x1 - view.x0), m[7] * (view.y1 - view.y0)) >
         kLeastToldSlant * std::abs(middle);
}

}  // namespace ifsfit
