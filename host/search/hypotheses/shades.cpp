#include "search/hypotheses/shades.hpp"

#include "picture/backdrop.hpp"
#include "search/hypotheses/detail_picture.hpp"
#include "search/hypotheses/settings.hpp"

namespace ifsfit {
namespace {

using namespace settings;

/// The sums over all patches of each band.
std::vector<PatchFit> totals(const std::vector<Band>& bands) {
  std::vector<PatchFit> sums;
  for (const Band& band : bands) {
    PatchFit all{std::numeric_limits<float>::min(), 0, std::numeric_limits<float>::min()};
    for (const PatchFit& patch : band.patches)
      all = {all.picture + patch.picture, all.cross + patch.cross, all.drawing + patch.drawing};
    sums.push_back(all);
  }
  return sums;
}

/// At the drawing's best gain.
double least_rest(const PatchFit& band) {
  return band.rest(std::max(0.0, band.cross / band.drawing));
}

/// The largest share that is left over of any band from `first` on, beyond what noise would leave.
/// The finest band's rest is taken for noise. Each coarser band has a quarter of its details, each
/// a quarter as strong, and the fewer they are, the more their sum may stray.
double worst_excess(const std::vector<PatchFit>& bands, int first, double ink_cells) {
  double worst = 0;
  for (int band = first; band < std::ssize(bands); ++band) {
    const double noise = bands.front().rest(1) / std::pow(16, band) *
                         (1 + kNoiseDeviations * std::sqrt(2 * std::pow(4, band) / ink_cells));
    worst = std::max(worst, (least_rest(bands[band]) - noise) / bands[band].picture);
  }
  return worst;
}

double ink_cells(const Ink& ink, const DetailPicture& picture) {
  return cv::countNonZero(as_matrix(ink.mask)) / std::pow(picture.pixels_per_cell(), 2);
}

}  // namespace

double details_per_map(const Hypothesis& hypothesis) {
  const Reading& reading = *hypothesis.reading;
  const double blur = reading.shading ? std::max(1.0, reading.shading->blur) : 1;
  return cv::countNonZero(as_matrix(reading.ink.mask)) /
         (blur * blur * static_cast<double>(hypothesis.code.size()));
}

Shades judge_shades(SearchContext& context, const Hypothesis& hypothesis) {
  const Reading& reading = *hypothesis.reading;
  if (!reading.shading) return Shades::kFlat;
  const cv::Mat1f& levels = reading.shading->levels;
  const cv::Mat1b ink = as_matrix(reading.ink.mask);
  const cv::Rect box = box_about(levels > 0);
  const DetailPicture picture(levels, box);
  const std::vector<PatchFit> bands = totals(picture.compare(context, hypothesis));
  const double excess = worst_excess(bands, 1, ink_cells(reading.ink, picture));
  // The fewer details a picture has for each map, the closer a wrong code can come.
  if (excess < std::min(reading.shading->blur > 0 ? kBlurredExcess : kExactExcess,
                        kExcessPerDetail * details_per_map(hypothesis)))
    return Shades::kExact;
  if (reading.shows_density()) return Shades::kApproximate;

  // A density explains the shades within the ink far better than one even shade does.
  cv::Mat1f uneven = levels.clone();
  cv::subtract(uneven, cv::mean(levels, ink), uneven, ink);
  const DetailPicture variation(uneven, box);
  return least_rest(bands[kTellingBand]) < kUnexplainedShades * variation.energy(kTellingBand)
             ? Shades::kApproximate
             : Shades::kDecorative;
}

bool resembles_dots(SearchContext& context, const Hypothesis& hypothesis) {
  const Ink& ink = hypothesis.reading->ink;
  const DetailPicture dots(flat_shading(ink).levels, box_about(as_matrix(ink.mask)));
  return worst_excess(totals(dots.compare(context, hypothesis)), kTellingBand + 1,
                      ink_cells(ink, dots)) < kDottedExcess;
}

void give_tone(SearchContext& context, Hypothesis& hypothesis, const Tone& tone) {
  const Reading& reading = *hypothesis.reading;
  hypothesis.tone = tone;
  // A silhouette has nothing to show but its shades.
  if (reading.shows_density() || reading.target.is_smooth() ||
      (reading.shading && reading.shading->is_asked_for))
    return;
  if (judge_shades(context, hypothesis) == Shades::kDecorative) hypothesis.tone.reset();
}

}  // namespace ifsfit
