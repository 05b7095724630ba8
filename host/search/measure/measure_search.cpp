#include "search/measure/measure_search.hpp"

#include "optimise/mads.hpp"
#include "render/shaded.hpp"
#include "search/core/alignment.hpp"
#include "search/measure/symmetry.hpp"
#include "search/refine/local_coordinates.hpp"

namespace ifsfit {
namespace {

using namespace settings;
using detail::ModelKind;

/// Tried where the picture does not show its curve; the first three also start rounds.
constexpr std::array<Curve, 6> kUsualCurves{{{ToneCurve::kLinear, 1},
                                             {ToneCurve::kPower, 0.45},
                                             {ToneCurve::kLog, 300},
                                             {ToneCurve::kPower, 0.7},
                                             {ToneCurve::kLog, 20},
                                             {ToneCurve::kLog, 5000}}};
constexpr int kStartingCurves = 3;

Affine plane_of_measure(const Target& target) {
  const Affine& frame = target.frame;
  const double radius = std::hypot(std::hypot(frame.a, frame.b), std::hypot(frame.c, frame.d));
  return scaling(1 / radius, 1 / radius) * translation({-frame.e, -frame.f});
}

double four_digits(double value) {
  const double scale = value > 0 ? std::pow(10, 3 - std::floor(std::log10(value))) : 1;
  return std::round(value * scale) / scale;
}

}  // namespace

MeasureSearch::MeasureSearch(SearchContext& context, Shading shading,
                             std::function<void()> on_better)
    : context_(context),
      shading_(std::move(shading)),
      on_better_(std::move(on_better)),
      from_plane_(plane_of_measure(context.target)),
      from_pixels_(from_plane_ * inverse(context.target.to_pixels())),
      blur_(shading_.blur) {
  target_for(shading_.curve.value_or(Curve{}));
}

DensityTarget& MeasureSearch::target_for(const Curve& curve) {
  const auto known = std::ranges::find(targets_, curve, &DensityTarget::curve);
  return known != targets_.end() ? *known : targets_.emplace_back(shading_, curve, from_pixels_);
}

Code MeasureSearch::best() const { return conjugate(best_->individual.code, inverse(from_plane_)); }

std::vector<Code> MeasureSearch::finalists() const {
  std::vector<Individual> ranked;
  for (const auto& entry : by_count_) ranked.push_back(entry.second);
  std::ranges::stable_sort(ranked, {}, &Individual::fitness);
  std::vector<Code> codes;
  for (const Individual& one : ranked) codes.push_back(conjugate(one.code, inverse(from_plane_)));
  return codes;
}

Tone MeasureSearch::tone() const {
  const double pixels_per_unit = plane_to_pixels(context_.target.view).a;
  const double all_mass = best_->target->mass() * best_->individual.extra.probability;
  const Curve& curve = best_->target->curve();
  return {curve.kind, curve.parameter, four_digits(pixels_per_unit * pixels_per_unit / all_mass),
          four_digits(blur_ / pixels_per_unit), shading_.ramp};
}

double MeasureSearch::misfit() const { return best_ ? best_->misfit : kInfeasible; }

bool MeasureSearch::is_exact() const {
  return misfit() < kExactMisfit ||
         (misfit() < kNoisyMisfit && confirmations_ >= kNoisyConfirmations);
}

// A code from elsewhere may hold surplus maps, which islands of fewer would show.
bool MeasureSearch::is_settled() const {
  if (!is_exact()) return false;
  const bool may_be_simpler =
      round_ == 0 && std::ssize(best_->individual.code) > context_.parameters.maps.least;
  // Blur hides much, so several codes may fit it well.
  const bool may_have_rival =
      blur_ > 0 && round_ < (misfit() < kCleanMisfit ? kBlurredRounds - 1 : kBlurredRounds);
  return !may_be_simpler && !may_have_rival && (misfit() < kCleanMisfit || confirmations_ > 0);
}

MeasureSearch::Find MeasureSearch::judged(Individual individual, DensityTarget& target, int level,
                                          bool moves_maps) {
  Landscape landscape = target.landscape(level, ModelKind::kAttractor);
  landscape.plan.moves_maps = moves_maps;
  descend_all(context_, landscape, {&individual, 1});
  const double detail = target.level(level).detail;
  const double misfit = individual.cost / detail;
  // A steeper reading has more detail to divide by, so it must fit far better to be believed.
  // Under blur, only an exact code is evidence for one.
  const double blurred_doubt = misfit < kExactMisfit ? kBlurredCurveCost : kUnprovenCurveCost;
  const double doubt = shading_.blur > 0 ? blurred_doubt : kCurveCost;
  const bool is_guessed = target.curve() != shading_.curve.value_or(Curve{});
  return {individual, &target, misfit,
          std::log(misfit + kMisfitFloor) +
              kPricePerMap * static_cast<double>(individual.code.size()) +
              (is_guessed ? doubt : 0)};
}

// Compared on the middle level, which is four times as cheap.
MeasureSearch::Find MeasureSearch::with_best_curve(Find find, bool moves_maps) {
  if (shading_.is_curve_given || find.misfit < (shading_.curve ? kExactMisfit : kCleanMisfit))
    return find;
  Find best = judged(find.individual, *find.target, kMiddleDensityLevel, moves_maps);
  best.fitness -= kRoundGain;
  for (const Curve& curve : kUsualCurves) {
    if (curve == find.target->curve()) continue;
    Find other = judged(find.individual, target_for(curve), kMiddleDensityLevel, moves_maps);
    if (other.fitness < best.fitness) best = std::move(other);
  }
  return best.target == find.target
             ? find
             : judged(best.individual, *best.target, kFineDensityLevel, moves_maps);
}

// The code's own density takes the place of the clipped pixels, in a target of the find's own.
void MeasureSearch::impute(Find& find) {
  const Code code = conjugate(find.individual.code, inverse(from_plane_));
  if (!shading_.is_clipped || !is_usable(code)) return;
  const cv::Mat1f drawn = draw_density(context_.target.to_model(code), kImputedPoints);
  find = judged(find.individual,
                targets_.emplace_back(shading_, find.target->curve(), from_pixels_, drawn),
                kFineDensityLevel, true);
}

void MeasureSearch::offer(Find find) {
  const double before = best_ ? best_->fitness : kInfeasible;
  if (find.fitness < before + kPolishMargin && find.misfit < kLikeMisfit) impute(find);
  if (std::abs(find.fitness - before) < kRoundGain) ++confirmations_;
  if (find.fitness >= before) return;
  if (find.fitness < before - kRoundGain) {
    confirmations_ = 0;
    idle_rounds_ = 0;
    find = with_best_curve(std::move(find), true);
  }
  best_ = std::move(find);
  on_better_();
}

void MeasureSearch::simplify() {
  while (best_->misfit < kLikeMisfit &&
         std::ssize(best_->individual.code) > context_.parameters.maps.least &&
         best_->fitness != simplified_) {
    simplified_ = best_->fitness;
    const Landscape middle = best_->target->landscape(kMiddleDensityLevel, ModelKind::kAttractor);
    std::vector<Individual> trials;
    for (Code& code :
         simpler_codes(best_->individual.code, middle.ink, context_.parameters.maps.least))
      trials.push_back({std::move(code), best_->individual.extra});
    descend_all(context_, middle, trials);
    offer(judged(*std::ranges::min_element(trials, {}, &Individual::fitness), *best_->target,
                 kFineDensityLevel, true));
  }
}

// The candidates become attractors on the middle level, and the fittest go on to the fine one.
void MeasureSearch::promote(std::vector<Individual> candidates, DensityTarget& target, bool evolves,
                            double time_share) {
  const Landscape middle = target.landscape(kMiddleDensityLevel, ModelKind::kAttractor);
  descend_all(context_, middle, candidates);
  std::ranges::stable_sort(candidates, {}, &Individual::fitness);
  const auto record = [&](const Individual& one) {
    Individual& known = by_count_.try_emplace(one.code.size(), one).first->second;
    if (one.fitness < known.fitness) known = one;
  };
  std::ranges::for_each(candidates, record);
  offer(judged(candidates.front(), target, kFineDensityLevel, true));
  if (candidates.size() > 1 && candidates[1].fitness < candidates[0].fitness + kRoundGain &&
      evolves)
    offer(judged(candidates[1], target, kFineDensityLevel, true));

  simplify();
  if (!evolves || is_settled()) return;

  const double before = candidates.front().fitness;
  candidates.resize(std::min<std::size_t>(candidates.size(), kPolishChildren / 2));
  evolve(context_, middle, {kPolishChildren, kPolishPatience, true, time_share}, {&candidates, 1});
  std::ranges::for_each(candidates, record);
  if (candidates.front().fitness < before - kRoundGain) {
    offer(judged(candidates.front(), target, kFineDensityLevel, true));
    simplify();
  }
}

void MeasureSearch::seed(std::span<const Code> codes) {
  std::vector<Individual> candidates;
  for (const Code& code : codes) {
    const auto maps = std::ssize(code);
    if (maps >= context_.parameters.maps.least && maps < detail::kMaxKernelMaps)
      candidates.push_back({conjugate(code, from_plane_)});
  }
  if (!candidates.empty())
    promote(std::move(candidates), best_ ? *best_->target : target(), false, 1);
}

void MeasureSearch::weigh(const Code& code) {
  best_ = with_best_curve(
      judged({conjugate(code, from_plane_)}, target(), kFineDensityLevel, false), false);
}

std::vector<Island> MeasureSearch::new_islands(DensityTarget& target) {
  const MapRange range = context_.parameters.maps;
  const int most = std::min(range.most, detail::kMaxKernelMaps - 1);
  const int least = std::min(range.least, most);
  const int first_islands = least < most ? kFirstIslandsOfAnyCount : 1;
  std::vector<Island> islands(std::min(first_islands << std::min(round_, 6), kMostIslands));
  // Codes with more maps are dearer and rarer, so they join in later rounds.
  int highest = std::min(least + kFirstIslandsOfAnyCount - 1 + 2 * round_, kMostStartMaps);
  if (is_exact())
    highest =
        std::min(highest, static_cast<int>(best_->individual.code.size()) - (round_ == 0 ? 1 : 0));
  const int counts = std::clamp(highest, least, most) - least + 1;
  if (is_exact() && round_ == 0) islands.resize(counts);
  const InkSample& ink = target.landscape(kFewMapsLevel, ModelKind::kCollage).ink;
  for (int index = 0; index < std::ssize(islands); ++index) {
    const bool restarts = best_ && round_ > 0 &&
                          std::ssize(best_->individual.code) <= kMostStartMaps &&
                          context_.random.chance(kRestartFromBest);
    while (std::ssize(islands[index]) < context_.parameters.population) {
      Individual member = restarts
                              ? best_->individual
                              : Individual{clustered_code(
                                    ink, least + (index + round_ * 2) % counts, context_.random)};
      for (int move = 0; restarts && move < 2; ++move)
        mutate(member.code, ink, member.lacking, context_.random);
      islands[index].push_back(std::move(member));
    }
  }
  return islands;
}

std::vector<Individual> MeasureSearch::evolve_collages(DensityTarget& target, double time_share) {
  std::vector<Island> islands = new_islands(target);
  const bool has_many = std::ranges::any_of(
      islands, [](const Island& island) { return std::ssize(island.front().code) > kFewMaps; });
  evolve(context_, target.landscape(has_many ? kManyMapsLevel : kFewMapsLevel, ModelKind::kCollage),
         {context_.parameters.population, context_.parameters.patience, false, time_share},
         islands);
  std::vector<Individual> winners;
  for (const Island& island : islands) winners.push_back(island.front());
  return winners;
}

std::vector<Code> MeasureSearch::collage_winners(double time_share) {
  std::vector<Individual> winners = evolve_collages(target(), time_share);
  for (Code& code : ring_codes(target(), context_.parameters.maps))
    winners.push_back({std::move(code)});
  ++round_;
  descend_all(context_, target().landscape(kFewMapsLevel, ModelKind::kAttractor), winners);
  std::ranges::stable_sort(
      winners, {}, [](const Individual& one) { return std::pair(one.code.size(), one.cost); });
  std::vector<Code> codes;
  for (const Individual& one : winners) {
    if (codes.empty() || codes.back().size() < one.code.size())
      codes.push_back(conjugate(one.code, inverse(from_plane_)));
  }
  return codes;
}

void MeasureSearch::play_round(double time_share) {
  const bool trusts_best = best_ && (shading_.curve || best_->misfit < kLikeMisfit ||
                                     (shading_.blur > 0 && round_ < kStartingCurves));
  DensityTarget& own =
      trusts_best ? *best_->target
                  : target_for(shading_.curve.value_or(kUsualCurves[round_ % kStartingCurves]));

  ++idle_rounds_;
  promote(evolve_collages(own, time_share), own, true, time_share);
  ++round_;
}

void MeasureSearch::run(int rounds, double time_share) {
  if (round_ == 0 && !is_exact()) {
    std::vector<Individual> rings;
    for (Code& code : ring_codes(target(), context_.parameters.maps))
      rings.push_back({std::move(code)});
    if (!rings.empty()) promote(std::move(rings), target(), false, time_share);
  }
  for (; rounds > 0 && !is_settled() && idle_rounds_ < kIdleRounds; --rounds) {
    if (best_ && context_.log.must_yield(time_share)) return;
    play_round(time_share);
  }
}

void MeasureSearch::fit_blur() {
  if (shading_.is_blur_given || blur_ == 0) return;
  const double first = blur_;
  for (const double factor : {kBlurStep, 1 / kBlurStep}) {
    Landscape landscape = best_->target->landscape(kFinestDensityLevel, ModelKind::kAttractor);
    landscape.field = best_->target->with_blur(kFinestDensityLevel, first * factor);
    Individual trial = best_->individual;
    descend_all(context_, landscape, {&trial, 1});
    if (trial.cost >= best_->individual.cost) continue;
    best_->individual = std::move(trial);
    blur_ = first * factor;
    return;
  }
}

void MeasureSearch::run_mads() {
  Individual& best = best_->individual;
  Landscape landscape = best_->target->landscape(kFinestDensityLevel, ModelKind::kAttractor);
  landscape.field = best_->target->with_blur(kFinestDensityLevel, blur_);
  landscape.plan.steps = 0;
  const LocalCoordinates coordinates(best.code, landscape.ink.frame,
                                     landscape.field->grid.cells_per_unit);
  const Objective cost = [&](const std::vector<Vector>& positions) {
    std::vector<Individual> trials;
    for (const Vector& position : positions)
      trials.push_back({coordinates.code_at(position), best.extra});
    descend_all(context_, landscape, trials);
    Vector costs;
    for (const Individual& trial : trials) costs.push_back(trial.cost);
    return costs;
  };
  const MadsSettings own{std::min(kMeasureRefineIterations, context_.parameters.local_iterations),
                         kMeasureRefineStep, kMeasureRefineStep / 2, kPolishChildren / 2,
                         kRoundGain * best.cost};
  best.code = coordinates.code_at(mads(cost, Vector(best.code.size() * kCoefficients), own, {},
                                       context_.random, [](const Trial&) { return true; })
                                      .position);
}

void MeasureSearch::finish() {
  if (best_->misfit < kLikeMisfit) impute(*best_);
  best_->individual =
      judged(best_->individual, *best_->target, kFinestDensityLevel, true).individual;
  fit_blur();
  if (context_.parameters.refiner != Refiner::kNone) run_mads();
  on_better_();
}

}  // namespace ifsfit
