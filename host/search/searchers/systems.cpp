// Searchers for figures that maps alone do not draw: trees, and games with a rule.
#include <deque>

#include "search/core/factors.hpp"
#include "search/outline/ranking.hpp"
#include "search/peaks/peak_search.hpp"
#include "search/peaks/settings.hpp"
#include "search/rules/rule_search.hpp"
#include "search/searchers/roster.hpp"
#include "search/searchers/seeds.hpp"
#include "search/trees/tree_search.hpp"

namespace ifsfit {
namespace {

using namespace settings;

bool is_thin(const Map& map) {
  const auto [larger, smaller] = singular_values(map.transform);
  return larger > 2 * kUnequalScales * smaller;
}

/// Neither kind is sought in a blur, or beyond a cut.
bool may_hold_system(const Reading& reading) {
  return (reading.may_show_shapes() || !reading.shading || reading.shading->blur == 0) &&
         !reading.target.known && !reading.target.is_blot() &&
         reading.target.sharp.cells_per_unit >= kLeastFineCells &&
         (!reading.target.is_smooth() || reading.target.may_be_stage || reading.shading);
}

class PeakSearcher final : public Searcher {
 public:
  using Searcher::Searcher;

  Bid bid() const override {
    const int rounds = search_ ? search_->rounds() : 0;
    const bool is_early = rounds == 0 && (leads() || reading().is_first);
    return {.patience = rounds < (leads() ? kPeakRounds : 1) ? kLong : 0,
            .wait = is_early ? 3 * kGlance : kFair,
            .keeps_full_share = is_early && !is_leader_near_};
  }

  void advance() override {
    context().log.enter("correlate");
    if (!search_) search_.emplace(context(), workshop().picture);
    std::vector<Code> codes = search_->play_round();
    for (const Code& code : codes) propose(code).is_start = true;
    propose_best_attractor(std::move(codes));
  }

  bool yields() const override { return true; }

 private:
  void gather(const Leaderboard& board) override { is_leader_near_ = board.verdict().is_near(); }

  /// The covers would prefer a shorter code that fills the same outline, so this one is scored too.
  void propose_best_attractor(std::vector<Code> codes) {
    std::erase_if(codes, [&](const Code& code) {
      return std::ssize(code) < workshop().parameters.maps.least;
    });
    if (codes.empty()) return;
    const Target& target = reading().target;
    const Evaluation best =
        std::ranges::min(evaluate_codes(context(), target.coarse(), codes), {}, &Evaluation::error);
    if (best.error > 2 * kWithinReach) return;
    codes = {best.code};
    for (const Level& level : target.levels) align(context(), level, codes, kAlignSteps);
    if (is_usable(codes.front())) propose(codes.front());
  }

  std::optional<PeakSearch> search_;
  bool is_leader_near_ = false;  ///< If not, the others' gains are no reason to wait.
};

class TreeSearcher final : public SeededSearcher {
 public:
  using SeededSearcher::SeededSearcher;

  Bid bid() const override {
    // Correlation finds a tree's maps best, so it waits for those.
    if (!search_)
      return {.patience = starts().are_new() || has_drawn_trunk_ ? kFair : 0,
              .finishes = has_drawn_trunk_,
              .follows_up = true};
    const bool has_work = starts().are_new() || seeds().are_new() || search_->is_busy() ||
                          !curves_.empty() || !remainders_.empty();
    return {.patience = has_work ? kFair : 0,
            .finishes = has_drawn_trunk_,
            .follows_up = search_->is_busy()};
  }

  void advance() override {
    context().log.enter("tree");
    if (!search_) search_.emplace(context(), workshop().picture, reading().ink);
    if (search_->is_busy()) {
      if (std::optional<TreeFit> fit = search_->advance()) propose(fit->model);
      return;
    }
    for (const Code& code : starts().take()) consider(*search_, code);
    for (Code& code : seeds().take()) {
      std::erase_if(code, is_thin);
      consider(*search_, code);
    }
    std::ranges::stable_sort(remainders_, {}, &TreeSearch::Remainder::doubt);
    while (remainders_.size() > kTreesInWaiting) remainders_.pop_back();
    for (; !curves_.empty() && !search_->is_busy(); curves_.pop_front())
      search_->start_curve(curves_.front());
    if (search_->is_busy() || remainders_.empty()) return;
    // Any attractor is nearly a tree, so beside an exact one, only a clean tree is worth
    // the work.
    search_->start_tree(remainders_.front(), is_leader_exact());
    remainders_.pop_front();
  }

  bool yields() const override { return has_proposal(); }

 private:
  void gather(const Leaderboard& board) override {
    SeededSearcher::gather(board);
    const Hypothesis& leader = board.leader();
    has_drawn_trunk_ = leads() && is_leader_exact() && leader.is_plain() &&
                       2 * std::ranges::count_if(leader.maps, is_thin) > std::ssize(leader.maps);
  }

  void consider(const TreeSearch& search, const Code& code) {
    const auto is_same = [&](const Code& other) {
      return have_same_maps(code, other, reading().target.frame, kSameStarts);
    };
    // An attractor needs two maps, but a tree may have one branch.
    if (std::ssize(code) < workshop().options.maps.value_or(MapRange{1, 1}).least ||
        std::ranges::any_of(considered_, is_same))
      return;
    considered_.push_back(code);
    if (wants(workshop(), Kind::kStage) && !has_unequal_maps(code)) curves_.push_back(code);
    if (!wants(workshop(), Kind::kTree)) return;
    if (auto remainder = search.remainder_of(code)) remainders_.push_back(std::move(*remainder));
  }

  std::optional<TreeSearch> search_;
  std::vector<Code> considered_;
  std::deque<Code> curves_;
  std::deque<TreeSearch::Remainder> remainders_;
  bool has_drawn_trunk_ = false;  ///< Most of an exact leader's maps draw lines, as a trunk would.
};

class RuleSearcher final : public SeededSearcher {
 public:
  using SeededSearcher::SeededSearcher;

  Bid bid() const override {
    const bool has_work =
        starts().are_new() || !codes_.empty() || (has_started_ && seeds().are_new());
    return {.patience = has_work ? kFair : 0, .follows_up = starts().are_new() || peaks_left_ > 0};
  }

  void advance() override {
    context().log.enter("rule");
    has_started_ = true;
    for (Code& code : seeds().take()) {
      add_factors_of(code);
      codes_.push_back(std::move(code));
    }
    // Correlation sees partial copies, which the covers cannot, so its codes go first.
    const std::vector<Code> peaks = starts().take();
    codes_.insert(codes_.begin(), peaks.begin(), peaks.end());
    peaks_left_ = std::max(0, peaks_left_ + static_cast<int>(peaks.size()) - 1);
    if (codes_.empty()) return;
    const Code code = std::move(codes_.front());
    codes_.pop_front();
    std::optional<RuleFit> rough = find_rule(context(), code);
    if (!rough) return;
    if (rough->error < kWithinReach) rough = simplify_rule(context(), *rough);
    const double cost =
        std::log(rough->cost) + kCostPerMap * static_cast<double>(rough->code.size());
    if (cost > least_cost_ - kNotableGain) return;
    least_cost_ = cost;
    const RuleFit fit = refine_rule(context(), *rough);
    RuledCode game = fit.grammar.applied_to(fit.code);
    const MapRange range = workshop().parameters.maps;
    if (std::ssize(game.code) < range.least || std::ssize(game.code) > range.most ||
        !is_usable(game.code))
      return;
    Hypothesis& found = propose(std::move(game.code)).hypothesis;
    if (!fit.grammar.bans_nothing()) found.rule = std::move(game.rule);
  }

  bool yields() const override { return has_proposal(); }

 private:
  /// Composites of the true maps draw much of a ruled figure, with a weaker rule or with none.
  void add_factors_of(const Code& code) {
    const Affine& frame = reading().target.frame;
    for (Code shorter : factorings(code, frame, kFactorDistance)) {
      for (std::vector<Code> next; !(next = factorings(shorter, frame, kFactorDistance)).empty();)
        shorter = next.front();
      const auto is_same = [&](const Code& other) {
        return have_same_maps(shorter, other, frame, kSameStarts);
      };
      if (std::ranges::none_of(factored_, is_same))
        codes_.push_front(factored_.emplace_back(shorter));
    }
  }

  std::vector<Code> factored_;
  std::deque<Code> codes_;
  int peaks_left_ = 0;  ///< At the front of those.
  bool has_started_ = false;
  double least_cost_ = std::numeric_limits<double>::infinity();
};

}  // namespace

SearcherPtr make_peak_searcher(const Workshop& workshop, const ReadingPtr& reading, int number) {
  if (!may_hold_system(*reading) || !workshop.parameters.use_proposals) return nullptr;
  return std::make_unique<PeakSearcher>(workshop, reading, number);
}

SearcherPtr make_tree_searcher(const Workshop& workshop, const ReadingPtr& reading, int number) {
  if (!may_hold_system(*reading) || !reading->may_show_shapes()) return nullptr;
  return std::make_unique<TreeSearcher>(workshop, reading, number);
}

SearcherPtr make_rule_searcher(const Workshop& workshop, const ReadingPtr& reading, int number) {
  if (!may_hold_system(*reading) || !wants(workshop, Kind::kRule)) return nullptr;
  return std::make_unique<RuleSearcher>(workshop, reading, number);
}

}  // namespace ifsfit
