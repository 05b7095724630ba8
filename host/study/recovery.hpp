// How near a found model is to the one that drew the picture.
#pragma once

#include "model/figure_type.hpp"

namespace ifsfit {

/// The F-score of two attractors in their own views, drawn evenly and densely at `zoom` times
/// their size: a neighbouring pixel counts as a hit.
double attractor_likeness(const Model& found, const Model& truth, int zoom = 1);

/// The same for the drawings of any two models.
double drawing_likeness(const Model& found, const Model& truth, int zoom = 1);

struct MapErrors {
  double pixels = 0, probability = 0;
};

/// The worst of the true maps against the nearest that was found, in the picture's pixels.
MapErrors map_errors(const Model& found, const Model& truth);

/// For figures of affine copies; docs/studies.md gives the rule.
Recovery recovery_of_maps(const Model& found, const Model& truth);

}  // namespace ifsfit
