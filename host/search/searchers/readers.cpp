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

class Reader : public Searcher {
 public:
  using Searcher::Searcher;

 protected:
  /// Nothing for a solid shape such as a panel or a bar, which two maps explain all too well.
  std::optional<Reading> read(Ink ink, int figures) {
    context().log.enter("prepare");
    context().log.add_work(pixel_work(ink.mask.values.size(), 15) + kGlance / 4);
    ColorClusters clusters =
        cluster_colors(workshop().picture, ink, workshop().parameters.clustering);
    context().log.check();
    Reading other = make_reading(workshop().picture, std::move(ink), std::move(clusters),
                                 workshop().options.tone);
    other.figures = figures;
    const Target& target = other.target;
    // Beside a silhouette, what runs into the picture's edge is its background.
    const bool may_be_stage =
        target.may_be_stage && !(reading().target.is_smooth() && sides_met(other.ink).any());
    if (target.is_blot() || (target.is_smooth() && !may_be_stage)) return std::nullopt;
    return other;
  }
};

/// Ink may only touch the picture's edge, but unless a plain code explains that, the edge cuts it.
class CutReader final : public Reader {
 public:
  using Reader::Reader;

  Bid bid(const Leaderboard& board) const override {
    const bool is_wanted = !board.verdict().has_exact_shape || may_follow_cut(board.leader());
    return {is_wanted && !has_read_ ? kBrief : 0, kGlance, true};
  }

  void advance(const Leaderboard& /*board*/) override {
    has_read_ = true;
    Ink ink = reading().ink;
    ink.cut = sides_met(ink);
    std::optional<Reading> cut = read(std::move(ink), reading().figures);
    if (!cut) return;
    cut->is_first = true;
    propose(std::move(*cut));
  }

 private:
  bool has_read_ = false;
};

class BackgroundReader final : public Reader {
 public:
  using Reader::Reader;

  Bid bid(const Leaderboard& board) const override {
    if (board.verdict().has_exact_shape || (inks_ && inks_->empty())) return {};
    return {kLong, inks_ ? 0 : 2 * kGlance};
  }

  void advance(const Leaderboard& /*board*/) override {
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
    if (std::optional<Reading> other = read(std::move(ink), figures)) propose(std::move(*other));
  }

 private:
  std::optional<std::deque<FoundInk>> inks_;
};

/// If the leader lies on the ink and leaves only outlying ink undrawn, that may be clutter.
class OutlierTrimmer final : public Reader {
 public:
  using Reader::Reader;

  Bid bid(const Leaderboard& board) const override {
    const bool applies = leads(board) && board.verdict().lies_on_ink && board.leader().is_plain() &&
                         !has_read_ && leader_.is_new(board);
    return {applies ? kBrief : 0, kGlance};
  }

  void advance(const Leaderboard& board) override {
    const Code& code = leader_.take(board).code;
    context().log.enter("ink");
    context().log.add_work(pixel_work(reading().ink.mask.values.size(), 5));
    std::optional<Ink> ink =
        ink_within(reading().ink, attractor_sample(conjugate(code, reading().target.to_pixels())));
    if (!ink || ink_pixels(*ink) < (1 - kMostOutliers) * ink_pixels(reading().ink)) return;
    std::optional<Reading> trimmed = read(std::move(*ink), reading().figures);
    if (!trimmed) return;
    has_read_ = true;
    trimmed->start = trimmed->code_from(reading(), code);
    propose(std::move(*trimmed));
  }

 private:
  LeaderWatch leader_;
  bool has_read_ = false;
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
  if (!may_reread(workshop, *reading) || (reading->start && !reading->is_first)) return nullptr;
  return std::make_unique<OutlierTrimmer>(workshop, reading, number);
}

}  // namespace ifsfit
