#include "codec/container.hpp"

#include <fmt/core.h>
#include <zlib.h>

#include "codec/range_coder.hpp"
#include "imageio/decoders.hpp"

namespace ifsfit {
namespace {

constexpr std::size_t kVersionAt = 4;
constexpr std::size_t kLengthAt = 5;
constexpr std::size_t kPayloadAt = 9;

std::uint32_t crc_of_text(std::string_view bytes) {
  return crc32_z(0, bytes_of(bytes).data(), bytes.size());
}

void append_word(std::string& file, std::uint32_t word) {
  for (int byte = 0; byte < 4; ++byte) file += static_cast<char>(word >> (8 * byte));
}

}  // namespace

std::string wrap(const FileKind& kind, std::string_view payload) {
  std::string file(kind.magic);
  file += static_cast<char>(kind.version);
  append_word(file, payload.size());
  file += payload;
  append_word(file, crc_of_text(file));
  return file;
}

std::string_view unwrap(const FileKind& kind, std::string_view file) {
  if (file.substr(0, kind.magic.size()) != kind.magic.substr(0, file.size())) {
    throw InputError(fmt::format("this is not a file from `ifsfit {} encode`", kind.command));
  }
  const Bytes bytes = bytes_of(file);
  const auto version = static_cast<int>(number_at(bytes, kVersionAt, 1));
  if (version > kind.version) {
    throw InputError(
        fmt::format("its format version is {}, but this ifsfit reads up to {}: upgrade it", version,
                    kind.version));
  }
  const std::size_t end = kPayloadAt + number_at(bytes, kLengthAt, 4);
  if (number_at(bytes, end, 4) != crc_of_text(file.substr(0, end)) || file.size() != end + 4)
    refuse_damaged("its checksum is wrong");
  return file.substr(kPayloadAt, end - kPayloadAt);
}

}  // namespace ifsfit
