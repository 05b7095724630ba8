// A shaded picture as the target of descents, under one tone curve.
#pragma once

#include <optional>

#include "picture/shading.hpp"
#include "search/density/settings.hpp"
#include "search/evolve/tribes.hpp"

namespace ifsfit {

struct DensityLevel {
  DensityFieldPtr field;
  double cell_pixels = 0;
  double ink_cells = 0;
  double detail = 0;  ///< The cost of a drawing that is right but for all fine detail.
};

/// Its plane has the ink's centre as its origin, and the ink's radius as its unit.
class DensityTarget {
 public:
  /// `drawn`, if not empty, is a code's density in each pixel, and stands in for clipped ones.
  DensityTarget(const Shading& shading, const Curve& curve, const Affine& from_pixels,
                const cv::Mat1f& drawn = {});

  const DensityLevel& level(int index);

  /// The same grid for a picture that is blurred by so many pixels.
  DensityFieldPtr with_blur(int index, double blur);

  Landscape landscape(int index, detail::ModelKind kind);

  const Curve& curve() const { return curve_; }
  /// The sum over all pixels, where white is 1.
  double mass() const { return mass_; }

 private:
  void pool_pixels(const cv::Mat1f& density);
  int cell_pixels_for(int ink_cells) const;
  int count_ink_cells(double cell_pixels, int wanted) const;
  detail::DensityGrid grid_for(int cell_pixels, double ink_cells) const;

  const Shading& shading_;
  Curve curve_;
  Affine from_pixels_;
  double mass_ = 0;
  int block_ = 1;
  Box box_;  ///< In pixels.
  std::vector<detail::WeightedPoint> points_;
  InkSample ink_;
  std::array<std::optional<DensityLevel>, settings::kDensityCells.size()> levels_;
};

}  // namespace ifsfit
