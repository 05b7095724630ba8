#include "report/variant_comparison.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "report/charts.hpp"

namespace ifsfit {
namespace {

constexpr double kShortestSeconds = 0.01;
constexpr double kLeastToldP = 0.001;

using Runs = std::vector<const RunOutcome*>;

std::vector<Runs> runs_by_variant(const BatchRuns& batch) {
  std::vector<Runs> all(batch.variants.size());
  for (const RunOutcome& run : batch.runs) {
    if (run.error.empty()) all[run.variant].push_back(&run);
  }
  return all;
}

template <class Measure>
Quartiles quartiles_over(const Runs& runs, const Measure& measure) {
  std::vector<double> values;
  for (const RunOutcome* run : runs)
    values.push_back(static_cast<double>(std::invoke(measure, *run)));
  return quartiles_of(std::move(values));
}

double error_of(const RunOutcome& run) { return 1 - run.measures.iou; }

template <class Test>
double share_of(const Runs& runs, const Test& test) {
  return static_cast<double>(std::ranges::count_if(runs, test)) /
         static_cast<double>(std::max<std::size_t>(runs.size(), 1));
}

/// The higher rate of success, and then the lower median error.
std::pair<double, double> standing_of(const Runs& runs) {
  return {runs.empty() ? -1 : share_of(runs, &RunOutcome::is_solved),
          -quartiles_over(runs, error_of).median};
}

/// Runs are paired by their picture and seed.
std::string rank_test(const Runs& runs, const Runs& best) {
  std::map<std::pair<std::size_t, std::uint64_t>, double> best_errors;
  for (const RunOutcome* run : best) best_errors[{run->picture, run->seed}] = error_of(*run);
  std::vector<double> differences;
  for (const RunOutcome* run : runs) {
    if (const auto other = best_errors.find({run->picture, run->seed}); other != best_errors.end())
      differences.push_back(error_of(*run) - other->second);
  }
  const double p = signed_rank_p(std::move(differences));
  return p < kLeastToldP ? fmt::format("below {}", kLeastToldP) : fmt::format("{:.3f}", p);
}

std::string wrong_verdicts(const Runs& runs, bool exact) {
  return std::to_string(std::ranges::count_if(runs, [&](const RunOutcome* run) {
    return run->exact == exact && run->is_solved() != exact;
  }));
}

bool knows_any_truth(const BatchRuns& batch) {
  return std::ranges::any_of(batch.runs,
                             [](const RunOutcome& run) { return run.recovery.has_value(); });
}

/// A run that has no model yet has an error of 1, and one that has ended keeps its last.
template <class Cost>
Checkpoint checkpoint_at(const RunOutcome& run, Cost Checkpoint::*cost, double spent) {
  Checkpoint reached;
  for (const Checkpoint& checkpoint : run.checkpoints) {
    if (static_cast<double>(checkpoint.*cost) <= spent) reached = checkpoint;
  }
  return reached;
}

}  // namespace

TextTable variant_table(const BatchRuns& batch) {
  const std::vector<Runs> all = runs_by_variant(batch);
  const Runs& best = *std::ranges::max_element(all, {}, standing_of);
  const bool knows_truth = knows_any_truth(batch);
  TextTable rows{
      {"Variant", "Solved", "Rate", "95% interval", "Error", "Seconds", "Evaluations", "p"}};
  if (knows_truth)
    rows.front().insert(rows.front().end(), {"Falsely exact", "Falsely approximate"});
  for (const Runs& runs : all) {
    std::vector<std::string>& row = rows.emplace_back(1, batch.variants[&runs - all.data()].name);
    const auto solved = static_cast<int>(std::ranges::count_if(runs, &RunOutcome::is_solved));
    const auto [low, high] = rate_interval(solved, static_cast<int>(runs.size()));
    row.push_back(fmt::format("{} of {}", solved, runs.size()));
    if (!runs.empty())
      row.insert(row.end(),
                 {fmt::format("{:.0f}%", 100 * share_of(runs, &RunOutcome::is_solved)),
                  fmt::format("{:.0f} to {:.0f}%", 100 * low, 100 * high),
                  fmt::format("{:.3f}", quartiles_over(runs, error_of).median),
                  fmt::format("{:.2f}", quartiles_over(runs, &RunOutcome::seconds).median),
                  fmt::format("{:.0f}", quartiles_over(runs, &RunOutcome::evaluations).median),
                  &runs == &best ? "best" : rank_test(runs, best), wrong_verdicts(runs, true),
                  wrong_verdicts(runs, false)});
    row.resize(rows.front().size());
  }
  return rows;
}

std::string variant_caption(const BatchRuns& batch) {
  return fmt::format(
      "A run is solved if {}. The interval is Clopper and Pearson's. The error is 1 - IoU at full "
      "size; it, the seconds and the evaluations are medians. p is that of Wilcoxon's signed-rank "
      "test of the errors against those of the best variant, paired by picture and seed. The "
      "hardware was {}.",
      knows_any_truth(batch)
          ? "it recovers the code that its picture carries, or else if it is called exact"
          : "it is called exact",
      batch.hardware);
}

FolderFiles variant_plots(const BatchRuns& batch) {
  const std::vector<Runs> all = runs_by_variant(batch);
  const auto plot = [&](auto cost, double floor, const char* x_label, const char* y_label,
                        const auto& sum_up) {
    std::vector<Series> series;
    std::vector<double> costs;
    for (const Runs& runs : all) {
      for (const RunOutcome* run : runs) {
        for (const Checkpoint& checkpoint : run->checkpoints)
          costs.push_back(std::max(floor, static_cast<double>(checkpoint.*cost)));
      }
      const auto at = [&, cost](double spent) {
        return sum_up(runs, [&](const RunOutcome& run) { return checkpoint_at(run, cost, spent); });
      };
      if (!runs.empty()) series.push_back({batch.variants[&runs - all.data()].name, at});
    }
    if (costs.empty()) costs.push_back(floor);
    return series_chart(series, std::ranges::min(costs), std::ranges::max(costs), x_label, y_label);
  };
  const auto errors = [](const Runs& runs, const auto& reached) {
    return quartiles_over(runs, [&](const RunOutcome& run) { return reached(run).error; });
  };
  const auto solved = [](const Runs& runs, const auto& reached) {
    const double share =
        share_of(runs, [&](const RunOutcome* run) { return reached(*run).is_solved; });
    return Quartiles{share, share, share};
  };
  constexpr const char* kError = "Error (1 − IoU)";
  return {
      {"error-time.svg", plot(&Checkpoint::seconds, kShortestSeconds, "Seconds", kError, errors)},
      {"error-evaluations.svg", plot(&Checkpoint::evaluations, 10, "Evaluations", kError, errors)},
      {"solved-time.svg",
       plot(&Checkpoint::seconds, kShortestSeconds, "Seconds", "Share of runs solved", solved)}};
}

}  // namespace ifsfit
