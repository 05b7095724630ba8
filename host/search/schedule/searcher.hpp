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
};

/// How much work a searcher asks for.
struct Bid {
  /// It is spent once so much work has gained nothing. With 0, it does not apply at present.
  Work patience = 0;
  /// It starts only when so much is due to it, which lets cheaper searchers go first.
  Work wait = 0;
  /// Its scores say nothing yet of its chances, so it loses no work by trailing.
  bool keeps_full_share = false;
};

/// What a step has found. Each new reading gets searchers of its own.
struct Findings {
  std::optional<Hypothesis> hypothesis;
  std::vector<ReadingPtr> readings;
  std::vector<Start> starts;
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

  virtual Bid bid(const Leaderboard& board) const = 0;

  /// Does the smallest piece of work that is of use. The search may end at any call to the back
  /// end, by SearchEnded.
  virtual void advance(const Leaderboard& board) = 0;

  /// Whether its step should end now, since what it has found may make more work needless.
  virtual bool yields() const { return false; }

  /// What is new since the last call, even if the last piece of work was cut short.
  virtual Findings take_findings() { return std::exchange(findings_, {}); }

  int number() const { return number_; }
  SearchContext& context() { return context_; }

 protected:
  const Workshop& workshop() const { return workshop_; }
  const Reading& reading() const { return *reading_; }
  bool leads(const Leaderboard& board) const { return board.leader().reading == reading_; }
  /// A reading that neither leads nor came first has to prove itself quickly.
  Work patience_by_standing(const Leaderboard& board) const {
    if (leads(board)) return settings::kLong;
    return reading_->is_first ? settings::kFair : settings::kBrief;
  }

  bool has_proposal() const { return findings_.hypothesis.has_value(); }
  /// It takes the place of any earlier one of this step.
  Hypothesis& propose(Code code) {
    return findings_.hypothesis.emplace(Hypothesis{reading_, std::move(code)});
  }
  void report_progress() { findings_.has_progress = true; }
  void propose_start(Code code) { findings_.starts.push_back({reading_, std::move(code)}); }
  void propose(Reading reading) {
    findings_.readings.push_back(std::make_shared<Reading>(std::move(reading)));
  }

 private:
  const Workshop& workshop_;
  ReadingPtr reading_;
  int number_;
  SearchLog log_;
  SearchContext context_;
  Findings findings_;
};

}  // namespace ifsfit
