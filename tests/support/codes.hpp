// Known codes to draw pictures from, and a measure of whether one was recovered. The benchmarks
// use them too.
#pragma once

#include <string>
#include <vector>

#include "study/random_models.hpp"
#include "study/recovery.hpp"

namespace ifsfit::test {

const std::vector<std::string>& textbook_names();

/// Coloured by map, and framed in a square of this many pixels.
Model textbook_model(const std::string& name, int size);

Model in_black(Model model);

}  // namespace ifsfit::test
