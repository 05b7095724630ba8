// A picture's colours in small square patches, beside the points that a model draws in each.
#pragma once

#include <Eigen/Core>

#include "ifsfit/figure.hpp"
#include "render/drawing.hpp"

namespace ifsfit {

/// The level of a pixel is log(1 + gain x) / log(1 + gain) to the power 1 / gamma, where x is its
/// density as a share of a bright pixel's.
struct Light {
  double gain, gamma;

  double level_of(double density) const {
    return std::pow(std::log1p(gain * density) / std::log1p(gain), 1 / gamma);
  }
  double density_of(double level) const {
    return std::expm1(std::pow(level, gamma) * std::log1p(gain)) / gain;
  }
};

/// As it shows on the background, less that.
Eigen::RowVector3d contrast_of(Pixel pixel, Color background);

class Patches {
 public:
  /// One point of an orbit.
  struct Visit {
    int map;
    int patch;  ///< -1 if it fell in none.
  };

  Patches(const Model& model, const Figure& original, Backend& backend);

  int count() const { return static_cast<int>(points_.size()); }
  const std::vector<Visit>& orbit() const { return orbit_; }
  const Eigen::VectorXd& points() const { return points_; }
  /// The share of all points in a bright pixel.
  double bright_share() const { return bright_share_; }
  /// -1 for a pixel in none.
  int patch_of(int pixel) const;

  // Each patch's sum over its pixels is scaled so that all are equally uncertain, and so that the
  // squares of the differences add up to a mean.
  const Eigen::MatrixX3d& contrasts() const { return contrasts_; }
  Eigen::MatrixX3d contrasts_in(const Picture& picture) const;
  /// With no light, the level is 1 on the ink.
  Eigen::VectorXd levels(const std::optional<Light>& light) const;

 private:
  struct Member {
    int pixel, patch;
    std::uint8_t density_step;  ///< On a logarithmic scale; 0 for none.
    bool is_ink;
  };

  void walk(const Model& model);
  void add_members(const Figure& original, const cv::Mat1f& density);

  Color background_;
  int width_, side_;
  cv::Mat1i numbers_;
  double bright_share_ = 1;
  std::vector<Visit> orbit_;
  std::vector<Member> members_;
  Eigen::VectorXd points_, scales_;
  Eigen::MatrixX3d contrasts_;
};

}  // namespace ifsfit
