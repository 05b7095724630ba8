#include "search/likeness/painter.hpp"
#include "search/searchers/roster.hpp"
#include "search/searchers/settings.hpp"

namespace ifsfit {
namespace {

using namespace settings;

class PaintingSearcher final : public Searcher {
 public:
  using Searcher::Searcher;

  Bid bid() const override {
    if (is_leader_exact() || (painter_ && painter_->is_done())) return {};
    // A smooth shape is far likelier than a lace to have no code.
    const bool is_smooth = reading().target.is_smooth() || reading().ink.is_photograph ||
                           workshop().parameters.only_paints;
    if (is_ahead_)
      return {.patience = kToTheEnd,
              .keeps_full_share = is_smooth,
              .weight = is_smooth ? kPaintingWeight : 1};
    // However small the effort, it gets its turn and the time to show something.
    const double effort = std::min(workshop().parameters.effort, 1.0);
    return {kBrief / effort, painter_ ? 0 : effort * (is_smooth ? kGlance : kFair)};
  }

  void advance() override {
    context().log.enter("paint");
    if (!painter_) painter_.emplace(context(), workshop().picture, reading().ink);
    painter_->advance();
  }

 private:
  void gather(const Leaderboard& board) override {
    const auto own = std::ranges::find(board.entries(), number(), &Entry::searcher);
    shown_ = own != board.entries().end() ? own->serial : 0;
    is_ahead_ = shown_ != 0 && own->score > kContending * board.best_score();
  }

  void hand_in() override {
    std::optional<Painting> painting = painter_ ? painter_->take_painting() : std::nullopt;
    if (!painting) return;
    Entry& entry = propose(std::move(painting->model));
    entry.decibels = painting->decibels;
    entry.replaces = shown_;
  }

  std::optional<Painter> painter_;
  int shown_ = 0;  ///< The serial of its last painting.
  bool is_ahead_ = false;
};

}  // namespace

SearcherPtr make_painting_searcher(const Workshop& workshop, const ReadingPtr& reading,
                                   int number) {
  if (!reading->is_first || !is_for_painting(workshop, *reading)) return nullptr;
  return std::make_unique<PaintingSearcher>(workshop, reading, number);
}

SearcherPtr make_last_painter(const Workshop& workshop, const ReadingPtr& reading, int number) {
  if (!workshop.parameters.paints_freely() || !workshop.parameters.uses(kPainterLine.name) ||
      is_for_painting(workshop, *reading))
    return nullptr;
  return std::make_unique<PaintingSearcher>(workshop, reading, number);
}

}  // namespace ifsfit
