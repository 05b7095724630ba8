// Releases up to 1.3 kept no record of the files that they wrote into a folder.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace ifsfit {

/// The files in the folder that such a release wrote, as far as their content and times tell.
std::vector<std::string> unrecorded_files(const std::filesystem::path& folder);

}  // namespace ifsfit
