// The names, ranges and values of FitOptions::parameters, for programs that offer them to users.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "ifsfit/fit_options.hpp"

namespace ifsfit {

struct ParameterText {
  std::string name, value, kind, help;
};

/// Every parameter, with the value that these options give it. Throws an InputError for any bad
/// option, so it also serves as a check.
std::vector<ParameterText> describe_parameters(const FitOptions& options);

const std::map<std::string, Preset>& preset_names();

/// In seconds: the one given, or else the preset's, if it has one.
std::optional<double> time_limit_of(const FitOptions& options);

}  // namespace ifsfit
