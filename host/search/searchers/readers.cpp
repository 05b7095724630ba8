// Searchers that propose no codes, but other readings of the picture.
#include <deque>

#include "backend/work.hpp"
#include "picture/readings.hpp"
#include "search/searchers/roster.hpp"
#include "search/searchers/seeds.hpp"

namespace ifsfit {
namespace {

using namespace settings;

double ink_pixels(const Ink& ink) {
  return static_cast<double>(std::ranges::count(ink.mask.values, 1));
}

/// Nothing for a solid shape such as a panel or a bar, which two maps explain all too well.
std::optional<Reading> read_anew(const Workshop& workshop, SearchLog& log, const Reading& old,
                                 Ink ink, int figures) {
  log.enter("prepare");
  log.add_work(pixel_work(ink.mask.values.size(), 15) + kGlance / 4);
  ColorClusters clusters = cluster_colors(workshop.picture, ink, workshop.parameters.clustering);
  log.check();
  Reading other =
      make_reading(workshop.picture, std::move(ink), std::move(clusters), workshop.options.tone);
  other.figures = figures;
  const Target& target = other.target;
  // Beside a silhouette, what runs into the picture's edge is its background.
  const bool may_be_stage =
      target.may_be_stage && !(old.target.is_smooth() && sides_met(other.ink).any());
  if (target.is_blot() || (target.is_smooth() && !may_be_stage)) return std::nullopt;
  return other;
}

/// Ink may only touch the picture's edge, but unless a plain code explains that, the edge cuts it.
class CutReader final : public Searcher {
 public:
  using Searcher::Searcher;

  Bid bid() const override {
    return {.patience = has_read_ ? 0 : kBrief, .wait = kGlance, .keeps_full_share = true};
  }

  void advance() override {
    has_read_ = true;
    Ink ink = reading().ink;
    ink.cut = sides_met(ink);
    std::optional<Reading> cut =
        read_anew(workshop(), context().log, reading(), std::move(ink), reading().figures);
    if (!cut) return;
    cut->is_first = true;
    propose(std::move(*cut));
  }

 private:
  bool has_read_ = false;
};

class BackgroundReader final : public Searcher {
 public:
  using Searcher::Searcher;

  Bid bid() const override {
    return {inks_ && inks_->empty() ? 0 : kLong, inks_ ? 0 : 2 * kGlance};
  }

  void advance() override {
    if (!inks_) {
      SearchLog& log = context().log;
      log.enter("ink");
      log.add_work(pixel_work(workshop().picture.pixels.size(), 60));
      const std::vector<FoundInk> found = other_readings(workshop().picture, workshop().options.ink,
                                                         &reading().ink, [&] { log.check(); });
      inks_.emplace(found.begin(), found.end());
      return;
    }
    auto [ink, figures] = std::move(inks_->front());
    inks_->pop_front();
    ink.cut = sides_met(ink);
    // Ink that runs into every side is the first reading's background, which any wide code fills.
    if (ink.cut.all() && !sides_met(reading().ink).any()) return;
    if (std::optional<Reading> other =
            read_anew(workshop(), context().log, reading(), std::move(ink), figures))
      propose(std::move(*other));
  }

 private:
  std::optional<std::deque<FoundInk>> inks_;
};

/// If the leader lies on the ink and leaves only outlying ink undrawn, that may be clutter. And
/// what recurs under its maps is part of the figure, even if it was erased.
class OutlierTrimmer final : public Searcher {
 public:
  using Searcher::Searcher;

  Bid bid() const override { return {!waiting_.empty() && !has_read_ ? kBrief : 0, kGlance}; }

  void advance() override {
    const Code code = std::exchange(waiting_, {});
    taken_ = offered_;
    context().log.enter("ink");
    context().log.add_work(pixel_work(reading().ink.mask.values.size(), 5));
    std::optional<Ink> ink =
        is_plain_ ? ink_within(reading().ink,
                               attractor_sample(conjugate(code, reading().target.to_pixels())))
                  : std::nullopt;
    if (!lost_.empty()) ink = with_ink_restored(ink.value_or(reading().ink), lost_);
    if (!ink || ink_pixels(*ink) < (1 - kMostOutliers) * ink_pixels(reading().ink)) return;
    std::optional<Reading> trimmed =
        read_anew(workshop(), context().log, reading(), std::move(*ink), reading().figures);
    if (!trimmed) return;
    has_read_ = true;
    trimmed->is_mended = true;
    if (is_plain_) trimmed->start = trimmed->code_from(reading(), code);
    propose(std::move(*trimmed));
  }

 private:
  void gather(const Leaderboard& board) override {
    offered_ = board.entries().front().serial;
    const bool has_lost_ink = board.verdict().objection == Objection::kLostPart;
    const bool applies = offered_ != taken_ && leads() && !is_leader_exact() &&
                         (has_lost_ink || (board.leader().is_plain() && board.verdict().is_near() &&
                                           !reading().shows_density()));
    waiting_ = applies ? board.leader().maps : Code();
    if (!applies) return;
    lost_ = board.verdict().undrawn.lost;
    is_plain_ = board.leader().is_plain();
  }

  Code waiting_;
  std::vector<Rectangle> lost_;
  int offered_ = 0, taken_ = 0;  ///< The serials of the leader, and of the last that was tried.
  bool is_plain_ = false, has_read_ = false;
};

/// A mask is the user's own reading, and a density's faint parts are no clutter.
bool may_reread(const Workshop& workshop, const Reading& reading) {
  return !workshop.options.ink.mask && !reading.shows_density();
}

}  // namespace

SearcherPtr make_cut_reader(const Workshop& workshop, const ReadingPtr& reading, int number) {
  if (!may_reread(workshop, *reading) || reading->target.known || reading->target.is_smooth() ||
      !reading->is_first || !sides_met(reading->ink).any())
    return nullptr;
  return std::make_unique<CutReader>(workshop, reading, number);
}

SearcherPtr make_background_reader(const Workshop& workshop, const ReadingPtr& reading,
                                   int number) {
  if (!may_reread(workshop, *reading) || reading->target.known || !reading->is_first)
    return nullptr;
  return std::make_unique<BackgroundReader>(workshop, reading, number);
}

SearcherPtr make_outlier_trimmer(const Workshop& workshop, const ReadingPtr& reading, int number) {
  if (workshop.options.ink.mask || !reading->may_show_shapes() || reading->is_mended)
    return nullptr;
  return std::make_unique<OutlierTrimmer>(workshop, reading, number);
}

}  // namespace ifsfit
