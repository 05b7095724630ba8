// What a fit can be told. The defaults need nothing but the picture.
#pragma once

#include <atomic>
#include <cstdint>
#include <functional>
#include <limits>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "ifsfit/compute.hpp"
#include "ifsfit/model.hpp"
#include "ifsfit/picture.hpp"

namespace ifsfit {

/// Our own pipeline, or one of the published methods; see docs/methods.md.
enum class Preset { kDefault, kPaper, kBat, kCuckoo };

/// Both ends included, from 1 to 4,096. Only a likeness has more than 64.
struct MapRange {
  int least = 0, most = 0;
};

struct Progress {
  std::string stage;
  int iteration = 0;
  double seconds = 0;
  Model best;
  double iou = 0;         ///< Of `best`, on the search's own grid.
  bool improved = false;  ///< `best` has changed since the last call.
  double decibels = 0;  ///< Of `best` on the search's own grid if it is a likeness in colour, or 0.
};

/// Overrides for reading a picture's shading as a density. What is unset is found out.
struct ToneOptions {
  std::optional<bool> shaded;  ///< Whether the shading shows the density of points at all.
  std::optional<ToneCurve> curve;
  std::optional<double> parameter;  ///< See Tone.
  std::optional<double> blur;       ///< In pixels.
  std::optional<bool> clipped;      ///< Whether the strongest colour stands for any higher density.
  std::vector<Color> ramp;          ///< From the background to the densest colour.
};

inline constexpr double kLeastEffort = 0.01;
/// With this effort, a search that finds no exact code goes on to its time limit.
inline constexpr double kMaxEffort = std::numeric_limits<double>::infinity();

struct FitOptions {
  Preset preset = Preset::kDefault;
  std::uint64_t seed = 1;
  /// In seconds. Unset, it is 60 for the default preset; the others run all their iterations.
  std::optional<double> time_limit;
  std::optional<MapRange> maps;
  std::optional<Model> init;  ///< A model to go on from.
  InkOptions ink;
  ComputeOptions compute;
  /// Changes to the preset, named and spelt as the program's flags: {"population", "50"}.
  std::map<std::string, std::string> parameters;

  std::function<void(const Progress&)> on_progress;  ///< Called by the thread that runs the fit.
  const std::atomic<bool>* stop = nullptr;           ///< Once true, the best model is returned.
  ToneOptions tone = {};
  /// The rectangle of the plane that the picture shows, if the model is to be in those coordinates.
  std::optional<View> view = std::nullopt;
  std::optional<Kind> kind = std::nullopt;  ///< Unset, the default method chooses.
  bool tidy = true;  ///< Whether an exact code is given the closed forms that the picture supports.
  /// Multiplies the work that the default method may spend until it has an exact code.
  double effort = 1;
  bool similarities = false;  ///< Maps may only shrink, turn, mirror and move.
  /// Asks for a likeness in which so much of the whole shows in each copy, from 0 to 1.
  std::optional<double> echo = std::nullopt;
  /// The search ends once it has evaluated so many candidates, at the same point on every machine.
  /// There is then no time limit unless one is set.
  std::optional<std::int64_t> evaluations = std::nullopt;

  bool is_stopped() const { return stop != nullptr && *stop; }
};

}  // namespace ifsfit
