// Small helpers that most tests need.
#pragma once

#include <gmock/gmock.h>

#include <filesystem>
#include <string>

#include "ifsfit/error.hpp"
#include "ifsfit/files.hpp"
#include "ifsfit/formats.hpp"
#include "ifsfit/text.hpp"
#include "model/random.hpp"

namespace ifsfit::test {

using testing::HasSubstr;

inline std::string content_of(const std::filesystem::path& path) {
  return read_file_start(path, SIZE_MAX);
}

inline std::filesystem::path fixture(const std::string& name) {
  return std::filesystem::path(IFSFIT_SOURCE_DIR) / "tests/fixtures" / name;
}

/// The message of the InputError that `work` throws.
template <class Work>
std::string refusal_of(const Work& work) {
  try {
    work();
  } catch (const InputError& error) {
    return error.what();
  }
  return "(accepted)";
}

/// What a model file holds and a model cannot.
inline std::vector<std::string> warnings_of(std::string_view bytes) {
  std::vector<std::string> warnings;
  parse_model(bytes, {}, [&](const std::string& warning) { warnings.push_back(warning); });
  return warnings;
}

/// A few bytes changed, removed or repeated.
inline std::string mutated(std::string bytes, Random& random) {
  for (int edits = random.between(1, 3); edits > 0 && bytes.size() > 1; --edits) {
    const std::size_t at = random.below(bytes.size());
    const int kind = random.between(0, 3);
    if (kind == 0) bytes.erase(at, 1);
    if (kind == 1) bytes.insert(at, bytes.substr(random.below(bytes.size()), 6));
    if (kind > 1) bytes[at] = kind == 2 ? static_cast<char>(random.bits()) : random.pick(bytes);
  }
  return bytes;
}

class ScratchFolder {
 public:
  ScratchFolder() {
    std::string pattern = testing::TempDir() + "ifsfit-XXXXXX";
    path_ = mkdtemp(pattern.data());
  }
  ScratchFolder(const ScratchFolder&) = delete;
  ScratchFolder& operator=(const ScratchFolder&) = delete;
  ~ScratchFolder() { std::filesystem::remove_all(path_); }

  std::filesystem::path operator/(const std::string& name) const { return path_ / name; }

 private:
  std::filesystem::path path_;
};

}  // namespace ifsfit::test
