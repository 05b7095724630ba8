// New codes from old, for a population that descends on a density. Moments fix where a copy lies,
// and leave its turn open, which is where the false minima are.
#pragma once

#include <span>

#include "backend/batches.hpp"

namespace ifsfit {

/// The target, as far as the moves need it.
struct InkSample {
  std::vector<Point> points;  ///< Equally heavy, and shuffled.
  Affine frame;               ///< Their moments.
};

using Lacking = std::span<const detail::WeightedPoint>;

/// One map for each k-means cell of the points, with that cell's moments and weight.
Code clustered_code(const InkSample& ink, int maps, Random& random);

/// Turns a map, reseeds one where ink is lacking, or shares out two maps' ink anew.
void mutate(Code& code, const InkSample& ink, Lacking lacking, Random& random);

/// Adds a map where ink is lacking or splits one; or drops or merges one.
void grow(Code& code, const InkSample& ink, Lacking lacking, Random& random);
void shrink(Code& code, const InkSample& ink, Random& random);

/// The first parent's maps on one side of a random line, and the second's beyond it. The child has
/// as many maps as the first.
Code crossed(const Code& first, const Code& second, const InkSample& ink, Random& random);

/// The code without each of its lighter maps, with each merged, and with any one map in the place
/// of its composites. None has fewer than `least` maps.
std::vector<Code> simpler_codes(const Code& code, const InkSample& ink, int least);

/// Light, flat maps in several directions, at the places that lack ink most.
std::vector<Map> lines_for_lack(const InkSample& ink, Lacking lacking);

}  // namespace ifsfit
