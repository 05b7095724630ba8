#include "search/evolve/annealing.hpp"
#include "search/hypotheses/settings.hpp"
#include "search/outline/cover_search.hpp"
#include "search/searchers/roster.hpp"
#include "search/searchers/seeds.hpp"

namespace ifsfit {
namespace {

using namespace settings;

class CoverSearcher final : public Searcher {
 public:
  using Searcher::Searcher;

  Bid bid(const Leaderboard& board) const override {
    const bool has_rounds =
        workshop().parameters.use_proposals && (!own_ || !own_->covers.is_spent());
    if (own_ && !has_rounds && !seeds_.are_new(board) && !starts_.are_new(board)) return {};
    const Verdict& verdict = board.verdict();
    if (!verdict.has_exact_shape)
      return {patience_by_standing(board), 0, may_need_many_maps(board)};
    if (verdict.shades == Shades::kExact || board.leader().kind() == Kind::kStage) return {};
    // A plain code may yet draw what it takes a rule or a trunk to draw so far.
    if (!board.leader().is_plain()) return {leads(board) ? kBrief : 0};
    if (leads(board)) return {kFair};
    return {reading().target.known && may_follow_cut(board.leader()) ? kFair : 0};
  }

  void advance(const Leaderboard& board) override {
    context().log.enter("align");
    if (!own_) {
      start();
    } else if (seeds_.are_new(board)) {
      own_->ranking.submit(seeds_.take(board, true));
    } else if (starts_.are_new(board)) {
      own_->ranking.submit(starts_.take(board));
    } else {
      own_->covers.play_round();
      if (may_need_many_maps(board) && own_->covers.best_collage() > noted_collage_ + kScoreNoise) {
        noted_collage_ = own_->covers.best_collage();
        report_progress();
      }
    }
    if (own_->ranking.revision() == proposed_) return;
    proposed_ = own_->ranking.revision();
    Hypothesis& best = propose(own_->ranking.best().code);
    for (const Candidate& next : std::span(own_->ranking.candidates()).subspan(1))
      best.runners_up.push_back(next.code);
  }

 private:
  struct Search {
    explicit Search(SearchContext& context)
        : coverage(context), ranking(context, coverage), covers(context, coverage, ranking) {}

    Coverage coverage;
    CandidateRanking ranking;
    CoverSearch covers;
  };

  /// A code of many maps scores next to nothing until nearly all of them are found.
  bool may_need_many_maps(const Leaderboard& board) const {
    return reading().is_first && board.verdict().error > kWithinReach;
  }

  void start() {
    const std::optional<Code>& given = reading().start;
    own_ = std::make_unique<Search>(context());
    own_->ranking.replace_best(
        given ? *given
              : tile_ink(reading().target, workshop().parameters.maps.least, context().random));
    if (given) own_->ranking.submit({*given});
  }

  Seeds seeds_{reading(), number(), workshop().parameters.maps.least};
  Starts starts_{reading()};
  std::unique_ptr<Search> own_;  ///< Made at the first step, which many readings never get.
  int proposed_ = 0;
  double noted_collage_ = 0;
};

}  // namespace

SearcherPtr make_cover_searcher(const Workshop& workshop, const ReadingPtr& reading, int number) {
  if (reading->shading && reading->shading->blur > kOutlineBlur * reading->target.to_pixels().a)
    return nullptr;
  return std::make_unique<CoverSearcher>(workshop, reading, number);
}

}  // namespace ifsfit
