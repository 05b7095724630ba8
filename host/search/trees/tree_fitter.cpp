#include "search/trees/tree_fitter.hpp"

#include <Eigen/Cholesky>
#include <opencv2/imgproc.hpp>

#include "backend/work.hpp"
#include "lsystem/route.hpp"
#include "picture/backdrop.hpp"
#include "search/core/alignment.hpp"
#include "search/trees/settings.hpp"

namespace ifsfit {
namespace {

using namespace settings;

constexpr double kSampleSpacing = 2.5;  ///< Cells, along an edge.
constexpr double kTreeDamping = 1e-3;
constexpr double kSimilarityStiffness = 1e3;
constexpr double kPenStep = 1.2;

/// How much of each pixel the ink covers. A line's own strength is that of its middle.
cv::Mat1f coverage_of(const Picture& picture, const Ink& ink, cv::Rect box) {
  const cv::Mat1b mask = as_matrix(ink.mask)(box);
  const cv::Mat1b contrast = contrast_to_paper(picture, ink, box);
  cv::Mat1b strongest;
  cv::Mat1b inner;
  cv::dilate(contrast, strongest, cv::Mat());
  cv::erode(mask, inner, cv::Mat());
  cv::Mat1f coverage;
  cv::divide(contrast, cv::max(strongest, 1), coverage, 1, CV_32F);
  coverage.setTo(1, inner);
  coverage.setTo(0, mask == 0);
  return coverage;
}

/// The normal equations of one Gauss-Newton step.
class EdgeEquations {
 public:
  EdgeEquations(const TreeFit& fit, const cv::Mat1f& drawn, const cv::Mat1f& ink)
      : fit_(fit),
        both_(drawn + ink),
        difference_(drawn - ink),
        row_(unknowns_of(fit).size()),
        matrix_(Eigen::MatrixXd::Zero(std::ssize(row_), std::ssize(row_))),
        pull_(Eigen::VectorXd::Zero(std::ssize(row_))) {}

  /// A join moves with the two limbs that it leads between. `before` is empty for the first.
  void add_join(const Mark& join, std::span<const Limb> before, double offset, double weight) {
    const Point along = join.to - join.from;
    const Point aside = offset / std::max(length(along), 1e-9) * Point{along.y, -along.x};
    const int samples =
        1 + static_cast<int>(std::min<double>(length(along), kTreeCells) / kSampleSpacing);
    const std::vector<Point>& stroke = fit_.trunk.parts.front().points;
    const auto add_end = [&](std::span<const Limb> path, bool is_exit, Point slope) {
      const int corner =
          is_exit != path.back().is_backwards ? static_cast<int>(stroke.size()) - 1 : 0;
      add_derivatives(fit_, path, {corner, corner, 0}, stroke[corner], slope, row_);
    };
    for (int at = 0; at < 2 * samples; ++at) {
      const double share = (std::floor(at / 2.0) + 0.5) / samples;
      add_sample(join.from + share * along + (at % 2 == 0 ? 1 : -1) * aside,
                 weight * length(along) / samples, [&](Point slope) {
                   add_end(join.path, false, (before.empty() ? 1 : share) * slope);
                   if (!before.empty()) add_end(before, true, (1 - share) * slope);
                 });
    }
  }

  /// Samples both sides of each line of the limb, `offset` cells from it, and beyond its ends.
  void add_limb(std::span<const Limb> path, double offset, double weight) {
    const Affine& to_cells = path.back().to_pixels;
    int first = 0;
    for (const TrunkPart& part : fit_.trunk.parts) {
      const auto count = static_cast<int>(part.points.size());
      for (int line = 0; line < static_cast<int>(lines_of(part)); ++line) {
        const Point from = part.points[line];
        const Point to = part.points[(line + 1) % count];
        const Point along = linear_part(to_cells) * (to - from);
        const Point ahead = offset / std::max(length(along), 1e-9) * along;
        const auto sample = [&](double share, Point aside, double own_weight) {
          const Point point = from + share * (to - from);
          add_sample(to_cells * point + aside, own_weight, [&](Point slope) {
            add_derivatives(fit_, path, {first + line, first + (line + 1) % count, share}, point,
                            slope, row_);
          });
        };
        const int samples =
            1 + static_cast<int>(std::min<double>(length(along), kTreeCells) / kSampleSpacing);
        const double each = weight * length(along) / samples;
        for (int at = 0; at < samples; ++at) {
          for (const double side : {1, -1})
            sample((at + 0.5) / samples, side * Point{ahead.y, -ahead.x}, each);
        }
        if (part.kind != PartKind::kStroke) continue;
        if (line == 0) sample(0, -1 * ahead, weight * offset);
        if (line + 2 == count) sample(1, ahead, weight * offset);
      }
      first += count;
    }
  }

  /// The best change of the plane by a similarity.
  Affine solved_place() const {
    constexpr double kNudge = 1e-6;
    const auto similarity = [](const Eigen::Vector4d& by) {
      return line_map({by(0), by(1)}, {1 + by(0) + by(2), by(1) + by(3)});
    };
    const std::vector<double> own = unknowns_of(fit_);
    Eigen::MatrixXd ways(pull_.size(), 4);
    for (int way = 0; way < 4; ++way) {
      const std::vector<double> moved = unknowns_of(
          TreeFit::of(conjugate(fit_.model(), similarity(kNudge * Eigen::Vector4d::Unit(way)))));
      for (int at = 0; at < ways.rows(); ++at) ways(at, way) = (moved[at] - own[at]) / kNudge;
    }
    const Eigen::MatrixXd matrix = matrix_.selfadjointView<Eigen::Lower>();
    return similarity(Eigen::MatrixXd(ways.transpose() * matrix * ways)
                          .ldlt()
                          .solve(Eigen::VectorXd(ways.transpose() * pull_)));
  }

  Eigen::VectorXd solved(bool keeps_similarities) {
    matrix_.triangularView<Eigen::StrictlyUpper>() = matrix_.transpose();
    const double mean = matrix_.diagonal().mean();
    matrix_.diagonal() = matrix_.diagonal() * (1 + kTreeDamping) +
                         Eigen::VectorXd::Constant(pull_.size(), 1e-4 * mean + 1e-12);
    const auto hold_similar = [&](std::size_t first, const Affine& m) {
      const double mirror = determinant(m) < 0 ? -1 : 1;
      const auto a = static_cast<int>(first);
      hold(a, a + 3, -mirror, m.a - mirror * m.d, mean);
      hold(a + 1, a + 2, mirror, m.b + mirror * m.c, mean);
    };
    for (std::size_t map = 0; keeps_similarities && map < fit_.code.size(); ++map)
      hold_similar(kCoefficients * map, fit_.code[map].transform);
    for (std::size_t copy = 0; copy < fit_.placements.size(); ++copy)
      hold_similar(row_.size() - kCoefficients * (fit_.placements.size() - copy),
                   fit_.placements[copy]);
    for (const Joint joint : fit_.joints) hold_closed(joint, mean);
    return matrix_.ldlt().solve(pull_);
  }

 private:
  /// `fill_row(slope)` adds how the place moves along the slope with each unknown.
  template <class FillRow>
  void add_sample(Point at, double weight, const FillRow& fill_row) {
    if (!(at.x >= 1 && at.y >= 1 && at.x < both_.cols - 1 && at.y < both_.rows - 1)) return;
    const auto x = static_cast<int>(at.x);
    const auto y = static_cast<int>(at.y);
    // The mean slope of both makes the step exact to second order.
    const Point slope{(both_(y, x + 1) - both_(y, x - 1)) / 4,
                      (both_(y + 1, x) - both_(y - 1, x)) / 4};
    if (squared_length(slope) < 1e-5) return;
    std::ranges::fill(row_, 0);
    fill_row(slope);
    used_.clear();
    for (int unknown = 0; unknown < std::ssize(row_); ++unknown) {
      if (row_[unknown] != 0) used_.push_back(unknown);
    }
    for (auto own = used_.begin(); own != used_.end(); ++own) {
      const double weighed = weight * row_[*own];
      pull_(*own) += weighed * difference_(y, x);
      for (auto other = own; other != used_.end(); ++other)
        matrix_(*other, *own) += weighed * row_[*other];
    }
  }

  /// Asks that the first unknown plus `sign` times the second, which is now `excess`, become 0.
  void hold(int first, int second, double sign, double excess, double curvature) {
    Eigen::VectorXd tie = Eigen::VectorXd::Zero(pull_.size());
    tie(first) = 1;
    tie(second) = sign;
    matrix_ += kSimilarityStiffness * curvature * tie * tie.transpose();
    pull_ -= kSimilarityStiffness * curvature * excess * tie;
  }

  void hold_closed(Joint joint, double curvature) {
    const auto foot = static_cast<int>(kCoefficients * fit_.code.size());
    const Point at = fit_.trunk.parts.front().points.front();
    const Affine& m = fit_.code[joint.map].transform;
    for (const int axis : {0, 1}) {
      const auto first = static_cast<int>(kCoefficients * joint.map);
      Eigen::VectorXd tie = Eigen::VectorXd::Zero(pull_.size());
      tie.segment<2>(first + 2 * axis) << at.x, at.y;
      tie(first + 4 + axis) = 1;
      tie.segment<2>(foot) << (axis == 0 ? m.a : m.c), (axis == 0 ? m.b : m.d);
      tie(foot + 2 * static_cast<int>(joint.corner) + axis) = -1;
      matrix_ += kSimilarityStiffness * curvature * tie * tie.transpose();
    }
  }

  const TreeFit& fit_;
  cv::Mat1f both_, difference_;
  std::vector<double> row_;
  std::vector<int> used_;
  Eigen::MatrixXd matrix_;
  Eigen::VectorXd pull_;
};

}  // namespace

int corners_of(const Trunk& trunk) {
  std::size_t corners = 0;
  for (const TrunkPart& part : trunk.parts) corners += part.points.size();
  return static_cast<int>(corners);
}

double TreeFit::priced_error() const {
  return error +
         kCornerPrice * (corners_of(trunk) +
                         static_cast<double>(kCornersPerMap * (code.size() + placements.size())));
}

std::vector<double> unknowns_of(const TreeFit& fit) {
  std::vector<double> unknowns;
  for (const Map& map : fit.code)
    std::ranges::copy(coefficients(map.transform), std::back_inserter(unknowns));
  for (const TrunkPart& part : fit.trunk.parts) {
    for (const Point point : part.points) unknowns.insert(unknowns.end(), {point.x, point.y});
  }
  for (const Affine& placement : fit.placements)
    std::ranges::copy(coefficients(placement), std::back_inserter(unknowns));
  return unknowns;
}

void set_unknowns(TreeFit& fit, std::span<const double> unknowns) {
  for (Map& map : fit.code) {
    map.transform = affine_from(unknowns);
    unknowns = unknowns.subspan(kCoefficients);
  }
  for (TrunkPart& part : fit.trunk.parts) {
    for (Point& point : part.points) {
      point = {unknowns[0], unknowns[1]};
      unknowns = unknowns.subspan(2);
    }
  }
  for (Affine& placement : fit.placements) {
    placement = affine_from(unknowns);
    unknowns = unknowns.subspan(kCoefficients);
  }
}

void add_derivatives(const TreeFit& fit, std::span<const Limb> path, TrunkPlace place, Point point,
                     Point direction, std::span<double> row) {
  const auto pull_within = [&](const Affine& m) {
    return Point{m.a * direction.x + m.c * direction.y, m.b * direction.x + m.d * direction.y};
  };
  const auto add_for_map = [&](std::size_t first, const Affine& outer) {
    const Point pull = pull_within(outer);
    const Coefficients own{pull.x * point.x, pull.x * point.y, pull.y * point.x,
                           pull.y * point.y, pull.x,           pull.y};
    for (std::size_t index = 0; index < own.size(); ++index) row[first + index] += own[index];
  };
  const Point on_trunk = pull_within(path.back().to_pixels);
  for (const auto& [corner, share] :
       {std::pair(place.from, 1 - place.share), {place.to, place.share}}) {
    const std::size_t first =
        kCoefficients * fit.code.size() + 2 * static_cast<std::size_t>(corner);
    row[first] += share * on_trunk.x;
    row[first + 1] += share * on_trunk.y;
  }
  for (std::size_t level = path.size() - 1; level > 0; --level) {
    const auto map = static_cast<std::size_t>(path[level].map);
    add_for_map(kCoefficients * map, path[level - 1].to_pixels);
    point = fit.code[map].transform * point;
  }
  // The first placement stays, since the maps can move in its stead.
  if (const int copy = path.front().placement; copy > 0)
    add_for_map(row.size() - kCoefficients * (fit.placements.size() - copy),
                path.front().to_pixels * inverse(fit.placements[copy]));
}

TreeFitter::TreeFitter(SearchContext& context, const Picture& picture, const Ink& ink)
    : context_(context) {
  const cv::Rect box = rect_of(bounds_of(ink.mask));
  context.log.add_work(pixel_work(box.area(), 6));
  const double shrink =
      std::min(1.0, static_cast<double>(kTreeCells) / std::max(box.width, box.height));
  const cv::Size size(std::max(1, cvRound(shrink * box.width)),
                      std::max(1, cvRound(shrink * box.height)));
  cv::resize(coverage_of(picture, ink, box), coverage_, size, 0, 0, cv::INTER_AREA);
  // A drawn line is at least a cell wide, so a thinner one is made as strong.
  coverage_ = cv::min(coverage_ / shrink, 1);
  const int margin = cvCeil(kMargin * kTreeCells / 2);
  cv::copyMakeBorder(coverage_, coverage_, margin, margin, margin, margin, cv::BORDER_CONSTANT, 0);
  marks_ = coverage_ > 0.25;
  to_cells_ = translation(margin * Point{1, 1}) *
              scaling(static_cast<double>(size.width) / box.width,
                      static_cast<double>(size.height) / box.height) *
              translation(-1 * Point{static_cast<double>(box.x), static_cast<double>(box.y)}) *
              context.target.to_pixels();
}

Tree TreeFitter::tree_of(const TreeFit& fit) const {
  return {fit.model(), to_cells_, coverage_.size(),
          fit.trunk.is_start_shape ? kMostFittedStageLimbs : kMostFittedLimbs};
}

Tree::Drawing TreeFitter::draw(const TreeFit& fit) const { return context_.draw(tree_of(fit)); }

void TreeFitter::use_blur(double blur) {
  if (std::exchange(blur_, blur) != blur) cv::GaussianBlur(coverage_, blurred_, {}, blur);
}

cv::Mat1f TreeFitter::measured(TreeFit& fit) const {
  cv::Mat1f drawn = draw(fit).coverage;
  cv::GaussianBlur(drawn, drawn, {}, blur_);
  fit.error = cv::norm(drawn, blurred_) / cv::norm(blurred_);
  return drawn;
}

void TreeFitter::measure(TreeFit& fit, double blur) {
  use_blur(blur);
  measured(fit);
}

bool TreeFitter::try_change(TreeFit& fit, TreeFit changed, cv::Mat1f& drawn) const {
  if (!std::ranges::all_of(transforms_of(changed.code), [](const Affine& map) {
        return is_usable(map) && singular_values(map).larger < kMostFactorRadius;
      }))
    return false;
  if (changed.ends_meet) {
    std::vector<Point>& line = changed.trunk.parts.front().points;
    std::ranges::copy(limit_of_line(changed.code, fit.trunk.parts.front().points), line.begin());
  }
  close_joints(changed.code, changed.trunk, changed.joints);
  const cv::Mat1f own = measured(changed);
  if (!(changed.error < fit.error)) return false;
  fit = std::move(changed);
  drawn = own;
  return true;
}

bool TreeFitter::take_step(TreeFit& fit, cv::Mat1f& drawn, Freedom freedom) const {
  const Tree tree = tree_of(fit);
  context_.log.add_work(pixel_work(coverage_.total() + kTreeSamples * corners_of(fit.trunk), 6));
  EdgeEquations equations(fit, drawn, blurred_);
  // The small limbs are many and alike, so a few of them speak for all.
  const double chance = std::min(
      1.0, 2.0 * kTreeSamples / static_cast<double>(tree.limbs() * unknowns_of(fit).size()));
  Random random(tree.limbs());
  std::vector<Limb> last_joined;
  tree.for_each_mark([&](const Mark& mark) {
    const Limb& limb = mark.path.back();
    const double area = std::abs(determinant(limb.to_pixels) / determinant(to_cells_));
    const double own = std::min(1.0, chance + 10 * area);
    const double offset = std::max(tree.pen_of(limb) / 2, blur_);
    if (mark.role == Mark::kShape && random.chance(own))
      equations.add_limb(mark.path, offset, 1 / own);
    if (mark.role != Mark::kJoin) return;
    if (random.chance(own)) equations.add_join(mark, last_joined, offset, 1 / own);
    last_joined.assign(mark.path.begin(), mark.path.end());
  });
  if (freedom == Freedom::kPlace)
    return try_change(fit, TreeFit::of(conjugate(fit.model(), equations.solved_place())), drawn);
  const Eigen::VectorXd change = equations.solved(freedom != Freedom::kAll);
  if (!change.allFinite()) return false;
  const double before = fit.error;
  for (const double share : {1.2, 0.4}) {
    TreeFit moved = fit;
    std::vector<double> unknowns = unknowns_of(fit);
    Eigen::Map<Eigen::VectorXd>(unknowns.data(), change.size()) += share * change;
    set_unknowns(moved, unknowns);
    if (try_change(fit, std::move(moved), drawn)) break;
  }
  return fit.error < (1 - kNotableGain / 4) * before;
}

void TreeFitter::drop_idle_maps(TreeFit& fit) {
  for (auto map = std::ssize(fit.code) - 1;
       map >= 0 && std::ssize(fit.code) > context_.parameters.maps.least; --map) {
    TreeFit fewer = fit;
    fewer.code.erase(fewer.code.begin() + map);
    measure(fewer, kTreeBlurs.back());
    if (fewer.error < (1 + kStretchGain) * fit.error + kCornersPerMap * kCornerPrice)
      fit = std::move(fewer);
  }
}

void TreeFitter::refine(TreeFit& fit, double blur, Freedom freedom) {
  use_blur(blur);
  cv::Mat1f drawn = measured(fit);
  const auto vary = [&](const auto& change) {
    for (const int direction : {1, -1}) {
      int gains = 0;
      for (; gains < kTreeSteps; ++gains) {
        TreeFit changed = fit;
        change(changed.trunk, direction);
        if (changed.trunk == fit.trunk || !try_change(fit, std::move(changed), drawn)) break;
      }
      if (gains > 0) return true;
    }
    return false;
  };
  const auto take_steps = [&] {
    for (int step = 0; step < kTreeSteps && take_step(fit, drawn, freedom);) ++step;
  };
  take_steps();
  const bool has_new_depth =
      freedom > Freedom::kSimilarities && vary([](Trunk& trunk, int direction) {
        trunk.depth = std::clamp(trunk.depth + direction, 1, kDeepestTree);
      });
  vary([](Trunk& trunk, int direction) { trunk.pen *= std::pow(kPenStep, direction); });
  if (has_new_depth) take_steps();
}

}  // namespace ifsfit
