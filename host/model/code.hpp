// A code is a list of maps. This is what can be said of one without drawing it on a grid.
#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "ifsfit/model.hpp"
#include "model/geometry.hpp"
#include "model/random.hpp"

namespace ifsfit {

using Code = std::vector<Map>;

/// Clears what rounding has left of its coefficients of 0.
inline void clear_dust(Affine& m) {
  constexpr double kRoundingDust = 1e-14;
  for (double* number : {&m.a, &m.b, &m.c, &m.d, &m.e, &m.f})
    *number = std::abs(*number) < kRoundingDust ? 0 : *number;
}

std::vector<Affine> transforms_of(const Code& code);

/// With probabilities by area.
Code code_from(std::span<const Affine> transforms);

Code conjugate(Code code, const Affine& change);

/// Each of the first code's maps lies within `distance` of one of the second's, which has as many.
bool have_same_maps(const Code& first, const Code& second, const Affine& frame, double distance);

/// It takes the centre of a figure to that of all its copies.
Affine mean_map(const Code& code);

/// Scales the probabilities to sum to 1.
void normalise_probabilities(Code& code);

/// Barnsley's rule: each map's probability follows the area of its copy.
void weigh_by_area(Code& code);

/// Each map's probability follows the number of cells in its copy (Falconer's singular value
/// function at the affinity dimension), which draws thin attractors far more evenly.
void weigh_evenly(Code& code);

/// Why the code has no bounded attractor, or nothing if it has one.
std::optional<std::string> why_unbounded(const Code& code);

/// The same as a yes or no, and at once for maps that all contract.
bool may_stray(const Code& code);

/// A model without placements has one: the identity.
inline std::vector<Affine> placements_of(const Model& model) {
  return model.placements.empty() ? std::vector<Affine>(1) : model.placements;
}

/// The colour of a map whose file gives it none.
Color default_color(std::size_t index);

/// The attractor's bounding box from a sample of it, or the bulk's if it is unbounded.
Box attractor_box(const Code& code);

/// Points all over a bounded attractor, its tips among them.
std::vector<Point> attractor_sample(const Code& code);

/// A square view of the whole attractor.
View framing_view(const Code& code);
View framing_view(const Box& box);

}  // namespace ifsfit
