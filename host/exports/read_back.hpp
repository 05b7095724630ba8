// What a file loses of a model is found by reading it back, drawing both, and comparing the two.
#pragma once

#include <string>
#include <string_view>

#include "ifsfit/formats.hpp"
#include "ifsfit/lsystem.hpp"

namespace ifsfit {

struct Loss {
  std::string what;  ///< A clause, such as "it cannot hold the rule"; empty if nothing is lost.
  /// The file draws another figure. Other colours alone leave it the same, unless it is a solid
  /// body whose colours are all that it shows.
  bool is_of_figure = false;
};

/// `text` is the model in this format. What no such file has, such as a view, is lent to it.
Loss loss_in(std::string_view text, ModelFormat format, const Model& model);

/// The same for a file that holds all of the model but its tone.
Loss loss_without_tone(const Model& model);

/// Between an L-system's own drawing and that of a model, wherever in the plane they lie.
Loss loss_between(const LSystem& system, const Model& model);

}  // namespace ifsfit
