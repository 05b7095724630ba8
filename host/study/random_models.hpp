// Models whose numbers are drawn at random, for test sets and for the accuracy benchmark. Each is
// framed in a square of `size` pixels.
#pragma once

#include "model/code.hpp"

namespace ifsfit {

/// With probabilities by area, and a colour for each map.
Model framed_code(std::span<const Affine> maps, int size);

/// Turned, squeezed and mirrored maps whose copies fill a fair share of their frame.
Model random_model(int maps, int size, Random& random);

/// Overlapping copies, with probabilities that do not follow their areas.
Model overlapping_model(int maps, int size, Random& random);

/// Small copies on a jittered lattice, each turned its own way.
Model scattered_model(int maps, int size, Random& random);

/// Straight branches that fan out from the top of a line, drawn with an even pen.
Model branching_tree(int branches, int depth, int size, Random& random);

/// Filled squares on the legs of a right triangle with this angle.
Model pythagoras_tree(double degrees, int depth, int size);

/// Maps towards the corners of a regular polygon. After each, those so many corners on are banned.
Model ruled_ring(int corners, double ratio, const std::vector<int>& banned, int size);

/// Copies of a zigzag of so many pieces, on the sides of a regular polygon.
Model zigzag_island(int pieces, int size, Random& random);

}  // namespace ifsfit
