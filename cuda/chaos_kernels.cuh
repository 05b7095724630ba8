// The chaos game for a whole population. blockIdx.x is the code; each thread is one walker.
#pragma once

#include "launch.cuh"

#include "ifsfit/detail/registration.hpp"
#include "team_kernels.cuh"

namespace ifsfit::gpu {

inline constexpr unsigned kMaxWalkerThreads = 1024;
inline constexpr unsigned kCountThreads = 256;

inline constexpr unsigned kWholeWarp = 0xFFFFFFFF;
/// A map as walkers read it, in two wide loads.
struct alignas(16) SharedMap {
  float a, b, c, d, e, f, fixed_x, fixed_y;
};
inline constexpr unsigned kMapWords = sizeof(SharedMap) / sizeof(std::uint32_t);
inline constexpr unsigned kChoiceWords = detail::kDrawRange / sizeof(std::uint32_t);

struct Population {
  detail::Grid grid;
  detail::Walk walk;
  const std::uint32_t* offsets;
  const detail::KernelMap* maps;
  const std::int16_t* ruled_draws = nullptr;  ///< For each code in turn, if they have rules.

  /// The codes from this one on.
  Population from(std::size_t first) const {
    return {grid, walk, offsets + first, maps,
            ruled_draws != nullptr ? ruled_draws + first * walk.points() : nullptr};
  }
  __device__ int map_count() const {
    return static_cast<int>(offsets[blockIdx.x + 1] - offsets[blockIdx.x]);
  }
};

/// Shared memory holds the map that each draw chooses, the code's maps, its colour hits, and then
/// its drawing if that fits.
struct PlotJob {
  Population population;
  std::uint32_t* drawings;

  const std::uint8_t* labels;
  int clusters;  ///< 0 to count no colour hits.
  std::uint32_t* hits;
};

struct TraceJob {
  Population population;
  std::uint32_t* owners;
};

struct CopyJob {
  detail::Grid grid;
  const detail::CopyRequest* copies;
  const detail::FieldPoint* points;
  unsigned group;  ///< So many copies in turn share a drawing.
  std::uint32_t* drawings;
};

struct CountJob {
  detail::TargetBits target;
  const std::uint32_t* drawings;
  detail::Counts* counts;
};

/// Fills the start of shared memory for the block's walkers; it is ready after a barrier.
__device__ inline void share_maps(const Population& population) {
  const detail::KernelMap* own = population.maps + population.offsets[blockIdx.x];
  team::list_choices(own, population.map_count(), reinterpret_cast<std::uint8_t*>(shared_words()));
  auto* maps = reinterpret_cast<SharedMap*>(shared_words() + kChoiceWords);
  for (int index = team::rank(); index < population.map_count(); index += team::team_size()) {
    const detail::KernelMap& m = own[index];
    maps[index] = {m.a, m.b, m.c, m.d, m.e, m.f, m.fixed_x, m.fixed_y};
  }
}

/// This thread's walker. A table chooses its maps, so a point costs the same for any number.
class Walker {
 public:
  __device__ explicit Walker(const Population& population)
      : population_(population),
        ruled_draws_(own_draws(population.ruled_draws, population.walk)),
        number_(blockIdx.y * blockDim.x + threadIdx.x) {
    const SharedMap& first =
        maps()[choice(detail::draws_of(population.walk, ruled_draws_, number_, 0)[0], 0)];
    x_ = first.fixed_x;
    y_ = first.fixed_y;
  }

  __device__ std::uint32_t number() const { return number_; }

  /// Calls `visit(cell, map, step)` for each step up to `end`, which is a whole block of draws.
  template <class Visit>
  __device__ __forceinline__ void walk_to(std::uint32_t end, const Visit& visit) {
    IFSFIT_UNROLL(1)
    for (; step_ < end; step_ += detail::kDrawsPerBlock) {
      const detail::PhiloxBlock words =
          detail::draws_of(population_.walk, ruled_draws_, number_, step_ / detail::kDrawsPerBlock);
      IFSFIT_UNROLL(8)
      for (std::uint32_t draw = 0; draw < detail::kDrawsPerBlock; ++draw) {
        const int map = choice(words[draw / 2], draw);
        detail::advance(SharedMap(maps()[map]), x_, y_);
        visit(detail::cell_of(population_.grid, x_, y_), map, step_ + draw);
      }
    }
  }

 private:
  __device__ static const SharedMap* maps() {
    return reinterpret_cast<const SharedMap*>(shared_words() + kChoiceWords);
  }
  __device__ static int choice(std::uint32_t word, std::uint32_t step) {
    return reinterpret_cast<const std::uint8_t*>(shared_words())[detail::draw_from(word, step)];
  }

  const Population& population_;
  const std::int16_t* ruled_draws_;
  std::uint32_t number_, step_ = 0;
  float x_, y_;
};

struct RuleJob {
  Population population;
  const detail::RuleRow* rules;
  std::int16_t* draws;
};

/// Makes the draws with which the other kernels play ruled games. Shared memory holds the rule.
static __global__ void __launch_bounds__(kMaxWalkerThreads) rule_kernel(RuleJob job) {
  const Population& population = job.population;
  const std::int16_t* given = job.rules[population.offsets[blockIdx.x]].data();
  auto* rule = reinterpret_cast<std::int16_t*>(shared_words());
  for (int at = team::rank(); at < population.map_count() * detail::kMaxKernelMaps;
       at += team::team_size())
    rule[at] = given[at];
  __syncthreads();
  detail::follow_rule(population.walk, reinterpret_cast<const detail::RuleRow*>(rule),
                      population.map_count(), blockIdx.y * blockDim.x + threadIdx.x,
                      job.draws + static_cast<std::size_t>(blockIdx.x) * population.walk.points());
}

__device__ __forceinline__ void set_cell(std::uint32_t* drawing, unsigned cell) {
  team::add_bits(drawing[cell / detail::kWordBits], 1U << (cell % detail::kWordBits));
}

/// Several blocks share a code, so that a small population still fills the device.
template <bool InShared>
__global__ void __launch_bounds__(kMaxWalkerThreads) plot_kernel(PlotJob job) {
  const Population& population = job.population;
  const auto words = static_cast<unsigned>(population.grid.words());
  const auto hit_count = static_cast<unsigned>(population.map_count() * job.clusters);
  share_maps(population);
  std::uint32_t* hits =
      shared_words() + kChoiceWords + static_cast<std::size_t>(population.map_count()) * kMapWords;
  std::uint32_t* whole = job.drawings + static_cast<std::size_t>(blockIdx.x) * words;
  std::uint32_t* drawing = InShared ? hits + hit_count : whole;
  for (unsigned at = threadIdx.x; at < hit_count + (InShared ? words : 0); at += blockDim.x)
    hits[at] = 0;
  __syncthreads();

  const std::uint32_t first_sampled =
      population.walk.steps - (job.clusters > 0 ? detail::kColorSteps : 0);
  Walker walker(population);
  walker.walk_to(first_sampled, [&](unsigned cell, int /*map*/, std::uint32_t /*step*/) {
    set_cell(drawing, cell);
  });
  walker.walk_to(population.walk.steps, [&](unsigned cell, int map, std::uint32_t /*step*/) {
    set_cell(drawing, cell);
    if (job.labels[cell] != 0) atomicAdd(&hits[map * job.clusters + job.labels[cell] - 1], 1U);
  });
  __syncthreads();

  for (unsigned at = threadIdx.x; InShared && at < words; at += blockDim.x) {
    if (drawing[at] != 0) team::add_bits(whole[at], drawing[at]);
  }
  for (unsigned at = threadIdx.x; at < hit_count; at += blockDim.x) {
    if (hits[at] != 0)
      atomicAdd(&job.hits[population.offsets[blockIdx.x] * job.clusters + at], hits[at]);
  }
}

/// Most points are outranked by a later warp's in the same cell. If `Filtered`, a byte for each
/// cell in shared memory notes some warp that has been there, and spares the earlier ones their
/// way to global memory. Which warp it notes does not matter.
template <bool Filtered>
__global__ void __launch_bounds__(kMaxWalkerThreads) trace_kernel(TraceJob job) {
  const Population& population = job.population;
  share_maps(population);
  std::uint32_t* owners =
      job.owners + static_cast<std::size_t>(blockIdx.x) * population.grid.cells();
  std::uint32_t* filter =
      shared_words() + kChoiceWords + static_cast<std::size_t>(population.map_count()) * kMapWords;
  if (Filtered) team::clear(filter, population.grid.cells() / 4);
  __syncthreads();
  auto* visitors = reinterpret_cast<std::uint8_t*>(filter);
  const auto warp = static_cast<std::uint8_t>(threadIdx.x / kWarpSize);
  Walker walker(population);
  const std::uint32_t first_owner = population.walk.point(walker.number(), 0) + 1;
  const auto claim = [&](unsigned cell, int /*map*/, std::uint32_t step) {
    if (Filtered) {
      const std::uint8_t visitor = peek(&visitors[cell]);
      if (visitor > warp) return;
      if (visitor < warp) poke(&visitors[cell], warp);
    }
    atomicMax(&owners[cell], first_owner + step * detail::kTeamSize);
  };
  if (Filtered) {
    // The later half of the warps goes first, and leaves the others next to nothing to claim.
    if (2 * threadIdx.x >= blockDim.x) walker.walk_to(population.walk.steps, claim);
    __syncthreads();
  }
  walker.walk_to(population.walk.steps, claim);
}

/// A row of blocks draws the image of some points under one map.
static __global__ void __launch_bounds__(kCountThreads) copy_kernel(CopyJob job) {
  const detail::CopyRequest copy = job.copies[blockIdx.x];
  std::uint32_t* drawing =
      job.drawings + static_cast<std::size_t>(blockIdx.x / job.group) * job.grid.words();
  for (unsigned at = blockIdx.y * blockDim.x + threadIdx.x; at < copy.points;
       at += gridDim.y * blockDim.x) {
    detail::FieldPoint point = job.points[copy.first_point + at];
    detail::advance(copy.map, point.x, point.y);
    set_cell(drawing, detail::cell_of(job.grid, point.x, point.y));
  }
}

/// Every thread of the warp must call this.
__device__ inline void add_over_warp(std::uint32_t* total, std::uint32_t value) {
  value = sum_over_warp(value);
  if (threadIdx.x % kWarpSize == 0 && value != 0) atomicAdd(total, value);
}

/// The mismatch and IoU reduction. It is a kernel of its own because a cell's neighbours may
/// have been drawn by any block.
static __global__ void __launch_bounds__(kCountThreads) count_kernel(CountJob job) {
  const detail::Grid& grid = job.target.grid;
  const std::uint32_t* drawing = job.drawings + static_cast<std::size_t>(blockIdx.x) * grid.words();
  detail::Counts own;
  for (auto word = static_cast<int>(blockIdx.y * blockDim.x + threadIdx.x); word < grid.words();
       word += static_cast<int>(gridDim.y * blockDim.x)) {
    detail::count_word(job.target, drawing, word / grid.words_per_row(),
                       word % grid.words_per_row(), own);
  }
  detail::Counts& total = job.counts[blockIdx.x];
  add_over_warp(&total.drawn, own.drawn);
  add_over_warp(&total.common, own.common);
  add_over_warp(&total.stray, own.stray);
  add_over_warp(&total.missed, own.missed);
  add_over_warp(&total.escaped, own.escaped);
  add_over_warp(&total.unseen, own.unseen);
}

/// A block to a drawing.
struct ProbeJob {
  CountJob counting;
  const std::int32_t* probes;
  int probe_count;
  std::uint32_t* probed;

  __device__ int words() const { return detail::divide_up(probe_count, int{detail::kWordBits}); }
  __device__ const std::uint32_t* drawing() const {
    return counting.drawings + static_cast<std::size_t>(blockIdx.x) * counting.target.grid.words();
  }
};

static __global__ void __launch_bounds__(kCountThreads) missed_kernel(ProbeJob job) {
  for (int word = team::rank(); word < job.words(); word += team::team_size())
    job.probed[blockIdx.x * job.words() + word] =
        detail::missed_word(job.drawing(), job.probes, job.probe_count, word * detail::kWordBits);
}

static __global__ void __launch_bounds__(kCountThreads) footprint_kernel(ProbeJob job) {
  const detail::TargetBits& target = job.counting.target;
  const std::uint32_t* drawing = job.drawing();
  std::uint32_t stray = 0;
  for (int word = team::rank(); word < target.grid.words(); word += team::team_size())
    stray += detail::count_bits(drawing[word] & ~target.near_ink[word]);
  add_over_warp(&job.counting.counts[blockIdx.x].stray, stray);
  for (int word = team::rank(); word < job.words(); word += team::team_size())
    job.probed[blockIdx.x * job.words() + word] = detail::covered_word(
        target.grid, drawing, job.probes, job.probe_count, word * detail::kWordBits);
}

}  // namespace ifsfit::gpu
