// Drives the kernels. Each call makes one upload and one download on the back end's own stream,
// and callers take turns.
#include "cuda_backend.hpp"

#include <mutex>

#include "appraisal_kernels.cuh"
#include "device.cuh"
#include "item_kernels.cuh"

namespace ifsfit {
namespace gpu {
namespace {

using detail::divide_up;

/// Alignment keeps its small arrays in this much shared memory, which every card has.
constexpr std::size_t kTraceTeamBytes = std::size_t{32} << 10;

std::size_t walker_table_bytes(const CodeBatch& codes, int clusters) {
  return (kChoiceWords + longest_code(codes.offsets) * (kMapWords + clusters)) *
         sizeof(std::uint32_t);
}

class CudaBackend final : public Backend {
 public:
  explicit CudaBackend(int device) : gpu_(device) {
    input_.reserve(1);
    output_.reserve(1);
  }

  std::string name() const override { return "cuda"; }
  std::string hardware() const override { return gpu_.description(); }
  std::size_t codes_to_fill() const override { return gpu_.blocks_to_fill(); }

  Scores score(const CanvasPtr& canvas, const CodeBatch& codes, const Walk& walk,
               ColorHits hits) override {
    const auto turn = take_turn();
    const Population whole = upload(canvas->grid, codes, walk);
    const int clusters = hits == ColorHits::kCount ? canvas->clusters : 0;
    const std::size_t hit_count = codes.maps.size() * clusters;
    const std::size_t result_bytes =
        codes.size() * sizeof(Counts) + hit_count * sizeof(std::uint32_t);
    const std::size_t table_bytes = walker_table_bytes(codes, clusters);
    const std::size_t all_bytes = table_bytes + canvas->grid.words() * sizeof(std::uint32_t);
    const bool in_shared = all_bytes <= gpu_.most_shared_bytes();
    const std::uint8_t* labels = resident(canvas, canvas->labels);

    auto* counts = output_.blank<Counts>(gpu_.stream(), result_bytes);
    auto* device_hits = reinterpret_cast<std::uint32_t*>(counts + codes.size());
    with_drawings(
        canvas->grid, codes.size(), [&](std::size_t first, unsigned now, std::uint32_t* drawings) {
          gpu_.run_walkers(in_shared ? plot_kernel<true> : plot_kernel<false>, now,
                           in_shared ? all_bytes : table_bytes,
                           PlotJob{whole.from(first), drawings, labels, clusters, device_hits});
          count(canvas, drawings, now, counts + first);
        });
    const auto* results = output_.download<Counts>(gpu_.stream(), result_bytes);
    const auto* first_hit = reinterpret_cast<const std::uint32_t*>(results + codes.size());
    return {{results, results + codes.size()}, {first_hit, first_hit + hit_count}};
  }

  std::vector<Counts> score_copies(const CanvasPtr& canvas, std::span<const detail::FieldMap> maps,
                                   std::span<const detail::FieldPoint> points, int group) override {
    const auto turn = take_turn();
    std::vector<detail::CopyRequest> copies;
    for (const detail::FieldMap& map : maps)
      copies.push_back({map, 0, static_cast<std::uint32_t>(points.size())});
    const auto places = input_.upload(gpu_.stream(), std::span(std::as_const(copies)), points);
    return results_of<Counts>(maps.size() / group, [&](Counts* counts) {
      with_drawings(canvas->grid, maps.size() / group,
                    [&](std::size_t first, unsigned now, std::uint32_t* drawings) {
                      gpu_.run(
                          copy_kernel, dim3(now * group, gpu_.blocks_for(points.size())),
                          kCountThreads, 0,
                          CopyJob{canvas->grid, std::get<0>(places) + first * group,
                                  std::get<1>(places), static_cast<unsigned>(group), drawings});
                      count(canvas, drawings, now, counts + first);
                    });
    });
  }

  std::vector<std::uint32_t> footprints(const ProbeFieldPtr& field,
                                        std::span<const detail::CopyRequest> copies) override {
    const auto turn = take_turn();
    const detail::ProbeView view{bits_of(field->canvas), resident(field, field->points),
                                 resident(field, field->probes),
                                 static_cast<int>(field->probes.size())};
    const detail::CopyRequest* uploaded = std::get<0>(input_.upload(gpu_.stream(), copies));
    const std::size_t each = 1 + field->words();
    return results_of<std::uint32_t>(copies.size() * each, [&](std::uint32_t* results) {
      with_drawings(
          view.target.grid, copies.size(),
          [&](std::size_t first, unsigned now, std::uint32_t* drawings) {
            gpu_.run(copy_kernel, dim3(now, gpu_.blocks_for(field->points.size())), kCountThreads,
                     0, CopyJob{view.target.grid, uploaded + first, view.points, 1, drawings});
            gpu_.run(footprint_kernel, dim3(now), kCountThreads, 0,
                     FootprintJob{view, drawings, results + first * each});
          });
    });
  }

  std::vector<Trace> trace(const Grid& grid, const CodeBatch& codes, const Walk& walk) override {
    const auto turn = take_turn();
    const Population population = upload(grid, codes, walk);
    std::vector<Trace> traces;
    while (traces.size() < codes.size()) {
      traces.push_back(results_of<std::uint32_t>(grid.cells(), [&](std::uint32_t* owners) {
        gpu_.run_walkers(trace_kernel, 1, walker_table_bytes(codes, 0),
                         TraceJob{population.from(traces.size()), owners});
      }));
    }
    return traces;
  }

  std::vector<std::uint32_t> missed_cells(const Grid& grid, const CodeBatch& codes,
                                          const Walk& walk,
                                          std::span<const std::int32_t> cells) override {
    const auto turn = take_turn();
    const auto places = upload_with(grid, codes, walk, cells);
    const auto words = divide_up<std::size_t>(cells.size(), detail::kWordBits);
    return results_of<std::uint32_t>(codes.size() * words, [&](std::uint32_t* missed) {
      with_traces(std::get<0>(places), codes, nullptr, 0, 1, [&](const TracedPart& part) {
        gpu_.run(missed_kernel, dim3(part.count), kTeamThreads, 0,
                 MissedJob{part.traces, std::get<1>(places), static_cast<int>(cells.size()),
                           missed + part.first * words});
      });
    });
  }

  std::vector<detail::KernelMap> align(const CanvasPtr& canvas, const CodeBatch& codes,
                                       const Walk& walk,
                                       const detail::AlignmentPlan& plan) override {
    const auto turn = take_turn();
    const Population population = upload(canvas->grid, codes, walk);
    const std::size_t octets = detail::octets_for<detail::AlignmentMemory>(
        canvas->grid, plan, longest_code(codes.offsets));
    with_traces(population, codes, resident(canvas, canvas->labels), octets, plan.steps,
                [&](const TracedPart& part) {
                  gpu_.run(align_kernel, dim3(part.count), kTeamThreads, trace_team_bytes(),
                           AlignJob{part.memory, part.traces, plan, part.step});
                });
    output_.reserve(codes.maps.size() * sizeof(detail::KernelMap));
    const auto* maps = output_.download<detail::KernelMap>(
        gpu_.stream(), codes.maps.size() * sizeof(detail::KernelMap), population.maps);
    return {maps, maps + codes.maps.size()};
  }

  std::vector<detail::Weighing> weigh(const CanvasPtr& canvas, const CodeBatch& codes,
                                      const Walk& walk, const detail::WeighingPlan& plan) override {
    const auto turn = take_turn();
    const Population population = upload(canvas->grid, codes, walk);
    const std::size_t octets =
        detail::octets_for<detail::WeighingMemory>(longest_code(codes.offsets));
    return results_of<detail::Weighing>(codes.size(), [&](detail::Weighing* results) {
      with_traces(population, codes, resident(canvas, canvas->labels), octets, 1,
                  [&](const TracedPart& part) {
                    gpu_.run(weigh_kernel, dim3(part.count), kTeamThreads, trace_team_bytes(),
                             WeighJob{part.memory, part.traces, plan, results + part.first});
                  });
    });
  }

  Descents descend(const DensityFieldPtr& field, const DescentBatch& batch) override {
    const auto turn = take_turn();
    const detail::DensityView target{
        field->grid, resident(field, field->roots), resident(field, field->weights),
        resident(field, field->sources), static_cast<int>(field->sources.size())};
    const auto places =
        input_.upload(gpu_.stream(), std::span(batch.offsets), std::span(batch.maps));
    const std::size_t octets =
        detail::octets_for<detail::DescentMemory>(field->grid, longest_code(batch.offsets));
    const std::size_t shared = std::min(octets, gpu_.most_shared_bytes() / sizeof(detail::Octet));
    const std::size_t result_bytes =
        batch.size() * sizeof(detail::Descended) + batch.maps.size() * sizeof(detail::WeightedMap);
    auto* results = output_.blank<detail::Descended>(gpu_.stream(), result_bytes);
    auto* improved = reinterpret_cast<detail::WeightedMap*>(results + batch.size());
    gpu_.in_passes(batch.size(), octets * sizeof(detail::Octet),
                   [&](std::size_t first, unsigned now, std::uint32_t* memory) {
                     gpu_.run(descend_kernel, dim3(now), kTeamThreads,
                              shared * sizeof(detail::Octet),
                              DescentJob{{shared, reinterpret_cast<detail::Octet*>(memory), octets},
                                         target,
                                         batch.plan,
                                         std::get<0>(places) + first,
                                         std::get<1>(places),
                                         improved,
                                         results + first});
                   });
    const auto* found = output_.download<detail::Descended>(gpu_.stream(), result_bytes);
    const auto* maps = reinterpret_cast<const detail::WeightedMap*>(found + batch.size());
    return {{maps, maps + batch.maps.size()}, {found, found + batch.size()}};
  }

  std::vector<std::uint32_t> color_errors(std::span<const Color> palettes,
                                          std::span<const Color> wanted) override {
    const auto turn = take_turn();
    const auto places =
        input_.upload(gpu_.stream(), std::span(channels_of(palettes), palettes.size_bytes()),
                      std::span(channels_of(wanted), wanted.size_bytes()));
    const std::size_t items = palettes.size() / wanted.size();
    return results_of<std::uint32_t>(items, [&](std::uint32_t* errors) {
      gpu_.run(color_kernel, item_blocks(items), kItemThreads, 0,
               ColorJob{items, errors, std::get<0>(places), std::get<1>(places),
                        static_cast<int>(wanted.size_bytes())});
    });
  }

  std::vector<detail::Registered> register_maps(const CanvasPtr& canvas,
                                                const RegistrationBatch& batch) override {
    const auto turn = take_turn();
    detail::NearestField field = canvas->field();
    field.nearest = resident(canvas, canvas->nearest);
    const auto places =
        input_.upload(gpu_.stream(), std::span(batch.sources), std::span(batch.goals),
                      std::span(batch.starts), std::span(batch.first_goal));
    return results_of<detail::Registered>(batch.starts.size(), [&](detail::Registered* results) {
      const auto [sources, goals, starts, first_goal] = places;
      gpu_.run(register_kernel, item_blocks(batch.starts.size() * kWarpSize), kItemThreads,
               sizeof(float) * SumByWarp::kWordsPerWarp * (kItemThreads / kWarpSize),
               RegisterJob{batch.starts.size(), results, field, batch.schedule, sources, goals,
                           starts, first_goal});
    });
  }

  std::vector<detail::DomainMatch> match(const MatchBatch& batch) override {
    const auto turn = take_turn();
    const auto places =
        input_.upload(gpu_.stream(), std::span(batch.ranges), std::span(batch.domains));
    const std::size_t items =
        static_cast<std::size_t>(batch.range_count()) * detail::kMatchesPerRange;
    return results_of<detail::DomainMatch>(items, [&](detail::DomainMatch* results) {
      gpu_.run(match_kernel, dim3(batch.range_count()), kItemThreads,
               kItemThreads * sizeof(detail::DomainMatch) + batch.samples * sizeof(std::int16_t),
               MatchJob{results, std::get<0>(places), std::get<1>(places), batch.samples,
                        batch.domain_count()});
    });
  }

  std::vector<detail::PatchSums> appraise(const DetailFieldPtr& field,
                                          const Sketch& sketch) override {
    const auto turn = take_turn();
    const detail::Pyramid& shape = field->shape;
    const float* picture = resident(field, field->values);
    const std::size_t cells = shape.grid().cells();
    const std::size_t bytes = (2 * cells + shape.values()) * sizeof(float) +
                              detail::kShadeClasses * sizeof(detail::ShadeSums);
    return results_of<detail::PatchSums>(field->energies.size(), [&](detail::PatchSums* patches) {
      gpu_.in_passes(1, bytes, [&](std::size_t /*first*/, unsigned /*now*/, std::uint32_t* counts) {
        gpu_.clear(counts, bytes);
        count_points(shape.grid(), sketch, counts, counts + cells);
        auto* drawing = reinterpret_cast<float*>(counts + 2 * cells);
        auto* classes = reinterpret_cast<detail::ShadeSums*>(drawing + shape.values());
        for (const auto kernel : {sum_shades_kernel, shade_kernel})
          gpu_.run(kernel, item_blocks(cells), kItemThreads, 0,
                   ShadeJob{shape, sketch.look, counts, picture, classes, drawing});
        for (int band = 0; band < detail::kBands; ++band)
          gpu_.run(compare_kernel,
                   item_blocks(static_cast<std::size_t>(shape.patches(band)) * detail::kPatchQuads),
                   kItemThreads, kItemThreads * sizeof(detail::PatchSums),
                   CompareJob{shape, band, picture, drawing, patches});
      });
    });
  }

  std::vector<detail::Peak> correlate(const CorrelationFieldPtr& field,
                                      std::span<const detail::ShiftSearch> searches) override {
    const auto turn = take_turn();
    const auto count = static_cast<int>(field->points.size());
    const std::int8_t* details = resident(field, field->details);
    const detail::FieldPoint* points = resident(field, field->points);
    const detail::ShiftSearch* uploaded = std::get<0>(input_.upload(gpu_.stream(), searches));
    return results_of<detail::Peak>(searches.size(), [&](detail::Peak* peaks) {
      gpu_.run(correlate_kernel, dim3(searches.size()), kTeamThreads, count * sizeof(int),
               CorrelateJob{field->grid, details, points, count, uploaded, peaks});
    });
  }

 private:
  struct TracedPart {
    std::size_t first;
    unsigned count;
    int step;
    Traces traces;
    TeamMemory memory;
  };

  std::unique_lock<std::mutex> take_turn() {
    std::unique_lock turn(mutex_);
    gpu_.activate();
    return turn;
  }

  static dim3 item_blocks(std::size_t threads) {
    return {static_cast<unsigned>(divide_up<std::size_t>(threads, kItemThreads))};
  }

  std::size_t trace_team_bytes() const {
    return std::min(kTraceTeamBytes, gpu_.most_shared_bytes());
  }

  template <class T>
  const T* resident(const std::shared_ptr<const void>& owner, const std::vector<T>& values) {
    return residents_.of(owner, values, gpu_.stream());
  }

  detail::TargetBits bits_of(const CanvasPtr& canvas) {
    return {canvas->grid, resident(canvas, canvas->ink), resident(canvas, canvas->near_ink),
            resident(canvas, canvas->unknown)};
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
        gpu_.run_walkers(rule_kernel, static_cast<unsigned>(codes.size()),
                         longest_code(codes.offsets) * sizeof(detail::RuleRow),
                         RuleJob{population, rules, draws});
        population.ruled_draws = draws;
      }
      return std::tuple(population, others...);
    };
    return std::apply(ready,
                      input_.upload(gpu_.stream(), std::span(codes.offsets), std::span(codes.maps),
                                    std::span(codes.rules), parts...));
  }

  Population upload(const Grid& grid, const CodeBatch& codes, const Walk& walk) {
    return std::get<0>(upload_with(grid, codes, walk));
  }

  /// `launch` fills so many results, which start as zeros; this waits for them.
  template <class Result, class Launch>
  std::vector<Result> results_of(std::size_t count, const Launch& launch) {
    launch(output_.blank<Result>(gpu_.stream(), count * sizeof(Result)));
    const auto* results = output_.download<Result>(gpu_.stream(), count * sizeof(Result));
    return {results, results + count};
  }

  /// Calls `use(first, count, drawings)` with blank drawings, in as many passes as memory needs.
  template <class Use>
  void with_drawings(const Grid& grid, std::size_t total, const Use& use) {
    const std::size_t bytes = grid.words() * sizeof(std::uint32_t);
    gpu_.in_passes(total, bytes, [&](std::size_t first, unsigned now, std::uint32_t* drawings) {
      gpu_.clear(drawings, now * bytes);
      use(first, now, drawings);
    });
  }

  void count(const CanvasPtr& canvas, const std::uint32_t* drawings, unsigned now, Counts* counts) {
    gpu_.run(count_kernel, dim3(now, gpu_.blocks_for(canvas->grid.words())), kCountThreads, 0,
             CountJob{bits_of(canvas), drawings, counts});
  }

  /// Traces the codes and lets `read` launch on the traces, `steps` times over. The launches queue
  /// on the stream, so the host does not wait between them.
  template <class Read>
  void with_traces(const Population& all, const CodeBatch& codes, const std::uint8_t* labels,
                   std::size_t octets, int steps, const Read& read) {
    const std::size_t cells = all.grid.cells();
    gpu_.in_passes(codes.size(), cells * sizeof(std::uint32_t) + octets * sizeof(detail::Octet),
                   [&](std::size_t first, unsigned now, std::uint32_t* owners) {
                     const Population part = all.from(first);
                     const TeamMemory memory{trace_team_bytes() / sizeof(detail::Octet),
                                             reinterpret_cast<detail::Octet*>(owners + now * cells),
                                             octets};
                     for (int step = 0; step < steps; ++step) {
                       gpu_.clear(owners, now * cells * sizeof(std::uint32_t));
                       gpu_.run_walkers(trace_kernel, now, walker_table_bytes(codes, 0),
                                        TraceJob{part, owners});
                       read({first,
                             now,
                             step,
                             {all.grid, all.walk, labels, owners, part.offsets,
                              const_cast<detail::KernelMap*>(all.maps), part.ruled_draws},
                             memory});
                     }
                   });
  }

  /// Draws the sketch into `counts`, and blurs it by way of `spare`.
  void count_points(const Grid& grid, const Sketch& sketch, std::uint32_t* counts,
                    std::uint32_t* spare) {
    const auto [game, copies, shape, tints, marks] =
        upload_with(grid, sketch.game, sketch.walk, std::span(sketch.copies),
                    std::span(sketch.shape), std::span(sketch.tints), std::span(sketch.marks));
    if (!sketch.marks.empty())
      check(cudaMemcpyAsync(counts, marks, std::span(sketch.marks).size_bytes(),
                            cudaMemcpyDeviceToDevice, gpu_.stream()),
            "copying a drawing");
    if (sketch.game.size() > 0) {
      gpu_.run_walkers(count_game_kernel, 1, walker_table_bytes(sketch.game, 0),
                       CountGameJob{game, tints, counts});
    } else {
      gpu_.run(
          count_copies_kernel, item_blocks(sketch.points()), kItemThreads, 0,
          CountCopiesJob{grid, copies, tints, shape, static_cast<unsigned>(sketch.shape.size()),
                         static_cast<unsigned>(sketch.points()), counts});
    }
    if (sketch.look.blur_reach == 0) return;
    for (const BlurJob& pass : {BlurJob{grid, sketch.look, false, counts, spare},
                                BlurJob{grid, sketch.look, true, spare, counts}})
      gpu_.run(blur_kernel, item_blocks(grid.cells()), kItemThreads, sizeof(detail::Look), pass);
  }

  std::mutex mutex_;
  Gpu gpu_;
  Transfer input_, output_;
  Scratch ruled_draws_;
  Residents residents_;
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
