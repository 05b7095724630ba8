// The work that benchmarks time. The search knows nothing of this folder.
#pragma once

#include <atomic>
#include <cstdint>
#include <functional>
#include <string>
#include <vector>

#include "backend/backend.hpp"
#include "bench/pictures.hpp"
#include "ifsfit/fit_options.hpp"

namespace ifsfit {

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
  /// About how long one run of the usual shape takes on one core of `cpu`, and on `reference`, for
  /// which 0 means that it would take too long.
  double core_seconds, reference_seconds;

  bool is_fit() const { return !has_population && work != "appraise"; }
};

const std::vector<BenchKind>& bench_kinds();
const BenchKind& bench_kind(const std::string& work);

/// A population counts codes, palettes, groups of starts or tasks of ranges. `stop` cuts whole fits
/// short.
BenchCase make_bench_case(const std::string& work, const BenchShape& shape,
                          const std::atomic<bool>* stop = nullptr);

struct FitCase {
  Picture picture;
  FitOptions options;
};

/// One of the benchmark's whole fits. Those of a batch are numbered from 0.
FitCase make_fit_case(const std::string& work, const BenchShape& shape, int number);

}  // namespace ifsfit
