// Files whose names the program chooses, in a folder that may also hold the user's own. The folder
// keeps a record of what was written there, and only a file that still matches it is ever replaced.
#pragma once

#include <filesystem>
#include <map>
#include <span>
#include <string>

namespace ifsfit {

/// The bytes of each file, by its name within one folder.
using FolderFiles = std::map<std::string, std::string>;

/// Makes the folder if need be. Throws an InputError unless each of these names is free, or holds
/// an unchanged file that an earlier run wrote.
void claim_files(const std::filesystem::path& folder, std::span<const std::string> names);

/// Claims the files, and touches no earlier one until all of them are written. Of the `outdated`
/// names, it removes those that an earlier run wrote and that nobody has changed since.
void replace_files(const std::filesystem::path& folder, const FolderFiles& files,
                   std::span<const std::string> outdated = {});

/// Removes those of the names that an earlier run wrote. A folder with none is left untouched.
void remove_files(const std::filesystem::path& folder, std::span<const std::string> names);

}  // namespace ifsfit
