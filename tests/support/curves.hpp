// Line drawings whose L-systems are known: islands, filling curves and plants.
#pragma once

#include "ifsfit/lsystem.hpp"
#include "model/code.hpp"

namespace ifsfit::test {

const std::vector<LSystem>& island_systems();
const std::vector<LSystem>& filling_systems();
const std::vector<LSystem>& plant_systems();

/// One of those.
LSystem system_named(const std::string& name);

/// Its maps, turned by so many radians and framed in a square, with a thin black pen.
Model line_model(const LSystem& system, int size, double turn = 0);

/// To the model's own depth, whatever its kind.
Picture stage_picture(const Model& model);

/// The F-score of the truth's next stage against the found model's next, or the one after that. A
/// curve of two maps takes two rounds for one of four.
double growth_likeness(const Model& found, const Model& truth);

}  // namespace ifsfit::test
