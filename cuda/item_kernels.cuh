// Kernels whose threads each own one item and share nothing.
#pragma once

#include "ifsfit/detail/matching.hpp"
#include "ifsfit/detail/registration.hpp"
#include "launch.cuh"

namespace ifsfit::gpu {

/// Small blocks spread a few thousand long-running items over every multiprocessor.
inline constexpr unsigned kItemThreads = 64;

__device__ inline std::size_t item_index() {
  return static_cast<std::size_t>(blockIdx.x) * blockDim.x + threadIdx.x;
}

struct RegisterJob {
  std::size_t items;
  detail::Registered* results;
  detail::NearestField field;
  detail::Schedule schedule;
  const detail::FieldPoint* sources;
  const detail::FieldPoint* goals;
  const detail::FieldMap* starts;
  const std::uint32_t* first_goal;
};

static __global__ void __launch_bounds__(kItemThreads) register_kernel(RegisterJob job) {
  const std::size_t start = item_index();
  if (start >= job.items) return;
  job.results[start] = detail::scalar::register_start(
      job.field, job.schedule, job.sources,
      job.goals + job.first_goal[start / detail::kStartsPerGroup], job.starts[start]);
}

struct ColorJob {
  std::size_t items;
  std::uint32_t* results;
  const std::uint8_t* palettes;
  const std::uint8_t* wanted;
  int channels;
};

/// Unless told that one resident block will do, ptxas spills here to save registers.
static __global__ void __launch_bounds__(kItemThreads, 1) color_kernel(ColorJob job) {
  const std::size_t palette = item_index();
  if (palette >= job.items) return;
  job.results[palette] =
      detail::palette_distance(job.palettes + palette * job.channels, job.wanted, job.channels);
}

struct MatchJob {
  std::size_t items;
  detail::DomainMatch* results;
  const std::int16_t* ranges;
  const std::int16_t* domains;
  int samples, domain_count;
};

/// Half a warp shares a range, and reads adjacent words of the domains.
static __global__ void __launch_bounds__(kItemThreads) match_kernel(MatchJob job) {
  const std::size_t item = item_index();
  if (item >= job.items) return;
  job.results[item] = detail::best_in_class(
      job.ranges + item / detail::kMatchesPerRange * job.samples, job.samples, job.domains,
      job.domain_count, static_cast<int>(item % detail::kMatchesPerRange));
}

}  // namespace ifsfit::gpu
