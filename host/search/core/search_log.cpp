#include "search/core/search_log.hpp"

#include <algorithm>

namespace ifsfit {

SearchLog::SearchLog(const FitOptions& options, Stopwatch clock, double time_limit)
    : options_(&options), clock_(clock), time_limit_(time_limit) {}

SearchLog SearchLog::branch() const {
  SearchLog branch(*options_, clock_, time_limit_);
  branch.excused_ = excused_;
  branch.may_end_ = may_end_;
  branch.earlier_evaluations_ = evaluations();
  branch.is_branch_ = true;
  branch.phases_ = {{phase()}};
  branch.entered_ = seconds();
  return branch;
}

void SearchLog::absorb(const std::vector<SearchLog>& branches) {
  double busy = 0;
  for (const SearchLog& branch : branches) {
    for (const StageTime& part : branch.phases_) busy += part.seconds;
  }
  const double now = seconds();
  const double scale = busy > 0 ? (now - entered_) / busy : 0;
  entered_ = now;
  for (const SearchLog& branch : branches) {
    for (const StageTime& part : branch.phases_) {
      StageTime& own = phases_[index_of(part.name)];
      own.seconds += scale * part.seconds;
      own.kernel_seconds += scale * part.kernel_seconds;
    }
    traffic_ += branch.traffic_;
    for (const Upload& upload : branch.uploads_) add_upload(upload.data, upload.bytes);
    iteration_ += branch.iteration_;
    work_ += branch.work_;
    evaluations_ += branch.evaluations_;
  }
  report(false);
}

std::size_t SearchLog::index_of(const std::string& phase) {
  const std::size_t index = std::ranges::find(phases_, phase, &StageTime::name) - phases_.begin();
  if (index == phases_.size()) phases_.push_back({phase});
  return index;
}

void SearchLog::enter(const std::string& phase) {
  const double now = seconds();
  phases_[current_].seconds += now - entered_;
  entered_ = now;
  current_ = index_of(phase);
}

void SearchLog::excuse(const std::string& phase) { excused_ += phases_[index_of(phase)].seconds; }

void SearchLog::add_call(double seconds, std::size_t bytes_up, std::size_t bytes_down) {
  phases_[current_].kernel_seconds += seconds;
  ++traffic_.calls;
  traffic_.bytes_up += static_cast<std::int64_t>(bytes_up);
  traffic_.bytes_down += static_cast<std::int64_t>(bytes_down);
}

void SearchLog::add_upload(const std::weak_ptr<const void>& data, std::size_t bytes) {
  const auto is_same = [&](const Upload& known) {
    return !known.data.owner_before(data) && !data.owner_before(known.data);
  };
  if (std::ranges::any_of(uploads_, is_same)) return;
  if (!is_branch_) {
    traffic_.bytes_up += static_cast<std::int64_t>(bytes);
    std::erase_if(uploads_, [](const Upload& known) { return known.data.expired(); });
  }
  uploads_.push_back({data, bytes});
}

double SearchLog::share_of_evaluations() const {
  const std::optional<std::int64_t>& most = options_->evaluations;
  return most ? static_cast<double>(evaluations()) / static_cast<double>(*most) : 0;
}

void SearchLog::check() const {
  if (is_over()) throw SearchEnded{options_->is_stopped() ? Ending::kStopped : nearer_limit()};
}

void SearchLog::count_iteration() {
  ++iteration_;
  report(false);
}

void SearchLog::record(Milestone milestone) {
  milestone.iteration = iteration_;
  milestone.seconds = seconds();
  milestone.evaluations = evaluations();
  if (milestone.stage.empty()) milestone.stage = phase();
  if (!history_.empty() && history_.back().iteration == iteration_) history_.pop_back();
  history_.push_back(std::move(milestone));
  allow_ending();
  report(true);
}

std::vector<StageTime> SearchLog::phase_times() const {
  std::vector<StageTime> times = phases_;
  times[current_].seconds += seconds() - entered_;
  return times;
}

void SearchLog::report(bool improved) const {
  if (!options_->on_progress || history_.empty()) return;
  options_->on_progress({phase(), iteration_, seconds(), history_.back().model,
                         history_.back().iou(), improved, history_.back().decibels});
}

}  // namespace ifsfit
