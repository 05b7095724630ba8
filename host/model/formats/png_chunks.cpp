#include "model/formats/png_chunks.hpp"

#include <zlib.h>

#include "model/formats/formats.hpp"

namespace ifsfit {
namespace {

constexpr std::string_view kOwnKey = "ifsfit_model";
constexpr std::size_t kChunkFrame = 12;  ///< Its length, its type and its checksum.
constexpr std::size_t kHeaderBytes = kPngSignature.size() + kChunkFrame + 13;

std::string big_endian(std::uint32_t number) {
  std::string bytes;
  for (int shift = 24; shift >= 0; shift -= 8) bytes += static_cast<char>(number >> shift);
  return bytes;
}

std::optional<std::string> inflated(std::string_view packed) {
  std::string text(kMaxModelFileBytes, 0);
  uLongf size = text.size();
  if (uncompress(reinterpret_cast<Bytef*>(text.data()), &size,
                 reinterpret_cast<const Bytef*>(packed.data()), packed.size()) != Z_OK)
    return std::nullopt;
  return text.substr(0, size);
}

/// `rest` is what follows the key.
std::optional<std::string> text_of_chunk(std::string_view type, std::string_view rest) {
  if (type == "tEXt") return std::string(rest);
  if (rest.size() < 2) return std::nullopt;
  if (type == "zTXt") return inflated(rest.substr(1));
  const std::size_t start = rest.find('\0', rest.find('\0', 2) + 1) + 1;  // After two names.
  return rest.front() == 0 ? std::string(rest.substr(start)) : inflated(rest.substr(start));
}

}  // namespace

std::vector<PngChunk> chunks_of(std::string_view png) {
  std::vector<PngChunk> chunks;
  if (!png.starts_with(kPngSignature)) return chunks;
  for (png.remove_prefix(kPngSignature.size()); png.size() >= kChunkFrame;) {
    std::size_t length = 0;
    for (const char byte : png.substr(0, 4)) length = length << 8 | static_cast<std::uint8_t>(byte);
    if (length > png.size() - kChunkFrame) break;
    chunks.push_back({png.substr(4, 4), png.substr(8, length)});
    png.remove_prefix(kChunkFrame + length);
  }
  return chunks;
}

std::string chunk_bytes(PngChunk chunk) {
  const std::string body = std::string(chunk.type).append(chunk.data);
  return big_endian(chunk.data.size()) + body +
         big_endian(crc32_z(0, reinterpret_cast<const Bytef*>(body.data()), body.size()));
}

std::optional<std::string> model_text_in_png(std::string_view png) {
  const std::vector<PngChunk> chunks = chunks_of(png);
  for (const std::string_view wanted : {kOwnKey, std::string_view("flam3_genome")}) {
    for (const auto& [type, data] : chunks) {
      if ((type == "tEXt" || type == "zTXt" || type == "iTXt") &&
          data.find('\0') == wanted.size() && data.starts_with(wanted))
        return text_of_chunk(type, data.substr(wanted.size() + 1));
    }
  }
  return std::nullopt;
}

std::string with_model_text(std::string png, std::string_view text) {
  return png.insert(kHeaderBytes,
                    chunk_bytes({"tEXt", std::string(kOwnKey).append(1, '\0').append(text)}));
}

}  // namespace ifsfit
