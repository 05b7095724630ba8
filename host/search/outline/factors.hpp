// A composite of true maps also sends the figure into itself, so the search may find it in their
// place. These take composites apart.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "model/code.hpp"
#include "model/random.hpp"

namespace ifsfit {

/// The maps themselves, their quotients and their square roots. At most `most`, drawn at random.
std::vector<Affine> factor_hints(std::span<const Affine> maps, std::size_t most, Random& random);

/// A shorter code of whose maps all of `code`'s are composites, if one more factor gives such a
/// code. Its attractor holds the other's. `frame` is the figure's moment frame.
std::optional<Code> factored(const Code& code, const Affine& frame);

}  // namespace ifsfit
