// How closely a picture fixes the coefficients of its code.
#pragma once

#include "book/form.hpp"
#include "ifsfit/book.hpp"
#include "ifsfit/figure.hpp"

namespace ifsfit {

/// The grid that a code was fitted on, and the noise that the fit leaves there.
struct Grain {
  double pixels_per_cell;
  double mismatches;  ///< For each cell of the edge.
};

/// For a model with a tone, which was fitted to the shades and not to the outline.
Grain grain_of_density(const Model& model);

/// The inverse of their covariance, from the normal equations of an alignment.
Eigen::MatrixXd information_in(const Figure& original, const Model& model, Grain grain);

std::vector<Uncertainty> uncertainties_of(const Model& model, const Eigen::MatrixXd& information);

}  // namespace ifsfit
