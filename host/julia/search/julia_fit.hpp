// From a picture to the Julia set that it shows.
#pragma once

#include <optional>

#include "backend/backend.hpp"
#include "ifsfit/picture.hpp"

namespace ifsfit {

struct JuliaFit {
  Julia julia;
  View view;
  Color background;
  Rectangle region;      ///< The part of the picture that shows it.
  Picture drawing;       ///< Of the whole view.
  double agreement = 0;  ///< The correlation of its edges with the picture's.
  bool is_exact = false;
};

/// Nothing if the region shows none.
std::optional<JuliaFit> fit_julia(Backend& backend, const Picture& picture, Rectangle region);

}  // namespace ifsfit
