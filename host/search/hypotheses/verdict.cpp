#include "search/hypotheses/verdict.hpp"

#include "search/core/alignment.hpp"
#include "search/core/factors.hpp"
#include "search/hypotheses/lost_ink.hpp"
#include "search/hypotheses/settings.hpp"
#include "search/outline/ranking.hpp"

namespace ifsfit {
namespace {

using namespace settings;

/// A strip a few pixels wide looks the same whatever drew it, and so does a speck or a wide blur.
bool is_too_coarse(const Hypothesis& hypothesis) {
  const Reading& reading = *hypothesis.reading;
  const double blur = reading.shading ? std::max(1.0, reading.shading->blur) : 1;
  return std::min(reading.ink.region.width, reading.ink.region.height) < kLeastPictureSide ||
         reading.target.ink_pixels() <
             kLeastDetailsPerMap * blur * blur * static_cast<double>(hypothesis.maps.size());
}

/// Enough maps follow any smooth outline, which says nothing of the colours within it.
bool only_traces_outline(const Hypothesis& hypothesis) {
  const Reading& reading = *hypothesis.reading;
  return hypothesis.is_plain() && !hypothesis.tone &&
         static_cast<double>(hypothesis.maps.size()) > kShortCode && reading.target.is_smooth() &&
         (reading.target.clusters() > 1 || reading.shading);
}

Shades shades_of(const Hypothesis& hypothesis, const Agreement& agreement) {
  const Reading& reading = *hypothesis.reading;
  if (hypothesis.blend) return Shades::kBlended;
  if (hypothesis.tone)
    return agreement.unexplained_shades <
                   (hypothesis.tone->blur > 0
                        ? kExactBlurredShades
                        : std::min(kExactShades, kShadesPerNoise * agreement.noise))
               ? Shades::kExact
               : Shades::kApproximate;
  if (!reading.shading) return Shades::kFlat;
  return reading.shows_density() ? Shades::kApproximate : Shades::kDecorative;
}

}  // namespace

bool Verdict::is_near() const { return agreement.typical >= kNearAgreement; }

double Verdict::doubt() const { return shades == Shades::kApproximate ? 1 : agreement.doubt(); }

Verdict Judge::verdict_on_drawing(SearchContext& context, const Hypothesis& hypothesis) const {
  Verdict verdict{contrast_of(hypothesis.reading)->agreement_of(context, hypothesis)};
  verdict.shades = shades_of(hypothesis, verdict.agreement);
  if (hypothesis.blend || only_traces_outline(hypothesis)) return verdict;
  // Blur leaves a shape that many codes share, so there only the shades can tell.
  const bool is_blurred = hypothesis.tone && hypothesis.tone->blur > 0;
  if (verdict.agreement.shape < verdict.agreement.needed ||
      (is_blurred && verdict.shades != Shades::kExact) ||
      hypothesis.kind() != kind_.value_or(hypothesis.kind()))
    return verdict;
  verdict.is_contrived = holds_symmetry(hypothesis.maps);
  verdict.is_too_coarse = is_too_coarse(hypothesis);
  verdict.has_exact_shape = !verdict.is_contrived && !verdict.is_too_coarse;
  return verdict;
}

Verdict Judge::verdict(SearchContext& context, const Hypothesis& hypothesis, double score) const {
  Verdict verdict = verdict_on_drawing(context, hypothesis);
  if (!verdict.has_exact_shape) return verdict;
  const auto scores_as_well = [&](const Hypothesis& simpler) {
    return score_(context, simpler) > score;
  };
  verdict.is_contrived =
      std::ranges::any_of(simpler_codes(hypothesis, context.parameters.maps.least), scores_as_well);
  verdict.has_exact_shape = !verdict.is_contrived && !has_lost_a_part(context, hypothesis);
  return verdict;
}

std::shared_ptr<const ContrastPicture> Judge::contrast_of(const ReadingPtr& reading) const {
  std::unique_lock lock(mutex_);
  if (contrasts_.contains(reading)) return contrasts_[reading];
  // A thread that waits within a parallel loop may come back here, so it must hold no lock.
  lock.unlock();
  auto made = std::make_shared<const ContrastPicture>(picture_, *reading);
  lock.lock();
  return contrasts_[reading] = std::move(made);
}

std::vector<Hypothesis> simpler_codes(const Hypothesis& hypothesis, int least_maps) {
  if (hypothesis.kind() == Kind::kTree && hypothesis.trunk && hypothesis.trunk->depth > 1) {
    Hypothesis shallower = hypothesis;
    --shallower.trunk->depth;
    return {shallower};
  }
  if (!hypothesis.is_plain()) return {};
  const Affine& frame = hypothesis.reading->target.frame;
  std::vector<Code> codes = factorings(hypothesis.maps, frame, kFactorDistance);
  const auto is_unfit = [&](const Code& code) {
    return std::ssize(code) < least_maps || !is_usable(code);
  };
  std::erase_if(codes, is_unfit);
  codes.resize(std::min<std::size_t>(codes.size(), 1));
  if (Code fewer = without_surplus_maps(hypothesis.maps, frame); !is_unfit(fewer))
    codes.push_back(std::move(fewer));
  std::vector<Hypothesis> simpler(codes.size(), hypothesis);
  for (std::size_t at = 0; at < codes.size(); ++at) simpler[at].maps = std::move(codes[at]);
  return simpler;
}

}  // namespace ifsfit
