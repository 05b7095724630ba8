// One GPU as one worker uses it: its limits, a stream, and the shapes of its launches.
#pragma once

#include "chaos_kernels.cuh"
#include "resources.cuh"

namespace ifsfit::gpu {

class Gpu {
 public:
  explicit Gpu(int device) : device_(device) {
    activate();
    check(cudaGetDeviceProperties(&limits_, device), "asking the GPU for its limits");
    if (limits_.warpSize != kWarpSize ||
        limits_.maxThreadsPerBlock < static_cast<int>(kTeamThreads))
      throw DeviceError("the kernels need warps of 32 threads and blocks of 256");
    allow_all_shared_memory(plot_kernel<true>);
    allow_all_shared_memory(descend_kernel);
    cudaStream_t stream = nullptr;
    check(cudaStreamCreateWithFlags(&stream, cudaStreamNonBlocking), "creating a stream");
    stream_.reset(stream);
    std::size_t free = 0;
    std::size_t total = 0;
    check(cudaMemGetInfo(&free, &total), "asking for free memory");
    budget_ = std::min(free / kMemoryShare, kMostBytes);
    scratch_.reserve(std::min(kFirstBytes, budget_));
  }

  /// The current device is a property of the calling thread.
  void activate() const { check(cudaSetDevice(device_), "choosing the GPU"); }
  cudaStream_t stream() const { return stream_.get(); }
  std::size_t most_shared_bytes() const { return limits_.sharedMemPerBlockOptin; }
  std::size_t blocks_to_fill() const {
    return kBlocksPerMultiprocessor * limits_.multiProcessorCount;
  }

  std::string description() const {
    return std::string(limits_.name) + ", sm_" +
           std::to_string(limits_.major * 10 + limits_.minor) + ", " +
           std::to_string(limits_.multiProcessorCount) + " multiprocessors, " +
           std::to_string(limits_.totalGlobalMem >> 20) + " MiB";
  }

  /// Calls `pass(first, count, memory)` for as many parts of the items as memory needs.
  template <class Pass>
  void in_passes(std::size_t items, std::size_t bytes_each, const Pass& pass) {
    if (items == 0) return;
    const std::size_t per_pass = std::clamp<std::size_t>(budget_ / bytes_each, 1, items);
    std::uint32_t* memory = scratch_.reserve(per_pass * bytes_each);
    for (std::size_t first = 0; first < items; first += per_pass)
      pass(first, static_cast<unsigned>(std::min(per_pass, items - first)), memory);
  }

  void clear(void* memory, std::size_t bytes) const {
    check(cudaMemsetAsync(memory, 0, bytes, stream()), "clearing drawings");
  }

  template <class Job>
  void run(void (*kernel)(Job), dim3 blocks, unsigned threads, std::size_t shared_bytes,
           const Job& job) const {
    if (blocks.x > 0)
      check(launch(kernel, blocks, threads, shared_bytes, stream(), job), "launching a kernel");
  }

  /// Walkers come in powers of two, so any smaller power divides them.
  template <class Job>
  void run_walkers(void (*kernel)(Job), unsigned codes, std::size_t shared_bytes,
                   const Job& job) const {
    const unsigned walkers = job.population.walk.walkers;

    unsigned threads = std::min(walkers, kMaxWalkerThreads);
    while (threads > static_cast<unsigned>(limits_.maxThreadsPerBlock) ||
           (threads > kMinWalkerThreads &&
            std::size_t{codes} * (walkers / threads) < blocks_to_fill()))
      threads /= 2;
    run(kernel, dim3(codes, walkers / threads), threads, shared_bytes, job);
  }

  /// How many blocks share so many words or points of one drawing.
  unsigned blocks_for(std::size_t items) const {
    return static_cast<unsigned>(std::clamp<std::size_t>(
        detail::divide_up(items, kCountThreads * kItemsPerThread), 1, limits_.maxGridSize[1]));
  }

 private:
  /// Scratch memory may take this share of what was free at the start, but no more than leaves
  /// room for the other workers on the card.
  static constexpr std::size_t kMemoryShare = 2;
  static constexpr std::size_t kMostBytes = std::size_t{512} << 20;
  /// Taken at the start: enough for a few hundred drawings at the search's finest level.
  static constexpr std::size_t kFirstBytes = std::size_t{32} << 20;
  /// Blocks shrink until there are this many for each multiprocessor, or they are this small.
  static constexpr std::size_t kBlocksPerMultiprocessor = 2;
  static constexpr unsigned kMinWalkerThreads = 128;
  static constexpr std::size_t kItemsPerThread = 8;

  template <class Job>
  void allow_all_shared_memory(void (*kernel)(Job)) const {
    check(cudaFuncSetAttribute(reinterpret_cast<const void*>(kernel),
                               cudaFuncAttributeMaxDynamicSharedMemorySize,
                               static_cast<int>(most_shared_bytes())),
          "loading the kernels");
  }

  int device_;
  cudaDeviceProp limits_{};
  std::size_t budget_ = 0;
  std::unique_ptr<CUstream_st, Release> stream_;
  Scratch scratch_;
};

}  // namespace ifsfit::gpu
