#include "model/stretch.hpp"

#include "model/extent.hpp"

namespace ifsfit {
namespace {

constexpr int kRounds = 120;
constexpr double kLeastDistortion = 0.004;
/// Of the distortion. Undoing a true stretch leaves only the errors of a fit.
constexpr double kMostLeft = 0.3;

/// By what share the worst map shrinks one direction more than another.
double distortion_of(std::span<const Affine> maps, const Affine& stretch) {
  double worst = 0;
  for (const Affine& map : maps) {
    const auto [larger, smaller] = singular_values(conjugate(map, inverse(stretch)));
    worst = std::max(worst, smaller > 0 ? larger / smaller - 1 : Box::kFar);
  }
  return worst;
}

}  // namespace

// The maps all take its ellipse to a like one, so the mean of the ellipse's images settles on it.
Affine common_stretch(std::span<const Affine> maps) {
  Affine ellipse;
  for (int round = 0; round < kRounds; ++round) {
    Affine sum = ellipse;
    for (const Affine& m : maps) {
      sum = shifted(sum, 1 / (std::abs(determinant(m)) * static_cast<double>(maps.size())),
                    linear_part(m) * ellipse * Affine{m.a, m.c, m.b, m.d, 0, 0});
    }
    ellipse = shifted(scaling(0, 0), 1 / std::sqrt(determinant(sum)), sum);
  }
  // The square root of a symmetric matrix whose determinant is 1.
  return shifted(scaling(0, 0), 1 / std::sqrt(ellipse.a + ellipse.d + 2), shifted(ellipse, 1, {}));
}

std::optional<Affine> stretch_in(const Model& model) {
  std::vector<Affine> maps = transforms_of(model.maps);
  maps.insert(maps.end(), model.placements.begin(), model.placements.end());
  const double given = distortion_of(maps, {});
  if (given < kLeastDistortion) return std::nullopt;
  const Affine stretch = common_stretch(maps);
  const double left = distortion_of(maps, stretch);
  return left < kMostLeft * std::min(given, kMostLeft) ? std::optional(stretch) : std::nullopt;
}

Model unstretched(const Model& model) {
  const std::optional<Affine> stretch = stretch_in(model);
  return stretch ? conjugate(model, inverse(*stretch)) : model;
}

}  // namespace ifsfit
