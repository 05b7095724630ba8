#include "search/density/density_search.hpp"
#include "search/hypotheses/shades.hpp"
#include "search/searchers/roster.hpp"
#include "search/searchers/seeds.hpp"

namespace ifsfit {
namespace {

using namespace settings;

/// It also searches flat ink, as an even density. That is slower than the covers, but it allows for
/// any probabilities, and is less apt to patch a cut.
class DensitySearcher final : public Searcher {
 public:
  using Searcher::Searcher;

  Bid bid(const Leaderboard& board) const override {
    if (search_ && search_->has_rival()) return {kToTheEnd};
    Bid own = bid_between_rounds(board);
    // A round shows nothing until it ends, and costs as much as all before it.
    if (search_ && search_->is_within_round()) own.patience *= 2;
    return own;
  }

  void advance(const Leaderboard& board) override {
    context().log.enter("evolve");
    if (!search_) {
      if (!reading().shading) even_ink_ = flat_shading(reading().ink);
      search_.emplace(context(), reading().shading ? *reading().shading : even_ink_);
      if (const auto& given = reading().start) return search_->seed({&*given, 1});
    }
    if (search_->has_rival()) return;
    if (seeds_.are_new(board)) return search_->seed(seeds_.take(board, true));
    search_->advance();
  }

  /// A step hands in one hypothesis, so a rival may need a step of its own.
  bool yields() const override { return search_ && search_->has_rival(); }

  Findings take_findings() override {
    if (!search_) return {};
    if (const auto& best = search_->best(); best && best->fitness < proposed_) {
      proposed_ = best->fitness;
      Hypothesis& found = propose_fit(*best, search_->fitter());
      found.runners_up = search_->finalists();
      found.runners_up.resize(std::min<std::size_t>(found.runners_up.size(), kRunnersUp));
    } else if (const std::optional<DensityFit> rival = search_->take_rival()) {
      propose_fit(*rival, search_->fitter());
    }
    return Searcher::take_findings();
  }

 private:
  Hypothesis& propose_fit(const DensityFit& fit, const DensityFitter& fitter) {
    Hypothesis& found = propose(fitter.code_of(fit.individual));
    if (!reading().shading) return found;
    give_tone(context(), found, fitter.tone_of(fit));
    // Its probabilities may have been bent to imitate the decoration.
    if (!found.tone) weigh_by_area(found.code);
    return found;
  }

  Bid bid_between_rounds(const Leaderboard& board) const {
    const Verdict& verdict = board.verdict();
    const bool is_explained = verdict.has_exact_shape && verdict.shades == Shades::kExact;
    if (search_ && search_->is_settled(is_explained) && !seeds_.are_new(board)) return {};
    const bool is_blurred = reading().shading && reading().shading->blur > 0;
    const Work wait = search_ || is_blurred ? 0 : (reading().shading ? kGlance : kBrief);
    if (!verdict.has_exact_shape) {
      if (reading().shading) return {patience_by_standing(board), wait};
      return {leads(board) || reading().is_first ? kFair : 0, wait};
    }
    if (!leads(board) || !board.leader().is_plain()) return {};
    if (!reading().shading) {
      const bool hides_much = reading().target.known || reading().target.has_sparse_dots;
      return {hides_much && may_be_patched(board.leader()) ? kFair : 0, wait};
    }
    if (verdict.shades == Shades::kExact) return {kFair};
    if (reading().shows_density()) return {kLong};
    return {seeds_.are_new(board) || may_hide_maps() ? kFair : 0};
  }

  /// Shades that the outline's own density does not resemble are only decoration, unless the figure
  /// is solid enough to hide more maps.
  bool may_hide_maps() const {
    const Level& middle = reading().target.middle();
    return search_ && (search_->misfit() < kLikeMisfit ||
                       middle.edge_cells < kSolidEdgeShare * middle.canvas->ink_cells);
  }

  Seeds seeds_{reading(), number(), workshop().parameters.maps.least};
  Shading even_ink_;
  std::optional<DensitySearch> search_;
  double proposed_ = kInfeasible;  ///< The fitness of the last proposal.
};

}  // namespace

SearcherPtr make_density_searcher(const Workshop& workshop, const ReadingPtr& reading, int number) {
  if (!reading->shading && reading->target.is_smooth()) return nullptr;
  return std::make_unique<DensitySearcher>(workshop, reading, number);
}

}  // namespace ifsfit
