#include "search/density/density_search.hpp"
#include "search/hypotheses/shades.hpp"
#include "search/searchers/roster.hpp"
#include "search/searchers/seeds.hpp"

namespace ifsfit {
namespace {

using namespace settings;

/// It also searches flat ink, as an even density. That is slower than the covers, but it allows for
/// any probabilities, and is less apt to patch a cut.
class DensitySearcher final : public SeededSearcher {
 public:
  using SeededSearcher::SeededSearcher;

  Bid bid() const override {
    if (!search_ && is_explained_) return {};
    if (search_ && search_->is_settled(is_explained_) && !seeds().are_new()) return {};
    const std::optional<Shading>& shading = reading().shading;
    if (!shading) return {leads() || reading().is_first ? 2 * kFair : 0, search_ ? 0 : kBrief};
    // An exact outline may still lack its shades.
    const bool is_telling = reading().shows_density() || seeds().are_new() || may_hide_maps();
    const bool is_satisfied = is_explained_ || (is_leader_exact() && !reading().shows_density());
    return {.patience = is_satisfied ? kFair : 2 * kLong,
            .wait = search_ || shading->blur > 0 ? 0 : kGlance,
            .finishes = leads() && is_telling};
  }

  void advance() override {
    context().log.enter("evolve");
    if (!search_) {
      if (!reading().shading) even_ink_ = flat_shading(reading().ink);
      search_.emplace(context(), reading().shading ? *reading().shading : even_ink_);
      if (const auto& given = reading().start) return search_->seed({&*given, 1});
    }
    if (seeds().are_new()) return search_->seed(seeds().take());
    search_->advance();
  }

 private:
  void gather(const Leaderboard& board) override {
    SeededSearcher::gather(board);
    is_explained_ = is_leader_exact() && board.verdict().shades == Shades::kExact;
  }

  void hand_in() override {
    if (!search_) return;
    if (const auto& best = search_->best(); best && best->fitness < proposed_) {
      proposed_ = best->fitness;
      propose_fit(*best, search_->fitter());
    }
    if (const std::optional<DensityFit> rival = search_->take_rival())
      propose_fit(*rival, search_->fitter());
  }

  void propose_fit(const DensityFit& fit, const DensityFitter& fitter) {
    Hypothesis found = hypothesis_of(fitter.code_of(fit.individual));
    give_tone(context(), found, fitter.tone_of(fit));
    // Its probabilities may have been bent to imitate the decoration.
    if (reading().shading && !found.tone) weigh_by_area(found.maps);
    propose(std::move(found));
  }

  /// Shades that the outline's own density does not resemble are only decoration, unless the figure
  /// is solid enough to hide more maps.
  bool may_hide_maps() const {
    const Level& middle = reading().target.middle();
    return search_ && (search_->misfit() < kLikeMisfit ||
                       middle.edge_cells < kSolidEdgeShare * middle.canvas->ink_cells);
  }

  bool is_explained_ = false;  ///< The leader has the shades as well as the shape.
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
