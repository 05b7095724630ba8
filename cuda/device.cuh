// One GPU: its limits, and the shapes of the launches that suit it.
#pragma once

#include <bit>

#include "chaos_kernels.cuh"
#include "resources.cuh"

namespace ifsfit::gpu {

/// A block that is a team.
struct TeamShape {
  unsigned threads;
  std::size_t shared_octets;

  std::size_t shared_bytes() const { return shared_octets * sizeof(detail::Octet); }
};

class Gpu {
 public:
  /// With the residents' stream, these are as many as a card can have hardware queues. It has 8
  /// unless CUDA_DEVICE_MAX_CONNECTIONS asks for more, as our program does; lanes then share them.
  static constexpr std::size_t kMostLanes = 31;

  explicit Gpu(int device) : device_(device) {
    activate();
    check(cudaGetDeviceProperties(&limits_, device), "asking the GPU for its limits");
    if (limits_.warpSize != kWarpSize ||
        limits_.maxThreadsPerBlock < static_cast<int>(kCountThreads))
      throw DeviceError("the kernels need warps of 32 threads and blocks of 256");
    allow_all_shared_memory(plot_kernel<true>);
    allow_all_shared_memory(trace_kernel<true>);
    allow_all_shared_memory(descend_kernel);
    std::size_t free = 0;
    std::size_t total = 0;
    check(cudaMemGetInfo(&free, &total), "asking for free memory");
    lane_budget_ = std::min(free / kMemoryShare / kMostLanes, kMostLaneBytes);
    if (limits_.memoryPoolsSupported != 0) pool_ = make_pool(device, kMostLanes * lane_budget_);
    check(cudaDriverGetVersion(&driver_), "asking for the driver's version");
  }

  /// The current device is a property of the calling thread.
  void activate() const { check(cudaSetDevice(device_), "choosing the GPU"); }
  /// Null if the card has none.
  cudaMemPool_t pool() const { return pool_.get(); }
  std::size_t lane_budget() const { return lane_budget_; }
  std::size_t most_shared_bytes() const { return limits_.sharedMemPerBlockOptin; }
  /// So many of the smallest teams run at once.
  std::size_t codes_to_fill() const {
    return std::size_t{team_threads() / kLeastTeamThreads} * limits_.multiProcessorCount;
  }

  std::string description() const {
    return std::string(limits_.name) + ", sm_" +
           std::to_string(limits_.major * 10 + limits_.minor) + ", " +
           std::to_string(limits_.multiProcessorCount) + " multiprocessors, " +
           std::to_string(limits_.totalGlobalMem >> 20) + " MiB, driver for CUDA " +
           std::to_string(driver_ / 1000) + "." + std::to_string(driver_ % 1000 / 10);
  }

  /// Teams are as large as they can be while all are resident. They take no more shared memory than
  /// `wanted`, and leave some of it to the cache.
  TeamShape team_for(std::size_t codes, std::size_t wanted_bytes) const {
    unsigned threads = team_threads();
    while (threads > kLeastTeamThreads &&
           codes * threads > std::size_t{team_threads()} * limits_.multiProcessorCount)
      threads /= 2;
    const std::size_t each = std::min(most_shared_bytes(), kTeamsBytes) * threads / team_threads();
    return {threads, std::min(each - kReservedBytes, wanted_bytes) / sizeof(detail::Octet)};
  }

  unsigned at_most(unsigned threads) const { return std::min(threads, team_threads()); }

  /// Walkers come in powers of two, so any smaller power divides them.
  unsigned walker_threads(std::size_t codes, unsigned walkers) const {
    unsigned threads = std::min(walkers, kMaxWalkerThreads);
    while (threads > static_cast<unsigned>(limits_.maxThreadsPerBlock) ||
           (threads > kMinWalkerThreads &&
            codes * (walkers / threads) < kBlocksPerMultiprocessor * limits_.multiProcessorCount))
      threads /= 2;
    return threads;
  }

  /// How many blocks share so many words or points of one drawing.
  unsigned blocks_for(std::size_t items) const {
    return static_cast<unsigned>(std::clamp<std::size_t>(
        detail::divide_up(items, kCountThreads * kItemsPerThread), 1, limits_.maxGridSize[1]));
  }

 private:
  /// The lanes' scratch memory may take this share of what was free at the start.
  static constexpr std::size_t kMemoryShare = 2;
  static constexpr std::size_t kMostLaneBytes = std::size_t{1} << 30;
  /// Blocks of walkers shrink until there are this many for each multiprocessor, or they are small.
  static constexpr std::size_t kBlocksPerMultiprocessor = 2;
  static constexpr unsigned kMinWalkerThreads = 128;
  static constexpr std::size_t kItemsPerThread = 8;
  /// The shared memory of all teams on a multiprocessor, and the driver's part of each team's.
  static constexpr std::size_t kTeamsBytes = std::size_t{64} << 10;
  static constexpr std::size_t kReservedBytes = 1024;

  /// Of all teams on a multiprocessor.
  unsigned team_threads() const {
    return std::min({kMostTeamThreads, static_cast<unsigned>(limits_.maxThreadsPerBlock),
                     std::bit_floor(static_cast<unsigned>(limits_.maxThreadsPerMultiProcessor))});
  }

  template <class Job>
  void allow_all_shared_memory(void (*kernel)(Job)) const {
    check(cudaFuncSetAttribute(reinterpret_cast<const void*>(kernel),
                               cudaFuncAttributeMaxDynamicSharedMemorySize,
                               static_cast<int>(most_shared_bytes())),
          "loading the kernels");
  }

  int device_;
  cudaDeviceProp limits_{};
  std::size_t lane_budget_ = 0;
  Pool pool_;
  int driver_ = 0;  ///< The newest CUDA that it can run, as 1000 times major plus 10 times minor.
};

}  // namespace ifsfit::gpu
