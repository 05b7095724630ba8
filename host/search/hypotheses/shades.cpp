#include "search/hypotheses/shades.hpp"

#include "picture/backdrop.hpp"
#include "search/hypotheses/detail_picture.hpp"
#include "search/hypotheses/settings.hpp"

namespace ifsfit {
namespace {

using namespace settings;

/// A density explains the shades within the ink far better than one even shade does.
bool explains_shades(SearchContext& context, const Hypothesis& hypothesis,
                     const cv::Mat1f& levels) {
  const Reading& reading = *hypothesis.reading;
  const cv::Rect box = box_about(levels > 0);
  const double ink_pixels = reading.target.ink_pixels();
  const std::vector<Band> bands =
      DetailPicture(255 * levels(box), box, ink_pixels).compare(context, hypothesis);

  const cv::Mat1b ink = as_matrix(reading.ink.mask);
  cv::Mat1f uneven = levels.clone();
  cv::subtract(uneven, cv::mean(levels, ink), uneven, ink);
  return bands[kTellingBand].total().least_rest() <
         kUnexplainedShades *
             DetailPicture(255 * uneven(box), box, ink_pixels).energy(kTellingBand);
}

}  // namespace

void give_tone(SearchContext& context, Hypothesis& hypothesis, const Tone& tone) {
  const Reading& reading = *hypothesis.reading;
  if (!reading.shading) return;
  hypothesis.tone = tone;
  // A silhouette has nothing to show but its shades.
  if (!reading.shows_density() && !reading.target.is_smooth() && !reading.shading->is_asked_for &&
      !explains_shades(context, hypothesis, reading.shading->levels))
    hypothesis.tone.reset();
}

}  // namespace ifsfit
