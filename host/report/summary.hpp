// A fit in words and tables, for the terminal and the report alike.
#pragma once

#include <span>
#include <string>

#include "search/pipeline.hpp"

namespace ifsfit {

/// Says whether the code is exact, and whether the search was cut short.
std::string verdict_text(const FitResult& result);

std::string measures_text(const Measures& measures);

std::string code_table(const Model& model);

/// The columns of the paper's Table 4, then the stage and the time.
std::string history_csv(std::span<const Milestone> history);

/// At most `most` milestones, evenly spread, with the first and the last.
std::vector<Milestone> thinned(std::span<const Milestone> history, std::size_t most);

}  // namespace ifsfit
