// The maps of a likeness: first ones, and the changes that no descent can make.
#pragma once

#include "model/random.hpp"
#include "search/likeness/easel.hpp"

namespace ifsfit {

using Dabs = std::vector<detail::Traits>;

Affine transform_of(const detail::Traits& dab);

/// A map for each patch of like place and colour, whose copy has the patch's moments.
Dabs tile_colors(const Easel& easel, int maps, Random& random);

/// At random, within its own copy.
void turn(detail::Traits& dab, const Easel& easel, Random& random);

/// New maps where the `errors` of a target's cells are largest, for a code that will have `among`.
Dabs dabs_on_errors(int count, int among, const cv::Mat1f& errors, const LikenessField& target,
                    const Easel& easel, Random& random);

/// Maps that are near in the picture become near in the code, which evens out the descent's points.
void sort_by_place(Dabs& dabs, const Easel& easel);

}  // namespace ifsfit
