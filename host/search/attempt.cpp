#include "search/attempt.hpp"

#include "search/core/alignment.hpp"
#include "search/evolve/annealing.hpp"
#include "search/outline/map_replacement.hpp"
#include "search/outline/tilings.hpp"
#include "search/refine/density.hpp"
#include "search/refine/refinement.hpp"
#include "search/settings.hpp"
#include "search/verdict.hpp"

namespace ifsfit {
namespace {

using namespace settings;

constexpr int kNoLimit = std::numeric_limits<int>::max();

/// A code that is nearly right is worth more than a closer likeness from many blind maps.
bool needs_likeness(const Target& target, const Candidate& best, MapRange maps) {
  if (maps.least == maps.most && target.has_body() && best.error() >= kCleanError) return true;
  if (target.is_smooth()) return best.error() >= kCleanError;
  const Counts& coarse = best.levels.front().counts;
  return coarse.missed + coarse.stray > 2 * kLostShare * target.coarse().canvas->ink_cells;
}

/// Small surplus maps fill out the fat pieces of a stage, and so do two maps on one piece.
Code without_surplus(Code code, const Affine& frame) {
  const auto area = [](const Map& map) { return std::abs(determinant(map.transform)); };
  std::ranges::stable_sort(code, std::ranges::greater(), area);
  Code kept;
  for (const Map& map : code) {
    const auto shares_piece = [&](const Map& other) {
      return length(other.transform * frame * Point{} - map.transform * frame * Point{}) <
             kSamePiece * std::sqrt(area(map));
    };
    if (area(map) >= kSmallMapArea * area(code.front()) && std::ranges::none_of(kept, shares_piece))
      kept.push_back(map);
  }
  normalise_probabilities(kept);
  return kept;
}

double scale_spread(const Code& code) {
  const auto scale = [](const Map& map) { return singular_values(map.transform).larger; };
  const auto [least, most] = std::ranges::minmax(code, {}, scale);
  return scale(most) / scale(least);
}

std::vector<Code> codes_of(const CandidateRanking& ranking) {
  std::vector<Code> codes;
  for (const Candidate& candidate : ranking.candidates()) codes.push_back(candidate.code);
  return codes;
}

}  // namespace

Attempt::Attempt(std::unique_ptr<Reading> reading, std::optional<Shading> shading)
    : reading_(std::move(reading)),
      context_(reading_->context),
      target_(reading_->target),
      coverage_(context_),
      ranking_(context_, coverage_),
      covers_(context_, coverage_, ranking_),
      is_shaded_(shading.has_value()) {
  context_.is_muted = true;
  if (shading)
    measure_.emplace(context_, std::move(*shading),
                     [this] { choose_between_outline_and_measure(); });
}

void Attempt::set_leading(bool leads) {
  leads_ = leads;
  context_.is_muted = true;
  if (!ranking_.candidates().empty()) return publish();
  context_.is_muted = !leads;
}

// While the outline search has the best code, its ranking publishes by itself.
void Attempt::publish() {
  if (!leads_) return;
  context_.is_muted = false;
  if (source_ == Source::kOutline)
    return context_.publish(outline_code(), ranking_.best().levels.back().counts, target_.fine());
  Code code = likeness_;
  if (source_ != Source::kLikeness)
    code = source_ == Source::kStage ? stage_->code : measure_->best();
  // This must not be the call at which the time runs out, or the better code would be lost.
  const Level& level = target_.coarse();
  context_.publish(
      code, count_on_host(level, code), level,
      source_ == Source::kMeasure && is_shaded_ ? std::optional(measure_->tone()) : std::nullopt);
  context_.is_muted = true;
}

bool Attempt::is_explained() const {
  if (source_ == Source::kMeasure) return measure_->is_exact() || outline_is_exact_;
  return source_ == Source::kStage || (source_ == Source::kOutline && outline_is_exact_);
}

bool Attempt::is_exact(const Code& code) const {
  return source_ == Source::kOutline ? follows_outline(target_, code) : is_explained();
}

bool Attempt::may_be_patched() const {
  return source_ == Source::kOutline && outline_code().size() >= kLeastPatchedMaps &&
         scale_spread(outline_code()) > kPatchedSpread;
}

bool Attempt::is_unsettled_cut() const {
  return target_.known && !target_.sharp.has_lone_cells() &&
         ranking_.best().error() >= kCleanError && (!outline_is_exact_ || may_be_patched());
}

// The outline is explained, but the shades are nearly the density of a longer code.
bool Attempt::may_hide_maps() const {
  return is_shaded_ && source_ == Source::kOutline && outline_is_exact_ &&
         measure_->misfit() < kLikeMisfit && measure_->best().size() > outline_code().size();
}

bool Attempt::lies_on_ink() const {
  return source_ == Source::kOutline &&
         ranking_.best().levels.front().counts.stray < kStrayOnInk * target_.coarse().edge_cells;
}

bool Attempt::search_outline(int most_rounds, double time_share, bool follows_up) {
  const bool is_done =
      !context_.parameters.use_proposals || covers_.run(most_rounds, time_share, follows_up);
  outline_is_exact_ =
      ranking_.best().error() < kWithinReach && follows_outline(target_, outline_code());
  if (outline_is_exact_ && source_ == Source::kLikeness) {
    source_ = Source::kOutline;
    publish();
  }
  return is_done;
}

void Attempt::choose_between_outline_and_measure() {
  if (!is_shaded_ || !measure_->has_code()) return;
  const Shading& shading = measure_->shading();
  const bool is_surely_density = shading.blur > 0 || shading.curve;
  const bool is_like = measure_->misfit() < kLikeMisfit || target_.is_smooth();
  const bool outline_is_near = ranking_.best().error() < kNearError && !target_.is_smooth();
  source_ = measure_->is_exact() ||
                    (!outline_is_exact_ && (is_surely_density || (is_like && !outline_is_near)))
                ? Source::kMeasure
                : Source::kOutline;
  publish();
}

// The two searches feed each other: the outline's codes are descended, and the islands' are
// aligned.
void Attempt::search_measure(int rounds, double time_share) {
  context_.log.enter("evolve");
  std::vector<Code> seeds = codes_of(ranking_);
  std::erase_if(seeds, [&](const Code& code) {
    return std::ssize(code) > std::max(kMostSeedMaps, context_.parameters.maps.least) &&
           !outline_is_exact_;
  });
  measure_->seed(seeds);
  measure_->run(rounds, time_share);
  if (!measure_->has_code() || (measure_->is_exact() && is_shaded_)) return;
  context_.log.enter("align");
  std::vector<Code> found = measure_->finalists();
  found.resize(std::min<std::size_t>(found.size(), kRunnersUp));
  ranking_.submit(std::move(found));
  search_outline(0, time_share);
}

// Tells whether the search for a stage is over. One with unequal maps may have a simpler code.
bool Attempt::settles_as_stage(const Code& code, double least_leaf_pixels) {
  const bool is_new = std::ranges::count(tried_as_stages_, transforms_of(code)) == 0;
  const bool is_wanted = std::ssize(code) >= context_.parameters.maps.least &&
                         (!stage_ || code.size() < stage_->code.size());
  if (!is_new || !is_wanted || context_.log.is_past(kBriefTimeShare)) return false;
  tried_as_stages_.push_back(transforms_of(code));
  context_.log.enter("stage");
  auto found = fit_stage(context_, *measure_, code, least_leaf_pixels, kCoverTimeShare);
  if (!found) return false;
  if (const Code fewer = without_surplus(found->code, target_.frame);
      fewer.size() < code.size() && std::ssize(fewer) >= context_.parameters.maps.least) {
    if (auto simpler = fit_stage(context_, *measure_, fewer, kLeastLeafPixels, kCoverTimeShare))
      found = std::move(simpler);
  }
  stage_ = std::move(found);
  source_ = Source::kStage;
  publish();
  return scale_spread(stage_->code) < kPatchedSpread;
}

void Attempt::try_as_stage(const Model& model, int rounds) {
  if (!measure_) measure_.emplace(context_, flat_shading(reading_->ink), [] {});
  stage_ = fit_stage_at(context_, *measure_, target_.from_model(model), rounds);
  if (!stage_) return;
  source_ = Source::kStage;
  publish();
}

void Attempt::search_stage(int rounds) {
  if (!may_be_stage()) return;
  // A coarser finest level forgives fat markers, and with them the pieces of a stage.
  const bool is_clean =
      ranking_.best().error() < kCleanError && outline_is_exact_ && !may_be_patched();
  if (is_clean && target_.fine().cells_per_unit > kFatPieceShare * target_.sharp.cells_per_unit)
    return;
  if (!measure_) measure_.emplace(context_, flat_shading(reading_->ink), [] {});

  const auto settles = [&](const Code& code) {
    return settles_as_stage(code, is_clean ? kLeastFatLeafPixels : kLeastLeafPixels);
  };
  if ((!is_clean && std::ranges::any_of(tilings(context_, coverage_), settles)) ||
      settles(without_surplus(outline_code(), target_.frame)) || settles(outline_code()) ||
      is_clean)
    return;
  for (int round = 0; round < rounds; ++round) {
    context_.log.enter("evolve");
    if (std::ranges::any_of(measure_->collage_winners(kBriefTimeShare), settles)) return;
  }
}

void Attempt::start(const std::optional<Code>& init) {
  context_.log.enter("align");
  ranking_.replace_best(
      init.value_or(tile_ink(target_, context_.parameters.maps.least, context_.random)));
  if (!init) return;
  ranking_.submit({*init});
  if (is_blurred()) measure_->seed({&*init, 1});
}

bool Attempt::start_is_exact() {
  search_outline(0, kSearchTimeShare, false);
  return outline_is_exact_;
}

void Attempt::glance() {
  if (source_ == Source::kStage) return;
  if (is_blurred()) {
    context_.log.enter("evolve");
    measure_->run(kBriefMeasureRounds, kBriefTimeShare);
    has_searched_briefly_ = measure_->misfit() < kLikeMisfit ||
                            measure_->shading().blur > kOutlineBlur * target_.to_pixels().a;
    if (has_searched_briefly_) return;
  }
  // Enough patches fit a cut figure too, but its true code is better sought as a cut one's.
  search_outline(kGlanceRounds, kBriefTimeShare, target_.known || !sides_met(reading_->ink).any());
  if (is_shaded_ && measure_->shading().curve) search_briefly();
}

void Attempt::search_briefly() {
  if (std::exchange(has_searched_briefly_, true) || source_ == Source::kStage) return;
  if (!is_shaded_ && !target_.may_be_stage()) search_outline(kBriefRounds, kBriefTimeShare);
  if (!is_shaded_) return search_stage(1);
  if (outline_is_exact_ && !measure_->shading().curve) {
    // Shades that this code's density does not resemble are only decoration, unless the figure is
    // solid enough to hide more maps.
    context_.log.enter("evolve");
    measure_->seed({&outline_code(), 1});
    const Level& middle = target_.middle();
    const bool is_solid = middle.edge_cells < kSolidEdgeShare * middle.canvas->ink_cells;
    if (measure_->is_exact() || (measure_->misfit() >= kLikeMisfit && !is_solid)) return;
  }
  search_measure(kBriefMeasureRounds, kBriefTimeShare);
}

void Attempt::settle_for_likeness() {
  context_.log.enter("approximate");
  const Level& fine = target_.fine();
  const Evaluation found =
      evaluate_codes(context_, fine, {approximate(context_, outline_code())}).front();
  const Evaluation& known = ranking_.best().levels.back();
  const auto cost = [&](const Evaluation& one) {
    return std::log(1 + kErrorFloor - overlap_of(one.counts, fine).iou()) +
           kApproximationCostPerMap * static_cast<double>(one.code.size());
  };
  // Thin lines hardly overlap any drawing, so the IoU alone would let a worse code win.
  if (cost(found) >= cost(known) || (found.error > known.error && !target_.has_body())) return;
  likeness_ = found.code;
  source_ = Source::kLikeness;
  publish();
}

void Attempt::search_at_length() {
  if (!is_explained()) search_stage(kStageSearchRounds);
  if (source_ == Source::kStage) return;
  if (may_hide_maps()) search_measure(kHiddenMapRounds, kSearchTimeShare);
  if (source_ == Source::kMeasure) {
    context_.log.enter("evolve");
    const bool outline_may_help = measure_->shading().blur == 0;
    for (int turn = 0; turn < kTurnsAtLength && outline_may_help && !measure_->is_exact() &&
                       !context_.log.is_past(kSearchTimeShare);
         ++turn) {
      search_outline(kBriefRounds, kSearchTimeShare);
      search_measure(1, kSearchTimeShare);
    }
    context_.log.enter("evolve");
    return measure_->run(kNoLimit, kSearchTimeShare);
  }
  // The density search knows a cut as well, and is slower to patch it.
  for (int turn = 0;
       turn < kTurnsAtLength && is_unsettled_cut() && !context_.log.is_past(kCoverTimeShare);
       ++turn) {
    search_outline(kBriefRounds, kCoverTimeShare);
    if (!is_unsettled_cut()) break;
    if (!measure_) measure_.emplace(context_, flat_shading(reading_->ink), [] {});
    search_measure(1, kCoverTimeShare);
  }
  // The ranking goes by the finest level, and would never be content with a code that only a rough
  // one can confirm.
  if (outline_is_exact_ && ranking_.shown_error() >= kExactError) {
    search_outline(kBriefRounds, kCoverTimeShare);
    if (outline_is_exact_) return;
  }
  bool is_done =
      search_outline(kNoLimit, target_.is_smooth() ? kSmoothCoverTimeShare : kCoverTimeShare);
  if (!outline_is_exact_ && needs_likeness(target_, ranking_.best(), context_.parameters.maps))
    settle_for_likeness();
  if (!is_done) is_done = search_outline(kNoLimit, kSearchTimeShare);
  if (!is_done) context_.log.must_yield(kSearchTimeShare);
}

void Attempt::finish_outline(Code code) {
  Density density{std::move(code), target_.sharp.points};
  if (context_.parameters.use_density && source_ == Source::kOutline) {
    context_.log.enter("density");
    density = fit_density(context_, density);
  }
  context_.log.enter("refine");
  // Two sets of sparse dots share few cells however well they match, so those are refined coarser.
  const Scoring scoring =
      scoring_against_ink(target_.has_sparse_dots ? target_.fine() : target_.sharp,
                          context_.walk_of(density.points), context_.parameters.fitness);
  context_.is_muted = false;
  const Code refined = refine(context_, scoring, density.code);
  if (!is_shaded_ || source_ != Source::kOutline || !context_.parameters.use_density ||
      std::ssize(refined) >= detail::kMaxKernelMaps)
    return;

  context_.log.enter("density");
  measure_->weigh(refined);
  if (measure_->misfit() >= kLikeMisfit && !measure_->shading().is_asked_for) return;
  source_ = Source::kMeasure;
  publish();
}

void Attempt::finish() {
  if (source_ == Source::kStage) return;
  if (source_ == Source::kMeasure) {
    context_.log.enter("refine");
    return measure_->finish();
  }
  if (source_ == Source::kLikeness) return finish_outline(likeness_);
  context_.log.enter("align");
  straighten_flat_maps(context_, ranking_);
  finish_outline(outline_code());
}

}  // namespace ifsfit
