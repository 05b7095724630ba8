// Presets side by side on one picture, for equal time.
#pragma once

#include <filesystem>
#include <functional>
#include <string>
#include <vector>

#include "ifsfit/engine.hpp"
#include "ifsfit/fit.hpp"
#include "ifsfit/point.hpp"

namespace ifsfit {

struct RaceOptions {
  std::vector<Preset> presets;
  int runs = 3;    ///< Seeds for each preset, from `fit.seed` on.
  FitOptions fit;  ///< Its time limit, which must be set, is each run's.
  std::function<void(const std::string&)> on_progress;
};

struct RaceRun {
  Preset preset = Preset::kDefault;
  std::uint64_t seed = 0;
  FitResult result;
  /// Seconds, and 1 - IoU of the best attractor until then, at the picture's full size.
  std::vector<Point> errors;
};

struct Race {
  std::vector<RaceRun> runs;
  double time_limit = 0;
  std::string hardware;
  std::string picture_name = {};  ///< For the page; the caller sets it.
};

/// One run after another, so that none slows another.
Race run_race(const Picture& picture, const RaceOptions& options, const Engine& engine);

/// A row for each preset, in Markdown.
std::string race_table(const Race& race);

/// Makes the folder. Refuses it if a file that no earlier run wrote is in the way of a race's.
void prepare_race_folder(const std::filesystem::path& folder);

/// Writes table.md, errors.csv, chart.svg and report.html.
void write_race_folder(const std::filesystem::path& folder, const Race& race);

}  // namespace ifsfit
