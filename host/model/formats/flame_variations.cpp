#include <algorithm>

#include "ifsfit/text.hpp"
#include "model/formats/flame.hpp"

namespace ifsfit {

bool is_variation(std::string_view name) {
  static const std::vector<std::string_view> kNames = split(
      "sinusoidal spherical swirl horseshoe polar handkerchief heart disc spiral hyperbolic "
      "diamond ex julia bent waves fisheye popcorn exponential power cosine rings fan blob pdj "
      "fan2 rings2 eyefish bubble cylinder perspective noise julian juliascope blur "
      "gaussian_blur radial_blur pie ngon curl rectangles arch tangent square rays blade "
      "secant2 twintrian cross disc2 super_shape flower conic parabola bent2 bipolar boarders "
      "butterfly cell cpow curve edisc elliptic escher foci lazysusan loonie pre_blur modulus "
      "oscilloscope polar2 popcorn2 scry separation split splits stripes wedge wedge_julia "
      "wedge_sph whorl waves2 exp log sin cos tan sec csc cot sinh cosh tanh sech csch coth "
      "auger flux mobius blur3d curl3d julia3d julia3dz spherical3d hemisphere crop epispiral "
      "secant oscope pre_spherical pre_sinusoidal pre_disc pre_crop post_crop post_curl bwraps "
      "falloff2 blur_circle blur_zoom blur_pixelize ",
      " ");
  return std::ranges::count(kNames, name) > 0;
}

bool is_understood(std::string_view name) {
  constexpr std::string_view kNames =
      "name size center scale zoom rotate angle background brightness gamma "
      "gamma_threshold "
      "vibrancy highlight_power filter supersample oversample quality estimator estimator_radius "
      "estimator_minimum estimator_curve enable_de palette palette_mode palette_interpolation time "
      "passes batches temporal_samples temporal_filter_type temporal_filter_width "
      "temporal_filter_exp "
      "interpolation interpolation_type interpolation_space hsv_rgb_palette_blend version plugins "
      "new_linear nick url notes id gen genebank brood";
  return std::ranges::count(split(kNames, " "), name) > 0;
}

}  // namespace ifsfit
