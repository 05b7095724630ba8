// The paper's genetic algorithm on palettes: roulette selection, two-point crossover with
// elitism, and mutation of one channel.
#pragma once

#include <cstdint>
#include <optional>
#include <span>

#include "ifsfit/model.hpp"
#include "optimise/problem.hpp"

namespace ifsfit {

struct GaSettings {
  int population = 100;
  double crossover = 0.9;
  double mutation = 0.1;
  int mutation_strength = 8;  ///< A channel moves by up to this much, either way.
  int patience = 10;          ///< Generations without a better palette before a run ends.
};

using Palette = std::vector<Color>;

/// The error of each of some palettes, which are laid end to end.
using PaletteErrors = std::function<std::vector<std::uint32_t>(std::span<const Color>)>;

/// Keeps its population from run to run, while the geometry changes around it.
class PaletteGa {
 public:
  explicit PaletteGa(const GaSettings& settings);

  /// Gene `i` of every palette becomes its old gene `sources[i]`, or a new one.
  void rearrange(const std::vector<std::optional<std::size_t>>& sources, Random& random);

  /// Runs until the error is 0 or stalls, and returns the best palette.
  const Palette& evolve(const PaletteErrors& errors, Random& random);

 private:
  struct Individual {
    Palette palette;
    std::uint32_t error = 0;
  };

  std::vector<Individual> breed(Random& random) const;

  GaSettings settings_;

  std::vector<Individual> population_;
};

}  // namespace ifsfit
