// What the summaries of a batch know of its runs.
#pragma once

#include <optional>

#include "model/figure_type.hpp"

namespace ifsfit {

struct RunOutcome {
  std::size_t picture = 0, variant = 0;
  std::uint64_t seed = 0;
  std::string folder;      ///< Relative to the batch's own.
  std::string error = {};  ///< Empty if the run gave a model.
  Measures measures = {};
  double seconds = 0;
  std::int64_t evaluations = 0;
  int maps = 0;
  bool exact = false;
  std::string dimension = {}, ending = {};
  /// If the picture carries its true model.
  std::optional<Recovery> recovery = std::nullopt;
  int true_maps = 0;
  std::vector<Checkpoint> checkpoints = {};

  /// With no true model, the verdict must be believed.
  bool is_solved() const { return recovery ? recovery->is_recovered : exact; }
};

struct BatchRuns {
  std::vector<std::string> pictures;
  struct Variant {
    std::string name, preset;
  };
  std::vector<Variant> variants;
  bool is_study = false;  ///< The variants were asked for. Otherwise there is one.
  std::string hardware;
  std::vector<RunOutcome> runs;
};

}  // namespace ifsfit
