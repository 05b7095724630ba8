// Maps that give the ink a wanted mean and covariance. Those leave a turn and a mirror open.
#pragma once

#include "model/code.hpp"

namespace ifsfit {

/// A rotation, mirrored half of the time.
Affine random_turn(Random& random);

/// A map that gives the ink these moments, turned at random and mirrored half of the time.
Affine matching_moments(const Affine& ink_frame, const Affine& wanted_frame, Random& random);

/// Lloyd's algorithm from random points. No cell is empty.
std::vector<std::vector<Point>> k_means_cells(std::span<const Point> points, int count,
                                              Random& random);

/// Maps whose copies have the moments of this one's: it is mirrored along its copy, across it and
/// both, and then turned at random.
std::vector<Affine> turns_of(const Affine& map, const Affine& frame, int random_turns,
                             Random& random);

}  // namespace ifsfit
