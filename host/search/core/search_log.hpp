// The clock of a fit, and its record of what happened when.
#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "backend/work.hpp"
#include "ifsfit/record.hpp"

namespace ifsfit {

/// Thrown through the search when it must end now.
struct SearchEnded {
  Ending ending;
};

/// One thread at a time may use a log. Work that runs beside other work has a branch of it.
class SearchLog {
 public:
  /// `clock` may have run since before the picture was read.
  SearchLog(const FitOptions& options, Stopwatch clock, double time_limit);

  /// An empty log on the same clock, which reports no progress.
  SearchLog branch() const;
  /// Adds what the branches have noted since this log last entered a phase. Their times are scaled
  /// to add up to the time that has passed, since they may have run side by side.
  void absorb(const std::vector<SearchLog>& branches);

  /// Time from now on counts for this phase, which may have run before.
  void enter(const std::string& phase);
  /// What a finished phase took does not count against the time limit.
  void excuse(const std::string& phase);
  /// Ends the search so much sooner, but leaves it at least half of its time.
  void hold_back(double seconds) { time_limit_ = std::max(time_limit_ - seconds, time_limit_ / 2); }
  void add_call(double seconds, std::size_t bytes_up, std::size_t bytes_down);
  /// A back end keeps such data for as long as it lives, so its bytes count once.
  void add_upload(const std::weak_ptr<const void>& data, std::size_t bytes);
  void add_work(Work work) { work_ += work; }
  void add_evaluations(std::int64_t count) { evaluations_ += count; }

  /// A search may be ended once it has a result. Returns whether it might be before.
  bool allow_ending(bool may_end = true) { return std::exchange(may_end_, may_end); }
  /// Throws SearchEnded when told to stop, or when the time or the evaluations are spent.
  void check() const;
  /// Whether `check` would throw. Any thread may ask.
  bool is_over() const { return may_end_ && (options_->is_stopped() || share_used() > 1); }
  /// Of the time or of the evaluations, whichever is nearer to its limit; and that limit.
  double share_used() const { return std::max(share_of_time(), share_of_evaluations()); }
  Ending nearer_limit() const {
    return share_of_evaluations() > share_of_time() ? Ending::kEvaluationLimit : Ending::kTimeLimit;
  }

  void count_iteration();
  void record(Milestone milestone);

  double seconds() const { return clock_.seconds(); }
  Work work() const { return work_; }
  /// A branch sees those before it and its own, but none of the branches beside it.
  std::int64_t evaluations() const { return earlier_evaluations_ + evaluations_; }
  int iterations() const { return iteration_; }
  const std::string& phase() const { return phases_[current_].name; }
  const Traffic& traffic() const { return traffic_; }
  const std::vector<Milestone>& history() const { return history_; }
  std::vector<StageTime> phase_times() const;

 private:
  struct Upload {
    std::weak_ptr<const void> data;
    std::size_t bytes;
  };

  double share_of_time() const { return (clock_.seconds() - excused_) / time_limit_; }
  double share_of_evaluations() const;
  std::size_t index_of(const std::string& phase);
  void report(bool improved) const;

  const FitOptions* options_;
  Stopwatch clock_;
  double time_limit_;
  double excused_ = 0;
  bool may_end_ = false;
  bool is_branch_ = false;
  int iteration_ = 0;
  Work work_ = 0;
  std::int64_t earlier_evaluations_ = 0, evaluations_ = 0;
  std::vector<StageTime> phases_{{"read"}};
  std::size_t current_ = 0;
  double entered_ = 0;
  std::vector<Milestone> history_;
  Traffic traffic_;
  std::vector<Upload> uploads_;
};

}  // namespace ifsfit
