// The kernels of Julia sets: a thread to a pixel, and a row of blocks to a scene.
#pragma once

#include "ifsfit/detail/escape.hpp"
#include "ifsfit/detail/preimages.hpp"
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

struct PreimageJob {
  detail::FieldView field;
  const detail::PreimageScene* scenes;
  int width, height;
  float* sums;
};

static __global__ void preimage_kernel(PreimageJob job) {
  const auto cell = static_cast<int>(item_index());
  const int cells = job.width * job.height;
  if (cell >= cells) return;
  const detail::PreimageScene scene = job.scenes[blockIdx.y];
  job.sums[std::size_t{blockIdx.y} * cells + cell] =
      detail::preimage_sum(scene, job.field, cell % job.width, cell / job.width);
}

}  // namespace ifsfit::gpu
