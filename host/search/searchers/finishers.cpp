// Searchers that work on the leader alone.
#include "search/core/factors.hpp"
#include "search/density/density_fitter.hpp"
#include "search/hypotheses/shades.hpp"
#include "search/outline/map_replacement.hpp"
#include "search/refine/probabilities.hpp"
#include "search/refine/refinement.hpp"
#include "search/searchers/roster.hpp"
#include "search/searchers/seeds.hpp"

namespace ifsfit {
namespace {

using namespace settings;

/// Composites of the true maps can draw all that a cut picture shows. Their factors draw more
/// beyond the cut, and are likelier for being fewer.
class Simplifier final : public Searcher {
 public:
  using Searcher::Searcher;

  Bid bid(const Leaderboard& board) const override {
    const Hypothesis& leader = board.leader();
    const bool applies = leads(board) && leader_.is_new(board) && leader.is_plain() &&
                         (!leader.tone || board.verdict().is_contrived) &&
                         std::ssize(leader.code) > workshop().parameters.maps.least;
    return {applies ? kLong : 0};
  }

  void advance(const Leaderboard& board) override {
    context().log.enter("align");
    const Target& target = reading().target;
    const Code& longer = leader_.take(board).code;
    std::vector<Code> codes = factorings(longer, target.frame, kFactorDistance);
    std::erase_if(codes, [&](const Code& code) {
      return !is_usable(code) || std::ssize(code) < workshop().parameters.maps.least;
    });
    if (codes.empty() || board.leader().tone) {
      if (board.verdict().is_contrived) propose(Code{}) = without_surplus_maps(board.leader());
      return;
    }
    Ink ink = reading().ink;
    ink.cut = sides_met(ink);
    if (ink.cut.any() && !target.known && !workshop().options.ink.mask) {
      context().log.add_work(kGlance);
      Reading cut = make_reading(workshop().picture, std::move(ink), reading().clusters,
                                 workshop().options.tone);
      cut.figures = reading().figures;
      cut.start = cut.code_from(reading(), codes.front());
      return propose(std::move(cut));
    }
    codes.resize(1);
    for (const Level& level : target.levels) align(context(), level, codes, kAlignSteps);
    if (is_usable(codes.front()))
      propose(evaluate_codes(context(), target.fine(), codes).front().code);
  }

 private:
  LeaderWatch leader_;
};

/// A leader that leaves some of its own reading's ink undrawn may draw all of this one's.
class Adopter final : public Searcher {
 public:
  using Searcher::Searcher;

  Bid bid(const Leaderboard& board) const override {
    const bool applies = !leads(board) && leader_.is_new(board) && board.leader().is_plain() &&
                         !board.leader().tone && board.verdict().lies_on_ink;
    if (!applies) return {};
    const Target& other = board.leader().reading->target;
    const double undrawn =
        static_cast<double>(board.verdict().counts.missed) / other.fine().canvas->ink_cells;
    const double left_out = 1 - reading().target.ink_pixels() / other.ink_pixels();
    return {std::abs(left_out - undrawn) < undrawn / 2 ? kLong : 0};
  }

  void advance(const Leaderboard& board) override {
    context().log.enter("score");
    const Hypothesis& leader = leader_.take(board);
    Hypothesis& adopted = propose(reading().code_from(*leader.reading, leader.code));
    if (leader.is_polished()) adopted.draft_score = board.best_score();
  }

 private:
  LeaderWatch leader_;
};

/// Polish raises a score more than a better code may, so drafts are compared with drafts: any that
/// beats the last one polished, and contends with the leader, has its turn.
class Polisher final : public Searcher {
 public:
  using Searcher::Searcher;

  Bid bid(const Leaderboard& board) const override {
    const Entry* draft = next_draft(board);
    if (draft == nullptr) return {};
    // A leader that lies on the ink may lack nothing but its probabilities.
    const bool is_near =
        &draft->hypothesis == &board.leader()
            ? board.verdict().lies_on_ink
            : draft->verdict && draft->verdict->has_exact_shape && !board.verdict().has_exact_shape;
    return {kToTheEnd, is_near ? kGlance : kFair};
  }

  void advance(const Leaderboard& board) override {
    const Entry& entry = *next_draft(board);
    const Hypothesis& draft = entry.hypothesis;
    draft_score_ = polished_score_[draft.tone ? 1 : 0] = entry.score;
    if (reading().shading && !fitter_) fitter_.emplace(context(), *reading().shading);
    if (!draft.tone || !fitter_) return polish_outline(draft.code);
    context().log.enter("refine");
    const DensityFit fit =
        fitter_->polished(draft.code, {draft.tone->curve, draft.tone->parameter});
    propose_polished(fitter_->code_of(fit.individual)).tone = fitter_->tone_of(fit);
  }

 private:
  const Entry* next_draft(const Leaderboard& board) const {
    if (has_proposal()) return nullptr;
    const bool is_settled = board.verdict().is_exact() && board.leader().is_polished();
    for (const Entry& entry : board.entries()) {
      const Hypothesis& own = entry.hypothesis;
      if (own.reading.get() != &reading() || !own.is_plain() || own.is_polished()) continue;
      const bool is_leader = &own == &board.leader();
      const bool contends = !is_settled && board.leader().is_plain() &&
                            entry.score > kPolishedShare * board.best_score();
      if (entry.score > polished_score_[own.tone ? 1 : 0] && (is_leader || contends)) return &entry;
    }
    return nullptr;
  }

  Hypothesis& propose_polished(Code code) {
    Hypothesis& polished = propose(std::move(code));
    polished.draft_score = draft_score_;
    return polished;
  }

  void polish_outline(const Code& draft) {
    const bool weighs = workshop().parameters.use_density;
    context().log.enter("align");
    Sampling sampling{with_straight_lines(context(), draft), reading().target.sharp.points};
    context().log.enter("density");
    if (weighs) sampling = fit_probabilities(context(), sampling);
    context().log.enter("refine");
    const Code refined = refine(context(), sampling.code, sampling.points);
    Hypothesis& polished = propose_polished(refined);
    if (!fitter_ || !weighs || std::ssize(refined) >= detail::kMaxKernelMaps) return;

    context().log.enter("density");
    const DensityFit fit = fitter_->weighed(refined);
    // With a tone it is a new draft, whose light maps the islands may yet turn.
    Hypothesis shaded{polished.reading, fitter_->code_of(fit.individual)};
    give_tone(context(), shaded, fitter_->tone_of(fit));
    if (shaded.tone) polished = std::move(shaded);
  }

  /// Of the last draft without a tone, and of the last with one.
  std::array<double, 2> polished_score_{-kInfeasible, -kInfeasible};
  double draft_score_ = 0;
  std::optional<DensityFitter> fitter_;
};

}  // namespace

SearcherPtr make_simplifier(const Workshop& workshop, const ReadingPtr& reading, int number) {
  return std::make_unique<Simplifier>(workshop, reading, number);
}

SearcherPtr make_adopter(const Workshop& workshop, const ReadingPtr& reading, int number) {
  return reading->is_first ? nullptr : std::make_unique<Adopter>(workshop, reading, number);
}

SearcherPtr make_polisher(const Workshop& workshop, const ReadingPtr& reading, int number) {
  return std::make_unique<Polisher>(workshop, reading, number);
}

}  // namespace ifsfit
