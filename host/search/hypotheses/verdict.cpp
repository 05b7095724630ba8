#include "search/hypotheses/verdict.hpp"

#include "model/parallel.hpp"
#include "picture/settings.hpp"
#include "search/core/settings.hpp"
#include "search/hypotheses/second_sample.hpp"
#include "search/hypotheses/settings.hpp"
#include "search/hypotheses/simpler.hpp"
#include "search/outline/ranking.hpp"

namespace ifsfit {
namespace {

using namespace settings;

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
  return reading.shows_density() && !hypothesis.trunk ? Shades::kApproximate : Shades::kDecorative;
}

}  // namespace

bool Verdict::is_near() const { return agreement.typical >= kNearAgreement; }

double Verdict::doubt() const { return shades == Shades::kApproximate ? 1 : agreement.doubt(); }

double Judge::score(SearchContext& context, const Hypothesis& hypothesis) const {
  const bool is_idle =
      context.parameters.paints_freely() && !hypothesis.blend &&
      exhibit_of(hypothesis.reading)
              .evidence->numbers_saved(hypothesis, hypothesis.tone.has_value()) < 1;
  return (is_idle ? kUnwantedKindShare : 1) * score_(context, hypothesis);
}

bool Judge::is_telling(const Hypothesis& hypothesis) const {
  // One map is so cheap that any figure bears it out.
  return hypothesis.maps.size() > 1 && std::ssize(hypothesis.maps) <= kLongCode &&
         exhibit_of(hypothesis.reading).evidence->numbers_saved(hypothesis, false) >
             kTellingNumbersSaved;
}

Objection Judge::objection_to(const Hypothesis& hypothesis, const Verdict& verdict,
                              const Evidence& evidence) const {
  const bool explains_shades = verdict.shades == Shades::kExact;
  // Blur leaves a shape that many codes share, so there only the shades can tell.
  const bool is_blurred = hypothesis.tone && hypothesis.tone->blur > 0;
  if (!verdict.agreement.is_met() || (is_blurred && !explains_shades)) return Objection::kDiffers;
  if (hypothesis.kind() != options_.kind.value_or(hypothesis.kind())) return Objection::kOtherKind;
  if (evidence.numbers_saved(hypothesis, explains_shades) < 1) return Objection::kTooPlain;
  const bool is_chosen = options_.ink.crop || options_.ink.mask || options_.ink.figure;
  if (!is_chosen &&
      (1 - verdict.clutter) * hypothesis.reading->figures < ink_settings::kLeastShareOfPicture)
    return Objection::kMostlyClutter;
  if (!verdict.undrawn.lost.empty()) return Objection::kLostPart;
  return holds_symmetry(hypothesis.maps) ? Objection::kNotSimplest : Objection::kNone;
}

Verdict Judge::verdict_on_drawing(SearchContext& context, const Hypothesis& hypothesis) const {
  // Only a likeness is so long.
  if (std::ssize(hypothesis.maps) > detail::kMaxKernelMaps) return {.shades = Shades::kBlended};
  const Target& target = hypothesis.reading->target;
  const auto [contrast, evidence] = exhibit_of(hypothesis.reading);
  // Its shape alone is quicker to draw, and is enough unless its colours make edges of their own.
  Hypothesis bare = hypothesis;
  bare.blend.reset();
  Verdict verdict{contrast->agreement_of(context, bare)};
  Agreement& agreement = verdict.agreement;
  if (hypothesis.blend && verdict.is_near() && !agreement.is_met())
    agreement = contrast->agreement_of(context, hypothesis);
  verdict.shades = shades_of(hypothesis, agreement);
  if (verdict.is_near() || agreement.is_met()) {
    verdict.undrawn = undrawn_ink(context, hypothesis);
    agreement.pass_over(verdict.undrawn.clutter,
                        ink_settings::kWidestCursor * target.to_pixels().a);
    if (const auto second = agreement.is_met() ? std::nullopt : second_sample(context, hypothesis))
      agreement.allow_for(second->agreement_of(context, bare));
  }
  verdict.clutter = 1 - evidence->share_of_picture() * (1 - verdict.undrawn.clutter_share);
  verdict.objection = objection_to(hypothesis, verdict, *evidence);
  return verdict;
}

Verdict Judge::verdict(SearchContext& context, const Hypothesis& hypothesis, double score) const {
  Verdict verdict = verdict_on_drawing(context, hypothesis);
  if (!verdict.has_exact_shape()) return verdict;
  const auto is_as_exact = [&](const Verdict& other) {
    return verdict.is_exact() ? other.is_exact() : other.has_exact_shape();
  };
  for (auto& [rival, lacks_only_twins] : simpler_codes(context, hypothesis)) {
    verdict.simpler_score = this->score(context, rival);
    if (verdict.simpler_score > score ||
        (lacks_only_twins && is_as_exact(verdict_on_drawing(context, rival)))) {
      verdict.objection = Objection::kNotSimplest;
      verdict.simpler = std::move(rival);
      break;
    }
  }
  return verdict;
}

Judge::Exhibit Judge::exhibit_of(const ReadingPtr& reading) const {
  std::unique_lock lock(mutex_);
  if (exhibits_.contains(reading)) return exhibits_[reading];
  // A thread that waits within a parallel loop may come back here, so it must hold no lock.
  lock.unlock();
  Exhibit made;
  in_parallel([&] { made.contrast = std::make_shared<ContrastPicture>(picture_, *reading); },
              [&] { made.evidence = std::make_shared<Evidence>(picture_, *reading); });
  lock.lock();
  return exhibits_[reading] = std::move(made);
}

}  // namespace ifsfit
