#include "search/core/search_log.hpp"

#include <algorithm>

namespace ifsfit {

SearchLog::SearchLog(const FitOptions& options, Stopwatch clock, double time_limit)
    : options_(options), clock_(clock), time_limit_(time_limit) {}

void SearchLog::enter(const std::string& stage) {
  const double now = seconds();
  stages_[current_].seconds += now - entered_;
  entered_ = now;
  current_ = std::ranges::find(stages_, stage, &StageTime::name) - stages_.begin();
  if (current_ == stages_.size()) stages_.push_back({stage});
}

void SearchLog::excuse(const std::string& stage) {
  excused_ += std::ranges::find(stages_, stage, &StageTime::name)->seconds;
}

void SearchLog::add_call(double seconds, std::size_t bytes_up, std::size_t bytes_down) {
  stages_[current_].kernel_seconds += seconds;
  ++traffic_.calls;
  traffic_.bytes_up += static_cast<std::int64_t>(bytes_up);
  traffic_.bytes_down += static_cast<std::int64_t>(bytes_down);
}

void SearchLog::check() {
  if (history_.empty()) return;
  if (options_.stop != nullptr && *options_.stop) throw SearchEnded{Ending::kStopped};
  if (is_past(1)) throw SearchEnded{Ending::kTimeLimit};
}

bool SearchLog::must_yield(double share_of_time) {
  const bool past = is_past(share_of_time);
  cut_short_ |= past;
  return past;
}

void SearchLog::count_iteration() {
  ++iteration_;
  report(false);
}

void SearchLog::record(Milestone milestone) {
  milestone.iteration = iteration_;
  milestone.seconds = seconds();
  milestone.stage = stages_[current_].name;
  if (!history_.empty() && history_.back().iteration == iteration_) history_.pop_back();
  history_.push_back(std::move(milestone));
  report(true);
}

std::vector<StageTime> SearchLog::stage_times() const {
  std::vector<StageTime> times = stages_;
  times[current_].seconds += seconds() - entered_;
  return times;
}

void SearchLog::report(bool improved) const {
  if (!options_.on_progress || history_.empty()) return;
  options_.on_progress({stages_[current_].name, iteration_, seconds(), history_.back().model,
                        history_.back().iou(), improved});
}

}  // namespace ifsfit
