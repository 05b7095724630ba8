// The way that a pen takes through the copies of a line drawing.
#pragma once

#include "model/code.hpp"

namespace ifsfit {

struct Leg {
  enum Role { kCopy, kLine, kPush, kPop };
  /// A copy's variant is a sum of these.
  static constexpr int kBackwards = 1, kMirrored = 2;

  Role role;
  double degrees = 0;  ///< Its heading, where the whole figure has 0.
  double size = 1;     ///< A copy's ratio, or a line's length.
  int variant = 0;
  int map = -1;  ///< Or the placement, in an axiom.
};

struct Route {
  enum Plan {
    kEdges,    ///< Each step is replaced.
    kTree,     ///< Lines stay, and copies stand on them.
    kFilling,  ///< Copies are joined by lines of length 1.
  };
  Plan plan;
  std::vector<Leg> production, axiom;
  /// Before any placement: the ends of a curve, or of a tree's first stroke from its foot.
  std::array<Point, 2> chord;
};

/// Nothing unless its maps are similarities whose copies meet, or stand on a trunk of lines.
std::optional<Route> route_of(const Model& model);

/// The ends of a line whose copies join end to end.
std::optional<std::array<Point, 2>> curve_ends(const Code& code);

/// A deep stage hardly shows where its line ends. The line's copies meet if each end is an image of
/// an end, so they are moved to the nearest such places.
std::array<Point, 2> limit_of_line(const Code& code, std::span<const Point> line);

}  // namespace ifsfit
