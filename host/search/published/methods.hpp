// The papers' methods. Each publishes its best code as it goes; the last one is its result.
#pragma once

#include <optional>

#include "search/core/context.hpp"

namespace ifsfit {

/// The Hamming error (Eq. 12) or 1 - IoU (Eq. 13), over the picture's own cells. Points that
/// leave it fall on its frame, where they are mismatches too.
double published_error(const Counts& counts, const Level& picture, Fitness fitness);

/// A paper's method, from a random start, on the whole picture, whose ink and clusters `labels`
/// gives.
void run_published_method(SearchContext& context, Preset preset, const Mask& labels,
                          const std::optional<Code>& init);

}  // namespace ifsfit
