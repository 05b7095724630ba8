// The chaos game on the host, in double precision.
#pragma once

#include "model/expand.hpp"
#include "model/weighted_choice.hpp"

namespace ifsfit {

/// A point of the whole's attractor, before any placement.
struct Footstep {
  Point point;
  Tint tint{};
  int map = 0;  ///< The last that was applied.
};

class Walker {
 public:
  static constexpr int kUsualLeg = 32;

  /// Under a rule, a walker may be long in coming to some maps, or never come. So it is then set
  /// down anywhere after each `leg` steps.
  explicit Walker(System system, int leg = kUsualLeg);

  const Footstep& next(Random& random) {
    if (steps_left_-- == 0) set_down(random);
    here_.map = static_cast<int>(after_[after_.size() > 1 ? here_.map : 0](random.bits()));
    const System::Map& map = system_.maps[here_.map];
    here_.point = map.transform * here_.point;
    here_.tint = map.tint * here_.tint;
    return here_;
  }

  /// So many points, each `apart` steps from the last.
  std::vector<Point> points(std::size_t count, Random& random, int apart = 1);

  /// Under any one of the placements.
  Point placed(Point point, Random& random) const;

  /// The walk looking back: one branch of the limb, by its chance. Nothing if it has no points.
  std::optional<Limb> any_branch(const Limb& limb, Random& random) const;

 private:
  void set_down(Random& random);

  System system_;
  std::vector<WeightedChoice> after_;                 ///< See chances_after.
  std::vector<std::optional<WeightedChoice>> edges_;  ///< For each symbol that has points.
  int leg_;
  std::int64_t steps_left_;
  Footstep here_;
};

/// Enough for the chaos game: its points gather in a bounded bulk, though a few may stray far.
bool contracts_on_average(const System& system);

}  // namespace ifsfit
