#include "search/lines/branches.hpp"

#include <opencv2/imgproc.hpp>

#include "search/lines/settings.hpp"
#include "search/trees/stems.hpp"
#include "search/trees/trunk_shapes.hpp"

namespace ifsfit {
namespace {

using namespace settings;

constexpr int kProbesPerStroke = 8;
constexpr int kReferenceForks = 3;
constexpr double kTargetSpacing = 5;
constexpr int kFootStrokes = 3;

double ratio_of(const Affine& map) { return std::sqrt(std::abs(determinant(map))); }

/// Where the two meet, if they do and are not parallel.
std::optional<Point> fork_of(const Stroke& one, const Stroke& other) {
  const double sine = cross_product(one.direction(), other.direction());
  if (std::abs(sine) < kLeastFork) return std::nullopt;
  const Point at =
      one.from + cross_product(other.from - one.from, other.direction()) / sine * one.direction();
  return std::max(one.distance_to(at), other.distance_to(at)) < 2 * kStrokeReach ? std::optional(at)
                                                                                 : std::nullopt;
}

struct Branch {
  Affine map;
  double footing = 0;             ///< How well the probes' images lie on the ink, from 0 to 1.
  std::vector<int> covered = {};  ///< Of the targets.
};

class BranchSearch {
 public:
  BranchSearch(const cv::Mat1b& ink, std::span<const Stroke> strokes) : strokes_(strokes) {
    cv::distanceTransform(~ink, distances_, cv::DIST_L2, cv::DIST_MASK_3);
    for (int step = 0; step < kProbesPerStroke; ++step) {
      for (const Stroke& stroke : strokes.first(kProbeStrokes))
        probes_.push_back(stroke.from +
                          (step * 3 % kProbesPerStroke + 0.5) / kProbesPerStroke * stroke.along());
    }
    frame_ = moment_frame(probes_, 1);
    for (const Stroke& stroke : strokes) {
      const int count = cvCeil(length(stroke.along()) / kTargetSpacing);
      for (int step = 0; step < count; ++step) {
        targets_.push_back({stroke.from + (step + 0.5) / count * stroke.along(), stroke.direction(),
                            std::pow(stroke.weight, 1.5) / count});
        weight_ += targets_.back().weight;
      }
    }
    int forks = 0;
    for (std::size_t side = 1; side < kProbeStrokes; ++side) {
      for (std::size_t main = 0; main < side; ++main) {
        if (const auto at = fork_of(strokes[main], strokes[side]); at && forks++ < kReferenceForks)
          match_fork(strokes[main], strokes[side], *at);
      }
    }
    if (is_swamped()) branches_.clear();
    for (Branch& branch : branches_) branch.covered = targets_under(branch.map);
  }

  /// Greedily. With a `ratio`, only maps of about that ratio count.
  std::vector<Affine> cover(std::optional<double> ratio) const {
    std::vector<Affine> maps;
    std::vector<bool> is_covered(targets_.size());
    const auto gain_of = [&](const Branch& branch) {
      double gain = 0;
      for (const int target : branch.covered)
        gain += is_covered[target] ? 0 : targets_[target].weight;
      const bool counts = !ratio || std::abs(ratio_of(branch.map) / *ratio - 1) < kEqualRatios;
      return counts ? gain * std::pow(branch.footing, 4) * (determinant(branch.map) < 0 ? 0.85 : 1)
                    : 0;
    };
    while (!branches_.empty() && maps.size() < kMostBranches) {
      const Branch& best = *std::ranges::max_element(branches_, {}, gain_of);
      if (gain_of(best) < kLeastBranchGain * weight_) break;
      maps.push_back(best.map);
      for (const int target : best.covered) is_covered[target] = true;
    }
    return maps;
  }

 private:
  struct Target {
    Point place, direction;
    double weight;
  };

  /// In a grid, nearly every fork goes to every other.
  bool is_swamped() const {
    return tries_ > kMostForkMatches || branches_.size() > kMostBranchGuesses;
  }

  /// Gives 0 as soon as it cannot reach `least`.
  double footing_of(const Affine& map, double least) const {
    double lost = 0;
    const auto count = static_cast<double>(probes_.size());
    for (const Point probe : probes_) {
      const Point at = map * probe;
      const bool is_inside =
          at.x >= 0 && at.y >= 0 && at.x < distances_.cols && at.y < distances_.rows;
      lost += is_inside ? std::min(1.0, distances_(static_cast<int>(at.y), static_cast<int>(at.x)) /
                                            kStrokeReach)
                        : 1;
      if (lost > (1 - least) * count) return 0;
    }
    return 1 - lost / count;
  }

  Branch settled(Branch branch) const {
    for (const double step : {1.5, 0.7, 0.7}) {
      const Point middle = branch.map * frame_ * Point{};
      const double change = step / (ratio_of(branch.map) * radius_of(frame_));
      for (const double sign : {1, -1}) {
        for (const Affine& move :
             {translation({sign * step, 0}), translation({0, sign * step}), rotation(sign * change),
              scaling(1 + sign * change, 1 + sign * change)}) {
          const Affine map = conjugate(move, translation(middle)) * branch.map;
          if (const double footing = footing_of(map, branch.footing); footing > branch.footing)
            branch = {map, footing};
        }
      }
    }
    return branch;
  }

  /// `turn` takes the one fork's directions to the other's.
  void try_ratios(const Affine& turn, Point from, Point to) {
    ++tries_;
    Branch best;
    for (double ratio = kLeastBranch; ratio < kMostBranch; ratio *= kBranchStep) {
      const Affine map = translation(to) * scaling(ratio, ratio) * turn * translation(-1 * from);
      const double footing = footing_of(map, kRoughFooting);
      if (footing >= best.footing && footing > 0) {
        best = {map, footing};
      } else if (best.footing > 0 && footing < best.footing - 0.1) {
        keep(settled(std::exchange(best, {})));
      }
    }
  }

  void keep(const Branch& branch) {
    if (branch.footing < kFooting) return;
    const auto same = std::ranges::find_if(branches_, [&](const Branch& other) {
      return map_distance(other.map, branch.map, frame_) < kStrokeReach;
    });
    if (same == branches_.end())
      branches_.push_back(branch);
    else if (same->footing < branch.footing)
      *same = branch;
  }

  void match_fork(const Stroke& main, const Stroke& side, Point at) {
    for (const Stroke& own_main : strokes_) {
      for (const Stroke& own_side : strokes_) {
        const bool are_long = length(own_main.along()) > kLeastBranch * length(main.along()) &&
                              length(own_side.along()) > kLeastBranch * length(side.along());
        const auto own_at = are_long ? fork_of(own_main, own_side) : std::nullopt;
        for (int way = 0; own_at && way < 4 && !is_swamped(); ++way) {
          const Affine turn =
              line_map({}, (way < 2 ? 1 : -1) * own_main.direction(), way % 2 == 1) *
              inverse(line_map({}, main.direction()));
          if (std::abs(cross_product(turn * side.direction(), own_side.direction())) <
              kSameDirection)
            try_ratios(turn, at, *own_at);
        }
      }
    }
  }

  std::vector<int> targets_under(const Affine& map) const {
    std::vector<bool> is_covered(targets_.size());
    for (const Stroke& stroke :
         strokes_.first(std::min<std::size_t>(strokes_.size(), kCopiedStrokes))) {
      const Stroke copy{map * stroke.from, map * stroke.to};
      const Point direction = copy.direction();
      for (std::size_t at = 0; at < targets_.size(); ++at) {
        if (std::abs(cross_product(direction, targets_[at].place - copy.from)) < kStrokeReach &&
            std::abs(cross_product(direction, targets_[at].direction)) < 1.5 * kSameDirection &&
            copy.distance_to(targets_[at].place) < kStrokeReach)
          is_covered[at] = true;
      }
    }
    std::vector<int> covered;
    for (int at = 0; at < std::ssize(targets_); ++at) {
      if (is_covered[at]) covered.push_back(at);
    }
    return covered;
  }

  std::span<const Stroke> strokes_;
  cv::Mat1f distances_;
  std::vector<Point> probes_;    ///< On the longest strokes.
  Affine frame_;                 ///< Their moments.
  std::vector<Target> targets_;  ///< On all strokes.
  double weight_ = 0;
  std::vector<Branch> branches_;
  int tries_ = 0;
};

}  // namespace

std::vector<Code> guess_branches(const cv::Mat1b& ink, std::span<const Stroke> strokes) {
  if (strokes.size() < kProbeStrokes) return {};
  const BranchSearch search(ink, strokes);
  const std::vector<Affine> any = search.cover(std::nullopt);
  if (any.size() < 2) return {};
  // The maps of most L-systems have one ratio, and others may only fill a crowded place.
  const std::vector<Affine> equal = search.cover(ratio_of(any.front()));
  if (equal == any || equal.size() < 2) return {code_from(any)};
  return {code_from(equal), code_from(any)};
}

std::vector<TreeFit> plants_of(const Code& code, const cv::Mat1b& ink,
                               std::span<const Stroke> strokes) {
  const cv::Mat1b near_ink = within_reach(ink, 2);
  // A foot is the end of a long stroke that the rest of the plant grows away from.
  const Point centre = fixed_point(mean_map(code));
  std::vector<TreeFit> plants;
  for (const Stroke& stroke : strokes.first(kFootStrokes)) {
    for (const Point foot : {stroke.from, stroke.to}) {
      const bool is_stage = std::ranges::any_of(code, [&](const Map& map) {
        return length(map.transform * foot - foot) < 2 * kStrokeReach;
      });
      const std::vector<TrunkPart> stems = stems_to_copies(code, foot, near_ink);
      if (stems.empty() || length(foot - centre) < length(stroke.along()) / 4) continue;
      if (!is_stage) plants.push_back({{.maps = code, .trunk = Trunk{.parts = stems}}});
      for (const Map& map : is_stage ? code : Code()) {
        const Point top = fixed_point(map.transform);
        if (length(top - foot) > kShortestStroke && stroke.distance_to(top) < 2 * kStrokeReach)
          plants.push_back({{.maps = code,
                             .trunk = Trunk{.parts = {{PartKind::kStroke, {foot, top}}},
                                            .is_start_shape = true}}});
      }
    }
  }
  return plants;
}

}  // namespace ifsfit
