// Colours that blend along an address.
#pragma once

#include <array>
#include <span>

#include "ifsfit/model.hpp"

namespace ifsfit {

inline constexpr int kPaletteSize = 256;

/// Red, green and blue from 0 to 255, or a place on the palette first, from 0 to its size.
using Tint = std::array<double, 3>;

/// What some maps do to a point's tint.
struct TintMap {
  double keep = 1;
  Tint add{};

  Tint operator*(const Tint& tint) const {
    return {keep * tint[0] + add[0], keep * tint[1] + add[1], keep * tint[2] + add[2]};
  }
  TintMap operator*(const TintMap& inner) const { return {keep * inner.keep, *this * inner.add}; }
};

inline bool has_palette(const Model& model) { return model.blend && !model.blend->palette.empty(); }

/// One for each of the model's maps.
std::vector<TintMap> tint_maps(const Model& model);

/// All 256 steps of a palette, or none of an empty one.
std::vector<Color> palette_steps(std::span<const Color> palette);

Color color_of(const Tint& tint, std::span<const Color> steps = {});

/// Gives each map of a model with a palette about the mean colour of its copy, for those who read
/// only that.
void summarise_colors(Model& model);

void check_blend(const Blend& blend);

}  // namespace ifsfit
