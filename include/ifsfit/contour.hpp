// The codec for outlines: each stretch of a contour is an affine image of another twice as long.
#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "ifsfit/figure.hpp"
#include "ifsfit/point.hpp"

namespace ifsfit {

/// A closed chain of the centres of boundary pixels.
using Contour = std::vector<Point>;

/// All outer and inner contours of one picture.
struct Outline {
  int width = 0, height = 0;
  std::vector<Contour> contours;
  Affine pen;  ///< What became of one pixel's square, without its shift.
};

Outline trace_outline(const Mask& mask);

/// Even-odd filling, with the contours themselves drawn a pixel wide so that lines and specks stay.
Mask fill_outline(const Outline& outline);

std::string outline_svg(const Outline& outline);

struct ContourOptions {
  int segment_length = 32;  ///< The paper's k.
  int displacement = 4;     ///< Its delta l.
  double linearity = 0.5;   ///< Its t.
  double tolerance = 0.1;   ///< A segment that decodes with a larger mean squared error is split.
};

struct EncodedContours {
  std::string file;
  int segments = 0, lines = 0;
};

EncodedContours encode_contours(std::span<const Outline> outlines, const ContourOptions& options);

inline constexpr int kContourIterations = 5;

struct ContourDecodeOptions {
  int iterations = kContourIterations;
  double scale = 1;
  double degrees = 0;  ///< Anticlockwise about the picture's centre; the picture grows to fit.
  Point shift;
};

std::vector<Outline> decode_contours(std::string_view file,
                                     const ContourDecodeOptions& options = {});

/// The paper's Eq. 15, over all points. Both must have the same contours, at scale 1.
double contour_mse(std::span<const Outline> original, std::span<const Outline> decoded);

/// The size of a file that holds the same outlines exactly, as an entropy-coded chain code.
std::size_t chain_code_bytes(std::span<const Outline> outlines);

/// The size of the smallest PNG of a shape, for the same comparison.
std::size_t png_bytes(const Mask& shape);

}  // namespace ifsfit
