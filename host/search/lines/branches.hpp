// A plant's maps take its long strokes onto its shorter ones. Two strokes that fork, and the fork
// that they go to, fix a map up to its ratio.
#pragma once

#include "search/lines/strokes.hpp"
#include "search/trees/tree_fitter.hpp"

namespace ifsfit {

/// Codes whose copies of the long strokes lie on the ink, and cover most strokes. All is in cells.
std::vector<Code> guess_branches(const cv::Mat1b& ink, std::span<const Stroke> strokes);

/// The trees of these maps, and their stages on a line, without a depth.
std::vector<TreeFit> plants_of(const Code& code, const cv::Mat1b& ink,
                               std::span<const Stroke> strokes);

}  // namespace ifsfit
