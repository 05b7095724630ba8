#include "search/evolve/annealing.hpp"
#include "search/searchers/roster.hpp"
#include "search/searchers/settings.hpp"

namespace ifsfit {
namespace {

using namespace settings;

class LikenessSearcher final : public Searcher {
 public:
  using Searcher::Searcher;

  Bid bid() const override {
    if (is_leader_exact() || start_.empty() || (annealer_ && annealer_->is_done())) return {};
    // A silhouette has no exact code, and whoever fixes the number of maps for a body wants none.
    const MapRange maps = workshop().parameters.maps;
    const Target& target = reading().target;
    if (target.is_smooth() || (target.has_body && maps.least == maps.most))
      return {kToTheEnd, annealer_ ? 0 : kGlance};
    return {kBrief, annealer_ ? 0 : kFair};
  }

  void advance() override {
    context().log.enter("approximate");
    if (annealer_) return annealer_->advance_generation();
    annealer_.emplace(context(), start_);
  }

 private:
  void gather(const Leaderboard& board) override {
    start_ = leads() && board.leader().is_plain() ? board.leader().maps : Code();
  }

  void hand_in() override {
    if (annealer_ && annealer_->error() < std::exchange(error_, annealer_->error()))
      propose(annealer_->likeness());
  }

  Code start_;
  std::optional<Annealer> annealer_;
  double error_ = 1;
};

}  // namespace

SearcherPtr make_likeness_searcher(const Workshop& workshop, const ReadingPtr& reading,
                                   int number) {
  if (reading->shows_density() || is_for_painting(workshop, *reading)) return nullptr;
  return std::make_unique<LikenessSearcher>(workshop, reading, number);
}

}  // namespace ifsfit
