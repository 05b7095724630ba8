#include "search/density/symmetry.hpp"

#include <complex>
#include <opencv2/imgproc.hpp>

namespace ifsfit {
namespace {

using namespace settings;

/// The cost of the density against itself turned, as a share of its detail.
double asymmetry(const DensityLevel& level, Point centre, int order) {
  const detail::DensityGrid& grid = level.field->grid;
  const cv::Mat1f roots(grid.height, grid.width, const_cast<float*>(level.field->roots.data()));
  const Affine to_cells = translation({grid.origin.x, grid.origin.y}) *
                          scaling(grid.cells_per_unit, grid.cells_per_unit);
  const Affine m =
      conjugate(rotation(2 * std::numbers::pi / order), translation(to_cells * centre));
  cv::Mat1f turned;
  cv::warpAffine(roots, turned, cv::Matx23d(m.a, m.b, m.e, m.c, m.d, m.f), roots.size(),
                 cv::INTER_CUBIC, cv::BORDER_CONSTANT, std::sqrt(grid.floor));
  return cv::norm(roots, turned, cv::NORM_L2SQR) / level.detail;
}

}  // namespace

std::vector<Code> ring_codes(DensityTarget& target, MapRange maps) {
  const DensityLevel& level = target.level(kFineDensityLevel);
  const std::vector<detail::WeightedPoint>& sources = level.field->sources;
  Point centre;
  for (const auto& [place, weight] : sources) centre = centre + weight * Point{place.x, place.y};
  int order = std::min(kHighestSymmetry, maps.most);
  while (order >= kLowestSymmetry && asymmetry(level, centre, order) > kMostAsymmetry) --order;
  if (order < kLowestSymmetry) return {};

  double variance = 0;
  std::complex<double> bulge;
  for (const auto& [place, weight] : sources) {
    const std::complex<double> offset(place.x - centre.x, place.y - centre.y);
    variance += weight * std::norm(offset);
    bulge += static_cast<double>(weight) * std::pow(offset, order);
  }
  std::vector<Code> codes;
  for (const double scale : kRingScales) {
    for (const int middle : {0, 1}) {
      // The copies' spread and their distance from the centre add up to the figure's spread.
      const double radius = std::sqrt(variance * (1 - scale * scale) * (order + middle) / order);
      Code code;
      for (int copy = 0; copy < order + middle; ++copy) {
        const Point place = rotation((std::arg(bulge) + 2 * std::numbers::pi * copy) / order) *
                            Point{copy < order ? radius : 0, 0};
        code.push_back(
            {translation(centre + place) * scaling(scale, scale) * translation(-1 * centre), 1});
      }
      if (std::ssize(code) >= maps.least && std::ssize(code) <= maps.most)
        codes.push_back(std::move(code));
    }
  }
  return codes;
}

}  // namespace ifsfit
