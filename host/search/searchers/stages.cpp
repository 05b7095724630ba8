#include "backend/work.hpp"
#include "picture/outlines.hpp"
#include "search/evolve/annealing.hpp"
#include "search/hypotheses/settings.hpp"
#include "search/outline/cover_search.hpp"
#include "search/searchers/roster.hpp"
#include "search/searchers/seeds.hpp"
#include "search/stage/settings.hpp"
#include "search/stage/stage_search.hpp"

namespace ifsfit {
namespace {

using namespace settings;

class StageSearcher final : public Searcher {
 public:
  using Searcher::Searcher;

  Bid bid(const Leaderboard& board) const override {
    const Hypothesis& leader = board.leader();
    const bool is_busy = search_ && search_->is_busy();
    if ((search_ && search_->is_settled() && !is_busy) ||
        (leader.kind() == Kind::kStage && !has_unequal_maps(leader.code) &&
         board.verdict().has_exact_shape && !is_busy) ||
        (leader.kind() > Kind::kStage && board.verdict().has_exact_shape))
      return {};
    const Work wait = search_ ? 0 : kGlance;
    if (board.verdict().has_exact_shape && !leads(board)) return {};
    if (is_busy && !has_clean_attractor(board))
      return {std::min(kFair, patience_by_standing(board))};
    if (has_clean_attractor(board)) {
      // A coarser finest level forgives fat markers, and with them the pieces of a stage.
      const Target& target = reading().target;
      const bool forgives =
          target.fine().cells_per_unit < kFatPieceShare * target.sharp.cells_per_unit;
      return {forgives && target.may_be_stage && (is_busy || seeds_.are_new(board)) ? kBrief : 0,
              wait};
    }
    if (!reading().target.may_be_stage)
      return {
          leads(board) && !board.verdict().has_exact_shape && seeds_.are_new(board) ? kBrief : 0,
          kBrief};
    if (search_ && search_->island_rounds() == kStageIslandRounds && !seeds_.are_new(board))
      return {};
    return {std::min(kFair, patience_by_standing(board)), wait};
  }

  void advance(const Leaderboard& board) override {
    if (!search_) search_.emplace(context(), reading().ink);
    if (!search_->is_busy()) lead_at_last_try_ = board.best_score();
    if (lead_at_last_try_ < kContending * board.best_score() && !search_->best() &&
        seeds_.are_new(board)) {
      // All depths of an early, wrong code would use up this searcher's patience.
      lead_at_last_try_ = board.best_score();
      search_->try_attractor_first(seeds_.take(board, false).front(), has_clean_attractor(board)
                                                                          ? kLeastFatLeafPixels
                                                                          : kLeastLeafPixels);
    } else if (search_->is_busy()) {
      search_->advance();
    } else if (has_clean_attractor(board)) {
      search_->try_attractor(seeds_.take(board, false).front(), kLeastFatLeafPixels);
    } else if (!reading().target.may_be_stage) {
      search_->try_attractor(seeds_.take(board, false).front(), kLeastLeafPixels);
    } else if (!std::exchange(has_tiled_, true)) {
      search_->try_tilings();
    } else if (seeds_.are_new(board) &&
               (is_seeds_turn_ || search_->island_rounds() == kStageIslandRounds)) {
      search_->try_attractor(seeds_.take(board, false).front(), kLeastLeafPixels);
      is_seeds_turn_ = false;
    } else {
      search_->try_islands();
      is_seeds_turn_ = true;
    }
  }

  Findings take_findings() override {
    if (search_ && search_->best() && search_->best()->code != proposed_) {
      proposed_ = search_->best()->code;
      propose(proposed_).stage = std::make_shared<StageFit>(*search_->best());
    }
    return Searcher::take_findings();
  }

 private:
  static bool has_clean_attractor(const Leaderboard& board) {
    return board.verdict().has_exact_shape && board.verdict().error < kCleanError &&
           board.leader().is_plain() && !may_be_patched(board.leader());
  }

  Seeds seeds_{reading(), number(), kLongCode * 3, Seeds::Polished::kGiven};
  std::optional<StageSearch> search_;
  bool has_tiled_ = false, is_seeds_turn_ = true;
  double lead_at_last_try_ = 0;
  Code proposed_;
};

/// The maps of a stage in outline are found on its filled pieces, and then fitted to the lines.
class OutlinedStageSearcher final : public Searcher {
 public:
  using Searcher::Searcher;

  Bid bid(const Leaderboard& board) const override {
    return {has_tried_ || board.leader().stage ? 0 : kBrief};
  }

  void advance(const Leaderboard& /*board*/) override {
    has_tried_ = true;
    context().log.enter("prepare");
    context().log.add_work(pixel_work(reading().ink.mask.values.size(), 10));
    const std::optional<Ink> ink = filled_outlines(reading().ink);
    if (!ink) return;
    const Reading filled{*ink, {}, make_target({{Color{}}, {1}, ink->mask}, ink->background)};
    if (!filled.target.may_be_stage) return;
    SearchContext on_pieces(context(), filled.target);
    const std::optional<StageFit> found = find_stage(on_pieces, filled.ink);
    if (!found) return;
    StageSearch lines(context(), reading().ink);
    lines.try_stage(reading().code_from(filled, found->code), found->rounds);
    if (const auto& best = lines.best())
      propose(best->code).stage = std::make_shared<StageFit>(*best);
  }

 private:
  static std::optional<StageFit> find_stage(SearchContext& context, const Ink& ink) {
    StageSearch stages(context, ink);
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
    if (!stages.is_settled()) stages.try_islands();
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
