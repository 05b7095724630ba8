// Searchers feed each other through the leaderboard.
#pragma once

#include <utility>

#include "search/core/alignment.hpp"
#include "search/core/settings.hpp"
#include "search/schedule/searcher.hpp"
#include "search/searchers/settings.hpp"

namespace ifsfit {

/// The codes that other searchers have found on one reading, each given out once.
class Seeds {
 public:
  Seeds(const Reading& reading, int searcher, int most_maps)
      : reading_(reading), searcher_(searcher), most_maps_(most_maps) {}

  /// Of the attractors on the board, those that wait are the ones still there, the best first.
  void notice_best(const Leaderboard& board) {
    waiting_.clear();
    for (const Entry& entry : board.entries()) {
      const Code& code = entry.hypothesis.maps;
      // The first entry is only there so that there is a result.
      if (entry.serial == 1 || !is_of_use(entry)) continue;
      const bool is_exact = &entry == &board.entries().front() && board.verdict().has_exact_shape();
      const bool is_known = std::ranges::any_of(known_, [&](const Code& other) {
        return have_same_maps(code, other, reading_.target.frame, settings::kSameMaps);
      });
      if (!is_known && (is_exact || std::ssize(code) <= most_maps_))
        (entry.searcher == searcher_ ? known_ : waiting_).push_back(code);
    }
  }

  void notice_starts(const Leaderboard& board) {
    for (; starts_seen_ < board.starts().size(); ++starts_seen_) {
      if (const Entry& start = board.starts()[starts_seen_]; is_of_use(start))
        waiting_.push_back(start.hypothesis.maps);
    }
  }

  bool are_new() const { return !waiting_.empty(); }

  std::vector<Code> take() {
    known_.insert(known_.end(), waiting_.begin(), waiting_.end());
    return std::exchange(waiting_, {});
  }

 private:
  bool is_of_use(const Entry& entry) const {
    return entry.hypothesis.reading.get() == &reading_ && entry.hypothesis.is_plain();
  }

  const Reading& reading_;
  int searcher_, most_maps_;
  std::vector<Code> waiting_, known_;
  std::size_t starts_seen_ = 0;
};

/// A searcher that goes on from what others have found on its reading.
class SeededSearcher : public Searcher {
 public:
  SeededSearcher(const Workshop& workshop, const ReadingPtr& reading, int number,
                 int most_maps = settings::kLongCode)
      : Searcher(workshop, reading, number),
        seeds_(*reading, number, std::max(most_maps, workshop.parameters.maps.least)),
        starts_(seeds_) {}

 protected:
  Seeds& seeds() { return seeds_; }
  const Seeds& seeds() const { return seeds_; }
  Seeds& starts() { return starts_; }
  const Seeds& starts() const { return starts_; }

  void gather(const Leaderboard& board) override {
    seeds_.notice_best(board);
    starts_.notice_starts(board);
  }

 private:
  Seeds seeds_, starts_;
};

}  // namespace ifsfit
