// All runs in a batch's folder have the same settings, whichever release wrote them.
#pragma once

#include <map>

#include "report/records.hpp"

namespace ifsfit {

/// The names of the settings in which a stored result differs from the options.
std::vector<std::string> changed_settings(const Record& result, const FitOptions& options);

/// Throws an InputError that names a finished run with other settings, if the folder has one.
/// `pictures` holds those of the present batch, by the names of their folders.
void refuse_other_settings(const std::filesystem::path& folder, const FitOptions& options,
                           const std::map<std::string, std::filesystem::path>& pictures);

}  // namespace ifsfit
