#include "search/trees/edge_equations.hpp"

#include "search/trees/settings.hpp"

namespace ifsfit {

using namespace settings;

EdgeEquations::EdgeEquations(const TreeFit& fit, const InkField& ink,
                             std::span<const detail::CoverageSample> drawn)
    : fit_(fit),
      ink_(ink),
      next_drawn_(drawn.data()),
      row_(unknowns_of(fit.model).size()),
      matrix_(Eigen::MatrixXd::Zero(std::ssize(row_), std::ssize(row_))),
      pull_(Eigen::VectorXd::Zero(std::ssize(row_))) {}

template <class FillRow>
void EdgeEquations::add_sample(int cell, double weight, const FillRow& fill_row) {
  constexpr double kShare = 1.0 / detail::kFullBlurredCoverage;
  const detail::CoverageSample drawn = *next_drawn_++;
  const detail::CoverageSample ink = detail::coverage_sample(&ink_.coverage[cell], ink_.width);
  // The mean slope of both makes the step exact to second order.
  const Point slope{kShare * (drawn.across + ink.across) / 4, kShare * (drawn.down + ink.down) / 4};
  if (squared_length(slope) < kLeastSquareSlope) return;
  std::ranges::fill(row_, 0);
  fill_row(slope, row_);
  used_.clear();
  for (int unknown = 0; unknown < std::ssize(row_); ++unknown) {
    if (row_[unknown] != 0) used_.push_back(unknown);
  }
  const double difference = kShare * (drawn.value - ink.value);
  for (auto own = used_.begin(); own != used_.end(); ++own) {
    const double weighed = weight * row_[*own];
    pull_(*own) += weighed * difference;
    for (auto other = own; other != used_.end(); ++other)
      matrix_(*other, *own) += weighed * row_[*other];
  }
}

NormalEquations EdgeEquations::for_place() const {
  constexpr double kNudge = 1e-6;
  const std::vector<double> own = unknowns_of(fit_.model);
  const int count = fit_.stretch ? kCoefficients : 4;
  Eigen::MatrixXd ways(pull_.size(), count);
  for (int way = 0; way < count; ++way) {
    const std::vector<double> moved = unknowns_of(
        conjugate(fit_.model, plane_change(kNudge * Eigen::VectorXd::Unit(count, way))));
    for (int at = 0; at < ways.rows(); ++at) ways(at, way) = (moved[at] - own[at]) / kNudge;
  }
  const Eigen::MatrixXd matrix = matrix_.selfadjointView<Eigen::Lower>();
  return {ways.transpose() * matrix * ways, ways.transpose() * pull_, Eigen::VectorXd::Zero(count)};
}

NormalEquations EdgeEquations::for_unknowns(bool keeps_similarities) const {
  const double mean = matrix_.diagonal().mean();
  NormalEquations equations{matrix_.selfadjointView<Eigen::Lower>(), pull_,
                            matrix_.diagonal().array() + (kIdleResistance * mean + 1e-9)};
  const double stiffness = kSimilarityStiffness * mean;
  const Model& model = fit_.model;
  for (int map = 0; keeps_similarities && map < std::ssize(model.maps); ++map)
    hold_similar(equations, kCoefficients * map, model.maps[map].transform, stiffness);
  auto first = static_cast<int>(row_.size() - kCoefficients * model.placements.size());
  for (const Affine& placement : model.placements)
    hold_similar(equations, std::exchange(first, first + kCoefficients), placement, stiffness);
  for (const Joint joint : fit_.joints) hold_closed(equations, joint, stiffness);
  return equations;
}

void EdgeEquations::hold_similar(NormalEquations& equations, int first, const Affine& m,
                                 double stiffness) const {
  const double mirror = determinant(m) < 0 ? -1 : 1;
  const Affine s = fit_.stretch.value_or(Affine{});
  const Affine transposed{s.a, s.c, s.b, s.d, 0, 0};
  // Each tie is a sum of products with the coefficients of the unstretched map.
  for (const Affine& factors : {Affine{1, 0, 0, -mirror, 0, 0}, Affine{0, 1, mirror, 0, 0, 0}}) {
    const Affine carried = conjugate(factors, inverse(transposed));
    const Eigen::Vector4d own(carried.a, carried.b, carried.c, carried.d);
    Eigen::VectorXd tie = Eigen::VectorXd::Zero(equations.pull.size());
    tie.segment<4>(first) = own;
    equations.hold(tie, -own.dot(Eigen::Vector4d(m.a, m.b, m.c, m.d)), stiffness);
  }
}

void EdgeEquations::hold_closed(NormalEquations& equations, Joint joint, double stiffness) const {
  const auto foot = static_cast<int>(kCoefficients * fit_.model.maps.size());
  const Point at = fit_.trunk().parts.front().points.front();
  const Affine& m = fit_.model.maps[joint.map].transform;
  for (const int axis : {0, 1}) {
    const auto first = static_cast<int>(kCoefficients * joint.map);
    Eigen::VectorXd tie = Eigen::VectorXd::Zero(pull_.size());
    tie.segment<2>(first + 2 * axis) << at.x, at.y;
    tie(first + 4 + axis) = 1;
    tie.segment<2>(foot) << (axis == 0 ? m.a : m.c), (axis == 0 ? m.b : m.d);
    tie(foot + 2 * static_cast<int>(joint.corner) + axis) = -1;
    equations.hold(tie, 0, stiffness);
  }
}

// The small limbs are many and alike, so a few of them speak for all.
EdgeSampler::EdgeSampler(const TreeFit& fit, const Tree& tree, const Affine& to_cells, double blur,
                         cv::Size size)
    : fit_(fit),
      tree_(tree),
      cells_per_area_(determinant(to_cells)),
      blur_(blur),
      size_(size),
      chance_(2.0 * kTreeSamples /
              static_cast<double>(tree.limbs() * unknowns_of(fit.model).size())),
      random_(tree.limbs()) {}

// A join moves with the two limbs that it leads between.
template <class Take>
void EdgeSampler::sample_join(const Mark& join, double offset, double weight,
                              const Take& take) const {
  const Point along = join.to - join.from;
  const Point aside = offset / std::max(length(along), 1e-9) * Point{along.y, -along.x};
  const int samples =
      1 + static_cast<int>(std::min<double>(length(along), kTreeCells) / kSampleSpacing);
  const std::vector<Point>& stroke = fit_.trunk().parts.front().points;
  const auto add_end = [&](LimbPath path, bool is_exit, Point slope, std::span<double> row) {
    const int corner =
        is_exit != path.back().is_backwards ? static_cast<int>(stroke.size()) - 1 : 0;
    pull_back(tree_.system(), path, stroke[corner], ShapePlace{corner, corner, 0}, slope, row);
  };
  for (int at = 0; at < 2 * samples; ++at) {
    const double share = (std::floor(at / 2.0) + 0.5) / samples;
    take(join.from + share * along + (at % 2 == 0 ? 1 : -1) * aside,
         weight * length(along) / samples, [&](Point slope, std::span<double> row) {
           add_end(join.path, false, (last_joined_.empty() ? 1 : share) * slope, row);
           if (!last_joined_.empty()) add_end(last_joined_, true, (1 - share) * slope, row);
         });
  }
}

// Both sides of each line, `offset` cells from it, and beyond its ends.
template <class Take>
void EdgeSampler::sample_limb(LimbPath path, double offset, double weight, const Take& take) const {
  const Affine& to_cells = path.back().to_pixels;
  int first = 0;
  for (const TrunkPart& part : fit_.trunk().parts) {
    const auto count = static_cast<int>(part.points.size());
    for (int line = 0; line < static_cast<int>(lines_of(part)); ++line) {
      const Point from = part.points[line];
      const Point to = part.points[(line + 1) % count];
      const Point along = linear_part(to_cells) * (to - from);
      const double cells = length(along);
      const Point ahead = offset / std::max(cells, 1e-9) * along;
      const auto sample = [&](double share, Point aside, double own_weight) {
        const Point point = from + share * (to - from);
        take(to_cells * point + aside, own_weight, [&](Point slope, std::span<double> row) {
          pull_back(tree_.system(), path, point,
                    ShapePlace{first + line, first + (line + 1) % count, share}, slope, row);
        });
      };
      const int samples =
          1 + static_cast<int>(std::min<double>(cells, kTreeCells) / kSampleSpacing);
      for (int at = 0; at < samples; ++at) {
        for (const double side : {1, -1})
          sample((at + 0.5) / samples, side * Point{ahead.y, -ahead.x}, weight * cells / samples);
      }
      if (part.kind != PartKind::kStroke) continue;
      if (line == 0) sample(0, -1 * ahead, weight * offset);
      if (line + 2 == count) sample(1, ahead, weight * offset);
    }
    first += count;
  }
}

template <class Take>
void EdgeSampler::sample_mark(const Mark& mark, const Take& take) {
  const Limb& limb = mark.limb();
  const double area = std::abs(determinant(limb.to_pixels) / cells_per_area_);
  const double chance = std::min(1.0, chance_ + kChancePerLimbArea * area);
  const double offset = std::max(tree_.pen_of(limb) / 2, blur_);
  const auto take_within = [&](Point at, double weight, const auto& fill_row) {
    if (at.x >= 1 && at.y >= 1 && at.x < size_.width - 1 && at.y < size_.height - 1)
      take(static_cast<int>(at.y) * size_.width + static_cast<int>(at.x), weight, fill_row);
  };
  if (mark.role == Mark::kShape && random_.chance(chance))
    sample_limb(mark.path, offset, 1 / chance, take_within);
  if (mark.role != Mark::kJoin) return;
  if (random_.chance(chance)) sample_join(mark, offset, 1 / chance, take_within);
  last_joined_.assign(mark.path.begin(), mark.path.end());
}

void EdgeSampler::list_cells(const Mark& mark, std::vector<std::int32_t>& cells) {
  sample_mark(
      mark, [&](int cell, double /*weight*/, const auto& /*fill_row*/) { cells.push_back(cell); });
}

void EdgeSampler::add_to(EdgeEquations& equations, const Mark& mark) {
  sample_mark(mark, [&](int cell, double weight, const auto& fill_row) {
    equations.add_sample(cell, weight, fill_row);
  });
}

}  // namespace ifsfit
