// The searchers of the default method. Each file of this folder makes one kind.
#pragma once

#include <array>

#include "search/schedule/searcher.hpp"

namespace ifsfit {

using SearcherPtr = std::unique_ptr<Searcher>;

inline bool wants(const Workshop& workshop, Kind kind) {
  return workshop.options.kind.value_or(kind) == kind;
}

/// If the reading holds no code, a likeness is sought beside the search, and not only after it.
inline bool is_for_painting(const Workshop& workshop, const Reading& reading) {
  return workshop.parameters.only_paints || reading.is_colored_body ||
         (workshop.parameters.paints_freely() && reading.target.is_smooth() &&
          !reading.shows_density());
}

/// Gives null where such a searcher could never apply to the reading.
using SearcherMaker = SearcherPtr(const Workshop& workshop, const ReadingPtr& reading, int number);

SearcherMaker make_cover_searcher, make_density_searcher, make_stage_searcher,
    make_outlined_stage_searcher, make_peak_searcher, make_tree_searcher, make_curve_searcher,
    make_plant_searcher, make_rule_searcher, make_likeness_searcher, make_painting_searcher,
    make_last_painter, make_cut_reader, make_background_reader, make_outlier_trimmer, make_polisher;

struct RosterLine {
  std::string_view name;  ///< By which `--without` leaves it out.
  SearcherMaker* make;
};

/// A photograph holds no code, so it gets only this.
inline constexpr RosterLine kPainterLine{"painter", make_painting_searcher};

/// docs/search.md says what each does.
inline constexpr auto kRoster = std::to_array<RosterLine>({
    {"covers", make_cover_searcher},
    {"densities", make_density_searcher},
    {"stages", make_stage_searcher},
    {"outlined-stages", make_outlined_stage_searcher},
    {"peaks", make_peak_searcher},
    {"trees", make_tree_searcher},
    {"rules", make_rule_searcher},
    {"annealer", make_likeness_searcher},
    kPainterLine,
    {"cut-reader", make_cut_reader},
    {"background-reader", make_background_reader},
    {"outlier-trimmer", make_outlier_trimmer},
    {"polisher", make_polisher},
    {"curves", make_curve_searcher},
    {"plants", make_plant_searcher},
});

/// The reading gets one of each.
inline std::span<const RosterLine> roster_for(const Workshop& workshop, const Reading& reading) {
  if (reading.ink.is_photograph || workshop.parameters.only_paints) return {&kPainterLine, 1};
  return kRoster;
}

}  // namespace ifsfit
