// Kernels for many small items: a warp to a start, a block to a range, a thread to a palette.
#pragma once

#include "ifsfit/detail/correlation.hpp"
#include "ifsfit/detail/matching.hpp"
#include "ifsfit/detail/registration.hpp"
#include "team_kernels.cuh"

namespace ifsfit::gpu {

inline constexpr unsigned kItemThreads = 128;
inline constexpr unsigned kCorrelationThreads = 256;

inline dim3 item_blocks(std::size_t threads) {
  return {static_cast<unsigned>(detail::divide_up<std::size_t>(threads, kItemThreads))};
}

__device__ inline std::size_t item_index() {
  return static_cast<std::size_t>(blockIdx.x) * blockDim.x + threadIdx.x;
}

struct RegisterJob {
  std::size_t items;
  detail::Registered* results;
  detail::NearestField field;
  detail::Schedule schedule;
  const detail::FieldPoint* sources;
  const detail::FieldPoint* goals;
  const detail::FieldMap* starts;
  const std::uint32_t* first_goal;
};

/// A warp makes 32 terms at once. Then each of the twelve sums has one lane, which adds them in
/// their order, so the bits are those of detail::scalar::SumInTurn.
struct SumByWarp {
  /// Every sum is of products of two of these. The count is odd, against bank conflicts.
  enum Factor {
    kOne,
    kWeight,
    kWeightedX,
    kWeightedY,
    kSourceX,
    kSourceY,
    kErrorX,
    kErrorY,
    kFactors = 9
  };
  static constexpr unsigned kSums = sizeof(detail::scalar::Normal) / sizeof(float);
  static constexpr unsigned kWordsPerWarp = kFactors * kWarpSize + kSums;

  template <class Terms>
  static __host__ __device__ __forceinline__ void add([[maybe_unused]] detail::scalar::Normal& sum,
                                                      [[maybe_unused]] const Terms& terms,
                                                      [[maybe_unused]] int count) {
#if defined(__CUDA_ARCH__) || !defined(__CUDACC__)
    // A hexadecimal digit for each member of Normal, the first member last.
    constexpr std::uint64_t kLeft = 0x113322132322;
    constexpr std::uint64_t kRight = 0x767676000554;
    const unsigned lane = threadIdx.x % kWarpSize;
    float* factors =
        reinterpret_cast<float*>(shared_words()) + threadIdx.x / kWarpSize * kWordsPerWarp;
    auto& shared_sum = *reinterpret_cast<detail::scalar::Normal*>(factors + kFactors * kWarpSize);
    float& own = factors[kFactors * kWarpSize + lane % kSums];
    const float* left = factors + (kLeft >> (lane % kSums * 4) & 0xF);
    const float* right = factors + (kRight >> (lane % kSums * 4) & 0xF);
    if (lane == 0) shared_sum = sum;
    for (int first = 0; first < count; first += kWarpSize) {
      if (first + static_cast<int>(lane) < count) {
        const auto [weight, match] = terms(first + static_cast<int>(lane));
        const std::array<float, kErrorY + 1> made{1,
                                                  weight,
                                                  weight * match.source.x,
                                                  weight * match.source.y,
                                                  match.source.x,
                                                  match.source.y,
                                                  match.error.x,
                                                  match.error.y};
        for (int factor = 0; factor <= kErrorY; ++factor)
          factors[lane * kFactors + factor] = made[factor];
      }
      __syncwarp();
      if (lane < kSums) {
        float total = own;
        for (int term = 0; term < std::min<int>(count - first, kWarpSize); ++term)
          total = fmaf(left[term * kFactors], right[term * kFactors], total);
        own = total;
      }
      __syncwarp();
    }
    sum = shared_sum;
    __syncwarp();
#endif
  }
};

static __global__ void __launch_bounds__(kItemThreads, 1) register_kernel(RegisterJob job) {
  const std::size_t start = item_index() / kWarpSize;
  if (start >= job.items) return;
  const detail::Registered result = detail::scalar::register_start<SumByWarp>(
      job.field, job.schedule, job.sources,
      job.goals + job.first_goal[start / detail::kStartsPerGroup], job.starts[start]);
  if (threadIdx.x % kWarpSize == 0) job.results[start] = result;
}

struct ColorJob {
  std::size_t items;
  std::uint32_t* results;
  const std::uint8_t* palettes;
  const std::uint8_t* wanted;
  int channels;
};

/// Unless told that one resident block will do, ptxas spills here to save registers.
static __global__ void __launch_bounds__(kItemThreads, 1) color_kernel(ColorJob job) {
  const std::size_t palette = item_index();
  if (palette >= job.items) return;
  job.results[palette] =
      detail::palette_distance(job.palettes + palette * job.channels, job.wanted, job.channels);
}

struct MatchJob {
  detail::DomainMatch* results;
  const std::int16_t* ranges;
  const std::int16_t* domains;
  int samples, domain_count;
};

/// A block shares a range, and adjacent threads read adjacent words of the domains.
static __global__ void __launch_bounds__(kItemThreads) match_kernel(MatchJob job) {
  auto* found = reinterpret_cast<detail::DomainMatch*>(shared_words());
  auto* range = reinterpret_cast<std::int16_t*>(found + kItemThreads);
  for (int at = team::rank(); at < job.samples; at += kItemThreads)
    range[at] = job.ranges[static_cast<std::size_t>(blockIdx.x) * job.samples + at];
  __syncthreads();
  found[threadIdx.x] = detail::best_in_class(range, job.samples, job.domains, job.domain_count,
                                             team::rank(), kItemThreads);
  __syncthreads();
  if (threadIdx.x >= detail::kMatchesPerRange) return;
  detail::DomainMatch best = found[threadIdx.x];
  for (unsigned other = threadIdx.x; other < kItemThreads; other += detail::kMatchesPerRange) {
    const detail::DomainMatch rival = found[other];
    if (rival.strength > best.strength ||
        (rival.strength == best.strength && rival.domain < best.domain))
      best = rival;
  }
  job.results[static_cast<std::size_t>(blockIdx.x) * detail::kMatchesPerRange + threadIdx.x] = best;
}

struct CorrelateJob {
  detail::Grid grid;
  const std::int8_t* details;
  const detail::FieldPoint* points;
  int count;
  const detail::ShiftSearch* searches;
  detail::Peak* peaks;
};

/// A block to a search, and a thread to a column of a tile. Shared memory holds the points' cells.
static __global__ void __launch_bounds__(kCorrelationThreads) correlate_kernel(CorrelateJob job) {
  const detail::ShiftSearch search = job.searches[blockIdx.x];
  auto* cells = reinterpret_cast<int*>(shared_words());
  for (int point = team::rank(); point < job.count; point += team::team_size())
    cells[point] = detail::first_cell(job.grid, search, job.points[point]);
  __syncthreads();
  const int items = search.columns * detail::divide_up(search.rows, int{detail::kTileRows});
  std::uint32_t best = 0;
  for (int item = team::rank(); item < items; item += team::team_size())
    best = std::max(best, detail::column_peak(job.details, job.grid.stride, cells, job.count,
                                              search, item % search.columns,
                                              item / search.columns * detail::kTileRows));
  std::uint32_t* key = &job.peaks[blockIdx.x].key;
  if (best > peek(key)) atomicMax(key, best);
}

}  // namespace ifsfit::gpu
