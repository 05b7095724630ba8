// The chaos game for a whole population. blockIdx.x is the code; each thread is one walker.
#pragma once

#include "launch.cuh"

#include <curand_philox4x32_x.h>

#include "ifsfit/detail/registration.hpp"

namespace ifsfit::gpu {

inline constexpr unsigned kMaxWalkerThreads = 1024;
inline constexpr unsigned kCountThreads = 256;
inline constexpr unsigned kWarpSize = 32;
inline constexpr unsigned kWholeWarp = 0xFFFFFFFF;
inline constexpr unsigned kMapWords = sizeof(detail::KernelMap) / sizeof(std::uint32_t);

struct Population {
  detail::Grid grid;
  detail::Walk walk;
  const std::uint32_t* offsets;
  const detail::KernelMap* maps;

  __device__ int map_count() const {
    return static_cast<int>(offsets[blockIdx.x + 1] - offsets[blockIdx.x]);
  }
};

/// Shared memory holds the code's maps, then its colour hits, then its drawing if that fits.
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
  const detail::FieldMap* maps;
  const detail::FieldPoint* points;
  unsigned point_count;
  std::uint32_t* drawings;
};

struct CountJob {
  detail::TargetBits target;
  const std::uint32_t* drawings;
  detail::Counts* counts;
};

/// Copies the block's maps to the start of shared memory; they are ready after a barrier.
__device__ inline const detail::KernelMap* share_maps(const Population& population) {
  auto* maps = reinterpret_cast<detail::KernelMap*>(shared_words());
  for (int index = static_cast<int>(threadIdx.x); index < population.map_count();
       index += static_cast<int>(blockDim.x)) {
    maps[index] = population.maps[population.offsets[blockIdx.x] + index];
  }
  return maps;
}

/// Calls `visit(cell, map, walker, step)` for each point of this thread's walker.
template <class Visit>
__device__ __forceinline__ void walk(const Population& population, const detail::KernelMap* maps,
                                     const Visit& visit) {
  const std::uint32_t walker = blockIdx.y * blockDim.x + threadIdx.x;
  const int count = population.map_count();
  const uint2 key{static_cast<std::uint32_t>(population.walk.seed),
                  static_cast<std::uint32_t>(population.walk.seed >> 32)};
  float x = 0;
  float y = 0;
  for (std::uint32_t block = 0; block < population.walk.steps / detail::kDrawsPerBlock; ++block) {
    uint4 words = curand_Philox4x32_10(uint4{block, walker, 0, 0}, key);
    for (std::uint32_t draw = 0; draw < detail::kDrawsPerBlock; ++draw) {
      const std::uint32_t step = block * detail::kDrawsPerBlock + draw;
      const int map = detail::choose_map(maps, count, detail::draw_from(words.x, draw));
      if (draw % 2 == 1) words = uint4{words.y, words.z, words.w, 0};  // An index would spill them.
      if (step == 0) {
        x = maps[map].fixed_x;
        y = maps[map].fixed_y;
      }
      detail::advance(maps[map], x, y);
      visit(detail::cell_of(population.grid, x, y), map, walker, step);
    }
  }
}

/// Most points land on a cell that is already set, and a read is far cheaper than an atomic.
__device__ __forceinline__ void set_bits(std::uint32_t* word, std::uint32_t bits) {
  if ((peek(word) & bits) != bits) atomicOr(word, bits);
}

__device__ __forceinline__ void set_cell(std::uint32_t* drawing, unsigned cell) {
  set_bits(&drawing[cell / detail::kWordBits], 1U << (cell % detail::kWordBits));
}

/// Several blocks share a code, so that a small population still fills the device.
template <bool InShared>
__global__ void __launch_bounds__(kMaxWalkerThreads) plot_kernel(PlotJob job) {
  const Population& population = job.population;
  const auto words = static_cast<unsigned>(population.grid.words());
  const auto hit_count = static_cast<unsigned>(population.map_count() * job.clusters);
  const detail::KernelMap* maps = share_maps(population);
  std::uint32_t* hits =
      shared_words() + static_cast<std::size_t>(population.map_count()) * kMapWords;
  std::uint32_t* whole = job.drawings + static_cast<std::size_t>(blockIdx.x) * words;
  std::uint32_t* drawing = InShared ? hits + hit_count : whole;
  for (unsigned at = threadIdx.x; at < hit_count + (InShared ? words : 0); at += blockDim.x)
    hits[at] = 0;
  __syncthreads();

  const std::uint32_t first_sampled =
      population.walk.steps - (job.clusters > 0 ? detail::kColorSteps : 0);
  walk(population, maps, [&](unsigned cell, int map, std::uint32_t /*walker*/, std::uint32_t step) {
    set_cell(drawing, cell);
    if (step >= first_sampled && job.labels[cell] != 0) {
      atomicAdd(&hits[map * job.clusters + job.labels[cell] - 1], 1U);
    }
  });
  __syncthreads();

  for (unsigned at = threadIdx.x; InShared && at < words; at += blockDim.x) {
    if (drawing[at] != 0) set_bits(&whole[at], drawing[at]);
  }
  for (unsigned at = threadIdx.x; at < hit_count; at += blockDim.x) {
    if (hits[at] != 0)
      atomicAdd(&job.hits[population.offsets[blockIdx.x] * job.clusters + at], hits[at]);
  }
}

static __global__ void __launch_bounds__(kMaxWalkerThreads) trace_kernel(TraceJob job) {
  const detail::KernelMap* maps = share_maps(job.population);
  std::uint32_t* owners =
      job.owners + static_cast<std::size_t>(blockIdx.x) * job.population.grid.cells();
  __syncthreads();
  walk(job.population, maps, [&](int cell, int /*map*/, std::uint32_t walker, std::uint32_t step) {
    const std::uint32_t owner = job.population.walk.point(walker, step) + 1;
    if (peek(&owners[cell]) < owner) atomicMax(&owners[cell], owner);
  });
}

/// One block draws the image of the points under one map.
static __global__ void __launch_bounds__(kCountThreads) copy_kernel(CopyJob job) {
  const detail::FieldMap map = job.maps[blockIdx.x];
  std::uint32_t* drawing = job.drawings + static_cast<std::size_t>(blockIdx.x) * job.grid.words();
  for (unsigned at = threadIdx.x; at < job.point_count; at += blockDim.x) {
    detail::FieldPoint point = job.points[at];
    detail::advance(map, point.x, point.y);
    set_cell(drawing, detail::cell_of(job.grid, point.x, point.y));
  }
}

/// Every thread of the warp must call this.
__device__ inline void add_over_warp(std::uint32_t* total, std::uint32_t value) {
  for (unsigned distance = kWarpSize / 2; distance > 0; distance /= 2) {
    value += __shfl_down_sync(kWholeWarp, value, distance);
  }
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
}

}  // namespace ifsfit::gpu
