#include "search/density/density_search.hpp"

#include "search/core/moments.hpp"

namespace ifsfit {

using namespace settings;
using detail::ModelKind;

namespace {

std::vector<Individual> winners_of(const Archipelago& archipelago) {
  std::vector<Individual> winners;
  for (const Tribe& tribe : archipelago.tribes()) winners.push_back(tribe.front());
  return winners;
}

}  // namespace

// A code from elsewhere may hold surplus maps, which tribes of fewer would show.
bool DensitySearch::is_settled(bool is_explained) const {
  if (!best_ || !(is_explained || fits())) return false;
  const bool may_be_simpler =
      round_ == 0 && std::ssize(best_->individual.code) > context_.parameters.maps.least;
  // Blur hides much, so several codes may fit it well.
  const bool may_have_rival =
      best_->blur > 0 && round_ < (misfit() < kCleanMisfit ? kBlurredRounds - 1 : kBlurredRounds);
  return !may_be_simpler && !may_have_rival && (misfit() < kCleanMisfit || is_confirmed_);
}

void DensitySearch::offer(const Individual& individual, DensityTarget& target) {
  DensityFit fit = fitter_.descended(individual, target, kFineDensityLevel, true);
  const double before = best_ ? best_->fitness : kInfeasible;
  if (fit.fitness < before + kPolishMargin) fit = fitter_.with_imputed_peaks(std::move(fit));
  is_confirmed_ |= std::abs(fit.fitness - before) < kNotableGain;
  if (fit.fitness >= before) return note_rival(std::move(fit));
  if (fit.fitness < before - kNotableGain) {
    is_confirmed_ = false;
    fit = fitter_.with_best_curve(std::move(fit), true);
  }
  if (std::optional<DensityFit> beaten = std::exchange(best_, std::move(fit)))
    note_rival(std::move(*beaten));
}

// Composites of the true maps are drawn in finer leaves, and so can seem fitter than their factors.
void DensitySearch::note_rival(DensityFit fit) {
  if (!best_ || fit.individual.code.size() >= best_->individual.code.size() ||
      fit.fitness > std::min(best_->fitness + kPolishMargin, rival_fitness_ - kNotableGain))
    return;
  rival_fitness_ = fit.fitness;
  rival_ = std::move(fit);
}

// A variant that falls back to the best is no second find of it.
void DensitySearch::offer_variants(const Landscape& landscape, std::vector<Individual> variants) {
  if (!best_) return;
  descend_all(context_, landscape, variants);
  const bool was_confirmed = is_confirmed_;
  offer(*std::ranges::min_element(variants, {}, &Individual::fitness), *best_->target);
  is_confirmed_ &= was_confirmed;
}

void DensitySearch::simplify() {
  while (best_ && best_->misfit < kLikeMisfit &&
         std::ssize(best_->individual.code) > context_.parameters.maps.least &&
         best_->fitness != simplified_) {
    simplified_ = best_->fitness;
    const Landscape middle = best_->target->landscape(kMiddleDensityLevel, ModelKind::kAttractor);
    std::vector<Individual> trials;
    for (Code& code :
         simpler_codes(best_->individual.code, middle.ink, context_.parameters.maps.least))
      trials.push_back({std::move(code), best_->individual.extra});
    descend_all(context_, middle, trials);
    offer(*std::ranges::min_element(trials, {}, &Individual::fitness), *best_->target);
  }
}

// A light or thin copy covers much the same cells whichever way round it lies, so tribes on a
// coarse level leave that to chance.
void DensitySearch::turn_maps() {
  while (best_ && best_->misfit < kLikeMisfit && best_->misfit >= kCleanMisfit / 2 &&
         best_->fitness < turned_ - kNotableGain) {
    turned_ = best_->fitness;
    Landscape fine = best_->target->landscape(kFineDensityLevel, ModelKind::kAttractor);
    fine.plan.steps = kTurnSteps;
    Code code = best_->individual.code;
    std::ranges::stable_sort(code, {}, &Map::probability);
    std::vector<Individual> trials;
    for (std::size_t map = 0; map < std::min<std::size_t>(kLightMapsTurned, code.size()); ++map) {
      for (const Affine& turned :
           turns_of(code[map].transform, fine.ink.frame, kRandomTurns, context_.random))
        trials.emplace_back(Individual{code, best_->individual.extra}).code[map].transform = turned;
    }
    offer_variants(fine, std::move(trials));
  }
}

// A stem holds so few points that its neighbours stretch to cover it. Tribes cannot mend that,
// since on their coarse levels no line shows.
void DensitySearch::add_lines() {
  if (!best_ || best_->misfit >= kLikeMisfit || best_->misfit < kCleanMisfit ||
      std::ssize(best_->individual.code) >= std::min(context_.parameters.maps.most, kLongCode) ||
      best_->fitness >= std::exchange(lined_, best_->fitness) - kNotableGain)
    return;
  const Landscape fine = best_->target->landscape(kFineDensityLevel, ModelKind::kAttractor);
  std::vector<Individual> trials;
  for (const Map& line : lines_for_lack(fine.ink, best_->individual.lacking))
    trials.emplace_back(best_->individual).code.push_back(line);
  offer_variants(fine, std::move(trials));
}

// The candidates become attractors on the middle level, and the fittest go on to the fine one.
void DensitySearch::promote(std::vector<Individual> candidates, DensityTarget& target,
                            bool evolves) {
  if (candidates.empty()) return;
  const Landscape middle = target.landscape(kMiddleDensityLevel, ModelKind::kAttractor);
  descend_all(context_, middle, candidates);
  std::ranges::stable_sort(candidates, {}, &Individual::fitness);
  const auto record = [&](const Individual& one) {
    Individual& known = by_count_.try_emplace(one.code.size(), one).first->second;
    if (one.fitness < known.fitness) known = one;
  };
  std::ranges::for_each(candidates, record);
  offer(candidates.front(), target);
  if (candidates.size() > 1 && candidates[1].fitness < candidates[0].fitness + kNotableGain &&
      evolves)
    offer(candidates[1], target);

  simplify();
  turn_maps();
  add_lines();
  if (!evolves || is_settled()) return;

  const double before = candidates.front().fitness;
  candidates.resize(std::min<std::size_t>(candidates.size(), kPolishChildren / 2));
  Archipelago finalists(context_, middle, {kPolishChildren, kPolishPatience, true}, {candidates});
  while (!finalists.is_done()) finalists.advance();
  candidates = finalists.tribes().front();
  std::ranges::for_each(candidates, record);
  if (candidates.front().fitness < before - kNotableGain) {
    offer(candidates.front(), target);
    simplify();
    turn_maps();
  }
}

void DensitySearch::seed(std::span<const Code> codes) {
  std::vector<Individual> candidates;
  for (const Code& code : codes) {
    const auto maps = std::ssize(code);
    if (maps >= context_.parameters.maps.least && maps < detail::kMaxKernelMaps)
      candidates.push_back({conjugate(code, fitter_.from_plane())});
  }
  promote(std::move(candidates), best_ ? *best_->target : fitter_.target(), false);
}

std::vector<Tribe> DensitySearch::new_tribes(DensityTarget& target) {
  const MapRange range = context_.parameters.maps;
  const int most = std::min(range.most, detail::kMaxKernelMaps - 1);
  const int least = std::min(range.least, most);
  const int first_tribes = least < most ? kFirstTribesOfAnyCount : 1;
  std::vector<Tribe> tribes(std::min(first_tribes << std::min(round_, 6), kMostTribes));
  const int best_maps = best_ ? static_cast<int>(best_->individual.code.size()) : 0;
  // Codes with more maps are dearer and rarer, so they join in later rounds.
  int highest = std::min(least + kFirstTribesOfAnyCount - 1 + 2 * round_, kLongCode);
  if (fits()) highest = std::min(highest, best_maps - (round_ == 0 ? 1 : 0));
  const int counts = std::clamp(highest, least, most) - least + 1;
  if (fits() && round_ == 0) tribes.resize(counts);
  const InkSample& ink = target.landscape(kFewMapsLevel, ModelKind::kCollage).ink;
  for (int index = 0; index < std::ssize(tribes); ++index) {
    const bool restarts =
        best_ && round_ > 0 && best_maps <= kLongCode && context_.random.chance(kRestartFromBest);
    while (std::ssize(tribes[index]) < context_.parameters.population) {
      Individual member = restarts
                              ? best_->individual
                              : Individual{clustered_code(
                                    ink, least + (index + round_ * 2) % counts, context_.random)};
      for (int move = 0; restarts && move < 2; ++move)
        mutate(member.code, ink, member.lacking, context_.random);
      tribes[index].push_back(std::move(member));
    }
  }
  return tribes;
}

Archipelago DensitySearch::new_collages(DensityTarget& target) {
  std::vector<Tribe> tribes = new_tribes(target);
  const bool has_many = std::ranges::any_of(
      tribes, [](const Tribe& tribe) { return std::ssize(tribe.front().code) > kFewMaps; });
  return {context_,
          target.landscape(has_many ? kManyMapsLevel : kFewMapsLevel, ModelKind::kCollage),
          {context_.parameters.population, context_.parameters.patience, false},
          std::move(tribes)};
}

std::vector<Code> DensitySearch::collage_winners() {
  Archipelago collages = new_collages(fitter_.target());
  while (!collages.is_done()) collages.advance();
  std::vector<Individual> winners = winners_of(collages);
  ++round_;
  descend_all(context_, fitter_.target().landscape(kFewMapsLevel, ModelKind::kAttractor), winners);
  std::ranges::stable_sort(
      winners, {}, [](const Individual& one) { return std::pair(one.code.size(), one.cost); });
  std::vector<Code> codes;
  for (const Individual& one : winners) {
    if (codes.empty() || codes.back().size() < one.code.size())
      codes.push_back(fitter_.code_of(one));
  }
  return codes;
}

void DensitySearch::start_round() {
  constexpr int kStartingCurves = kUsualCurves.size() / 2;
  const Shading& shading = fitter_.shading();
  const bool trusts_best = best_ && (shading.curve || best_->misfit < kLikeMisfit ||
                                     (shading.blur > 0 && round_ < kStartingCurves));
  round_target_ =
      trusts_best
          ? best_->target
          : &fitter_.target_for(shading.curve.value_or(kUsualCurves[round_ % kStartingCurves]));
  collages_.emplace(new_collages(*round_target_));
}

void DensitySearch::advance() {
  if (!collages_) return start_round();
  if (!collages_->is_done()) return collages_->advance();
  promote(winners_of(*collages_), *round_target_, true);
  collages_.reset();
  ++round_;
}

}  // namespace ifsfit
