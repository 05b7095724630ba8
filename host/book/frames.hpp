// A turn, a stretch or a shear of the picture hides the names of a map's entries a, b, c and d.
// Similarities give that frame away. For other maps it has to be searched for.
#pragma once

#include "book/form.hpp"

namespace ifsfit {

struct EntryFrame {
  Affine frame;
  std::vector<int> numbers;  ///< Those of a form's frame that it may have changed.
};

/// The frame in which naming the entries saves the most bits, less those of the frame itself. It is
/// the identity unless another is evident. The form must be fitted, with its frame fixed as that.
EntryFrame plainest_frame(const Form& upright);

}  // namespace ifsfit
