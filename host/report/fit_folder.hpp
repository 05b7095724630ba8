// The folder that a fit leaves.
#pragma once

#include <filesystem>

#include "report/records.hpp"

namespace ifsfit {

/// Makes the folder, and proves that each of a fit's files could be written there.
void prepare_fit_folder(const std::filesystem::path& folder);

/// result.json goes last, so it vouches for the rest.
void write_fit_folder(const std::filesystem::path& folder, const FitRecord& fit,
                      const Record& result);

/// frames/NNNN.png: each milestone's attractor beside its overlay. Removes an earlier run's.
void write_frames(const std::filesystem::path& folder, const FitRecord& fit);

}  // namespace ifsfit
