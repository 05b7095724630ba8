// The work that benchmarks time. The search knows nothing of this folder.
#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <vector>

#include "backend/backend.hpp"
#include "ifsfit/compute.hpp"

namespace ifsfit {

/// Barnsley's fern, coloured by map and stretched over a square view as in the paper.
Model fern_model(int size);

struct BenchCase {
  std::string work;
  std::string unit;  ///< What `items` counts.
  double items = 0;
  /// Does the work once, transfers and launches included, and returns its result's bytes. The
  /// options open more back ends of the same kind.
  std::function<std::string(Backend&, const ComputeOptions&)> run;
};

struct BenchShape {
  int population = 100;
  int size = 600;
  std::int64_t points = 1'000'000;
};

struct BenchKind {
  std::string work;
  bool has_population, has_size;
  int usual_size;
  bool suits_reference;  ///< Hard fits would take it too long.
};

const std::vector<BenchKind>& bench_kinds();

/// A population counts codes, palettes, groups of starts or tasks of ranges.
BenchCase make_bench_case(const std::string& work, const BenchShape& shape);

}  // namespace ifsfit
