// Coordinates in which all of a code's shifts lie on a lattice, or on a regular polygon.
#pragma once

#include "book/form.hpp"

namespace ifsfit {

struct ShiftPattern {
  Affine frame;  ///< To the plane. Its unit is a step of the lattice, or the polygon's radius.
  std::vector<Point> shifts;
  double bits = 0;        ///< That it takes to name the first two shifts.
  double clumsiness = 0;  ///< Of its numbers, and of its frame.
  bool is_polygon = false;
};

/// Those that fit roughly, the plainest first.
/// Their frames are `stretch` after a similarity, or stretches along the axes: the plane's for
/// similarities, and else the form's.
std::vector<ShiftPattern> find_patterns(const Form& form, const Affine& stretch);

}  // namespace ifsfit
