// Mesh adaptive direct search (Audet and Dennis), with orthogonal poll directions.
#pragma once

#include "optimise/problem.hpp"

namespace ifsfit {

struct MadsSettings {
  int iterations = 0;
  double first_frame = 1;    ///< The reach of a poll; it never grows past this.
  double last_frame = 0;     ///< The search ends when the frame has shrunk below this.
  int most_directions = 64;  ///< Each is polled both ways.
  /// A step that lowers the value by less than this share of the first is kept, but counts as
  /// failed.
  double least_gain = 0;
  /// A frame that has shrunk to the last starts over, until the iterations end.
  bool restarts = false;
};

/// Suggests points from a model of the problem, near the given one.
using SearchStep = std::function<std::vector<Vector>(const Vector&)>;

/// The search step tries what `suggest` offers, if set, and a move down the gradient that the last
/// poll's opposite pairs estimate. Each poll is one batch.
Trial mads(const Objective& objective, const Vector& start, const MadsSettings& settings,
           const SearchStep& suggest, Random& random, const Monitor& monitor);

}  // namespace ifsfit
