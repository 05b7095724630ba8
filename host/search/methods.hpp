// The presets. Each publishes its best code as it goes; the last one published is its result.
#pragma once

#include <optional>

#include "search/workshop.hpp"

namespace ifsfit {

/// Our own pipeline: covers, approximation where they fail, the swarm, density and refinement.
void run_default_method(Workshop& workshop, const std::optional<Code>& init);

/// A paper's method, from a random start, on `picture`: a level that shows the whole picture.
void run_published_method(Workshop& workshop, Preset preset, const Level& picture,
                          const std::optional<Code>& init);

/// Whether the attractor follows the ink's outline, to within a cell of one of the finer levels.
/// It draws on the host, so it still works after the device has failed.
bool is_exact(const Target& target, const Model& model);

}  // namespace ifsfit
