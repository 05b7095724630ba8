// One way of finding hypotheses, on one reading of the picture.
#pragma once

#include <utility>

#include "search/hypotheses/leaderboard.hpp"
#include "search/schedule/settings.hpp"

namespace ifsfit {

/// What all the searchers of one fit share. None of it changes during the search.
struct Workshop {
  const Picture& picture;
  const FitOptions& options;
  const Parameters& parameters;
  Backend& backend;
  const SearchLog& log;
  const Judge& judge;
};

/// How much work a searcher asks for.
struct Bid {
  /// It is spent once so much work has gained nothing. With 0, it does not apply at present.
  Work patience = 0;
  /// It starts only when so much is due to it, which lets cheaper searchers go first.
  Work wait = 0;
  /// It has an end of its own in sight, and goes on to that even if the leader is exact.
  bool finishes = false;
  /// Its scores say nothing yet of its chances, so it loses no work by trailing.
  bool keeps_full_share = false;
  /// It counts as so many searchers, where it alone can be expected to succeed.
  double weight = 1;
  /// Its next work follows up a fresh find, and may well end the search. So it waits for nothing,
  /// and those who only search on wait for it.
  bool follows_up = false;
};

/// What a step has found. Each new reading gets searchers of its own.
struct Findings {
  std::vector<Entry> entries;
  std::vector<ReadingPtr> readings;
  bool has_progress = false;  ///< That no score shows yet. It counts as a gain.
};

class Searcher {
 public:
  /// `number` is unique within the fit, and chooses the searcher's random stream.
  Searcher(const Workshop& workshop, ReadingPtr reading, int number)
      : workshop_(workshop),
        reading_(std::move(reading)),
        number_(number),
        log_(workshop.log.branch()),
        context_(workshop.backend, reading_->target, workshop.parameters, log_,
                 workshop.options.seed, number) {}
  Searcher(const Searcher&) = delete;
  Searcher& operator=(const Searcher&) = delete;
  virtual ~Searcher() = default;

  /// Is called between rounds. It is all that a searcher sees of the others.
  void notice(const Leaderboard& board) {
    leads_ = board.leader().reading == reading_;
    is_leader_exact_ = board.verdict().has_exact_shape();
    gather(board);
  }

  /// From its own record, and the work that it has gathered.
  virtual Bid bid() const = 0;

  /// Does the smallest piece of work that is of use. The search may end at any call to the back
  /// end, by SearchEnded.
  virtual void advance() = 0;

  /// Whether its step should end now, since what it has found may make more work needless.
  virtual bool yields() const { return false; }

  /// What is new since the last call, even if the last piece of work was cut short.
  Findings take_findings() {
    hand_in();
    return std::exchange(findings_, {});
  }

  int number() const { return number_; }
  SearchContext& context() { return context_; }
  const Reading& reading() const { return *reading_; }
  /// The leader is of this reading.
  bool leads() const { return leads_; }

 protected:
  /// Takes from the board what it may work on.
  virtual void gather(const Leaderboard& /*board*/) {}
  /// At the end of a step, proposes the best that it has kept to itself.
  virtual void hand_in() {}

  const Workshop& workshop() const { return workshop_; }
  const ReadingPtr& shared_reading() const { return reading_; }
  bool is_leader_exact() const { return is_leader_exact_; }

  Hypothesis hypothesis_of(Code code) const { return {{.maps = std::move(code)}, reading_}; }
  bool has_proposal() const { return !findings_.entries.empty(); }
  Entry& propose(Model model) {
    context_.restrict_maps(model.maps);
    return findings_.entries.emplace_back(Entry{
        .hypothesis = {std::move(model), reading_}, .searcher = number_, .phase = log_.phase()});
  }
  Entry& propose(Code code) { return propose(hypothesis_of(std::move(code))); }
  void propose(Reading reading) {
    findings_.readings.push_back(std::make_shared<Reading>(std::move(reading)));
  }
  void report_progress() { findings_.has_progress = true; }

 private:
  const Workshop& workshop_;
  ReadingPtr reading_;
  int number_;
  SearchLog log_;
  SearchContext context_;
  Findings findings_;
  bool leads_ = false, is_leader_exact_ = false;
};

}  // namespace ifsfit
