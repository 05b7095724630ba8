#include "backend/work.hpp"
#include "picture/outlines.hpp"
#include "search/evolve/annealing.hpp"
#include "search/outline/cover_search.hpp"
#include "search/searchers/roster.hpp"
#include "search/searchers/seeds.hpp"
#include "search/stage/settings.hpp"
#include "search/stage/stage_search.hpp"

namespace ifsfit {
namespace {

using namespace settings;

class StageSearcher final : public SeededSearcher {
 public:
  StageSearcher(const Workshop& workshop, const ReadingPtr& reading, int number)
      : SeededSearcher(workshop, reading, number, 3 * kLongCode) {}

  Bid bid() const override {
    // A stage of unequal maps may be exact, and still have a shorter code in line behind it.
    if (search_ && search_->is_busy())
      return {.patience = kFair, .finishes = search_->best() && !search_->is_settled()};
    if (search_ && search_->is_settled()) return {};
    if (!reading().target.may_be_stage) return {leads() && seeds().are_new() ? kBrief : 0, kBrief};
    return {has_tribes() || seeds().are_new() ? kFair : 0, search_ ? 0 : kGlance};
  }

  void advance() override {
    if (!search_) search_.emplace(context(), workshop().picture, reading().ink);
    const bool may_be_stage = reading().target.may_be_stage;
    // Beside an exact attractor, a smaller piece may be only a marker.
    const double least_pixels = is_leader_exact() ? kLeastFatLeafPixels : kLeastLeafPixels;
    if (may_be_stage && !std::exchange(has_tiled_, true)) {
      // A tiling is right as it stands, if at all, so no other code goes before it.
      search_->try_tilings();
      search_->finish();
    } else if (seeds().are_new() && best_score_ > tried_score_ / kContending && !search_->best()) {
      // All depths of an early, wrong code would use up this searcher's patience.
      tried_score_ = best_score_;
      search_->try_attractor_first(seeds().take().front(), least_pixels);
    } else if (search_->is_busy()) {
      search_->advance();
    } else if (seeds().are_new() &&
               (std::exchange(is_seeds_turn_, false) || !may_be_stage || !has_tribes())) {
      tried_score_ = best_score_;
      search_->try_attractor(seeds().take().front(), least_pixels);
    } else {
      search_->try_tribes();
      is_seeds_turn_ = true;
    }
  }

 private:
  bool has_tribes() const { return !search_ || search_->tribe_rounds() < kStageTribeRounds; }

  void gather(const Leaderboard& board) override {
    SeededSearcher::gather(board);
    best_score_ = board.best_score();
    // The same pieces may be drawn with other turns, from a plainer start shape.
    if (search_ && search_->is_settled() && !search_->is_busy() && !is_leader_exact())
      search_->forget_best();
  }

  void hand_in() override {
    if (!search_ || !search_->best() || search_->best()->model == proposed_) return;
    propose(proposed_ = search_->best()->model);
  }

  std::optional<StageSearch> search_;
  bool has_tiled_ = false, is_seeds_turn_ = true;
  double best_score_ = 0, tried_score_ = 0;  ///< The leader's, now and when a seed was last tried.
  Model proposed_;
};

/// The maps of a stage in outline are found on its filled pieces, and then fitted to the lines.
class OutlinedStageSearcher final : public Searcher {
 public:
  using Searcher::Searcher;

  /// Its one try is long, so a traced line gets the first.
  Bid bid() const override {
    return {.patience = has_tried_ ? 0 : kBrief, .wait = kGlance, .keeps_full_share = true};
  }

  void advance() override {
    has_tried_ = true;
    context().log.enter("prepare");
    context().log.add_work(pixel_work(reading().ink.mask.values.size(), 10));
    const std::optional<Ink> ink = filled_outlines(reading().ink);
    if (!ink) return;
    const Reading filled{*ink, {}, make_target({{Color{}}, {1}, ink->mask}, ink->background)};
    if (!filled.target.may_be_stage) return;
    SearchContext on_pieces(context(), filled.target);
    const std::optional<TreeFit> found = find_stage(on_pieces, filled.ink);
    if (!found) return;
    TreeFit stage{
        conjugate(found->model, inverse(reading().target.to_pixels()) * filled.target.to_pixels())};
    TreeFitter lines(context(), workshop().picture, reading().ink);
    stage.trunk().pen = 1 / lines.to_cells().a;
    for (TrunkPart& part : stage.trunk().parts) {
      if (part.kind == PartKind::kPolygon) part.kind = PartKind::kOutline;
    }
    for (const double blur : kTreeBlurs) lines.refine(stage, blur, freedom_for(stage.model.maps));
    propose(stage.model);
  }

 private:
  std::optional<TreeFit> find_stage(SearchContext& context, const Ink& ink) const {
    StageSearch stages(context, workshop().picture, ink);
    stages.try_tilings();
    stages.finish();
    if (stages.is_settled()) return stages.best();
    Coverage coverage(context);
    CandidateRanking ranking(context, coverage);
    CoverSearch covers(context, coverage, ranking);
    ranking.replace_best(tile_ink(context.target, context.parameters.maps.least, context.random));
    for (const Work end = context.log.work() + kGlance; context.log.work() < end;)
      covers.play_round();
    stages.try_attractor(ranking.best().code, kLeastLeafPixels);
    stages.finish();
    if (!stages.is_settled()) stages.try_tribes();
    stages.finish();
    return stages.best();
  }

  bool has_tried_ = false;
};

}  // namespace

SearcherPtr make_stage_searcher(const Workshop& workshop, const ReadingPtr& reading, int number) {
  const Target& target = reading->target;
  if (!wants(workshop, Kind::kStage) || reading->shows_density() ||
      (target.has_sparse_dots && !target.may_be_stage))
    return nullptr;
  return std::make_unique<StageSearcher>(workshop, reading, number);
}

SearcherPtr make_outlined_stage_searcher(const Workshop& workshop, const ReadingPtr& reading,
                                         int number) {
  if (!wants(workshop, Kind::kStage) || reading->shows_density() || !reading->target.may_be_stage ||
      reading->target.has_body)
    return nullptr;
  return std::make_unique<OutlinedStageSearcher>(workshop, reading, number);
}

}  // namespace ifsfit
