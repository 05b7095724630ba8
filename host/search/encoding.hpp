// Codes as the vectors that optimisers move, and their errors as the papers define them.
#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "optimise/problem.hpp"
#include "search/workshop.hpp"

namespace ifsfit {

/// Six coefficients for each map.
Vector flatten(const Code& code);

/// With probabilities by area.
Code unflatten(const Vector& position);

/// The paper's Eq. 9: the map shortens every distance.
bool is_contraction(const Affine& map);

/// The published methods' search space: linear parts in [-1, 1], and shifts that reach the
/// whole picture.
class MapSpace {
 public:
  explicit MapSpace(const Target& target);

  Affine random_contraction(Random& random) const;

  /// Clamps each map of a flattened code, and scales any that breaks Eq. 9 until it holds.
  void confine(std::span<double> position) const;

 private:
  Box picture_;
};

/// Where and how codes are scored.
struct Arena {
  const Level& level;
  Walk walk;
  /// The papers count the picture's pixels only. Our own search also holds what leaves the
  /// picture against a code, and measures against the ink rather than all pixels.
  bool as_published = false;

  /// The Hamming error (Eq. 12) or 1 - IoU (Eq. 13).
  double shape_error(Counts counts, Fitness fitness) const;
};

/// A code for a position, or nothing if it is infeasible.
using Decoder = std::function<std::optional<Code>(const Vector&)>;

/// The shape error of each position's code.
Objective shape_objective(Workshop& workshop, const Arena& arena, const Decoder& decode);

/// Counts each iteration, and publishes each better position.
Monitor publishing_monitor(Workshop& workshop, const Arena& arena, const Decoder& decode);

}  // namespace ifsfit
