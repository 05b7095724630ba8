// The searches for figures that are not made of affine copies.
#pragma once

#include "backend/backend.hpp"
#include "ifsfit/record.hpp"
#include "julia/search/record.hpp"

namespace ifsfit {

struct OtherFigure {
  Kind kind;
  const char* name;
  /// Gives the result and its two figures, or nothing if the region shows no such figure.
  std::optional<FitRecord> (*fit)(Backend&, const Picture&, Rectangle region);
};

inline constexpr std::array kOtherFigures{OtherFigure{Kind::kJulia, "Julia set", record_julia_fit}};

}  // namespace ifsfit
