// Whether a code is exact, and what to tell the user if it is not.
#pragma once

#include <string>

#include "ifsfit/record.hpp"
#include "search/core/target.hpp"

namespace ifsfit {

/// Whether the attractor follows the ink's outline as closely as the picture can show. It draws on
/// the host, so it still works after the device has failed.
bool follows_outline(const Target& target, const Code& code);

/// What stayed unexplained, and which flag may help, in one line.
std::string advice_for(const FitRecord& fit, bool is_silhouette);

/// Draws one code on the host, at once and whatever the clock says.
Counts count_on_host(const Level& level, const Code& code);

}  // namespace ifsfit
