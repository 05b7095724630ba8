// Drives the kernels. Each call makes one upload and one download on the back end's own stream.
#include "cuda_backend.hpp"

#include "chaos_kernels.cuh"
#include "item_kernels.cuh"
#include "resources.cuh"

#include <list>

namespace ifsfit {
namespace gpu {
namespace {

using detail::divide_up;

/// Drawings may take this share of the memory that was free at the start.
constexpr std::size_t kMemoryShare = 2;
/// Taken at the start: enough for a few hundred drawings at the search's finest level.
constexpr std::size_t kFirstDrawingBytes = std::size_t{32} << 20;
/// Blocks shrink until there are this many for each multiprocessor, or they are this small.
constexpr std::size_t kBlocksPerMultiprocessor = 2;
constexpr unsigned kMinWalkerThreads = 128;
constexpr unsigned kWordsPerCountThread = 8;

/// A canvas's copy, which stays on the device for as long as the canvas lives.
struct DeviceCanvas {
  std::weak_ptr<const Canvas> original;
  DeviceVector<std::uint32_t> ink, near_ink;
  DeviceVector<std::uint8_t> labels;
  DeviceVector<std::int32_t> nearest;
};

class CudaBackend final : public Backend {
 public:
  explicit CudaBackend(int device) : device_(device) {
    check(cudaSetDevice(device), "choosing the GPU");
    check(cudaGetDeviceProperties(&limits_, device), "asking the GPU for its limits");
    if (limits_.warpSize != kWarpSize ||
        limits_.maxThreadsPerBlock < static_cast<int>(kCountThreads))
      throw DeviceError("the kernels need warps of 32 threads and blocks of 256");
    check(cudaFuncSetAttribute(reinterpret_cast<const void*>(plot_kernel<true>),
                               cudaFuncAttributeMaxDynamicSharedMemorySize,
                               static_cast<int>(limits_.sharedMemPerBlockOptin)),
          "loading the kernels");
    cudaStream_t stream = nullptr;
    check(cudaStreamCreate(&stream), "creating a stream");
    stream_.reset(stream);
    std::size_t free = 0;
    std::size_t total = 0;
    check(cudaMemGetInfo(&free, &total), "asking for free memory");
    drawing_budget_ = free / kMemoryShare;
    input_.reserve(1);
    output_.reserve(1);
    drawings_.reserve(std::min(kFirstDrawingBytes, drawing_budget_));
  }

  std::string name() const override { return "cuda"; }

  std::string hardware() const override {
    return std::string(limits_.name) + ", sm_" +
           std::to_string(limits_.major * 10 + limits_.minor) + ", " +
           std::to_string(limits_.multiProcessorCount) + " multiprocessors, " +
           std::to_string(limits_.totalGlobalMem >> 20) + " MiB";
  }

  Scores score(const CanvasPtr& canvas, const CodeBatch& codes, const Walk& walk,
               ColorHits hits) override {
    if (codes.size() == 0) return {};
    const DeviceCanvas& target = copy_of(canvas);
    const Grid& grid = canvas->grid;
    const int clusters = hits == ColorHits::kCount ? canvas->clusters : 0;
    const std::size_t hit_count = codes.maps.size() * clusters;
    const std::size_t result_bytes =
        codes.size() * sizeof(Counts) + hit_count * sizeof(std::uint32_t);
    const std::size_t drawing_bytes = grid.words() * sizeof(std::uint32_t);
    const std::size_t table_bytes =
        largest_code(codes) * (kMapWords + clusters) * sizeof(std::uint32_t);
    const bool in_shared = table_bytes + drawing_bytes <= limits_.sharedMemPerBlockOptin;

    const Population whole = upload(grid, codes, walk);
    auto* counts = output_.blank<Counts>(stream(), result_bytes);
    auto* device_hits = reinterpret_cast<std::uint32_t*>(counts + codes.size());
    draw_and_count(grid, target, codes.size(), counts,
                   [&](std::size_t first, unsigned now, std::uint32_t* drawings) {
                     launch_walkers(in_shared ? plot_kernel<true> : plot_kernel<false>, now,
                                    table_bytes + (in_shared ? drawing_bytes : 0),
                                    PlotJob{{grid, walk, whole.offsets + first, whole.maps},
                                            drawings,
                                            target.labels.data(),
                                            clusters,
                                            device_hits});
                   });
    const auto* results = output_.download<Counts>(stream(), result_bytes);
    const auto* first_hit = reinterpret_cast<const std::uint32_t*>(results + codes.size());
    return {{results, results + codes.size()}, {first_hit, first_hit + hit_count}};
  }

  std::vector<Counts> score_copies(const CanvasPtr& canvas, std::span<const detail::FieldMap> maps,
                                   std::span<const detail::FieldPoint> points) override {
    if (maps.empty()) return {};
    const DeviceCanvas& target = copy_of(canvas);
    const auto places = input_.upload(stream(), maps, points);
    const std::size_t result_bytes = maps.size() * sizeof(Counts);
    const auto draw = [&](std::size_t first, unsigned now, auto* drawings) {
      const CopyJob job{canvas->grid, std::get<0>(places) + first, std::get<1>(places),
                        static_cast<unsigned>(points.size()), drawings};
      check(launch(copy_kernel, dim3(now), kCountThreads, 0, stream(), job),
            "launching the copies");
    };
    draw_and_count(canvas->grid, target, maps.size(), output_.blank<Counts>(stream(), result_bytes),
                   draw);
    const auto* results = output_.download<Counts>(stream(), result_bytes);
    return {results, results + maps.size()};
  }

  std::vector<Trace> trace(const Grid& grid, const CodeBatch& codes, const Walk& walk) override {
    std::vector<Trace> traces;
    if (codes.size() == 0) return traces;
    activate();
    const std::size_t cells = grid.cells();
    const std::size_t trace_bytes = cells * sizeof(std::uint32_t);
    const std::size_t per_pass =
        std::clamp<std::size_t>(Transfer::kFirstBytes / trace_bytes, 1, codes.size());
    Population population = upload(grid, codes, walk);
    for (std::size_t first = 0; first < codes.size();
         first += per_pass, population.offsets += per_pass) {
      const auto now = static_cast<unsigned>(std::min(per_pass, codes.size() - first));
      launch_walkers(
          trace_kernel, now, largest_code(codes) * sizeof(detail::KernelMap),
          TraceJob{population, output_.blank<std::uint32_t>(stream(), now * trace_bytes)});
      const auto* owners = output_.download<std::uint32_t>(stream(), now * trace_bytes);
      for (unsigned index = 0; index < now; ++index, owners += cells)
        traces.emplace_back(owners, owners + cells);
    }
    return traces;
  }

  std::vector<std::uint32_t> color_errors(std::span<const Color> palettes,
                                          std::span<const Color> wanted) override {
    activate();
    const auto [all, one] =
        input_.upload(stream(), std::span(channels_of(palettes), palettes.size_bytes()),
                      std::span(channels_of(wanted), wanted.size_bytes()));
    return run_items(color_kernel, ColorJob{palettes.size() / wanted.size(), nullptr, all, one,
                                            static_cast<int>(wanted.size_bytes())});
  }

  std::vector<detail::Registered> register_maps(const CanvasPtr& canvas,
                                                const RegistrationBatch& batch) override {
    detail::NearestField field = canvas->field();
    field.nearest = copy_of(canvas).nearest.data();
    const auto [sources, goals, starts, first_goal] =
        input_.upload(stream(), std::span(batch.sources), std::span(batch.goals),
                      std::span(batch.starts), std::span(batch.first_goal));
    return run_items(register_kernel,
                     RegisterJob{batch.starts.size(), nullptr, field, batch.schedule, sources,
                                 goals, starts, first_goal});
  }

  std::vector<detail::DomainMatch> match(const MatchBatch& batch) override {
    activate();
    const auto [ranges, domains] =
        input_.upload(stream(), std::span(batch.ranges), std::span(batch.domains));
    const std::size_t items =
        static_cast<std::size_t>(batch.range_count()) * detail::kMatchesPerRange;
    return run_items(match_kernel, MatchJob{items, nullptr, ranges, domains, batch.samples,
                                            batch.domain_count()});
  }

 private:
  cudaStream_t stream() const { return stream_.get(); }

  /// The current device is a property of the calling thread.
  void activate() const { check(cudaSetDevice(device_), "choosing the GPU"); }

  const DeviceCanvas& copy_of(const CanvasPtr& canvas) {
    activate();
    canvases_.remove_if([](const DeviceCanvas& copy) { return copy.original.expired(); });
    for (const DeviceCanvas& copy : canvases_) {
      if (copy.original.lock() == canvas) return copy;
    }
    canvases_.push_back({canvas,
                         {canvas->ink, stream()},
                         {canvas->near_ink, stream()},
                         {canvas->labels, stream()},
                         {canvas->nearest, stream()}});
    return canvases_.back();
  }

  static std::size_t largest_code(const CodeBatch& codes) {
    std::size_t largest = 0;
    for (std::size_t index = 0; index < codes.size(); ++index)
      largest = std::max(largest, codes[index].size());
    return largest;
  }

  /// In as many passes as the device's memory needs: `draw(first, how many, drawings)`, then count.
  template <class Draw>
  void draw_and_count(const Grid& grid, const DeviceCanvas& target, std::size_t total,
                      Counts* counts, const Draw& draw) {
    const std::size_t drawing_bytes = grid.words() * sizeof(std::uint32_t);
    const std::size_t per_pass = std::clamp<std::size_t>(
        drawing_budget_ / drawing_bytes, 1, std::min<std::size_t>(total, limits_.maxGridSize[0]));
    const auto blocks =
        std::min<unsigned>(divide_up<unsigned>(grid.words(), kCountThreads * kWordsPerCountThread),
                           limits_.maxGridSize[1]);
    std::uint32_t* drawings = drawings_.reserve(per_pass * drawing_bytes);
    for (std::size_t first = 0; first < total; first += per_pass) {
      const auto now = static_cast<unsigned>(std::min(per_pass, total - first));
      check(cudaMemsetAsync(drawings, 0, now * drawing_bytes, stream()), "clearing drawings");
      draw(first, now, drawings);
      check(
          launch(count_kernel, dim3(now, blocks), kCountThreads, 0, stream(),
                 CountJob{
                     {grid, target.ink.data(), target.near_ink.data()}, drawings, counts + first}),
          "launching the count");
    }
  }

  Population upload(const Grid& grid, const CodeBatch& codes, const Walk& walk) {
    const auto [offsets, maps] =
        input_.upload(stream(), std::span(codes.offsets), std::span(codes.maps));
    return {grid, walk, offsets, maps};
  }

  /// Walkers come in powers of two, so any smaller power divides them.
  template <class Job>
  void launch_walkers(void (*kernel)(Job), unsigned codes, std::size_t shared_bytes,
                      const Job& job) {
    const unsigned walkers = job.population.walk.walkers;
    const std::size_t blocks_wanted = kBlocksPerMultiprocessor * limits_.multiProcessorCount;
    unsigned threads = std::min(walkers, kMaxWalkerThreads);
    while (
        threads > static_cast<unsigned>(limits_.maxThreadsPerBlock) ||
        (threads > kMinWalkerThreads && std::size_t{codes} * (walkers / threads) < blocks_wanted)) {
      threads /= 2;
    }
    check(launch(kernel, dim3(codes, walkers / threads), threads, shared_bytes, stream(), job),
          "launching the chaos game");
  }

  template <class Job, class Result = std::remove_pointer_t<decltype(Job::results)>>
  std::vector<Result> run_items(void (*kernel)(Job), Job job) {
    const std::size_t bytes = job.items * sizeof(Result);
    job.results = output_.blank<Result>(stream(), bytes);
    const auto blocks = static_cast<unsigned>(divide_up<std::size_t>(job.items, kItemThreads));
    if (blocks > 0)
      check(launch(kernel, dim3(blocks), kItemThreads, 0, stream(), job), "launching a kernel");
    const auto* results = output_.download<Result>(stream(), bytes);
    return {results, results + job.items};
  }

  int device_;
  cudaDeviceProp limits_{};
  std::size_t drawing_budget_ = 0;
  std::unique_ptr<CUstream_st, Release> stream_;
  Transfer input_, output_;
  Scratch drawings_;
  std::list<DeviceCanvas> canvases_;
};

}  // namespace
}  // namespace gpu

int count_cuda_devices() {
  int count = 0;  // Left unwritten when there is no driver.
  gpu::check(cudaGetDeviceCount(&count), "looking for GPUs");
  if (count == 0) throw DeviceError(gpu::explain(cudaErrorNoDevice));
  return count;
}

std::unique_ptr<Backend> make_cuda_backend(int device) {
  const int count = count_cuda_devices();
  if (device < 0 || device >= count) {
    throw DeviceError("there is no GPU " + std::to_string(device) + "; the driver sees " +
                      std::to_string(count));
  }
  return std::make_unique<gpu::CudaBackend>(device);
}

}  // namespace ifsfit
