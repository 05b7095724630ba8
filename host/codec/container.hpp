// What both codecs' files share: a magic number, a version, a length and a checksum.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>

namespace ifsfit {

struct FileKind {
  std::string_view magic;  ///< Four bytes.
  int version;
  std::string_view command;
};

inline constexpr FileKind kPifsFile{"IFSP", 1, "pifs"};
inline constexpr FileKind kContourFile{"IFSC", 1, "contour"};

std::string wrap(const FileKind& kind, std::string_view payload);

/// The payload, once the file has proved to be whole, of this kind and of a version that we read.
std::string_view unwrap(const FileKind& kind, std::string_view file);

}  // namespace ifsfit
