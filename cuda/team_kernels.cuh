// Kernels in which a block is the team that works on one code; see ifsfit/detail/team.hpp.
#pragma once

#include "ifsfit/detail/descent.hpp"
#include "ifsfit/detail/traces.hpp"
#include "launch.cuh"

namespace ifsfit::gpu {

/// A team has between so many threads. Its kernels must fit the largest, which holds them to 64
/// registers.
inline constexpr unsigned kLeastTeamThreads = 128;
inline constexpr unsigned kMostTeamThreads = 1024;
inline constexpr unsigned kWarpSize = 32;

namespace team {

using namespace detail;
using namespace detail::plain_eights;

inline constexpr bool kSparesAccesses = true;

IFSFIT_TEAM int rank() { return static_cast<int>(threadIdx.x); }
IFSFIT_TEAM int team_size() { return static_cast<int>(blockDim.x); }
IFSFIT_TEAM void barrier() { __syncthreads(); }

IFSFIT_TEAM void add_count(std::uint32_t& total, std::uint32_t value) {
  if (value != 0) atomicAdd(&total, value);
}

/// Most bits are set already, and a read is far cheaper than an atomic.
IFSFIT_TEAM void add_bits(std::uint32_t& word, std::uint32_t bits) {
  if ((peek(&word) & bits) != bits) atomicOr(&word, bits);
}

IFSFIT_TEAM std::uint32_t take_number(std::uint32_t& counter) { return atomicAdd(&counter, 1U); }

IFSFIT_TEAM void add_quanta(float& place, float value) {
  atomicAdd(reinterpret_cast<std::uint32_t*>(&place),
            static_cast<std::uint32_t>(static_cast<std::int32_t>(value)));
}

/// A byte for each thread, so that a warp reads few lines of the cache at once.
IFSFIT_TEAM void mark_nonzero(const std::uint32_t* values, int words, std::uint32_t* bits) {
  for (int byte = rank(); byte < 4 * words; byte += team_size())
    reinterpret_cast<std::uint8_t*>(bits)[byte] =
        static_cast<std::uint8_t>(nonzero_bits<8>(values + 8 * byte));
}

// A crew is eight threads, one for each lane.
using Part = float;

IFSFIT_TEAM int crew_rank() { return static_cast<int>(threadIdx.x / kOctet); }
IFSFIT_TEAM int crew_count() { return static_cast<int>(blockDim.x / kOctet); }
IFSFIT_TEAM unsigned own_lane() { return threadIdx.x % kOctet; }
IFSFIT_TEAM bool leads_crew() { return own_lane() == 0; }

IFSFIT_TEAM Octet whole_octet(const Octet& from) { return from; }
IFSFIT_TEAM Part load_part(const Octet& from) { return from.lane[own_lane()]; }
IFSFIT_TEAM void store_part(Octet& to, Part value) { to.lane[own_lane()] = value; }
IFSFIT_TEAM Part no_part() { return 0; }
IFSFIT_TEAM Part weight_part(float value) { return own_lane() == kWeightLane ? value : 0; }

IFSFIT_TEAM Part outer_part(float x, float y, float u, float v) {
  const auto is_one_of = [](unsigned lanes) { return (lanes >> own_lane() & 1) != 0; };
  const float constant = is_one_of(0b100100) ? 1 : 0;
  return (is_one_of(0b111) ? x : y) * (is_one_of(0b1001) ? u : (is_one_of(0b10010) ? v : constant));
}

IFSFIT_TEAM Part part_with_residual(Part a, float value) {
  return own_lane() == kResidualLane ? value : a;
}

IFSFIT_TEAM void add_part_quanta(Octet& place, Part value) {
  add_quanta(place.lane[own_lane()], value);
}

#include "ifsfit/detail/team_steps.inl"

}  // namespace team

/// Each block's memory: shared as far as that reaches, and global for the rest.
struct TeamMemory {
  std::size_t shared_octets;
  detail::Octet* global;
  std::size_t global_octets;

  /// The addresses of the arrays are themselves in shared memory, where they take no registers.
  template <class Memory, class... Arguments>
  __device__ __forceinline__ const Memory& own(const Arguments&... arguments) const {
    constexpr std::size_t kOwnOctets = detail::divide_up(sizeof(Memory), sizeof(detail::Octet));
    auto* memory = reinterpret_cast<Memory*>(shared_words());
    if (threadIdx.x == 0) {
      detail::Workspace space(reinterpret_cast<detail::Octet*>(shared_words()) + kOwnOctets,
                              shared_octets - kOwnOctets, global + blockIdx.x * global_octets);
      *memory = Memory(space, arguments...);
    }
    __syncthreads();
    return *memory;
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
  int most_steps;
};

static __global__ void __launch_bounds__(kMostTeamThreads, 1) descend_kernel(DescentJob job) {
  const std::uint32_t first = job.offsets[blockIdx.x];
  const auto& memory = job.memory.own<detail::DescentMemory>(
      job.target.grid, job.plan.kind, static_cast<int>(job.offsets[blockIdx.x + 1] - first));
  team::descend(job.target, job.plan, memory, job.maps + first, job.most_steps,
                job.improved + first, job.results[blockIdx.x]);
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

static __global__ void __launch_bounds__(kMostTeamThreads, 1) align_kernel(AlignJob job) {
  const detail::TraceView trace = job.traces.own();
  team::align_once(trace, job.plan, job.step,
                   job.memory.own<detail::AlignmentMemory>(trace.grid, job.plan, trace.count));
}

struct WeighJob {
  TeamMemory memory;
  Traces traces;
  detail::WeighingPlan plan;
  detail::Weighing* results;
};

static __global__ void __launch_bounds__(kMostTeamThreads, 1) weigh_kernel(WeighJob job) {
  const detail::TraceView trace = job.traces.own();
  team::weigh(trace, job.plan, job.memory.own<detail::WeighingMemory>(trace.count),
              job.results[blockIdx.x]);
}

}  // namespace ifsfit::gpu
