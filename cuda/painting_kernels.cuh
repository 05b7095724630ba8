// Kernels that paint trees and stages, and those that read a painting.
#pragma once

#include "ifsfit/detail/appraisal.hpp"
#include "ifsfit/detail/comparison.hpp"
#include "render_kernels.cuh"

namespace ifsfit::gpu {

/// So many threads share the rows of a limb, most of which are a few pixels high.
inline constexpr int kPaintersPerLimb = 8;

struct PaintJob {
  detail::PaintView view;
  std::uint32_t first, end;
  std::uint32_t* words;
};

/// Two words for each pixel if `Whole`, and else one, for its coverage.
template <bool Whole>
__global__ void __launch_bounds__(kItemThreads, 1) paint_kernel(PaintJob job) {
  const auto limb = static_cast<std::uint32_t>(job.first + item_index() / kPaintersPerLimb);
  if (limb >= job.end) return;
  const detail::RowShare rows{static_cast<int>(threadIdx.x % kPaintersPerLimb), kPaintersPerLimb};
  const auto raise = [&](int at, std::uint32_t word) { atomicMax(job.words + at, word); };
  if constexpr (Whole)
    detail::paint_limb(job.view, limb, rows, raise);
  else
    detail::cover_limb(job.view, job.view.limbs[limb], rows, raise);
}

struct PackJob {
  detail::PaintForm form;
  const std::uint32_t* words;
  int pixels;
  std::uint32_t* packed;
};

static __global__ void __launch_bounds__(kItemThreads, 1) pack_kernel(PackJob job) {
  const auto index = static_cast<int>(item_index());
  if (index < detail::packed_words(job.form, job.pixels))
    job.packed[index] = detail::packed_word(job.form, job.words, job.pixels, index);
}

struct MarkJob {
  const std::uint32_t* words;
  const std::uint8_t* tints;
  std::uint32_t* cells;
};

/// The cells fill whole blocks.
static __global__ void __launch_bounds__(kItemThreads) mark_kernel(MarkJob job) {
  job.cells[item_index()] = detail::painted_cell(job.words + 2 * item_index(), job.tints);
}

struct CompareInkJob {
  int width, height;
  detail::Blur blur;
  const std::uint32_t* sharp;
  std::uint16_t *across, *blurred;
  const std::uint16_t* ink;
  Sum* square_error;
};

/// An argument that is indexed at run time would be copied to each thread's stack.
__device__ inline const detail::Blur& shared_blur(const detail::Blur& blur) {
  auto& shared = *reinterpret_cast<detail::Blur*>(shared_words());
  if (threadIdx.x == 0) shared = blur;
  __syncthreads();
  return shared;
}

/// A thread to a cell, in this kernel and the next.
static __global__ void __launch_bounds__(kItemThreads) blur_across_kernel(CompareInkJob job) {
  const detail::Blur& blur = shared_blur(job.blur);
  const auto cell = static_cast<int>(item_index());
  if (cell < job.width * job.height)
    job.across[cell] = detail::blurred_sum(blur, job.sharp + cell, 1, cell % job.width, job.width);
}

static __global__ void __launch_bounds__(kItemThreads) compare_ink_kernel(CompareInkJob job) {
  const detail::Blur& blur = shared_blur(job.blur);
  const auto cell = static_cast<int>(item_index());
  int difference = 0;
  if (cell < job.width * job.height) {
    const auto value = static_cast<std::uint16_t>(
        detail::blurred_sum(blur, job.across + cell, job.width, cell / job.width, job.height) >>
        detail::kBlurredShift);
    job.blurred[cell] = value;
    difference = value - job.ink[cell];
  }
  const std::uint32_t sum = sum_over_warp(difference * difference);
  if (threadIdx.x % kWarpSize == 0 && sum != 0) atomicAdd(job.square_error, Sum{sum});
}

struct SampleJob {
  const std::uint16_t* blurred;
  int width;
  const std::int32_t* cells;
  std::size_t count;
  detail::CoverageSample* samples;
};

static __global__ void __launch_bounds__(kItemThreads) sample_kernel(SampleJob job) {
  if (item_index() < job.count)
    job.samples[item_index()] =
        detail::coverage_sample(job.blurred + job.cells[item_index()], job.width);
}

}  // namespace ifsfit::gpu
