// How closely a picture fixes the numbers of its model.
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

/// The inverse of the covariance of the model's unknowns, from the normal equations of an
/// alignment. See unknowns_of for their order.
Eigen::MatrixXd information_in(const Figure& original, const Model& model, Grain grain);

/// With a further error of this size in each unknown.
Eigen::MatrixXd with_further_error(const Eigen::MatrixXd& information, double error);

/// The part that holds if only the maps may move, as when they are tied.
Eigen::MatrixXd information_on_maps(const Model& model, const Eigen::MatrixXd& information);

StandardErrors errors_of(const Model& model, const Eigen::MatrixXd& information);

}  // namespace ifsfit
