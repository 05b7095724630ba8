// A fit in words and tables.
#pragma once

#include <span>
#include <string>

#include "ifsfit/report.hpp"

namespace ifsfit {

/// closeness_text and code_table, for a figure of affine copies.
std::string closeness_of_ink(const FitResult& result);
std::string maps_table(const Model& model);

/// At most `most` milestones, evenly spread, with the first and the last.
std::vector<Milestone> thinned(std::span<const Milestone> history, std::size_t most);

}  // namespace ifsfit
