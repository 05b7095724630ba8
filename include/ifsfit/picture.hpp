// Pictures in memory and on disk.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <optional>
#include <vector>

#include "ifsfit/model.hpp"

namespace ifsfit {

struct Pixel {
  std::uint8_t r = 0, g = 0, b = 0, a = 255;
  bool operator==(const Pixel&) const = default;
};

/// Rows run from top to bottom. Alpha is not premultiplied.
struct Picture {
  int width = 0, height = 0;
  std::vector<Pixel> pixels;
  /// The same pixels in 16 bits, if the file had them. One that no longer rounds to its pixel is
  /// ignored, so changing `pixels` alone is safe.
  std::vector<std::array<std::uint16_t, 4>> deep = {};

  Pixel& at(int x, int y) { return pixels[static_cast<std::size_t>(y) * width + x]; }
  const Pixel& at(int x, int y) const { return pixels[static_cast<std::size_t>(y) * width + x]; }
  bool operator==(const Picture&) const = default;
};

/// A rectangle of pixels, measured from the top left corner.
struct Rectangle {
  int x = 0, y = 0, width = 0, height = 0;
};

/// Overrides for telling the figure from the rest of a picture. What is unset is found out.
struct InkOptions {
  std::optional<Rectangle> crop;
  std::optional<Color> background;
  std::optional<int> threshold;  ///< Ink differs from the background by more, in some channel.
  std::optional<Picture> mask;   ///< As large as the picture; light pixels are ink.
  std::optional<int> figure =
      std::nullopt;  ///< Which of several figures, from 1, the largest first.
};

/// Reads PNG, JPEG, GIF, BMP, TIFF, WebP, PNM or SVG, known by content and not by name.
Picture load_picture(const std::filesystem::path& path);

/// Writes a PNG. A failure leaves any earlier file whole.
void save_png(const Picture& picture, const std::filesystem::path& path);

}  // namespace ifsfit
