// A Julia set as the result of a fit.
#pragma once

#include "ifsfit/record.hpp"
#include "julia/search/julia_fit.hpp"

namespace ifsfit {

/// The result of fit_julia, with its two figures.
std::optional<FitRecord> record_julia_fit(Backend& backend, const Picture& picture,
                                          Rectangle region);

}  // namespace ifsfit
