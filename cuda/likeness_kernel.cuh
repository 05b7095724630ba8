// The descent through the chaos game: a block to a code, and a warp to a row of its walkers.
#pragma once

#include "ifsfit/detail/likeness.hpp"
#include "team_kernels.cuh"

namespace ifsfit::gpu {

/// A thread holds a whole orbit in registers, and needs 128 of them.
inline constexpr unsigned kLikenessThreads = 512;

namespace likeness {

using namespace detail;
using team::barrier;
using team::rank;
using team::team_size;

IFSFIT_TEAM void add_word(std::uint32_t* sum, std::uint32_t value) { atomicAdd(sum, value); }

IFSFIT_TEAM void add_to_row(std::uint32_t* sum, std::uint32_t value) {
  value = sum_over_warp(value);
  if (threadIdx.x % kWarpSize == 0) atomicAdd(sum, value);
}

#include "ifsfit/detail/likeness_lanes.inl"
#include "ifsfit/detail/likeness_steps.inl"

}  // namespace likeness

struct LikenJob {
  detail::LikenessTarget target;
  detail::LikenessPlan plan;
  int maps_each;
  const detail::Traits* maps;
  detail::Traits *moved, *gradients;
  detail::LikenessResult* results;
  detail::LikenessStore* stores;
  detail::CellWords* cells;  ///< Unless they are in shared memory, after the tables.
};

template <bool AreCellsShared>
static __global__ void __launch_bounds__(kLikenessThreads, 1) liken_kernel(LikenJob job) {
  auto* tables = reinterpret_cast<likeness::Tables*>(shared_words());
  const std::size_t code = blockIdx.x;
  detail::CellWords* cells = AreCellsShared ? reinterpret_cast<detail::CellWords*>(tables + 1)
                                            : job.cells + 2 * code * job.target.cells();
  const std::size_t first = code * job.maps_each;
  likeness::liken({job.target, job.plan, job.maps_each, *tables, job.stores[code], cells,
                   cells + job.target.cells()},
                  job.maps + first, job.moved + first, job.gradients + first, job.results[code]);
}

}  // namespace ifsfit::gpu
