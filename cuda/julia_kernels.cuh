// The kernels of Julia sets: a thread to a pixel, and a row of blocks to a scene.
#pragma once

#include "ifsfit/detail/escape.hpp"
#include "ifsfit/detail/preimages.hpp"
#include "item_kernels.cuh"

namespace ifsfit::gpu {

/// A warp waits for its slowest pixel, and those of a compact tile are more alike than a row's.
constexpr int kEscapeTileWidth = 8, kEscapeTileHeight = kWarpSize / kEscapeTileWidth;

struct EscapeJob {
  const detail::EscapeScene* scenes;
  float* levels;
};

inline std::size_t escape_threads(const detail::EscapeScene& scene) {
  return std::size_t{kWarpSize} * detail::divide_up(scene.width, kEscapeTileWidth) *
         detail::divide_up(scene.height, kEscapeTileHeight);
}

static __global__ void escape_kernel(EscapeJob job) {
  const detail::EscapeScene scene = job.scenes[blockIdx.y];
  const auto tile = static_cast<int>(item_index() / kWarpSize);
  const auto lane = static_cast<int>(item_index() % kWarpSize);
  const int across = detail::divide_up(scene.width, kEscapeTileWidth);
  const int column = tile % across * kEscapeTileWidth + lane % kEscapeTileWidth;
  const int row = tile / across * kEscapeTileHeight + lane / kEscapeTileWidth;
  if (column >= scene.width || row >= scene.height) return;
  job.levels[(std::size_t{blockIdx.y} * scene.height + row) * scene.width + column] =
      detail::escape_level(scene, column, row);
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
