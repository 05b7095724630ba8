// Kernels in which a block is the team that works on one code; see ifsfit/detail/team.hpp.
#pragma once

#include "ifsfit/detail/descent.hpp"
#include "ifsfit/detail/traces.hpp"
#include "launch.cuh"

namespace ifsfit::gpu {

inline constexpr unsigned kTeamThreads = 256;
inline constexpr unsigned kWarpSize = 32;

namespace team {

using namespace detail;
using namespace detail::plain_eights;

inline constexpr int kRowsPerOwner = 1;

IFSFIT_TEAM int rank() { return static_cast<int>(threadIdx.x); }
IFSFIT_TEAM int team_size() { return static_cast<int>(blockDim.x); }
IFSFIT_TEAM void barrier() { __syncthreads(); }

IFSFIT_TEAM void add_count(std::uint32_t& total, std::uint32_t value) {
  if (value != 0) atomicAdd(&total, value);
}

IFSFIT_TEAM void add_bits(std::uint32_t& word, std::uint32_t bits) {
  if (bits != 0) atomicOr(&word, bits);
}

IFSFIT_TEAM void add_quanta(float& place, float value) {
  add_count(reinterpret_cast<std::uint32_t&>(place), static_cast<std::int32_t>(value));
}

IFSFIT_TEAM void add_eight_quanta(Octet& place, const Eight& value) {
  for (int lane = 0; lane < kResidualLane; ++lane) add_quanta(place.lane[lane], value.lane[lane]);
}

#include "ifsfit/detail/team_steps.inl"

}  // namespace team

/// Each block's memory: shared as far as that reaches, and global for the rest.
struct TeamMemory {
  std::size_t shared_octets;
  detail::Octet* global;
  std::size_t global_octets;

  __device__ detail::Workspace own() const {
    return {reinterpret_cast<detail::Octet*>(shared_words()), shared_octets,
            global + blockIdx.x * global_octets};
  }
};

struct DescentJob {
  TeamMemory memory;
  detail::DensityView target;
  detail::DescentPlan plan;
  const std::uint32_t* offsets;
  const detail::WeightedMap* maps;
  detail::WeightedMap* improved;
  detail::Descended* results;
};

static __global__ void __launch_bounds__(kTeamThreads, 1) descend_kernel(DescentJob job) {
  const std::uint32_t first = job.offsets[blockIdx.x];
  team::descend(job.target, job.plan, job.memory.own(), job.maps + first,
                static_cast<int>(job.offsets[blockIdx.x + 1] - first), job.improved + first,
                job.results[blockIdx.x]);
}

/// This block's part of the draws of all ruled games, or null if they are.
__device__ inline const std::int16_t* own_draws(const std::int16_t* all, const detail::Walk& walk) {
  return all != nullptr ? all + static_cast<std::size_t>(blockIdx.x) * walk.points() : nullptr;
}

/// What trace_kernel has drawn for each code.
struct Traces {
  detail::Grid grid;
  detail::Walk walk;
  const std::uint8_t* labels;
  const std::uint32_t* owners;
  const std::uint32_t* offsets;
  detail::KernelMap* maps;
  const std::int16_t* ruled_draws;

  __device__ detail::TraceView own() const {
    return {grid,
            walk,
            labels,
            owners + static_cast<std::size_t>(blockIdx.x) * grid.cells(),
            maps + offsets[blockIdx.x],
            static_cast<int>(offsets[blockIdx.x + 1] - offsets[blockIdx.x]),
            own_draws(ruled_draws, walk)};
  }
};

struct AlignJob {
  TeamMemory memory;
  Traces traces;
  detail::AlignmentPlan plan;
  int step;
};

static __global__ void __launch_bounds__(kTeamThreads, 1) align_kernel(AlignJob job) {
  team::align_once(job.traces.own(), job.plan, job.step, job.memory.own());
}

struct WeighJob {
  TeamMemory memory;
  Traces traces;
  detail::WeighingPlan plan;
  detail::Weighing* results;
};

static __global__ void __launch_bounds__(kTeamThreads, 1) weigh_kernel(WeighJob job) {
  team::weigh(job.traces.own(), job.plan, job.memory.own(), job.results[blockIdx.x]);
}

struct MissedJob {
  Traces traces;
  const std::int32_t* cells;
  int count;
  std::uint32_t* missed;
};

static __global__ void __launch_bounds__(kTeamThreads) missed_kernel(MissedJob job) {
  const int words = detail::divide_up(job.count, int{detail::kWordBits});
  for (int word = team::rank(); word < words; word += team::team_size())
    job.missed[blockIdx.x * words + word] = detail::missed_word(
        job.traces.own().owners, job.cells, job.count, word * detail::kWordBits);
}

}  // namespace ifsfit::gpu
