// The clock of a fit, and its record of what happened when.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "ifsfit/record.hpp"

namespace ifsfit {

/// Thrown through the search when it must end now. The last milestone is then the result.
struct SearchEnded {
  Ending ending;
};

class SearchLog {
 public:
  /// `clock` may have run since before the picture was read.
  SearchLog(const FitOptions& options, Stopwatch clock, double time_limit);

  /// Time from now on counts for this stage, which may have run before.
  void enter(const std::string& stage);
  /// What a finished stage took does not count against the time limit.
  void excuse(const std::string& stage);
  void add_call(double seconds, std::size_t bytes_up, std::size_t bytes_down);
  const Traffic& traffic() const { return traffic_; }

  /// Throws SearchEnded when told to stop or out of time, once there is a milestone.
  void check();

  bool is_past(double share_of_time) const { return share_used() > share_of_time; }

  /// For stages that leave time for the later ones. A true answer marks the fit as cut short.
  bool must_yield(double share_of_time);
  double share_used() const { return (clock_.seconds() - excused_) / time_limit_; }

  void count_iteration();
  void record(Milestone milestone);

  double seconds() const { return clock_.seconds(); }
  bool was_cut_short() const { return cut_short_; }
  int iterations() const { return iteration_; }
  const std::vector<Milestone>& history() const { return history_; }
  std::vector<StageTime> stage_times() const;

 private:
  void report(bool improved) const;

  const FitOptions& options_;
  Stopwatch clock_;
  double time_limit_;
  double excused_ = 0;
  bool cut_short_ = false;
  int iteration_ = 0;
  std::vector<StageTime> stages_{{"read"}};
  std::size_t current_ = 0;
  double entered_ = 0;
  std::vector<Milestone> history_;
  Traffic traffic_;
};

}  // namespace ifsfit
