// Fits single codes to a shaded picture: their maps, their probabilities and the tone.
#pragma once

#include <list>

#include "search/density/density_target.hpp"

namespace ifsfit {

/// Tried where the picture does not show its curve.
inline constexpr std::array<Curve, 6> kUsualCurves{{{ToneCurve::kLinear, 1},
                                                    {ToneCurve::kPower, 0.45},
                                                    {ToneCurve::kLog, 300},
                                                    {ToneCurve::kPower, 0.7},
                                                    {ToneCurve::kLog, 20},
                                                    {ToneCurve::kLog, 5000}}};

/// A code that has descended, in the plane of the density's targets.
struct DensityFit {
  Individual individual;
  DensityTarget* target = nullptr;
  double blur = 0;     ///< In pixels.
  double misfit = 0;   ///< The cost as a share of the picture's detail: about 1 for a blot.
  double fitness = 0;  ///< Unlike an individual's, it compares across curves.
};

class DensityFitter {
 public:
  /// `shading` must outlive this.
  DensityFitter(SearchContext& context, const Shading& shading);

  DensityFit descended(Individual individual, DensityTarget& target, int level, bool moves_maps);
  DensityFit with_best_curve(DensityFit fit, bool moves_maps);
  /// The code's own density takes the place of the clipped pixels.
  DensityFit with_imputed_peaks(DensityFit fit);

  /// The probabilities and the curve alone, for a code in the search's plane.
  DensityFit weighed(const Code& code);
  /// Fits the clipped pixels and the blur, descends on the finest level, and ends with MADS.
  DensityFit polished(const Code& code, const Curve& curve);

  /// In the search's plane.
  Code code_of(const Individual& individual) const;
  Tone tone_of(const DensityFit& fit) const;

  DensityTarget& target_for(const Curve& curve);
  /// Under the curve that the picture shows, or else a linear one.
  DensityTarget& target() { return targets_.front(); }
  const Shading& shading() const { return shading_; }
  const Affine& from_plane() const { return from_plane_; }

 private:
  void fit_curve(DensityFit& fit);
  void turn_small_maps(DensityFit& fit);
  void fit_blur(DensityFit& fit);
  void search_near(DensityFit& fit);

  SearchContext& context_;
  const Shading& shading_;
  Affine from_plane_, from_pixels_;
  std::list<DensityTarget> targets_;
};

}  // namespace ifsfit
