#include "search/tidy/errors.hpp"

#include <Eigen/Cholesky>
#include <opencv2/imgproc.hpp>

#include "model/extent.hpp"
#include "picture/backdrop.hpp"
#include "search/tidy/settings.hpp"

namespace ifsfit {
namespace {

using namespace settings;

/// A point, with its derivatives by all coefficients.
class TrackedPoint {
 public:
  TrackedPoint(const Model& model, Point start)
      : slopes(Eigen::Matrix2Xd::Zero(2, kCoefficients * std::ssize(model.maps))), place(start) {}

  void move_by(const Affine& m, std::ptrdiff_t map) {
    slopes = (Eigen::Matrix2d{{m.a, m.b}, {m.c, m.d}} * slopes).eval();
    slopes.middleCols<kCoefficients>(kCoefficients * map) +=
        Eigen::Matrix<double, 2, kCoefficients>{{place.x, place.y, 0, 0, 1, 0},
                                                {0, 0, place.x, place.y, 0, 1}};
    // Tiny numbers are slow, and count for nothing.
    slopes = (slopes.array().abs() < 1e-30).select(0, slopes);
    place = m * place;
  }

  Eigen::Matrix2Xd slopes;
  Point place;
};

/// The slopes of the ink, or of the shades if they are a density, on a grid of cells.
std::array<cv::Mat1f, 2> slopes_in(const Figure& original, const Model& model,
                                   double pixels_per_cell) {
  cv::Mat1f ink;
  as_matrix(original.mask).convertTo(ink, CV_32F);
  if (model.tone) {
    const Color paper = model.background;
    contrast_in(original.picture, {0, 0, ink.cols, ink.rows}, {paper.r, paper.g, paper.b})
        .convertTo(ink, CV_32F, 1.0 / 255);
  }
  if (pixels_per_cell > 1)
    cv::resize(ink, ink, {}, 1 / pixels_per_cell, 1 / pixels_per_cell, cv::INTER_AREA);
  // Faint shades, and dots that leave most of a cell empty, have faint noise too.
  const double typical = ink.dot(ink) / std::max(cv::sum(ink)[0], 1e-30);
  if (typical > 0) ink /= typical;
  std::array<cv::Mat1f, 2> slopes;
  cv::Sobel(ink, slopes[0], CV_32F, 1, 0, 3, 1.0 / 8);
  cv::Sobel(ink, slopes[1], CV_32F, 0, 1, 3, 1.0 / 8);
  return slopes;
}

/// How the coefficients change if every copy grows by one unit of length on all sides.
Eigen::VectorXd swelling_of(const Code& code) {
  const Box box = attractor_box(code);
  Eigen::VectorXd changes(kCoefficients * std::ssize(code));
  for (int map = 0; map < std::ssize(code); ++map) {
    const Affine& m = code[map].transform;
    const double radius = std::max(singular_values(m).larger, 0.1) * box.longer_side() / 2;
    const Point shift = linear_part(m) * box.centre();
    changes.segment<kCoefficients>(Eigen::Index{kCoefficients} * map) =
        Eigen::Vector<double, kCoefficients>(m.a, m.b, m.c, m.d, -shift.x, -shift.y) / radius;
  }
  return changes;
}

Point on_trunk(const Trunk& trunk, Random& random) {
  const std::vector<Point>& corners = random.pick(trunk.parts).points;
  if (corners.size() == 1) return corners.front();
  const std::size_t from = random.below(corners.size() - 1);
  return corners[from] + random.uniform() * (corners[from + 1] - corners[from]);
}

}  // namespace

Grain grain_of_density(const Model& model) {
  return {model.tone.value_or(Tone{}).blur * plane_to_pixels(model.view).a, kDensityMismatches};
}

Eigen::MatrixXd information_in(const Figure& original, const Model& model, Grain grain) {
  const double pixels_per_cell = std::clamp<double>(
      grain.pixels_per_cell, 1, std::min(original.mask.width, original.mask.height));
  const auto [across, down] = slopes_in(original, model, pixels_per_cell);
  const Affine to_cells =
      scaling(1 / pixels_per_cell, 1 / pixels_per_cell) * plane_to_pixels(model.view);
  Code even = model.maps;
  weigh_evenly(even);
  std::vector<WeightedChoice> after;
  for (std::size_t last = 0; last < even.size(); ++last) {
    std::vector<double> chances;
    for (const Map& map : even)
      chances.push_back(map.probability *
                        (model.rule.empty() ? 1 : model.rule[last][chances.size()]));
    after.emplace_back(chances);
  }

  const auto unknowns = kCoefficients * std::ssize(even);
  Eigen::MatrixXf rows(unknowns, kErrorPoints + kErrorPointsPerMap * std::ssize(even));
  int count = 0;
  double energy = 0;
  Random random(0);
  TrackedPoint point(model, Orbit(even).point());
  std::size_t map = 0;
  for (int step = 0; count < rows.cols() && step < kMostErrorSteps / std::ssize(even); ++step) {
    int moves = kStepsBetweenPoints;
    if (const auto& trunk = model.trunk) {
      point = TrackedPoint(model, on_trunk(*trunk, random));
      moves = trunk->is_start_shape ? trunk->depth : random.between(1, std::max(trunk->depth, 1));
    }
    for (; moves > 0; --moves) {
      map = after[map](random.bits());
      point.move_by(even[map].transform, static_cast<std::ptrdiff_t>(map));
    }
    const Point at = to_cells * point.place;
    if (!(at.x >= 0 && at.y >= 0 && at.x < across.cols && at.y < across.rows)) continue;
    const cv::Point cell(static_cast<int>(at.x), static_cast<int>(at.y));
    const Eigen::Vector2d slope(across(cell), down(cell));
    if (slope.isZero()) continue;
    energy += slope.squaredNorm();
    rows.col(count++) =
        (point.slopes.transpose() * Eigen::Vector2d(to_cells.a * slope.x(), to_cells.d * slope.y()))
            .cast<float>();
  }
  // The points stand for all cells of the edge.
  const double scale = (across.dot(across) + down.dot(down)) / std::max(energy, 1e-30) /
                       (kShadeVariance * (grain.mismatches + kLeastMismatches));
  const Eigen::MatrixXf products = rows.leftCols(count) * rows.leftCols(count).transpose();
  const Eigen::MatrixXd unbiased =
      scale * products.cast<double>() +
      Eigen::MatrixXd::Identity(unknowns, unknowns) / (kVaguestError * kVaguestError);
  // The bias adds to the covariance, and Sherman and Morrison's formula gives the inverse.
  const Eigen::VectorXd bias = swelling_of(even) * kEdgeBias / to_cells.a;
  const Eigen::VectorXd pull = unbiased * bias;
  return unbiased - pull * pull.transpose() / (1 + bias.dot(pull));
}

std::vector<Uncertainty> uncertainties_of(const Model& model, const Eigen::MatrixXd& information) {
  const Eigen::VectorXd errors =
      information.llt()
          .solve(Eigen::MatrixXd::Identity(information.rows(), information.cols()))
          .diagonal()
          .cwiseSqrt();
  const double pixels_per_unit = plane_to_pixels(model.view).a;
  std::vector<Uncertainty> all(model.maps.size());
  for (std::size_t map = 0; map < all.size(); ++map) {
    std::copy_n(errors.data() + kCoefficients * map, kCoefficients, all[map].errors.begin());
    all[map].is_vague = std::ranges::max(all[map].errors) * pixels_per_unit > 2;
  }
  return all;
}

}  // namespace ifsfit
