// Figures that are made of affine copies: attractors, stages, trees and the rest.
#pragma once

#include "model/figure_type.hpp"

namespace ifsfit {

extern const FigureType kAffineFigure;

}  // namespace ifsfit
