#include "search/evolve/annealing.hpp"
#include "search/outline/cover_search.hpp"
#include "search/searchers/roster.hpp"
#include "search/searchers/seeds.hpp"

namespace ifsfit {
namespace {

using namespace settings;

class CoverSearcher final : public SeededSearcher {
 public:
  using SeededSearcher::SeededSearcher;

  Bid bid() const override {
    if (!own_)
      return {.patience = kLong,
              .finishes = reading().start.has_value(),
              .keeps_full_share = reading().is_first};
    const bool has_rounds = workshop().parameters.use_proposals && !own_->covers.is_spent();
    return {.patience = has_rounds || seeds().are_new() || starts().are_new()
                            ? (is_leader_exact() ? kFair : kLong)
                            : 0,
            .finishes = leads() && own_->ranking.best().error() < kPromising,
            .keeps_full_share = may_need_many_maps(),
            .follows_up = starts().are_new()};
  }

  void advance() override {
    context().log.enter("align");
    if (!own_) return start();
    if (Seeds& given = seeds().are_new() ? seeds() : starts(); given.are_new()) {
      std::vector<Code> codes = given.take();
      std::erase_if(codes, [](const Code& code) { return code.size() < 2; });
      if (!codes.empty()) own_->ranking.submit(codes);
      return;
    }
    own_->covers.play_round();
    if (may_need_many_maps() && own_->covers.best_collage() > noted_collage_ + kNotableScoreGain) {
      noted_collage_ = own_->covers.best_collage();
      report_progress();
    }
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
  bool may_need_many_maps() const {
    return reading().is_first && own_->ranking.best().error() > kWithinReach;
  }

  void hand_in() override {
    if (!own_ || std::exchange(proposed_, own_->ranking.revision()) == own_->ranking.revision())
      return;
    Code code = own_->ranking.best().code;
    // The thin places within a body show which probabilities drew it, as its outline does not.
    if (reading().target.has_body && own_->ranking.best().error() < kPromising) {
      weigh_by_area(code);
      propose(code);
      weigh_evenly(code);
    }
    propose(std::move(code));
  }

  void start() {
    const std::optional<Code>& given = reading().start;
    auto search = std::make_unique<Search>(context());
    search->ranking.replace_best(
        given ? *given
              : tile_ink(reading().target, workshop().parameters.maps.least, context().random));
    own_ = std::move(search);
    if (given) own_->ranking.submit({*given});
  }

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
