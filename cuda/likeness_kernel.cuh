// The passes of a descent through the chaos game: a warp to a row, and a row of blocks to a code.
#pragma once

#include "ifsfit/detail/likeness.hpp"
#include "team_kernels.cuh"

namespace ifsfit::gpu {

inline constexpr unsigned kLikenessThreads = 128;

namespace likeness {

using namespace detail;
using team::barrier;
using team::rank;
using team::team_size;

static_assert(kRowLanes == kWarpSize);

template <class Work>
IFSFIT_TEAM void for_lanes(const Work& work) {
  work(static_cast<int>(threadIdx.x % kWarpSize));
}

IFSFIT_TEAM void add_to_film(FilmCell* sum, FilmCell value) { atomicAdd(sum, value); }

IFSFIT_TEAM void add_lanes(std::uint32_t* sum, std::uint32_t value) {
  value = sum_over_warp(value);
  if (threadIdx.x % kWarpSize == 0) atomicAdd(sum, value);
}

#include "ifsfit/detail/likeness_lanes.inl"
#include "ifsfit/detail/likeness_steps.inl"

}  // namespace likeness

struct LikenJob {
  detail::Likening first;  ///< The other codes' arrays follow its own.
  std::size_t bytes_each;
};

template <detail::Pass Kind>
static __global__ void __launch_bounds__(kLikenessThreads) liken_kernel(LikenJob job) {
  detail::Likening work = job.first;
  const std::size_t code = blockIdx.y;
  work.films = 1;
  work.maps += code * work.count;
  work.gradient += code * work.count;
  work.errors += code * work.target.cells();
  work.memory += code * job.bytes_each;
  if constexpr (Kind == detail::Pass::kDeal) {
    likeness::deal(work, reinterpret_cast<std::uint64_t*>(shared_words()));
  } else {
    const auto row = static_cast<int>((blockIdx.x * blockDim.x + threadIdx.x) / kWarpSize);
    if (row < work.rows_of(Kind)) likeness::take_row<Kind>(work, 0, row);
  }
}

inline auto liken_kernel_for(detail::Pass pass) {
  using enum detail::Pass;
  const std::array kernels{liken_kernel<kBegin>, liken_kernel<kDeal>,  liken_kernel<kRenew>,
                           liken_kernel<kDraw>,  liken_kernel<kWeigh>, liken_kernel<kSlope>,
                           liken_kernel<kTrace>, liken_kernel<kMove>};
  return kernels.at(static_cast<std::size_t>(pass));
}

}  // namespace ifsfit::gpu
