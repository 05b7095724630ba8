#include "ifsfit/race.hpp"

#include <fmt/format.h>

#include "ifsfit/output_folder.hpp"
#include "picture/comparison.hpp"
#include "picture/reconstruction.hpp"
#include "report/batch_summary.hpp"
#include "report/charts.hpp"
#include "report/summary.hpp"
#include "search/parameters.hpp"

namespace ifsfit {
namespace {

/// Each is drawn at full size, after the run.
constexpr std::size_t kMostRacePoints = 24;

std::vector<Point> errors_over_time(const FitRecord& fit) {
  std::vector<Point> errors;
  for (const Milestone& milestone : thinned(fit.history, kMostRacePoints)) {
    const Figure drawn = reconstruct(milestone.model, fit.original).figure;
    errors.push_back({milestone.seconds, 1 - measure(fit.original, drawn).iou});
  }
  return errors;
}

std::vector<std::span<const RaceRun>> by_preset(const Race& race) {
  std::vector<std::span<const RaceRun>> groups;
  for (std::span<const RaceRun> rest = race.runs; !rest.empty();
       rest = rest.subspan(groups.back().size()))
    groups.emplace_back(rest.begin(), std::ranges::find_if(rest, [&](const RaceRun& run) {
                          return run.preset != rest.front().preset;
                        }));
  return groups;
}

TextTable race_rows(const Race& race) {
  TextTable rows{
      {"Preset", "Best IoU", "Mean IoU", "Deviation", "Maps of the best", "Mean seconds"}};
  for (const auto runs : by_preset(race)) {
    std::vector<double> ious;
    std::vector<double> times;
    for (const RaceRun& run : runs) {
      ious.push_back(run.result.measures.iou);
      times.push_back(run.result.seconds);
    }
    const FitResult& best = runs[std::ranges::max_element(ious) - ious.begin()].result;
    const auto shown = [](double value) { return fmt::format("{:.3f}", value); };
    rows.push_back({name_of(runs.front().preset), shown(best.measures.iou),
                    shown(statistics_of(ious).mean), shown(statistics_of(ious).deviation),
                    std::to_string(best.model.maps.size()),
                    fmt::format("{:.1f}", statistics_of(times).mean)});
  }
  return rows;
}

/// Over the seeds; a run that has no model yet counts as 1.
Series mean_errors(std::span<const RaceRun> runs, double time_limit) {
  std::vector<double> times{time_limit};
  for (const RaceRun& run : runs)
    std::ranges::transform(run.errors, std::back_inserter(times), &Point::x);
  std::ranges::sort(times);
  Series series{name_of(runs.front().preset), {}};
  for (const double time : times) {
    double sum = 0;
    for (const RaceRun& run : runs) {
      const auto later = std::ranges::upper_bound(run.errors, time, {}, &Point::x);
      sum += later == run.errors.begin() ? 1 : std::prev(later)->y;
    }
    series.points.push_back({time, sum / static_cast<double>(runs.size())});
  }
  return series;
}

}  // namespace

Race run_race(const Picture& picture, const RaceOptions& options, const Engine& engine) {
  require(options.fit.time_limit && !options.presets.empty() && options.runs > 0,
          "a race needs presets, runs and a --time-limit");
  Race race{{}, *options.fit.time_limit, {}};
  for (const Preset preset : options.presets) {
    for (int run = 0; run < options.runs && (options.fit.stop == nullptr || !*options.fit.stop);
         ++run) {
      FitOptions own = options.fit;
      own.preset = preset;
      own.seed += run;
      if (options.on_progress)
        options.on_progress(fmt::format("{}, seed {}", name_of(preset), own.seed));
      const FitRecord fit = FitJob(picture, own).run(engine);
      race.runs.push_back({preset, own.seed, fit.result, errors_over_time(fit)});
    }
  }
  race.hardware = engine.hardware();
  return race;
}

std::string race_table(const Race& race) {
  TextTable rows = race_rows(race);
  rows.insert(rows.begin() + 1, std::vector<std::string>(rows.front().size(), "---"));
  std::string text;
  for (const auto& row : rows) text += fmt::format("| {} |\n", fmt::join(row, " | "));
  return text;
}

void prepare_race_folder(const std::filesystem::path& folder) {
  claim_files(folder,
              std::vector<std::string>{"table.md", "errors.csv", "chart.svg", "report.html"});
}

void write_race_folder(const std::filesystem::path& folder, const Race& race) {
  std::string csv = "preset,seed,seconds,error\n";
  for (const RaceRun& run : race.runs) {
    for (const Point point : run.errors)
      csv += fmt::format("{},{},{:.3f},{:.5f}\n", name_of(run.preset), run.seed, point.x, point.y);
  }
  std::vector<Series> series;
  for (const auto runs : by_preset(race)) series.push_back(mean_errors(runs, race.time_limit));
  const std::string chart =
      step_chart(series, "Seconds", "1 - IoU at full size, mean over the seeds");
  const std::string page = chart_page(
      race.picture_name.empty() ? "ifsfit race" : "Race on " + to_utf8(race.picture_name),
      {fmt::format("Each run had {} s on {}.", race.time_limit, race.hardware)}, chart,
      race_rows(race));
  replace_files(folder, {{"table.md", race_table(race)},
                         {"errors.csv", csv},
                         {"chart.svg", chart},
                         {"report.html", page}});
}

}  // namespace ifsfit
