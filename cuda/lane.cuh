// A lane is a stream with its own buffers. Each call has one to itself, so the calls of several
// threads run on the card side by side.
#pragma once

#include <condition_variable>

#include "backend/batches.hpp"
#include "device.cuh"

namespace ifsfit::gpu {

inline std::size_t walker_table_bytes(const CodeBatch& codes, int clusters = 0) {
  return (kChoiceWords + longest_code(codes.offsets) * (kMapWords + clusters)) *
         sizeof(std::uint32_t);
}

class Lane {
  const Gpu& gpu_;
  Stream stream_{gpu_.pool()};
  Scratch scratch_{stream_}, ruled_draws_{stream_};

 public:
  explicit Lane(const Gpu& gpu) : gpu_(gpu) {
    scratch_.reserve(std::min(kFirstBytes, gpu.lane_budget()));
  }

  Transfer input{stream_}, output{stream_};

  /// The calls that were under way when this one began, itself included.
  std::size_t calls_on_card = 1;

  /// Small teams get more done on a full card, and large ones end sooner on an empty one.
  TeamShape team_for(std::size_t codes, std::size_t wanted_bytes) const {
    return gpu_.team_for(codes * calls_on_card, wanted_bytes);
  }

  const Stream& stream() const { return stream_; }

  /// Calls `pass(first, count, memory)` for as many parts of the items as memory needs.
  template <class Pass>
  void in_passes(std::size_t items, std::size_t bytes_each, const Pass& pass) {
    if (items == 0) return;
    const std::size_t per_pass = std::clamp<std::size_t>(gpu_.lane_budget() / bytes_each, 1, items);
    std::uint32_t* memory = scratch_.reserve(per_pass * bytes_each);
    for (std::size_t first = 0; first < items; first += per_pass)
      pass(first, static_cast<unsigned>(std::min(per_pass, items - first)), memory);
  }

  /// It is the memory of `in_passes`, so the next use of either ends this one.
  std::uint32_t* blank_scratch(std::size_t bytes) {
    std::uint32_t* memory = scratch_.reserve(bytes);
    clear(memory, bytes);
    return memory;
  }

  /// Calls `use(first, count, drawings)` with blank drawings, in as many passes as memory needs.
  template <class Use>
  void with_drawings(const Grid& grid, std::size_t total, const Use& use) {
    const std::size_t bytes = grid.words() * sizeof(std::uint32_t);
    in_passes(total, bytes, [&](std::size_t first, unsigned now, std::uint32_t* drawings) {
      clear(drawings, now * bytes);
      use(first, now, drawings);
    });
  }

  void clear(void* memory, std::size_t bytes) const {
    check(cudaMemsetAsync(memory, 0, bytes, stream_.get()), "clearing drawings");
  }

  void copy(void* to, const void* from, std::size_t bytes) const {
    check(cudaMemcpyAsync(to, from, bytes, cudaMemcpyDeviceToDevice, stream_.get()),
          "copying a drawing");
  }

  template <class Job>
  void run(void (*kernel)(Job), dim3 blocks, unsigned threads, std::size_t shared_bytes,
           const Job& job) const {
    // The compiler may widen a load from shared memory to 16 bytes.
    shared_bytes = detail::divide_up<std::size_t>(shared_bytes, 16) * 16;
    if (blocks.x > 0)
      check(launch(kernel, blocks, threads, shared_bytes, stream_.get(), job),
            "launching a kernel");
  }

  template <class Job>
  void run_walkers(void (*kernel)(Job), unsigned codes, std::size_t shared_bytes,
                   const Job& job) const {
    const unsigned walkers = job.population.walk.walkers;
    const unsigned threads = gpu_.walker_threads(codes, walkers);
    run(kernel, dim3(codes, walkers / threads), threads, shared_bytes, job);
  }

  /// Uploads the codes and the other parts together, and makes the draws of any rules.
  template <class... Parts>
  std::tuple<Population, const Parts*...> upload_with(const Grid& grid, const CodeBatch& codes,
                                                      const Walk& walk,
                                                      std::span<const Parts>... parts) {
    const auto ready = [&](const std::uint32_t* offsets, const detail::KernelMap* maps,
                           const detail::RuleRow* rules, const Parts*... others) {
      Population population{grid, walk, offsets, maps};
      if (!codes.rules.empty()) {
        auto* draws = reinterpret_cast<std::int16_t*>(
            ruled_draws_.reserve(codes.size() * walk.points() * sizeof(std::int16_t)));
        run_walkers(rule_kernel, static_cast<unsigned>(codes.size()),
                    longest_code(codes.offsets) * sizeof(detail::RuleRow),
                    RuleJob{population, rules, draws});
        population.ruled_draws = draws;
      }
      return std::tuple(population, others...);
    };
    return std::apply(ready, input.upload(std::span(codes.offsets), std::span(codes.maps),
                                          std::span(codes.rules), parts...));
  }

  Population upload(const Grid& grid, const CodeBatch& codes, const Walk& walk) {
    return std::get<0>(upload_with(grid, codes, walk));
  }

  /// `launch` gets a place on the device for each vector of the result, as long as that vector and
  /// full of zeros. This waits for what its kernels write there.
  template <class Result, class Launch>
  void fill(Result& result, const Launch& launch) {
    std::apply([&](auto&... vectors) { output.download_after(launch, vectors...); },
               vectors_of(result));
  }

  template <class Result, class Launch>
  std::vector<Result> results_of(std::size_t count, const Launch& launch) {
    std::vector<Result> results(count);
    fill(results, launch);
    return results;
  }

  /// `owners` must be blank.
  void trace(const Population& part, unsigned count, const CodeBatch& codes,
             std::uint32_t* owners) const {
    const std::size_t with_filter = walker_table_bytes(codes) + part.grid.cells();
    // The filter must leave room for enough warps on a multiprocessor.
    const bool is_filtered =
        with_filter * kMaxWalkerThreads / gpu_.walker_threads(count, part.walk.walkers) <=
        gpu_.most_shared_bytes();
    run_walkers(is_filtered ? trace_kernel<true> : trace_kernel<false>, count,
                is_filtered ? with_filter : walker_table_bytes(codes), TraceJob{part, owners});
  }

  struct TracedPart {
    std::size_t first;
    unsigned count;
    int step;
    Traces traces;
    TeamShape team;
    TeamMemory memory;
  };

  /// Traces the codes and lets `read` launch on the traces, `steps` times over. The launches queue
  /// on the stream, so the host does not wait between them.
  template <class Read>
  void with_traces(const Population& all, const CodeBatch& codes, const std::uint8_t* labels,
                   std::size_t octets, int steps, const Read& read) {
    const std::size_t cells = all.grid.cells();
    in_passes(codes.size(), cells * sizeof(std::uint32_t) + octets * sizeof(detail::Octet),
              [&](std::size_t first, unsigned now, std::uint32_t* owners) {
                const Population part = all.from(first);
                const TeamShape team = team_for(now, kTraceTeamBytes);
                const TeamMemory memory{team.shared_octets,
                                        reinterpret_cast<detail::Octet*>(owners + now * cells),
                                        octets};
                const Traces traces{all.grid,        all.walk,
                                    labels,          owners,
                                    part.offsets,    const_cast<detail::KernelMap*>(all.maps),
                                    part.ruled_draws};
                for (int step = 0; step < steps; ++step) {
                  clear(owners, now * cells * sizeof(std::uint32_t));
                  trace(part, now, codes, owners);
                  read({first, now, step, traces, team, memory});
                }
              });
  }

 private:
  /// Taken at the start: enough for a few hundred drawings at the search's finest level.
  static constexpr std::size_t kFirstBytes = std::size_t{32} << 20;
  /// Every card gives a block so much shared memory without being asked.
  static constexpr std::size_t kTraceTeamBytes = std::size_t{48} << 10;
};

/// Lends lanes, and makes them as they are needed.
class Lanes {
 public:
  struct Return {
    Lanes* lanes;
    void operator()(Lane* lane) const {
      // A call that has thrown may have left an upload under way.
      if (std::uncaught_exceptions() > 0) lane->stream().drain();
      const std::scoped_lock lock(lanes->mutex_);
      lanes->idle_.push_back(lane);
      lanes->returned_.notify_one();
    }
  };
  using Loan = std::unique_ptr<Lane, Return>;

  explicit Lanes(const Gpu& gpu) : gpu_(gpu) {
    idle_.reserve(Gpu::kMostLanes);
    idle_.push_back(&all_.emplace_back(gpu_));
  }

  Loan borrow() {
    gpu_.activate();
    std::unique_lock lock(mutex_);
    if (idle_.empty() && all_.size() < Gpu::kMostLanes) idle_.push_back(&all_.emplace_back(gpu_));
    returned_.wait(lock, [&] { return !idle_.empty(); });
    Lane* lane = idle_.back();
    idle_.pop_back();
    lane->calls_on_card = all_.size() - idle_.size();
    return {lane, {this}};
  }

 private:
  const Gpu& gpu_;
  std::mutex mutex_;
  std::condition_variable returned_;
  std::list<Lane> all_;
  std::vector<Lane*> idle_;
};

}  // namespace ifsfit::gpu
