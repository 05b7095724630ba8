// Drives the kernels. Each call makes one upload and one download, on a lane of its own.
#include "cuda_backend.hpp"

#include "appraisal.cuh"
#include "item_kernels.cuh"
#include "julia_kernels.cuh"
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

  void serve(const AnyOrder& order) override {
    const Lanes::Loan loan = lanes_.borrow();
    std::visit([&](const auto& own) { own.result = launch(*loan, own.call); }, order);
  }

 private:
  using TracedPart = Lane::TracedPart;

  Scores launch(Lane& lane, const ScoreCall& call) {
    const CanvasPtr& canvas = call.target;
    const CodeBatch& codes = call.codes;
    const auto places = lane.upload_with(canvas->grid, codes, call.walk, std::span(call.probes));
    const int clusters = call.hits == ColorHits::kCount ? canvas->clusters : 0;
    const std::size_t table_bytes = walker_table_bytes(codes, clusters);
    const std::size_t all_bytes = table_bytes + canvas->grid.words() * sizeof(std::uint32_t);
    const bool in_shared = all_bytes <= gpu_.most_shared_bytes();
    const std::uint8_t* labels = resident(canvas, canvas->labels);
    const int words = words_for(call.probes);
    Scores scores{std::vector<Counts>(codes.size()),
                  std::vector<std::uint32_t>(codes.maps.size() * clusters),
                  std::vector<std::uint32_t>(codes.size() * words)};
    lane.fill(scores, [&](Counts* counts, std::uint32_t* hits, std::uint32_t* probed) {
      lane.with_drawings(
          canvas->grid, codes.size(),
          [&](std::size_t first, unsigned now, std::uint32_t* drawings) {
            lane.run_walkers(
                in_shared ? plot_kernel<true> : plot_kernel<false>, now,
                in_shared ? all_bytes : table_bytes,
                PlotJob{std::get<0>(places).from(first), drawings, labels, clusters, hits});
            const CountJob counting{bits_of(canvas), drawings, counts + first};
            count(lane, now, counting);
            if (words > 0)
              lane.run(missed_kernel, dim3(now), kCountThreads, 0,
                       ProbeJob{counting, std::get<1>(places), static_cast<int>(call.probes.size()),
                                probed + first * words});
          });
    });
    return scores;
  }

  Scores launch(Lane& lane, const CopiesCall& call) {
    const ProbeFieldPtr& field = call.target;
    const Grid& grid = field->canvas->grid;
    const detail::FieldPoint* points = resident(field, field->points);
    const std::int32_t* probes = resident(field, field->probes);
    const detail::CopyRequest* copies = std::get<0>(lane.input.upload(std::span(call.copies)));
    const auto group = static_cast<unsigned>(call.group);
    const std::size_t total = call.copies.size() / group;
    const int words = words_for(field->probes);
    Scores scores{std::vector<Counts>(total), {}, std::vector<std::uint32_t>(total * words)};
    lane.fill(scores, [&](Counts* counts, std::uint32_t* /*hits*/, std::uint32_t* probed) {
      lane.with_drawings(
          grid, total, [&](std::size_t first, unsigned now, std::uint32_t* drawings) {
            lane.run(copy_kernel, dim3(now * group, gpu_.blocks_for(field->points.size())),
                     kCountThreads, 0,
                     CopyJob{grid, copies + first * group, points, group, drawings});
            const CountJob counting{bits_of(field->canvas), drawings, counts + first};
            if (words == 0) return count(lane, now, counting);
            lane.run(footprint_kernel, dim3(now), kCountThreads, 0,
                     ProbeJob{counting, probes, static_cast<int>(field->probes.size()),
                              probed + first * words});
          });
    });
    return scores;
  }

  AlignCall::Result launch(Lane& lane, const AlignCall& call) {
    const Population population = lane.upload(call.target->grid, call.codes, call.walk);
    const std::size_t octets = detail::octets_for<detail::AlignmentMemory>(
        call.target->grid, call.plan, longest_code(call.codes.offsets));
    lane.with_traces(population, call.codes, resident(call.target, call.target->labels), octets,
                     call.plan.steps, [&](const TracedPart& part) {
                       lane.run(align_kernel, dim3(part.count), part.team.threads,
                                part.team.shared_bytes(),
                                AlignJob{part.memory, part.traces, call.plan, part.step});
                     });
    return lane.results_of<detail::KernelMap>(call.codes.maps.size(), [&](detail::KernelMap* maps) {
      lane.copy(maps, population.maps, bytes_in(call.codes.maps));
    });
  }

  WeighCall::Result launch(Lane& lane, const WeighCall& call) {
    const Population population = lane.upload(call.target->grid, call.codes, call.walk);
    const std::size_t octets =
        detail::octets_for<detail::WeighingMemory>(longest_code(call.codes.offsets));
    return lane.results_of<detail::Weighing>(call.codes.size(), [&](detail::Weighing* results) {
      lane.with_traces(
          population, call.codes, resident(call.target, call.target->labels), octets, 1,
          [&](const TracedPart& part) {
            lane.run(weigh_kernel, dim3(part.count), part.team.threads, part.team.shared_bytes(),
                     WeighJob{part.memory, part.traces, call.plan, results + part.first});
          });
    });
  }

  Descents launch(Lane& lane, const DescendCall& call) {
    const DensityFieldPtr& field = call.target;
    const DescentBatch& batch = call.batch;
    const detail::DensityView target{
        field->grid, resident(field, field->roots), resident(field, field->weights),
        resident(field, field->sources), static_cast<int>(field->sources.size())};
    const auto places = lane.input.upload(std::span(batch.offsets), std::span(batch.maps));
    const int longest = longest_code(batch.offsets);
    const std::size_t octets =
        detail::octets_for<detail::DescentMemory>(field->grid, batch.plan.kind, longest);
    Descents found{batch.maps, std::vector<detail::Descended>(batch.size())};
    lane.fill(found, [&](detail::WeightedMap* improved, detail::Descended* results) {
      lane.in_passes(
          batch.size(), octets * sizeof(detail::Octet),
          [&](std::size_t first, unsigned now, void* memory) {
            const TeamShape team = lane.team_for(now, SIZE_MAX);
            DescentJob job{{team.shared_octets, static_cast<detail::Octet*>(memory), octets},
                           target,
                           batch.plan,
                           std::get<0>(places) + first,
                           std::get<1>(places),
                           improved,
                           results + first,
                           batch.first_pause()};
            for (; true; ++job.most_steps) {
              lane.run(descend_kernel, dim3(now), team.threads, team.shared_bytes(), job);
              if (job.most_steps == batch.plan.steps) break;
              lane.stream().wait();
              batch.on_pause();
            }
          });
    });
    return found;
  }

  static EscapeCall::Result launch(Lane& lane, const EscapeCall& call) {
    if (call.scenes.empty()) return {};
    const detail::EscapeScene* scenes = std::get<0>(lane.input.upload(std::span(call.scenes)));
    return lane.results_of<float>(call.scenes.size() * call.pixels_each(), [&](float* levels) {
      lane.run(escape_kernel,
               dim3(item_blocks(escape_threads(call.scenes.front())).x, call.scenes.size()),
               kItemThreads, 0, EscapeJob{scenes, levels});
    });
  }

  PreimageCall::Result launch(Lane& lane, const PreimageCall& call) {
    if (call.scenes.empty()) return {};
    const EdgeFieldPtr& edges = call.target;
    const detail::FieldView field{resident(edges, edges->values), edges->width, edges->height};
    const detail::PreimageScene* scenes = std::get<0>(lane.input.upload(std::span(call.scenes)));
    return lane.results_of<float>(call.scenes.size() * call.cells_each(), [&](float* sums) {
      lane.run(preimage_kernel, dim3(item_blocks(call.cells_each()).x, call.scenes.size()),
               kItemThreads, 0, PreimageJob{field, scenes, call.width, call.height, sums});
    });
  }

  static ColorCall::Result launch(Lane& lane, const ColorCall& call) {
    const std::span palettes(call.palettes);
    const std::span wanted(call.wanted);
    const auto places = lane.input.upload(std::span(channels_of(palettes), palettes.size_bytes()),
                                          std::span(channels_of(wanted), wanted.size_bytes()));
    const std::size_t items = palettes.size() / wanted.size();
    return lane.results_of<std::uint32_t>(items, [&](std::uint32_t* errors) {
      lane.run(color_kernel, item_blocks(items), kItemThreads, 0,
               ColorJob{items, errors, std::get<0>(places), std::get<1>(places),
                        static_cast<int>(wanted.size_bytes())});
    });
  }

  RegisterCall::Result launch(Lane& lane, const RegisterCall& call) {
    const CanvasPtr& canvas = call.target;
    const RegistrationBatch& batch = call.batch;
    detail::NearestField field = canvas->field();
    field.nearest = resident(canvas, canvas->nearest);
    const auto places = lane.input.upload(std::span(batch.sources), std::span(batch.goals),
                                          std::span(batch.starts), std::span(batch.first_goal));
    return lane.results_of<detail::Registered>(
        batch.starts.size(), [&](detail::Registered* results) {
          const auto [sources, goals, starts, first_goal] = places;
          lane.run(register_kernel, item_blocks(batch.starts.size() * kWarpSize), kItemThreads,
                   sizeof(float) * SumByWarp::kWordsPerWarp * (kItemThreads / kWarpSize),
                   RegisterJob{batch.starts.size(), results, field, batch.schedule, sources, goals,
                               starts, first_goal});
        });
  }

  static MatchCall::Result launch(Lane& lane, const MatchCall& batch) {
    const auto places = lane.input.upload(std::span(batch.ranges), std::span(batch.domains));
    const std::size_t items =
        static_cast<std::size_t>(batch.range_count()) * detail::kMatchesPerRange;
    return lane.results_of<detail::DomainMatch>(items, [&](detail::DomainMatch* results) {
      lane.run(match_kernel, dim3(batch.range_count()), kItemThreads,
               kItemThreads * sizeof(detail::DomainMatch) + batch.samples * sizeof(std::int16_t),
               MatchJob{results, std::get<0>(places), std::get<1>(places), batch.samples,
                        batch.domain_count()});
    });
  }

  Likenesses launch(Lane& lane, const LikenCall& call) {
    const LikenessFieldPtr& field = call.target;
    const LikenessBatch& batch = call.batch;
    detail::Likening work{field->at(resident(field, field->planes)), batch.plan, batch.maps_each};
    const detail::Traits* maps = std::get<0>(lane.input.upload(std::span(batch.maps)));
    Likenesses found(batch, *field);
    if (batch.maps.empty()) return found;
    lane.fill(found, [&](detail::Traits* moved, detail::Traits* gradients, float* errors) {
      lane.copy(moved, maps, bytes_in(batch.maps));
      lane.in_passes(
          batch.size(), work.bytes(), [&](std::size_t first, unsigned now, void* memory) {
            lane.clear(memory, now * work.bytes());
            work.maps = moved + first * work.count;
            work.gradient = gradients + first * work.count;
            work.errors = errors + first * work.target.cells();
            work.memory = static_cast<char*>(memory);
            // The launches queue on the stream, so the host waits only for the last.
            run_passes(work, [&](detail::Pass pass) {
              const unsigned blocks = divide_up(work.rows_of(pass) * kWarpSize, kLikenessThreads);
              lane.run(liken_kernel_for(pass), dim3(blocks, now), kLikenessThreads,
                       pass == detail::Pass::kDeal ? kLikenessThreads * sizeof(std::uint64_t) : 0,
                       LikenJob{work, work.bytes()});
            });
          });
    });
    return found;
  }

  AppraiseCall::Result launch(Lane& lane, const AppraiseCall& call) {
    return appraisals_on(lane, call, resident(call.target, call.target->values));
  }

  CorrelateCall::Result launch(Lane& lane, const CorrelateCall& call) {
    const CorrelationFieldPtr& field = call.target;
    const std::span searches(call.searches);
    const auto count = static_cast<int>(field->points.size());
    const std::int8_t* details = resident(field, field->details);
    const detail::FieldPoint* points = resident(field, field->points);
    const detail::ShiftSearch* uploaded = std::get<0>(lane.input.upload(searches));
    return lane.results_of<detail::Peak>(searches.size(), [&](detail::Peak* peaks) {
      lane.run(correlate_kernel, dim3(searches.size()), kCorrelationThreads, count * sizeof(int),
               CorrelateJob{field->grid, details, points, count, uploaded, peaks});
    });
  }

  static RenderCall::Result launch(Lane& lane, const RenderCall& call) {
    return render_on(lane, call.scene, call.watch);
  }

  static PaintCall::Result launch(Lane& lane, const PaintCall& call) {
    return painting_on(lane, call);
  }

  Comparisons launch(Lane& lane, const CompareCall& call) {
    return comparisons_on(lane, call, resident(call.target, call.target->coverage));
  }

  template <class T>
  const T* resident(const std::shared_ptr<const void>& owner, const std::vector<T>& values) {
    return residents_.of(owner, values);
  }

  detail::TargetBits bits_of(const CanvasPtr& canvas) {
    return {canvas->grid, resident(canvas, canvas->ink), resident(canvas, canvas->near_ink),
            resident(canvas, canvas->unknown)};
  }

  void count(const Lane& lane, unsigned drawings, const CountJob& job) const {
    lane.run(count_kernel, dim3(drawings, gpu_.blocks_for(job.target.grid.words())), kCountThreads,
             0, job);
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
