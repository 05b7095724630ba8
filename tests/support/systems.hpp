// Trees, and games with a rule, whose numbers are known.
#pragma once

#include "study/random_models.hpp"
#include "study/recovery.hpp"

namespace ifsfit::test {

/// Four maps of ratio 1/2, written as eight: after the same corner twice, never one beside it.
Model ruled_after_repeats(int size);

/// A tree of three branches, none of which may follow itself.
Model pruned_tree(int size);

/// Three placed copies of the attractor of Koch's curve, with no start shape.
Model placed_curves(int size);

}  // namespace ifsfit::test
