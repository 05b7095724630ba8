// Pictures that hold a code without showing its attractor plainly: densities, stages and cuts.
#pragma once

#include "support/codes.hpp"
#include "support/degrade.hpp"

namespace ifsfit::test {

/// Colours that blend along the address: in red, green and blue, or along a named ramp.
Model blended_model(int maps, int size, bool along_palette, Random& random);

/// The mean difference of a channel over the pixels of either figure, after a blur of 1.5 pixels.
double blurred_difference(const Picture& first, const Picture& second);

/// A histogram of the points, under a tone curve and a named ramp.
Scene shaded_scene(Model model, ToneCurve curve, const std::string& ramp);

/// The density in linear grey, blurred by so many pixels.
Scene blurred_scene(Model model, double pixels);

/// So many rounds of the maps on the attractor's hull, filled or as an outline.
Scene stage_scene(const Model& model, int rounds, bool filled);

/// The picture less this share of its width on the right. The truth keeps the whole view.
Scene cut_scene(const Model& model, double share);

/// The same code, seen through another view of the same pixels' size from the same top left corner.
Model widened_to(Model model, const View& view);

}  // namespace ifsfit::test
