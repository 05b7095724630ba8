// Trees, and games with a rule, whose numbers are known.
#pragma once

#include "model/code.hpp"

namespace ifsfit::test {

/// Straight branches that fan out from the top of a line, drawn with an even pen.
Model branching_tree(int branches, int depth, int size, Random& random);

/// Filled squares on the legs of a right triangle with this angle.
Model pythagoras_tree(double degrees, int depth, int size);

/// Maps towards the corners of a regular polygon. After each, those so many corners on are banned.
Model ruled_ring(int corners, double ratio, const std::vector<int>& banned, int size);

/// Four maps of ratio 1/2, written as eight: after the same corner twice, never one beside it.
Model ruled_after_repeats(int size);

/// The F-score of two models' drawings, each in its own view at `zoom` times its size.
double drawing_likeness(const Model& found, const Model& truth, int zoom = 1);

/// A tree of three branches, none of which may follow itself.
Model pruned_tree(int size);

/// Three placed copies of the attractor of Koch's curve, with no start shape.
Model placed_curves(int size);

}  // namespace ifsfit::test
