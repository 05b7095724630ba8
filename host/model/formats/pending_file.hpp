// A file that is written in full, but does not have its name yet.
#pragma once

#include <filesystem>
#include <string_view>

namespace ifsfit {

class PendingFile {
 public:
  /// Writes the bytes beside `path`, under a temporary name that goes when this object does.
  PendingFile(std::filesystem::path path, std::string_view bytes);
  PendingFile(const PendingFile&) = delete;
  PendingFile& operator=(const PendingFile&) = delete;
  ~PendingFile();

  void put_in_place() const;

 private:
  std::filesystem::path path_, temporary_;
};

}  // namespace ifsfit
