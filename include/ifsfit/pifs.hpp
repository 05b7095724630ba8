// The codec for photographs: a partitioned IFS, in which each block of the picture is a scaled
// copy of another twice its size.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <string_view>

#include "ifsfit/engine.hpp"
#include "ifsfit/picture.hpp"

namespace ifsfit {

struct PifsOptions {
  std::optional<double> bits_per_pixel;  ///< The file is no larger; unset, the quality is fixed.
  int grid = 0;                          ///< A uniform grid of ranges this large; 0 for a quadtree.
  bool grey = false;
};

/// `on_progress` hears the share of the work that is done.
std::string encode_pifs(const Picture& picture, const PifsOptions& options, const Engine& engine,
                        const std::function<void(double)>& on_progress = {});

struct PifsDecodeOptions {
  double scale = 1;
  /// Unset, the picture settles fully; or with a `start`, keeps a trace of it.
  std::optional<int> iterations;
  /// Makes the picture that the iteration starts from, given the output's width and height.
  std::function<Picture(int, int)> start;
  /// Sees the start and every iterate.
  std::function<void(int, const Picture&)> on_frame;
};

Picture decode_pifs(std::string_view file, const PifsDecodeOptions& options = {});

/// In decibels, over the three channels, or on brightness alone if `decoded` is grey. Transparency
/// counts as white, as it does in the encoder.
double psnr(const Picture& original, const Picture& decoded);

/// A regular pattern for the decoder to start from.
struct Pattern {
  enum class Kind { kSquares, kStripes };

  Kind kind = Kind::kSquares;
  int size = 12;  ///< A square's side or a stripe's width, in pixels.
  int gap = 4;
  double slope = 45;     ///< Of stripes, in degrees anticlockwise from the horizontal.
  double intensity = 1;  ///< The opacity of `color` on white.
  Color color;
};

Picture draw_pattern(const Pattern& pattern, int width, int height);

}  // namespace ifsfit
