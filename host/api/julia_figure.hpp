// Julia sets as a type of figure.
#pragma once

#include "model/figure_type.hpp"

namespace ifsfit {

extern const FigureType kJuliaSet;

}  // namespace ifsfit
