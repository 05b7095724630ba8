// A picture of each kind of figure, for timing whole fits.
#pragma once

#include <string>

#include "ifsfit/picture.hpp"

namespace ifsfit {

/// Barnsley's fern, coloured by map and stretched over a square view as in the paper.
Model fern_model(int size);

/// A Julia set of many spirals, in smooth colours.
Model julia_model(int size);

/// A small grey digit on black, enlarged, as those of MNIST are for fitting. It has no code.
Picture digit_picture(int number, int size);

/// `work` names one of the benchmark's whole fits.
Picture bench_picture(const std::string& work, int size, std::int64_t points);

}  // namespace ifsfit
