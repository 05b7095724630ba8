#include "search/tidy/errors.hpp"

#include <Eigen/Cholesky>
#include <opencv2/imgproc.hpp>

#include "model/extent.hpp"
#include "model/pull_back.hpp"
#include "model/walk.hpp"
#include "picture/backdrop.hpp"
#include "search/tidy/settings.hpp"

namespace ifsfit {
namespace {

using namespace settings;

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
Eigen::VectorXd swelling_of(const Code& code, Eigen::Index unknowns) {
  const Box box = attractor_box(code);
  Eigen::VectorXd changes = Eigen::VectorXd::Zero(unknowns);
  for (int map = 0; map < std::ssize(code); ++map) {
    const Affine& m = code[map].transform;
    const double radius = std::max(singular_values(m).larger, 0.1) * box.longer_side() / 2;
    const Point shift = linear_part(m) * box.centre();
    changes.segment<kCoefficients>(Eigen::Index{kCoefficients} * map) =
        Eigen::Vector<double, kCoefficients>(m.a, m.b, m.c, m.d, -shift.x, -shift.y) / radius;
  }
  return changes;
}

/// Chooses points of a figure, each with the path that leads to it.
class FigureSampler {
 public:
  FigureSampler(const System& system, const Affine& to_cells)
      : system_(system), walker_(system), path_{{to_cells}} {}

  /// Returns where it lies on the grid.
  Point choose() {
    const int depth =
        system_.shape.is_on_every_level ? random_.between(0, system_.depth) : system_.depth;
    path_.resize(1);
    while (path_.back().level < depth && stretch_of(path_.back().to_pixels) > kSmallestErrorCopy) {
      const std::optional<Limb> branch = walker_.any_branch(path_.back(), random_);
      if (!branch) break;
      path_.push_back(*branch);
    }
    if (system_.is_game())
      point_ = walker_.next(random_).point;
    else
      choose_on_shape();
    return path_.back().to_pixels * point_;
  }

  /// How it moves along `direction` with each unknown.
  void add_slopes(Point direction, std::span<double> row) const {
    pull_back(system_, path_, point_, place_, direction, row);
  }

 private:
  void choose_on_shape() {
    const std::span<const TrunkPart> parts = system_.shape.parts;
    const std::size_t part = random_.below(parts.size());
    const std::vector<Point>& corners = parts[part].points;
    const auto from = static_cast<int>(random_.below(lines_of(parts[part])));
    const int to = (from + 1) % static_cast<int>(corners.size());
    const int first = corners_of(parts.first(part));
    place_ = {first + from, first + to, random_.uniform()};
    point_ = corners[from] + place_->share * (corners[to] - corners[from]);
  }

  const System& system_;
  Walker walker_;
  Random random_{0};
  std::vector<Limb> path_;
  Point point_;
  std::optional<ShapePlace> place_;
};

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
  Model even = model;
  weigh_evenly(even.maps);
  const System system = lower(even);
  FigureSampler sampler(system, to_cells);

  const auto unknowns = std::ssize(unknowns_of(model));
  Eigen::MatrixXf rows(unknowns, kErrorPoints + kErrorPointsPerUnknown * unknowns);
  Eigen::VectorXd row(unknowns);
  int count = 0;
  double energy = 0;
  for (int trial = 0; count < rows.cols() && trial < kMostErrorTrials; ++trial) {
    const Point at = sampler.choose();
    if (!(at.x >= 0 && at.y >= 0 && at.x < across.cols && at.y < across.rows)) continue;
    const cv::Point cell(static_cast<int>(at.x), static_cast<int>(at.y));
    const Point slope{across(cell), down(cell)};
    if (squared_length(slope) == 0) continue;
    energy += squared_length(slope);
    sampler.add_slopes(slope, {row.setZero().data(), static_cast<std::size_t>(unknowns)});
    rows.col(count++) = row.cast<float>();
  }
  // The points stand for all cells of the edge.
  const double scale = (across.dot(across) + down.dot(down)) / std::max(energy, 1e-30) /
                       (kShadeVariance * (grain.mismatches + kLeastMismatches));
  const Eigen::MatrixXf products = rows.leftCols(count) * rows.leftCols(count).transpose();
  const Eigen::MatrixXd unbiased =
      scale * products.cast<double>() +
      Eigen::MatrixXd::Identity(unknowns, unknowns) / (kVaguestError * kVaguestError);
  // The bias adds to the covariance, and Sherman and Morrison's formula gives the inverse.
  const Eigen::VectorXd bias = swelling_of(even.maps, unknowns) * kEdgeBias / to_cells.a;
  const Eigen::VectorXd pull = unbiased * bias;
  return unbiased - pull * pull.transpose() / (1 + bias.dot(pull));
}

Eigen::MatrixXd with_further_error(const Eigen::MatrixXd& information, double error) {
  const Eigen::MatrixXd one = Eigen::MatrixXd::Identity(information.rows(), information.cols());
  return (one + error * error * information).llt().solve(information);
}

Eigen::MatrixXd information_on_maps(const Model& model, const Eigen::MatrixXd& information) {
  const auto count = kCoefficients * std::ssize(model.maps);
  return information.topLeftCorner(count, count);
}

StandardErrors errors_of(const Model& model, const Eigen::MatrixXd& information) {
  const Eigen::VectorXd errors =
      information.llt()
          .solve(Eigen::MatrixXd::Identity(information.rows(), information.cols()))
          .diagonal()
          .cwiseSqrt();
  Model in_place = model;
  set_unknowns(in_place, {errors.data(), static_cast<std::size_t>(errors.size())});
  const auto uncertainty_of = [&](const Affine& own) {
    const Coefficients each = coefficients(own);
    return Uncertainty{each, std::ranges::max(each) * plane_to_pixels(model.view).a > kVaguePixels};
  };
  StandardErrors found;
  for (const Map& map : in_place.maps) found.maps.push_back(uncertainty_of(map.transform));
  for (const TrunkPart& part : in_place.trunk.value_or(Trunk{}).parts)
    found.corners.insert(found.corners.end(), part.points.begin(), part.points.end());
  // The first placement is held still.
  for (const Affine& placement : in_place.placements)
    found.placements.push_back(found.placements.empty() ? Uncertainty{}
                                                        : uncertainty_of(placement));
  return found;
}

}  // namespace ifsfit
