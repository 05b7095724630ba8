// Our own method. It publishes its best code as it goes; the last one published is its result.
#pragma once

#include <optional>

#include "search/core/context.hpp"

namespace ifsfit {

/// Our own pipeline: covers, approximation where they fail, the swarm, density and refinement.
void run_default_method(SearchContext& context, const std::optional<Code>& init);

/// Whether the attractor follows the ink's outline, to within a cell of one of the finer levels.
/// It draws on the host, so it still works after the device has failed.
bool is_exact(const Target& target, const Model& model);

}  // namespace ifsfit
