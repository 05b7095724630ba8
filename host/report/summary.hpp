// What the report and the frames show of a fit's history.
#pragma once

#include <span>
#include <string>

#include "ifsfit/report.hpp"

namespace ifsfit {

/// At most `most` milestones, evenly spread, with the first and the last.
std::vector<Milestone> thinned(std::span<const Milestone> history, std::size_t most);

}  // namespace ifsfit
