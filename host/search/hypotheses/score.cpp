#include "search/hypotheses/score.hpp"

#include "picture/backdrop.hpp"
#include "picture/settings.hpp"
#include "search/hypotheses/settings.hpp"

namespace ifsfit {
namespace {

using namespace settings;

cv::Rect scored_box(const Picture& picture, const Ink& first, const InkOptions& options) {
  const cv::Rect region = checked_region(picture, options);
  cv::Mat1b marked = as_matrix(first.mask).clone();
  if (!options.mask && !options.figure) {
    marked(region) |=
        contrast_in(picture, region, picture.at(region.x, region.y)) > ink_settings::kFlatTolerance;
  }
  return box_about(marked) & region;
}

/// The inside of a smooth shape has no detail to explain, so details alone would prefer a likeness
/// that traces a few strokes to one that covers them all.
double cover_of_smooth_shape(SearchContext& context, const Hypothesis& hypothesis) {
  const Target& target = hypothesis.reading->target;
  if (!target.is_smooth() || !hypothesis.is_plain() || hypothesis.tone) return 1;
  const Level& level = target.fine();
  return std::pow(overlap_of(counts_of(context, hypothesis, level), level).iou(),
                  kSmoothCoverPower);
}

}  // namespace

double bits_saved(const Band& band) {
  constexpr int kReweightings = 5;
  const double floor = band.details_per_patch * kShadeNoise * kShadeNoise;
  double gain = 1;
  for (int round = 0; round < kReweightings; ++round) {
    double cross = 0;
    double drawing = std::numeric_limits<double>::min();
    for (const PatchFit& patch : band.patches) {
      const double weight = 1 / (floor + patch.rest(gain));
      cross += weight * patch.cross;
      drawing += weight * patch.drawing;
    }
    gain = std::max(0.0, cross / drawing);
  }
  double bits = 0;
  for (const PatchFit& patch : band.patches) {
    if (patch.drawing > 0) bits += std::log2((floor + patch.picture) / (floor + patch.rest(gain)));
  }
  return std::max(0.0, bits * band.details_per_patch / 2);
}

Score::Score(const Picture& picture, const Ink& first, const FitOptions& options)
    : picture_(picture, scored_box(picture, first, options.ink), first.background,
               cv::countNonZero(as_matrix(first.mask))),
      kind_(options.kind) {}

double Score::operator()(SearchContext& context, const Hypothesis& hypothesis) const {
  const auto alone = [&] {
    return as_drawn(context, hypothesis, picture_.compare(context, hypothesis));
  };
  if (!hypothesis.is_plain() || hypothesis.tone) return alone();
  // Flat ink hides the probabilities, and the true ones may need far more points to fill it.
  Hypothesis even = hypothesis;
  weigh_evenly(even.maps);
  const auto is_near = [](double one, double other) {
    return std::abs(one - other) < kSameProbability;
  };
  if (std::ranges::equal(even.maps, hypothesis.maps, is_near, &Map::probability, &Map::probability))
    return alone();
  const auto [own_bands, even_bands] = picture_.compare_both(context, hypothesis, even.maps);
  const double own = as_drawn(context, hypothesis, own_bands);
  return std::max(own, as_drawn(context, even, even_bands));
}

double Score::as_drawn(SearchContext& context, const Hypothesis& hypothesis,
                       const std::vector<Band>& bands) const {
  double bits = 0;
  double weight = 1;
  for (const Band& band : bands) {
    bits += weight * bits_saved(band);
    weight *= kBandWeight;
  }
  bits *= cover_of_smooth_shape(context, hypothesis);
  // Maps that the user demands are free.
  const double maps =
      hypothesis.price() + std::max<double>(0, context.parameters.maps.least -
                                                   static_cast<double>(hypothesis.maps.size()));
  // Other kinds than the one demanded are still of use as starts.
  if (hypothesis.kind() != kind_.value_or(hypothesis.kind())) bits *= kUnwantedKindShare;
  // Where the bits are many, this takes the maps' bits from them. Where they are few, it still
  // leaves a likeness ahead of a blank.
  return bits * std::pow(maps, -kMapCountPower) * bits / (bits + kBitsPerMap * maps);
}

}  // namespace ifsfit
