// The kernels of an appraisal, in the order of their launches; see detail/appraisal.hpp.
#pragma once

#include "chaos_kernels.cuh"
#include "ifsfit/detail/appraisal.hpp"
#include "painting_kernels.cuh"

namespace ifsfit::gpu {

/// A tint's bit is set once, so a read spares nearly all of the second atomics.
__device__ __forceinline__ void count_point(std::uint32_t* cell, int tint) {
  const std::uint32_t bit = detail::tint_bit(tint);
  if ((atomicAdd(cell, 1U) & bit) == 0) atomicOr(cell, bit);
}

struct CountGameJob {
  Population population;
  const std::uint8_t* tints;
  std::uint32_t* cells;
};

static __global__ void __launch_bounds__(kMaxWalkerThreads) count_game_kernel(CountGameJob job) {
  share_maps(job.population);
  __syncthreads();
  Walker walker(job.population);
  walker.walk_to(job.population.walk.steps, [&](int cell, int map, std::uint32_t /*step*/) {
    count_point(&job.cells[cell], job.tints[map]);
  });
}

/// A thread to a cell, in this kernel and the next two.
struct BlurJob {
  detail::Grid grid;
  detail::Blur blur;
  bool is_down;
  const std::uint32_t* from;
  std::uint32_t* to;
};

static __global__ void __launch_bounds__(kItemThreads) blur_kernel(BlurJob job) {
  const detail::Blur& blur = shared_blur(job.blur);
  const auto cell = static_cast<int>(item_index());
  const detail::Grid& grid = job.grid;
  job.to[cell] =
      job.is_down
          ? detail::blurred_cell(blur, job.from + cell, grid.width, cell / grid.width, grid.height)
          : detail::blurred_cell(blur, job.from + cell, 1, cell % grid.width, grid.width);
}

struct ShadeJob {
  detail::Pyramid shape;
  detail::Look look;
  const std::uint32_t* cells;
  const float* picture;
  detail::ShadeSums* classes;
  float* drawing;

  /// Null where nothing is drawn.
  __device__ detail::ShadeSums* class_of(int cell) const {
    return cells[cell] != 0 && look.window.holds(cell % shape.width, cell / shape.width, 0)
               ? &classes[detail::shade_class(cells[cell])]
               : nullptr;
  }
};

static __global__ void __launch_bounds__(kItemThreads) sum_shades_kernel(ShadeJob job) {
  const auto cell = static_cast<int>(item_index());
  detail::ShadeSums* sums = job.class_of(cell);
  if (sums == nullptr) return;
  atomicAdd(&sums->cells, 1U);
  for (int channel = 0; channel < job.shape.channels; ++channel)
    atomicAdd(&sums->steps[channel],
              detail::shade_steps(job.picture[cell * job.shape.channels + channel]));
}

static __global__ void __launch_bounds__(kItemThreads) shade_kernel(ShadeJob job) {
  const auto cell = static_cast<int>(item_index());
  const detail::ShadeSums* sums = job.class_of(cell);
  IFSFIT_UNROLL(3)
  for (int channel = 0; channel < detail::kMostChannels; ++channel) {
    if (sums != nullptr && channel < job.shape.channels)
      job.drawing[cell * job.shape.channels + channel] =
          detail::class_shade(*sums, job.look, channel);
  }
}

struct CompareJob {
  detail::Pyramid shape;
  int band;
  const float* picture;
  float* drawing;
  detail::PatchSums* patches;
};

/// A thread to each row of a patch. The first row's thread then adds them up, in their order.
static __global__ void __launch_bounds__(kItemThreads) compare_kernel(CompareJob job) {
  auto* rows = reinterpret_cast<detail::PatchSums*>(shared_words()) + threadIdx.x;
  const auto patch = static_cast<int>(item_index()) / job.shape.patch_quads;
  const auto row = static_cast<int>(threadIdx.x) % job.shape.patch_quads;
  const bool is_patch = patch < job.shape.patches(job.band);
  if (is_patch)
    *rows = detail::compare_row(job.shape, job.picture, job.drawing, job.band, patch, row);
  __syncthreads();
  if (!is_patch || row != 0) return;
  detail::PatchSums sums{0, 0};
  for (int next = 0; next < job.shape.patch_quads; ++next)
    sums = {sums.cross + rows[next].cross, sums.drawn + rows[next].drawn};
  job.patches[job.shape.first_patch(job.band) + patch] = sums;
}

}  // namespace ifsfit::gpu
