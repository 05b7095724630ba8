// What can be said of a whole model, whatever its kind.
#pragma once

#include "model/code.hpp"

namespace ifsfit {

/// As it reads in the coordinates that `change` leads to. A pen keeps the area of its dot.
Trunk conjugate(Trunk trunk, const Affine& change);

/// The maps and the trunk, that is; the view and the tone stay.
Model conjugate(Model model, const Affine& change);

/// The same figure with its maps in another order; `order[i]` is the old place of the new i-th.
Model reordered(const Model& model, std::span<const std::size_t> order);

/// Around the trunk and its copies down to its depth. It may be a little too small.
Box tree_box(const Code& code, const Trunk& trunk);

/// Around what the model draws.
Box figure_box(const Model& model);

/// A square view of that.
View framing_view(const Model& model);

}  // namespace ifsfit
