// Searchers feed each other through the leaderboard.
#pragma once

#include "search/core/alignment.hpp"
#include "search/schedule/searcher.hpp"
#include "search/searchers/settings.hpp"

namespace ifsfit {

/// The attractors that other searchers have found on one reading, each given out once.
class Seeds {
 public:
  /// A polished code takes its draft's place on the board, perhaps before the draft was given out.
  enum class Polished { kSkipped, kGiven };

  Seeds(const Reading& reading, int searcher, int least_maps,
        Polished polished = Polished::kSkipped)
      : reading_(reading),
        searcher_(searcher),
        most_maps_(std::max(settings::kLongCode, least_maps)),
        polished_(polished) {}

  bool are_new(const Leaderboard& board) const {
    return std::ranges::any_of(board.entries(),
                               [&](const Entry& entry) { return is_new(entry, board); });
  }

  /// The best first, each followed by its runners-up if those are wanted.
  std::vector<Code> take(const Leaderboard& board, bool with_runners_up) {
    std::vector<Code> codes;
    int newest = seen_;
    for (const Entry& entry : board.entries()) {
      if (!is_new(entry, board)) continue;
      newest = std::max(newest, entry.serial);
      codes.push_back(entry.hypothesis.code);
      for (const Code& code : entry.hypothesis.runners_up) {
        if (with_runners_up && std::ssize(code) <= most_maps_) codes.push_back(code);
      }
    }
    seen_ = newest;
    return codes;
  }

 private:
  bool is_new(const Entry& entry, const Leaderboard& board) const {
    const Hypothesis& own = entry.hypothesis;
    const bool is_exact = &own == &board.leader() && board.verdict().has_exact_shape;
    return entry.serial > seen_ && entry.searcher != searcher_ && own.reading.get() == &reading_ &&
           own.is_plain() && (polished_ == Polished::kGiven || !own.is_polished()) &&
           (std::ssize(own.code) <= most_maps_ || is_exact);
  }

  const Reading& reading_;
  int searcher_, most_maps_;
  Polished polished_;
  int seen_ = 1;  ///< The first entry is only there so that there is a result.
};

/// The starts on one reading, each given out once.
class Starts {
 public:
  explicit Starts(const Reading& reading) : reading_(reading) {}

  bool are_new(const Leaderboard& board) const {
    return std::ranges::any_of(std::span(board.starts()).subspan(seen_), [&](const Start& start) {
      return start.reading.get() == &reading_;
    });
  }

  std::vector<Code> take(const Leaderboard& board) {
    std::vector<Code> codes;
    for (; seen_ < board.starts().size(); ++seen_) {
      if (board.starts()[seen_].reading.get() == &reading_)
        codes.push_back(board.starts()[seen_].code);
    }
    return codes;
  }

 private:
  const Reading& reading_;
  std::size_t seen_ = 0;
};

/// Remembers which leader a searcher has dealt with.
class LeaderWatch {
 public:
  bool is_new(const Leaderboard& board) const { return board.entries().front().serial != seen_; }
  const Hypothesis& take(const Leaderboard& board) {
    seen_ = board.entries().front().serial;
    return board.leader();
  }

 private:
  int seen_ = 0;
};

/// Enough small maps follow any figure that the picture's edge cuts, and call for a second look.
inline bool may_be_patched(const Hypothesis& hypothesis) {
  return hypothesis.is_plain() && hypothesis.code.size() >= settings::kLeastPatchedMaps &&
         has_unequal_maps(hypothesis.code);
}

/// A picture that is trimmed to its figure has no margin on any side. One that has a margin, and
/// ink on another side, is likelier to be cut, so that any code which could be shorter is in doubt.
inline bool may_follow_cut(const Hypothesis& hypothesis) {
  return may_be_patched(hypothesis) ||
         (hypothesis.is_plain() && hypothesis.code.size() > 2 &&
          has_unequal_maps(hypothesis.code) && !sides_met(hypothesis.reading->ink).all());
}

}  // namespace ifsfit
