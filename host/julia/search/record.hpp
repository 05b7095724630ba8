// A Julia set as the result of a fit.
#pragma once

#include "ifsfit/record.hpp"
#include "julia/search/julia_fit.hpp"

namespace ifsfit {

/// Fills in the record's result, its two figures, and its last milestone.
void conclude(FitRecord& record, JuliaFit fit, const Picture& picture, double seconds);

}  // namespace ifsfit
