// Which runs a batch has, where each is kept, and which workers make them.
#pragma once

#include "ifsfit/batch.hpp"

namespace ifsfit {

struct BatchJob {
  std::size_t picture, variant;
  std::uint64_t seed;
  std::string folder;  ///< Relative to the batch's own.
};

struct BatchPlan {
  std::vector<std::filesystem::path> pictures;
  std::vector<Variant> variants;  ///< A plain batch has one, which is named after its preset.
  std::vector<BatchJob> jobs;
};

/// Throws an InputError for any bad option.
BatchPlan plan_batch(const BatchOptions& batch);

std::vector<ComputeOptions> plan_workers(const BatchOptions& batch, const Cluster& cluster,
                                         std::size_t jobs);

}  // namespace ifsfit
