// How closely a picture fixes the coefficients of its code.
#pragma once

#include "book/form.hpp"
#include "ifsfit/book.hpp"
#include "ifsfit/figure.hpp"

namespace ifsfit {

/// The inverse of their covariance: the normal equations of an alignment, for noise in proportion
/// to the `mismatches` that the fit leaves in each cell of the edge. `pixels_per_cell` is that of
/// the grid that it was fitted on.
Eigen::MatrixXd information_in(const Figure& original, const Model& model, double mismatches,
                               double pixels_per_cell);

std::vector<Uncertainty> uncertainties_of(const Model& model, const Eigen::MatrixXd& information);

}  // namespace ifsfit
