// Julia sets for test sets.
#pragma once

#include "ifsfit/model.hpp"
#include "model/random.hpp"

namespace ifsfit {

/// Its constant has three decimals, and lies near the edge of the Mandelbrot set of its power.
Model random_julia_set(int power, int size, Random& random);

}  // namespace ifsfit
