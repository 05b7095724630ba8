// Escape time: a thread to a pixel.
#pragma once

#include "ifsfit/detail/escape.hpp"
#include "item_kernels.cuh"

namespace ifsfit::gpu {

struct EscapeJob {
  const detail::EscapeScene* scenes;
  unsigned pixels_each;
  float* levels;
};

static __global__ void escape_kernel(EscapeJob job) {
  const auto pixel = static_cast<unsigned>(item_index());
  if (pixel >= job.pixels_each) return;
  const detail::EscapeScene scene = job.scenes[blockIdx.y];
  job.levels[std::size_t{blockIdx.y} * job.pixels_each + pixel] = detail::escape_level(
      scene, static_cast<int>(pixel) % scene.width, static_cast<int>(pixel) / scene.width);
}

}  // namespace ifsfit::gpu
