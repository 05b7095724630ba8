// From a fitted code to the one that a book would print.
#pragma once

#include "book/form.hpp"

namespace ifsfit {

struct Tidied {
  Model model;
  std::vector<std::size_t> order;  ///< The old place of each of its maps.
};

/// With the ties that the `information` on its coefficients supports, its plainest maps, and those
/// in a natural order; nothing if it has no ties.
std::optional<Tidied> tidied(const Model& model, const Eigen::MatrixXd& information);

}  // namespace ifsfit
