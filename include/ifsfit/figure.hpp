// The figure in a picture: its ink and its colours, and how alike two figures are.
#pragma once

#include <cstdint>
#include <vector>

#include "ifsfit/measures.hpp"
#include "ifsfit/picture.hpp"

namespace ifsfit {

/// A value for each pixel, in rows from the top; 0 is background.
struct Mask {
  int width = 0, height = 0;
  std::vector<std::uint8_t> values;

  std::uint8_t& at(int x, int y) { return values[static_cast<std::size_t>(y) * width + x]; }
  std::uint8_t at(int x, int y) const { return values[static_cast<std::size_t>(y) * width + x]; }
};

/// A picture with its ink.
struct Figure {
  Picture picture;
  Mask mask;
};

struct Reconstruction {
  Figure figure;
  std::int64_t points = 0;
};

struct ColorClusters {
  /// The peak of each cluster's histogram. Gradients, shading and textures give one cluster.
  std::vector<Color> dominant;
  std::vector<double> shares;
  Mask labels;  ///< 0 off the ink, else 1 + the cluster.
};

/// Finds the ink as a fit does. Throws an InputError for a blank picture or a photograph.
Figure find_figure(Picture picture, const InkOptions& options = {});

/// How many separate figures InkOptions::figure can choose from.
int count_figures(const Picture& picture, const InkOptions& options = {});

/// A binary shape: all that is nearer to the ink's colour than to the background, with no search
/// for axes, captions or stray points.
Mask find_shape(const Picture& picture, InkOptions options = {});

/// Throws an InputError unless the two are equal in size.
Measures compare(const Figure& original, const Figure& other);

/// The model is first placed on the ink, as FitOptions::init would be.
Measures compare(const Figure& original, const Model& model);

/// The same, with the ink found as `options` say. A photographed page is first laid flat, if the
/// model's view has its slant.
Measures compare(Picture original, const Model& model, const InkOptions& options = {});

/// White ink on black: the form that InkOptions::mask takes.
Picture mask_picture(const Mask& mask);

/// Common ink in grey, the original's own in blue, and the other's own in red.
Picture overlay_picture(const Mask& original, const Mask& other);

}  // namespace ifsfit
