// The parameters that users may set. One table gives their flags, their ranges and their record.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "ifsfit/fit_options.hpp"
#include "ifsfit/parameters.hpp"
#include "search/core/parameters.hpp"

namespace ifsfit {

/// The preset's values, then the changes. Throws an InputError for a bad name or value.
Parameters make_parameters(const FitOptions& options);

std::string name_of(Preset preset);

}  // namespace ifsfit
