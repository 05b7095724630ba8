// Whole files, read and written safely.
#pragma once

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "ifsfit/error.hpp"

namespace ifsfit {

/// At most the first `limit` bytes.
std::string read_file_start(const std::filesystem::path& path, std::size_t limit);

/// Refuses an empty file, and one of more than `limit` bytes.
std::string read_file(const std::filesystem::path& path, std::size_t limit);

/// Writes beside `path` and renames, so a reader sees the old file or the new one, whole.
void write_file(const std::filesystem::path& path, std::string_view bytes);

/// Makes the folder if need be, and proves that it takes files.
void prepare_folder(const std::filesystem::path& folder);

/// Proves that `path` could be written, before the work that produces it.
void check_writable(const std::filesystem::path& path);

/// While it lives, write_file and check_writable refuse these files, under whatever name.
class InputGuard {
 public:
  explicit InputGuard(std::span<const std::filesystem::path> inputs);
  InputGuard(const InputGuard&) = delete;
  InputGuard& operator=(const InputGuard&) = delete;
  ~InputGuard();

  static bool guards(const std::filesystem::path& path);

 private:
  std::vector<std::pair<std::uint64_t, std::uint64_t>> files_;  ///< Devices and inodes.
};

/// In lower case, with its dot.
std::string extension_of(const std::filesystem::path& path);

/// Runs `work`, and puts the file's name before any complaint about its content.
template <class Work>
auto naming_file(const std::filesystem::path& path, const Work& work) {
  try {
    return work();
  } catch (const InputError& error) {
    throw InputError(path.string() + ": " + error.what());
  }
}

}  // namespace ifsfit
