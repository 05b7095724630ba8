// The image of a field under z^n + c, as every back end must compute it.
#pragma once

#include "ifsfit/detail/affine.hpp"
#include "ifsfit/detail/exponents.hpp"

namespace ifsfit::detail {

struct FieldView {
  const float* values;  ///< Row after row.
  int width, height;
};

/// Its points are complex numbers, unless they are said to be in the field's cells.
struct PreimageScene {
  FieldPoint first;  ///< The first cell of the image, less c.
  FieldPoint step;   ///< To the next column, and to the next row.
  FieldPoint zero;   ///< In the field's cells.
  FieldPoint unit;   ///< The field's cells to a length of 1, along each axis.
  FieldPoint turn;   ///< From one root to the next.
  int power;
};

IFSFIT_SHARED FieldPoint complex_product(FieldPoint one, FieldPoint other) {
  return {fmaf(one.x, other.x, -one.y * other.y), fmaf(one.x, other.y, one.y * other.x)};
}

/// Never 0, so that it can divide.
IFSFIT_SHARED float modulus(FieldPoint point) {
  constexpr float kLeastSquare = 1e-30F;
  return sqrtf(fmaf(point.x, point.x, fmaf(point.y, point.y, kLeastSquare)));
}

IFSFIT_SHARED FieldPoint with_modulus(FieldPoint point, float wanted) {
  const float factor = wanted / modulus(point);
  return {factor * point.x, factor * point.y};
}

IFSFIT_SHARED FieldPoint square_root(FieldPoint point) {
  const float larger = sqrtf((modulus(point) + fabsf(point.x)) / 2);
  const float smaller = fabsf(point.y) / (2 * larger);
  return {point.x < 0 ? smaller : larger, copysignf(point.x < 0 ? larger : smaller, point.y)};
}

/// The principal root, for a degree from 2 to 6. A library's sines would differ between back ends.
IFSFIT_SHARED FieldPoint complex_root(FieldPoint point, int degree) {
  constexpr int kNewtonSteps = 2;
  if (degree == 2) return square_root(point);
  const auto n = static_cast<float>(degree);
  const FieldPoint direction = with_modulus(point, 1);
  // The chord from 1 to the square root gives the angle to within four degrees.
  const FieldPoint half = square_root(direction);
  FieldPoint root{fmaf(2, half.x, n - 2), 2 * half.y};
  for (int step = 0; step < kNewtonSteps; ++step) {
    root = with_modulus(root, 1);
    FieldPoint rest = direction;
    for (int factor = 0; factor < degree; ++factor) rest = complex_product(rest, {root.x, -root.y});
    root = complex_product(root, {rest.x + (n - 1), rest.y});
  }
  return with_modulus(root, power(modulus(point), 1 / n));
}

/// Between the cells, and 0 beyond them.
IFSFIT_SHARED float interpolated(const FieldView& field, float x, float y) {
  if (!(x >= 0 && y >= 0 && x < static_cast<float>(field.width - 1) &&
        y < static_cast<float>(field.height - 1)))
    return 0;
  const auto column = static_cast<int>(x);
  const auto row = static_cast<int>(y);
  const float across = x - static_cast<float>(column);
  const float* above = field.values + row * field.width + column;
  const float* below = above + field.width;
  const float upper = fmaf(across, above[1] - above[0], above[0]);
  const float lower = fmaf(across, below[1] - below[0], below[0]);
  return fmaf(y - static_cast<float>(row), lower - upper, upper);
}

/// The sum of the field at all the points that the map takes to this cell of the image.
IFSFIT_SHARED float preimage_sum(const PreimageScene& scene, const FieldView& field, int column,
                                 int row) {
  FieldPoint root = complex_root({fmaf(static_cast<float>(column), scene.step.x, scene.first.x),
                                  fmaf(static_cast<float>(row), scene.step.y, scene.first.y)},
                                 scene.power);
  float sum = 0;
  for (int branch = 0; branch < scene.power; ++branch) {
    sum += interpolated(field, fmaf(root.x, scene.unit.x, scene.zero.x),
                        fmaf(root.y, scene.unit.y, scene.zero.y));
    root = complex_product(root, scene.turn);
  }
  return sum;
}

}  // namespace ifsfit::detail
