// Drives the kernels. Each call makes one upload and one download, on a lane of its own.
#include "cuda_backend.hpp"

#include "appraisal_kernels.cuh"
#include "item_kernels.cuh"
#include "lane.cuh"
#include "likeness_kernel.cuh"
#include "rendering.cuh"

namespace ifsfit {
namespace gpu {
namespace {

using detail::divide_up;

class CudaBackend final : public Backend {
 public:
  explicit CudaBackend(int device) : gpu_(device) {}

  std::string name() const override { return "cuda"; }
  std::string hardware() const override { return gpu_.description(); }
  std::size_t codes_to_fill() const override { return gpu_.codes_to_fill(); }

  Scores score(const CanvasPtr& canvas, const CodeBatch& codes, const Walk& walk,
               ColorHits hits) override {
    const Lanes::Loan lane = lanes_.borrow();
    const Population whole = lane->upload(canvas->grid, codes, walk);
    const int clusters = hits == ColorHits::kCount ? canvas->clusters : 0;
    const std::size_t hit_count = codes.maps.size() * clusters;
    const std::size_t result_bytes =
        codes.size() * sizeof(Counts) + hit_count * sizeof(std::uint32_t);
    const std::size_t table_bytes = walker_table_bytes(codes, clusters);
    const std::size_t all_bytes = table_bytes + canvas->grid.words() * sizeof(std::uint32_t);
    const bool in_shared = all_bytes <= gpu_.most_shared_bytes();
    const std::uint8_t* labels = resident(canvas, canvas->labels);

    auto* counts = lane->output.blank<Counts>(result_bytes);
    auto* device_hits = reinterpret_cast<std::uint32_t*>(counts + codes.size());
    lane->with_drawings(
        canvas->grid, codes.size(), [&](std::size_t first, unsigned now, std::uint32_t* drawings) {
          lane->run_walkers(in_shared ? plot_kernel<true> : plot_kernel<false>, now,
                            in_shared ? all_bytes : table_bytes,
                            PlotJob{whole.from(first), drawings, labels, clusters, device_hits});
          count(lane, canvas, drawings, now, counts + first);
        });
    const auto* results = lane->output.download<Counts>(result_bytes);
    const auto* first_hit = reinterpret_cast<const std::uint32_t*>(results + codes.size());
    return {{results, results + codes.size()}, {first_hit, first_hit + hit_count}};
  }

  std::vector<Counts> score_copies(const CanvasPtr& canvas, std::span<const detail::FieldMap> maps,
                                   std::span<const detail::FieldPoint> points, int group) override {
    const Lanes::Loan lane = lanes_.borrow();
    std::vector<detail::CopyRequest> copies;
    for (const detail::FieldMap& map : maps)
      copies.push_back({map, 0, static_cast<std::uint32_t>(points.size())});
    const auto places = lane->input.upload(std::span(std::as_const(copies)), points);
    return lane->results_of<Counts>(maps.size() / group, [&](Counts* counts) {
      lane->with_drawings(
          canvas->grid, maps.size() / group,
          [&](std::size_t first, unsigned now, std::uint32_t* drawings) {
            lane->run(copy_kernel, dim3(now * group, gpu_.blocks_for(points.size())), kCountThreads,
                      0,
                      CopyJob{canvas->grid, std::get<0>(places) + first * group,
                              std::get<1>(places), static_cast<unsigned>(group), drawings});
            count(lane, canvas, drawings, now, counts + first);
          });
    });
  }

  std::vector<std::uint32_t> footprints(const ProbeFieldPtr& field,
                                        std::span<const detail::CopyRequest> copies) override {
    const Lanes::Loan lane = lanes_.borrow();
    const detail::ProbeView view{bits_of(field->canvas), resident(field, field->points),
                                 resident(field, field->probes),
                                 static_cast<int>(field->probes.size())};
    const detail::CopyRequest* uploaded = std::get<0>(lane->input.upload(copies));
    const std::size_t each = 1 + field->words();
    return lane->results_of<std::uint32_t>(copies.size() * each, [&](std::uint32_t* results) {
      lane->with_drawings(
          view.target.grid, copies.size(),
          [&](std::size_t first, unsigned now, std::uint32_t* drawings) {
            lane->run(copy_kernel, dim3(now, gpu_.blocks_for(field->points.size())), kCountThreads,
                      0, CopyJob{view.target.grid, uploaded + first, view.points, 1, drawings});
            lane->run(footprint_kernel, dim3(now), kCountThreads, 0,
                      FootprintJob{view, drawings, results + first * each});
          });
    });
  }

  std::vector<Trace> trace(const Grid& grid, const CodeBatch& codes, const Walk& walk) override {
    const Lanes::Loan lane = lanes_.borrow();
    const Population population = lane->upload(grid, codes, walk);
    std::vector<Trace> traces;
    while (traces.size() < codes.size()) {
      traces.push_back(lane->results_of<std::uint32_t>(grid.cells(), [&](std::uint32_t* owners) {
        lane->trace(population.from(traces.size()), 1, codes, owners);
      }));
    }
    return traces;
  }

  std::vector<std::uint32_t> missed_cells(const Grid& grid, const CodeBatch& codes,
                                          const Walk& walk,
                                          std::span<const std::int32_t> cells) override {
    const Lanes::Loan lane = lanes_.borrow();
    const auto places = lane->upload_with(grid, codes, walk, cells);
    const auto words = divide_up<std::size_t>(cells.size(), detail::kWordBits);
    return lane->results_of<std::uint32_t>(codes.size() * words, [&](std::uint32_t* missed) {
      lane->with_traces(std::get<0>(places), codes, nullptr, 0, 1, [&](const TracedPart& part) {
        lane->run(missed_kernel, dim3(part.count), kLeastTeamThreads, 0,
                  MissedJob{part.traces, std::get<1>(places), static_cast<int>(cells.size()),
                            missed + part.first * words});
      });
    });
  }

  std::vector<detail::KernelMap> align(const CanvasPtr& canvas, const CodeBatch& codes,
                                       const Walk& walk,
                                       const detail::AlignmentPlan& plan) override {
    const Lanes::Loan lane = lanes_.borrow();
    const Population population = lane->upload(canvas->grid, codes, walk);
    const std::size_t octets = detail::octets_for<detail::AlignmentMemory>(
        canvas->grid, plan, longest_code(codes.offsets));
    lane->with_traces(population, codes, resident(canvas, canvas->labels), octets, plan.steps,
                      [&](const TracedPart& part) {
                        lane->run(align_kernel, dim3(part.count), part.team.threads,
                                  part.team.shared_bytes(),
                                  AlignJob{part.memory, part.traces, plan, part.step});
                      });
    lane->output.reserve(codes.maps.size() * sizeof(detail::KernelMap));
    const auto* maps = lane->output.download<detail::KernelMap>(
        codes.maps.size() * sizeof(detail::KernelMap), population.maps);
    return {maps, maps + codes.maps.size()};
  }

  std::vector<detail::Weighing> weigh(const CanvasPtr& canvas, const CodeBatch& codes,
                                      const Walk& walk, const detail::WeighingPlan& plan) override {
    const Lanes::Loan lane = lanes_.borrow();
    const Population population = lane->upload(canvas->grid, codes, walk);
    const std::size_t octets =
        detail::octets_for<detail::WeighingMemory>(longest_code(codes.offsets));
    return lane->results_of<detail::Weighing>(codes.size(), [&](detail::Weighing* results) {
      lane->with_traces(population, codes, resident(canvas, canvas->labels), octets, 1,
                        [&](const TracedPart& part) {
                          lane->run(weigh_kernel, dim3(part.count), part.team.threads,
                                    part.team.shared_bytes(),
                                    WeighJob{part.memory, part.traces, plan, results + part.first});
                        });
    });
  }

  Descents descend(const DensityFieldPtr& field, const DescentBatch& batch) override {
    const Lanes::Loan lane = lanes_.borrow();
    const detail::DensityView target{
        field->grid, resident(field, field->roots), resident(field, field->weights),
        resident(field, field->sources), static_cast<int>(field->sources.size())};
    const auto places = lane->input.upload(std::span(batch.offsets), std::span(batch.maps));
    const int longest = longest_code(batch.offsets);
    const std::size_t octets =
        detail::octets_for<detail::DescentMemory>(field->grid, batch.plan.kind, longest);
    const std::size_t result_bytes =
        batch.size() * sizeof(detail::Descended) + batch.maps.size() * sizeof(detail::WeightedMap);
    auto* results = lane->output.blank<detail::Descended>(result_bytes);
    auto* improved = reinterpret_cast<detail::WeightedMap*>(results + batch.size());
    lane->in_passes(
        batch.size(), octets * sizeof(detail::Octet),
        [&](std::size_t first, unsigned now, void* memory) {
          const TeamShape team = gpu_.team_for(now, SIZE_MAX);
          DescentJob job{{team.shared_octets, static_cast<detail::Octet*>(memory), octets},
                         target,
                         batch.plan,
                         std::get<0>(places) + first,
                         std::get<1>(places),
                         improved,
                         results + first,
                         batch.first_pause()};
          for (; true; ++job.most_steps) {
            lane->run(descend_kernel, dim3(now), team.threads, team.shared_bytes(), job);
            if (job.most_steps == batch.plan.steps) break;
            lane->stream().wait();
            batch.on_pause();
          }
        });
    const auto* found = lane->output.download<detail::Descended>(result_bytes);
    const auto* maps = reinterpret_cast<const detail::WeightedMap*>(found + batch.size());
    return {{maps, maps + batch.maps.size()}, {found, found + batch.size()}};
  }

  std::vector<std::uint32_t> color_errors(std::span<const Color> palettes,
                                          std::span<const Color> wanted) override {
    const Lanes::Loan lane = lanes_.borrow();
    const auto places = lane->input.upload(std::span(channels_of(palettes), palettes.size_bytes()),
                                           std::span(channels_of(wanted), wanted.size_bytes()));
    const std::size_t items = palettes.size() / wanted.size();
    return lane->results_of<std::uint32_t>(items, [&](std::uint32_t* errors) {
      lane->run(color_kernel, item_blocks(items), kItemThreads, 0,
                ColorJob{items, errors, std::get<0>(places), std::get<1>(places),
                         static_cast<int>(wanted.size_bytes())});
    });
  }

  std::vector<detail::Registered> register_maps(const CanvasPtr& canvas,
                                                const RegistrationBatch& batch) override {
    const Lanes::Loan lane = lanes_.borrow();
    detail::NearestField field = canvas->field();
    field.nearest = resident(canvas, canvas->nearest);
    const auto places = lane->input.upload(std::span(batch.sources), std::span(batch.goals),
                                           std::span(batch.starts), std::span(batch.first_goal));
    return lane->results_of<detail::Registered>(
        batch.starts.size(), [&](detail::Registered* results) {
          const auto [sources, goals, starts, first_goal] = places;
          lane->run(register_kernel, item_blocks(batch.starts.size() * kWarpSize), kItemThreads,
                    sizeof(float) * SumByWarp::kWordsPerWarp * (kItemThreads / kWarpSize),
                    RegisterJob{batch.starts.size(), results, field, batch.schedule, sources, goals,
                                starts, first_goal});
        });
  }

  std::vector<detail::DomainMatch> match(const MatchBatch& batch) override {
    const Lanes::Loan lane = lanes_.borrow();
    const auto places = lane->input.upload(std::span(batch.ranges), std::span(batch.domains));
    const std::size_t items =
        static_cast<std::size_t>(batch.range_count()) * detail::kMatchesPerRange;
    return lane->results_of<detail::DomainMatch>(items, [&](detail::DomainMatch* results) {
      lane->run(match_kernel, dim3(batch.range_count()), kItemThreads,
                kItemThreads * sizeof(detail::DomainMatch) + batch.samples * sizeof(std::int16_t),
                MatchJob{results, std::get<0>(places), std::get<1>(places), batch.samples,
                         batch.domain_count()});
    });
  }

  Likenesses liken(const LikenessFieldPtr& field, const LikenessBatch& batch) override {
    const Lanes::Loan lane = lanes_.borrow();
    const detail::LikenessTarget target = field->at(resident(field, field->planes));
    const detail::Traits* maps = std::get<0>(lane->input.upload(std::span(batch.maps)));
    const std::size_t cell_bytes = 2 * sizeof(detail::CellWords) * target.cells();
    const std::size_t all_bytes = sizeof(likeness::Tables) + cell_bytes;
    const bool in_shared = all_bytes <= gpu_.most_shared_bytes();
    const std::size_t count = batch.maps.size();
    const std::size_t result_bytes =
        2 * count * sizeof(detail::Traits) + batch.size() * sizeof(detail::LikenessResult);
    auto* moved = lane->output.blank<detail::Traits>(result_bytes);
    auto* results = reinterpret_cast<detail::LikenessResult*>(moved + 2 * count);
    lane->in_passes(batch.size(), sizeof(detail::LikenessStore) + (in_shared ? 0 : cell_bytes),
                    [&](std::size_t first, unsigned now, void* memory) {
                      auto* stores = static_cast<detail::LikenessStore*>(memory);
                      const std::size_t skipped = first * batch.maps_each;
                      lane->run(
                          in_shared ? liken_kernel<true> : liken_kernel<false>, dim3(now),
                          gpu_.at_most(kLikenessThreads),
                          in_shared ? all_bytes : sizeof(likeness::Tables),
                          LikenJob{target, batch.plan, batch.maps_each, maps + skipped,
                                   moved + skipped, moved + count + skipped, results + first,
                                   stores, reinterpret_cast<detail::CellWords*>(stores + now)});
                    });
    const auto* words = lane->output.download<detail::Traits>(result_bytes);
    Likenesses found(batch);
    std::copy_n(words, count, found.maps.begin());
    std::copy_n(words + count, count, found.gradients.begin());
    std::copy_n(reinterpret_cast<const detail::LikenessResult*>(words + 2 * count), batch.size(),
                found.results.begin());
    return found;
  }

  std::vector<detail::PatchSums> appraise(const DetailFieldPtr& field,
                                          const Sketch& sketch) override {
    const Lanes::Loan lane = lanes_.borrow();
    const detail::Pyramid& shape = field->shape;
    const float* picture = resident(field, field->values);
    const std::size_t cells = shape.grid().cells();
    const std::size_t bytes = (2 * cells + shape.values()) * sizeof(float) +
                              detail::kShadeClasses * sizeof(detail::ShadeSums);
    return lane->results_of<detail::PatchSums>(
        field->energies.size(), [&](detail::PatchSums* patches) {
          lane->in_passes(
              1, bytes, [&](std::size_t /*first*/, unsigned /*now*/, std::uint32_t* counts) {
                lane->clear(counts, bytes);
                count_points(lane, shape.grid(), sketch, counts, counts + cells);
                auto* drawing = reinterpret_cast<float*>(counts + 2 * cells);
                auto* classes = reinterpret_cast<detail::ShadeSums*>(drawing + shape.values());
                for (const auto kernel : {sum_shades_kernel, shade_kernel})
                  lane->run(kernel, item_blocks(cells), kItemThreads, 0,
                            ShadeJob{shape, sketch.look, counts, picture, classes, drawing});
                for (int band = 0; band < detail::kBands; ++band)
                  lane->run(compare_kernel,
                            item_blocks(static_cast<std::size_t>(shape.patches(band)) *
                                        shape.patch_quads),
                            kItemThreads, kItemThreads * sizeof(detail::PatchSums),
                            CompareJob{shape, band, picture, drawing, patches});
              });
        });
  }

  std::vector<detail::Peak> correlate(const CorrelationFieldPtr& field,
                                      std::span<const detail::ShiftSearch> searches) override {
    const Lanes::Loan lane = lanes_.borrow();
    const auto count = static_cast<int>(field->points.size());
    const std::int8_t* details = resident(field, field->details);
    const detail::FieldPoint* points = resident(field, field->points);
    const detail::ShiftSearch* uploaded = std::get<0>(lane->input.upload(searches));
    return lane->results_of<detail::Peak>(searches.size(), [&](detail::Peak* peaks) {
      lane->run(correlate_kernel, dim3(searches.size()), kCorrelationThreads, count * sizeof(int),
                CorrelateJob{field->grid, details, points, count, uploaded, peaks});
    });
  }

  std::vector<std::uint32_t> render(const RenderScene& scene, const Watch& watch) override {
    return render_on(*lanes_.borrow(), scene, watch);
  }

  std::vector<std::uint32_t> paint(const PaintScene& scene, const Watch& watch) override {
    return paint_on(*lanes_.borrow(), scene, watch);
  }

 private:
  using TracedPart = Lane::TracedPart;

  template <class T>
  const T* resident(const std::shared_ptr<const void>& owner, const std::vector<T>& values) {
    return residents_.of(owner, values);
  }

  detail::TargetBits bits_of(const CanvasPtr& canvas) {
    return {canvas->grid, resident(canvas, canvas->ink), resident(canvas, canvas->near_ink),
            resident(canvas, canvas->unknown)};
  }

  void count(const Lanes::Loan& lane, const CanvasPtr& canvas, const std::uint32_t* drawings,
             unsigned now, Counts* counts) {
    lane->run(count_kernel, dim3(now, gpu_.blocks_for(canvas->grid.words())), kCountThreads, 0,
              CountJob{bits_of(canvas), drawings, counts});
  }

  /// Draws the sketch into `counts`, and blurs it by way of `spare`.
  static void count_points(const Lanes::Loan& lane, const Grid& grid, const Sketch& sketch,
                           std::uint32_t* counts, std::uint32_t* spare) {
    const auto [game, tints, marks] = lane->upload_with(
        grid, sketch.game, sketch.walk, std::span(sketch.tints), std::span(sketch.marks));
    if (sketch.game.size() > 0) {
      lane->run_walkers(count_game_kernel, 1, walker_table_bytes(sketch.game),
                        CountGameJob{game, tints, counts});
    } else {
      lane->copy(counts, marks, std::span(sketch.marks).size_bytes());
    }
    if (sketch.look.blur_reach == 0) return;
    BlurJob across{grid, sketch.look, false, counts, nullptr};
    across.to = spare;
    for (const BlurJob& pass : {across, BlurJob{grid, sketch.look, true, spare, counts}})
      lane->run(blur_kernel, item_blocks(grid.cells()), kItemThreads, sizeof(detail::Look), pass);
  }

  Gpu gpu_;
  Residents residents_{gpu_.pool()};
  Lanes lanes_{gpu_};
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
