// Kernels that render a picture: a thread to a walker, and then to a sample or a pixel.
#pragma once

#include "ifsfit/detail/developing.hpp"
#include "item_kernels.cuh"

namespace ifsfit::gpu {

/// The type that CUDA's 64-bit atomics take.
using Sum = unsigned long long;  // NOLINT(google-runtime-int)

struct GatherJob {
  detail::SceneView scene;
  std::uint32_t first, end;  ///< Walkers.
  Sum* sums;

  __device__ detail::PhiloxBlock draws(std::uint32_t walker, std::uint32_t block) const {
    return detail::walker_draws(scene.seed, walker, block);
  }
  __device__ void mark(unsigned sample, std::uint32_t value) const {
    atomicMax(reinterpret_cast<std::uint32_t*>(sums) + sample, value);
  }
  __device__ void count(unsigned sample) const { atomicAdd(&sums[sample], Sum{1}); }
  __device__ void add(std::size_t sample, Sum color) const {
    Sum* own = sums + 4 * sample;
    atomicAdd(own, Sum{1});
    atomicAdd(own + 1, color & 0xFF);
    atomicAdd(own + 2, color >> 8 & 0xFF);
    atomicAdd(own + 3, color >> 16);
  }
};

template <detail::Gathering Kind>
__global__ void __launch_bounds__(kItemThreads, 1) gather_kernel(GatherJob job) {
  const auto walker = static_cast<std::uint32_t>(job.first + item_index());
  if (walker < job.end) detail::walk_scene<Kind>(job.scene, walker, std::as_const(job));
}

struct DevelopJob {
  enum Pass { kShares, kBlurAcross, kBlurDown, kPickShares, kExpose, kLight, kPrint };

  detail::Film film;
  const float* weights;
  const Sum* sums;        ///< Or the marks.
  float *values, *spare;  ///< The spare ones lie where the sums were.
  float *picked, *sorted, *white;
  std::uint32_t* pixels;
  Pass pass;
  int items;
};

/// Each pass is a launch, since it reads what other blocks wrote in the last.
static __global__ void __launch_bounds__(kItemThreads, 1) develop_kernel(DevelopJob job) {
  const detail::Film& film = job.film;
  const auto at = static_cast<int>(item_index());
  if (at >= job.items) return;
  switch (job.pass) {
    case DevelopJob::kShares:
      job.values[at] = detail::share_of(film, job.sums[at]);
      break;
    case DevelopJob::kBlurAcross:
      job.spare[at] = detail::blurred_value(film, job.weights, job.values, at, false);
      break;
    case DevelopJob::kBlurDown:
      job.values[at] = detail::blurred_value(film, job.weights, job.spare, at, true);
      break;
    case DevelopJob::kPickShares:
      job.picked[at] = job.values[at * film.exposure_spacing() * film.channels()];
      break;
    case DevelopJob::kExpose:
      *job.white = detail::white_of(film, job.sorted);
      break;
    case DevelopJob::kLight:
      detail::light_sample(film, *job.white, job.values + at * film.channels());
      break;
    case DevelopJob::kPrint:
      job.pixels[at] =
          film.gathering == detail::Gathering::kMarks
              ? detail::marked_pixel(film, job.weights,
                                     reinterpret_cast<const std::uint32_t*>(job.sums), at)
              : detail::shaded_pixel(film, job.weights, job.values, at);
  }
}

}  // namespace ifsfit::gpu
