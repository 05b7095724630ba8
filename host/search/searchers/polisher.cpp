#include <set>

#include "search/density/density_fitter.hpp"
#include "search/hypotheses/shades.hpp"
#include "search/outline/map_replacement.hpp"
#include "search/refine/probabilities.hpp"
#include "search/refine/refinement.hpp"
#include "search/searchers/roster.hpp"
#include "search/searchers/settings.hpp"

namespace ifsfit {
namespace {

using namespace settings;

/// Polish raises a score more than a better code may, so drafts are compared with drafts: any that
/// beats the last one polished, and contends with the leader, has its turn.
class Polisher final : public Searcher {
 public:
  using Searcher::Searcher;

  Bid bid() const override {
    return {.patience = draft_ ? kToTheEnd : 0,
            .wait = is_near_ ? kGlance : kFair,
            .finishes = is_near_,
            .follows_up = is_exact_draft()};
  }

  void advance() override {
    const Entry entry = std::exchange(draft_, std::nullopt).value_or(Entry{});
    const Hypothesis& draft = entry.hypothesis;
    done_.insert(entry.serial);
    polished_score_[draft.tone ? 1 : 0] = entry.score;
    if (reading().shading && !fitter_) fitter_.emplace(context(), *reading().shading);
    Hypothesis polished = draft.tone && fitter_
                              ? with_polished_shades(*fitter_, draft.maps, *draft.tone)
                              : with_polished_outline(draft.maps);
    // Shades that prove to be a density have no flat model. With its tone this is a new draft,
    // whose light maps the tribes may yet turn.
    const bool has_new_tone = polished.tone && !draft.tone;
    // A score is too coarse to see the last digits, so a draft gives way unless polish spoiled it.
    const double score = workshop().judge.score(context(), polished);
    const bool is_as_good =
        has_new_tone || score > (1 - kNotableScoreGain) * entry.score ||
        (!draft.tone && is_near_ &&
         workshop().judge.verdict(context(), polished, score).has_exact_shape());
    Entry& finished = propose(std::move(polished));
    finished.score = score;
    finished.is_scored = true;
    finished.replaces = is_as_good ? entry.serial : 0;
    finished.is_polished = !has_new_tone;
  }

 private:
  void gather(const Leaderboard& board) override {
    draft_.reset();
    for (const Entry& entry : board.entries()) {
      const Hypothesis& own = entry.hypothesis;
      if (own.reading.get() != &reading() || !own.is_plain() || entry.is_polished ||
          done_.contains(entry.serial))
        continue;
      const bool is_leader = &entry == &board.entries().front();
      // A leader that is right in most places may lack nothing but its probabilities.
      is_near_ = is_leader && (is_leader_exact() || board.verdict().is_near());
      if (is_near_ || (entry.score > polished_score_[own.tone ? 1 : 0] &&
                       (is_leader || entry.score > kPolishedShare * board.best_score()))) {
        draft_ = entry;
        return;
      }
    }
  }

  bool is_exact_draft() const { return is_near_ && is_leader_exact(); }

  Hypothesis with_polished_shades(DensityFitter& fitter, const Code& draft, const Tone& tone) {
    context().log.enter("refine");
    const DensityFit fit = fitter.polished(draft, {tone.curve, tone.parameter});
    Hypothesis polished = hypothesis_of(fitter.code_of(fit.individual));
    polished.tone = fitter.tone_of(fit);
    return polished;
  }

  Hypothesis with_polished_outline(const Code& draft) {
    const bool weighs = workshop().parameters.use_density;
    context().log.enter("align");
    Sampling sampling{with_straight_lines(context(), draft), reading().target.sharp.points};
    context().log.enter("density");
    if (weighs) sampling = fit_probabilities(context(), sampling);
    context().log.enter("refine");
    Hypothesis flat =
        hypothesis_of(is_exact_draft() ? refine_exact(context(), sampling.code, sampling.points)
                                       : refine(context(), sampling.code, sampling.points));
    if (!fitter_ || !weighs || std::ssize(flat.maps) >= detail::kMaxKernelMaps) return flat;

    context().log.enter("density");
    const DensityFit fit = fitter_->weighed(flat.maps);
    Hypothesis shaded = hypothesis_of(fitter_->code_of(fit.individual));
    give_tone(context(), shaded, fitter_->tone_of(fit));
    return shaded.tone ? shaded : flat;
  }

  std::optional<Entry> draft_;
  std::set<int> done_;  ///< The serials of the drafts so far.
  bool is_near_ = false;
  /// Of the last draft without a tone, and of the last with one.
  std::array<double, 2> polished_score_{-kInfeasible, -kInfeasible};
  std::optional<DensityFitter> fitter_;
};

}  // namespace

SearcherPtr make_polisher(const Workshop& workshop, const ReadingPtr& reading, int number) {
  return std::make_unique<Polisher>(workshop, reading, number);
}

}  // namespace ifsfit
