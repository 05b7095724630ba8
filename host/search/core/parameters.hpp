// The parameters that users may set; search/parameters.hpp gives them their names and ranges.
#pragma once

#include <algorithm>
#include <cmath>
#include <set>

#include "ifsfit/fit_options.hpp"
#include "optimise/bat.hpp"
#include "optimise/cuckoo.hpp"
#include "optimise/ga.hpp"
#include "optimise/pso.hpp"
#include "picture/colors.hpp"

namespace ifsfit {

enum class Refiner { kMads, kLuusJaakola, kNone };
enum class Fitness { kHamming, kIou };

/// No call grows wider with an effort beyond this.
inline constexpr double kWidestEffort = 16;

/// Beside the roster's searchers, `--without` can leave out this source of first codes.
inline constexpr std::string_view kTilingsPart = "tilings";

struct Parameters {
  bool uses(std::string_view part) const { return !left_out.contains(part); }
  /// The effort is shared evenly between wider calls and more of them.
  double width() const { return std::sqrt(std::clamp(effort, 1.0, kWidestEffort)); }

  /// A likeness of many maps may stand for any picture that holds no code.
  bool paints_freely() const { return likeness_maps > maps.most; }

  MapRange maps;  ///< Of an exact code.
  int likeness_maps = 0;
  bool only_paints = false;  ///< The user wants what no exact code could be.
  std::optional<double> echo;
  /// If the maps must be similarities: a pixel's height for its width, in the user's plane.
  std::optional<double> similarity_aspect;
  /// By this share of its size the figure may be bent, which makes every coefficient less sure.
  double bend = 0;
  double effort = 1;
  Clustering clustering = Clustering::kKMeans;
  Refiner refiner = Refiner::kMads;
  Fitness fitness = Fitness::kHamming;
  int population = 0;
  int iterations = 0;
  int patience = 0;  ///< 0 never stops early.
  int local_iterations = 0;
  int points = 0;  ///< 0 follows the amount of ink.
  int mesh = 0;    ///< 0 is the picture's own size.
  double alpha = 0.7;
  double move_rate = 0;
  double cluster_moves = 0.8;
  double max_contraction = 0.993;  ///< The largest singular value in a published method.
  bool scores_attractor = false;   ///< The bat paper scores the collage.
  bool starts_on_clusters = false;
  bool use_colors = true, use_proposals = true, use_alignment = true, use_swarm = true,
       use_density = true;
  std::set<std::string_view> left_out;
  PsoSettings pso;
  GaSettings ga;
  BatSettings bat;
  CuckooSettings cuckoo;
};

}  // namespace ifsfit
