// A picture in bands of detail, and a drawing to hold against it; see detail/appraisal.hpp.
#pragma once

#include <memory>
#include <span>
#include <vector>

#include "backend/batches.hpp"
#include "ifsfit/detail/appraisal.hpp"

namespace ifsfit {

/// Like a canvas, it stays on a device for as long as it lives.
struct DetailField {
  /// `shades` holds the channels of each cell in turn, on a scale of about 255.
  DetailField(const detail::Pyramid& layout, std::vector<float> shades);

  detail::Pyramid shape;
  std::vector<float> values;    ///< The shades, and then each halving of them.
  std::vector<float> energies;  ///< For each patch, the sum of its details' squares.

  std::size_t bytes() const { return bytes_in(values); }
};
using DetailFieldPtr = std::shared_ptr<const DetailField>;

/// What is drawn: the chaos game of one code, whose maps lead to cells, or else `marks`.
struct Sketch {
  CodeBatch game;
  Walk walk;                         ///< Of at most detail::kMostCount points.
  std::vector<std::uint8_t> tints;   ///< For each map of the game.
  std::vector<std::uint32_t> marks;  ///< A word for each cell.
  detail::Look look;

  std::size_t points() const { return game.size() > 0 ? walk.points() : 0; }
};

/// Gives the look a Gaussian blur of this deviation, in cells.
void set_blur(detail::Look& look, double deviation);

/// Compares the bands of `drawing`, whose first is given, with those of `picture`.
std::vector<detail::PatchSums> compare_bands(const detail::Pyramid& shape, const float* picture,
                                             float* drawing);

}  // namespace ifsfit
