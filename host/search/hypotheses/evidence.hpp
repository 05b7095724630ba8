// Some code of a few maps passes for any small icon, and a rectangle is an attractor. So an exact
// code must say more of the picture than it takes to write down.
#pragma once

#include "search/hypotheses/hypothesis.hpp"

namespace ifsfit {

/// What a reading's figure can bear out.
class Evidence {
 public:
  Evidence(const Picture& picture, const Reading& reading);

  /// How many numbers the figure takes without a code, for each number of this one. They are those
  /// of a polygon about the ink; and about its shades, if the hypothesis `explains_shades`.
  double numbers_saved(const Hypothesis& hypothesis, bool explains_shades) const;

  /// The share of the picture's edges that lie along the figure.
  double share_of_picture() const { return share_of_picture_; }

 private:
  double of_outline_ = 0, of_shades_ = 0;  ///< In numbers.
  double share_of_picture_;
};

}  // namespace ifsfit
