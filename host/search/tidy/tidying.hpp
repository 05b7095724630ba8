// From a fitted code to the one that a book would print.
#pragma once

#include <functional>

#include "book/form.hpp"

namespace ifsfit {

/// Gives the information on a model's coefficients; see information_in.
using Informant = std::function<const Eigen::MatrixXd&(const Model&)>;

/// With the ties that the picture supports, its plainest maps, and those in a natural order;
/// nothing if it has no ties. The picture's probabilities rest on `ink_pixels` pixels.
std::optional<Model> tidied(const Model& model, const Informant& information_on, double ink_pixels);

/// Flat ink shows the probabilities only roughly, so those that are near the maps' areas become
/// them. Nothing for any other model.
std::optional<Model> weighed_by_area(const Model& model);

/// A figure on one line, such as Cantor's set, does not show what its maps do across that line.
/// This makes them similarities, and gives nothing for any other figure.
std::optional<Model> along_one_line(const Model& model);

}  // namespace ifsfit
