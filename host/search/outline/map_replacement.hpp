// A thin or small copy covers much the same ink whichever way round it lies, so a code can be
// within a cell everywhere and still hold a wrong map. Only the exact cells tell.
#pragma once

#include "search/outline/ranking.hpp"

namespace ifsfit {

/// If one map's copy has clearly more mismatches than the rest, tries other maps in its place.
/// Tells whether the best code changed notably.
bool replace_worst_map(SearchContext& context, const Coverage& coverage, CandidateRanking& ranking);

/// Only the line that a flat map draws shows in a picture, and many maps draw it. This tries the
/// one that people write, which shrinks the figure along that line, and keeps it if it is no worse.
Code with_straight_lines(SearchContext& context, const Code& code);

/// Whether some map's copy has clearly more mismatches than the rest.
bool has_suspect_map(const Coverage& coverage, const Candidate& candidate);

}  // namespace ifsfit
