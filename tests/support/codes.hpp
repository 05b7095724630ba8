// Known codes to draw pictures from, and a measure of whether one was recovered. The benchmarks
// use them too.
#pragma once

#include <string>
#include <vector>

#include "model/code.hpp"

namespace ifsfit::test {

const std::vector<std::string>& textbook_names();

/// Coloured by map, and framed in a square of this many pixels.
Model textbook_model(const std::string& name, int size);

/// Turned, squeezed and mirrored maps whose copies fill a fair share of their frame.
Model random_model(int maps, int size, Random& random);

Model in_black(Model model);

/// The F-score of two attractors in their own views, drawn evenly and densely at `zoom` times
/// their size: a neighbouring pixel counts as a hit.
double attractor_likeness(const Model& found, const Model& truth, int zoom = 1);

}  // namespace ifsfit::test
