// Games in which the chances of the next map depend on the last. The points whose last map was i
// form the attractor's i-th **piece**.
#pragma once

#include "model/code.hpp"

namespace ifsfit {

/// The game in the long run, looking back.
struct Ancestry {
  std::vector<double> shares;  ///< Of the points, in each piece.
  Rule before;                 ///< `before[i][j]` is the chance that map i came after map j.
};

Ancestry ancestry_of(const Code& code, const Rule& rule);

/// Keeps a point in each piece. A single walker would not do: it may be long in coming to a piece,
/// or never come.
class RuledOrbit {
 public:
  RuledOrbit(const Code& code, const Rule& rule, Random& random);

  /// A new point of the attractor.
  Point next(Random& random) { return renewed(pieces_(random.bits()), random); }
  /// A new point of those that this map acts on.
  Point next_before(std::size_t map, Random& random);

 private:
  RuledOrbit(const Code& code, const Ancestry& ancestry);
  Point renewed(std::size_t piece, Random& random);

  std::vector<Affine> transforms_;
  WeightedChoice pieces_;
  std::vector<WeightedChoice> before_;
  std::vector<Point> points_;
};

/// Each map follows one and leads to one, as the back ends need.
bool is_playable(const Code& code, const Rule& rule);

/// The same game with its maps in another order; `order[i]` is the old place of the new i-th.
Rule reordered(const Rule& rule, std::span<const std::size_t> order);

}  // namespace ifsfit
