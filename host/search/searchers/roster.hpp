// The searchers of the default method. Each file of this folder makes one kind.
#pragma once

#include <array>

#include "search/schedule/searcher.hpp"

namespace ifsfit {

using SearcherPtr = std::unique_ptr<Searcher>;

inline bool wants(const Workshop& workshop, Kind kind) {
  return workshop.options.kind.value_or(kind) == kind;
}

/// Gives null where such a searcher could never apply to the reading.
using SearcherMaker = SearcherPtr(const Workshop& workshop, const ReadingPtr& reading, int number);

SearcherMaker make_cover_searcher, make_density_searcher, make_stage_searcher,
    make_outlined_stage_searcher, make_peak_searcher, make_tree_searcher, make_curve_searcher,
    make_plant_searcher, make_rule_searcher, make_likeness_searcher, make_painting_searcher,
    make_cut_reader, make_background_reader, make_outlier_trimmer, make_simplifier, make_adopter,
    make_polisher;

inline constexpr std::array kRoster{
    make_cover_searcher,           // Single maps, and the fewest of them that cover the ink.
    make_density_searcher,         // Tribes of GA and PSO, on the shades as a density.
    make_stage_searcher,           // A few rounds of the maps on a start shape.
    make_outlined_stage_searcher,  // The same where only the pieces' outlines are drawn.
    make_peak_searcher,            // Maps by correlation, as starts for the others.
    make_tree_searcher,            // A trunk and a depth for such maps, or the line of a curve.
    make_rule_searcher,            // A rule on their order.
    make_likeness_searcher,        // Annealing, for a silhouette.
    make_painting_searcher,        // Descents through the chaos game, for a figure in colours.
    make_cut_reader,               // The figure goes on beyond the picture's edge.
    make_background_reader,        // Something else is the background.
    make_outlier_trimmer,          // What the leader does not draw is clutter.
    make_simplifier,               // Factors in the place of their composites.
    make_adopter,                  // The leader, judged on another reading.
    make_polisher,                 // Probabilities, tone and MADS.
    make_curve_searcher,           // Islands and filling curves, from a traced line.
    make_plant_searcher};          // Plants, from their straight strokes.

/// A photograph holds no code, so it is only painted.
inline constexpr std::array kPhotographRoster{make_painting_searcher};

/// The reading gets one of each.
inline std::span<SearcherMaker* const> roster_for(const Reading& reading) {
  if (reading.ink.is_photograph) return kPhotographRoster;
  return kRoster;
}

}  // namespace ifsfit
