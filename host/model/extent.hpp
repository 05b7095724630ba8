// What can be said of a whole model, whatever its kind.
#pragma once

#include "model/system.hpp"

namespace ifsfit {

/// As it reads in the coordinates that `change` leads to. A pen keeps the area of its dot.
Trunk conjugate(Trunk trunk, const Affine& change);

/// The maps, the trunk and the placements, that is; the view and the tone stay.
Model conjugate(Model model, const Affine& change);

/// The same figure, with its first copy in place as the maps draw it. A single placement goes.
Model with_first_copy_in_place(Model model);

/// How many lines join the part's points. A lone point is a line of no length.
inline std::size_t lines_of(const TrunkPart& part) {
  return part.points.size() - (part.kind == PartKind::kStroke && part.points.size() > 1 ? 1 : 0);
}

/// It is a start shape of one straight stroke.
inline bool is_line(const Trunk& trunk) {
  return trunk.is_start_shape && trunk.parts.size() == 1 && trunk.parts.front().points.size() == 2;
}

using LineEnds = std::array<Point, 2>;

/// Where a line that runs through the copies in order starts and ends: for each symbol but the
/// root, and for each depth up to the system's.
std::vector<std::vector<LineEnds>> line_ends(const System& system);

/// The same for the whole of a code without a rule.
std::vector<LineEnds> line_ends(const Code& code, const Trunk& trunk);

/// The same in the limit.
LineEnds limit_ends(const Code& code, const std::vector<bool>& backwards);

/// The same figure with its maps in another order; `order[i]` is the old place of the new i-th.
Model reordered(const Model& model, std::span<const std::size_t> order);

/// Around all that grows on any limb, on any level, in the limb's own plane. It may be a little too
/// small.
Box limb_box(const System& system);

/// Around what the model draws.
Box figure_box(const Model& model);

/// A square view of that.
View framing_view(const Model& model);

}  // namespace ifsfit
