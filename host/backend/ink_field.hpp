// What goes into a comparison of paintings, and what comes out; see detail/comparison.hpp.
#pragma once

#include <memory>
#include <vector>

#include "backend/results.hpp"
#include "backend/scene.hpp"
#include "ifsfit/detail/comparison.hpp"

namespace ifsfit {

/// How much of each cell the ink covers, after the blur.
struct InkField {
  int width = 0, height = 0;
  detail::Blur blur;
  std::vector<std::uint16_t> coverage;

  std::size_t bytes() const { return bytes_in(coverage); }
};
using InkFieldPtr = std::shared_ptr<const InkField>;

struct SampledPainting {
  PaintScene scene;                      ///< Of the field's size.
  std::vector<std::int32_t> cells = {};  ///< To sample; none lies on the border.
};

struct Comparisons {
  /// For each painting, the sum of the squares of its differences from the ink.
  std::vector<std::uint64_t> square_errors;
  std::vector<detail::CoverageSample> samples;  ///< Of each painting in turn.

  static auto vectors(auto& own) { return std::tie(own.square_errors, own.samples); }
};

}  // namespace ifsfit
