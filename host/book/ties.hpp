// Finds the ties that a measurement supports, the widest first. A tie is kept if the fit loses
// fewer bits than the tie saves.
#pragma once

#include "book/form.hpp"

namespace ifsfit {

struct TiedCode {
  Form form;
  bool has_ties = false;
  bool is_closed = false;   ///< No number of its own maps is free.
  bool is_polygon = false;  ///< Its shifts are corners of one.
};

TiedCode find_ties(const Measurement& measured);

/// For numbers that are taken as they are.
Measurement as_stored(std::vector<Affine> maps);

/// From a plane in which the code's attractor has a size of 1.
Affine unit_frame(const Code& code);

}  // namespace ifsfit
