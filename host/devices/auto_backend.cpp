#include "devices/auto_backend.hpp"

#include <bit>
#include <map>

#include "ifsfit/error.hpp"
#include "ifsfit/stopwatch.hpp"

namespace ifsfit {
namespace {

/// No trip to a GPU and back is quicker, so a call that the CPU ends sooner never tries one.
constexpr double kQuickestGpuCall = 5e-5;
/// The first call of a kind also uploads its target and loads its kernel.
constexpr int kGpuTrials = 2;

/// The best rates seen for calls of one kind and of about one size.
struct Pace {
  double cpu = 0, gpu = 0;
  int gpu_calls = 0;
};

class AutoBackend final : public Backend {
 public:
  AutoBackend(std::unique_ptr<Backend> cpu, GpuOpening gpu)
      : cpu_(std::move(cpu)), opening_(std::move(gpu)) {}

  std::string name() const override { return used_gpu_.empty() ? cpu_->name() : "cuda"; }
  std::string hardware() const override {
    return used_gpu_.empty() ? cpu_->hardware() : used_gpu_ + " with " + cpu_->hardware();
  }

  std::string remark() const override {
    look_for_gpu();
    if (opening_.valid()) return "the GPU was still starting";
    return gpu_ && used_gpu_.empty() ? "the CPU was quicker" : problem_;
  }

  Scores score(const CanvasPtr& canvas, const CodeBatch& codes, const Walk& walk,
               ColorHits hits) override {
    return route("score", codes.size() * walk.points(),
                 [&](Backend& backend) { return backend.score(canvas, codes, walk, hits); });
  }

  std::vector<Counts> score_copies(const CanvasPtr& canvas, std::span<const detail::FieldMap> maps,
                                   std::span<const detail::FieldPoint> points, int group) override {
    return route("score_copies", maps.size() * points.size(), [&](Backend& backend) {
      return backend.score_copies(canvas, maps, points, group);
    });
  }

  std::vector<Trace> trace(const Grid& grid, const CodeBatch& codes, const Walk& walk) override {
    return route("trace", codes.size() * walk.points(),
                 [&](Backend& backend) { return backend.trace(grid, codes, walk); });
  }

  std::vector<std::uint32_t> color_errors(std::span<const Color> palettes,
                                          std::span<const Color> wanted) override {
    return route("color_errors", palettes.size(),
                 [&](Backend& backend) { return backend.color_errors(palettes, wanted); });
  }

  std::vector<detail::Registered> register_maps(const CanvasPtr& canvas,
                                                const RegistrationBatch& batch) override {
    return route("register_maps", batch.starts.size() * batch.schedule.points(),
                 [&](Backend& backend) { return backend.register_maps(canvas, batch); });
  }

  std::vector<detail::DomainMatch> match(const MatchBatch& batch) override {
    return route("match", batch.range_count() * batch.domains.size(),
                 [&](Backend& backend) { return backend.match(batch); });
  }

  std::vector<std::uint32_t> footprints(const ProbeFieldPtr& field,
                                        std::span<const detail::CopyRequest> copies) override {
    return route("footprints", copies.size() * field->points.size(),
                 [&](Backend& backend) { return backend.footprints(field, copies); });
  }

  std::vector<std::uint32_t> missed_cells(const Grid& grid, const CodeBatch& codes,
                                          const Walk& walk,
                                          std::span<const std::int32_t> cells) override {
    return route("missed_cells", codes.size() * walk.points(),
                 [&](Backend& backend) { return backend.missed_cells(grid, codes, walk, cells); });
  }

  std::vector<detail::KernelMap> align(const CanvasPtr& canvas, const CodeBatch& codes,
                                       const Walk& walk,
                                       const detail::AlignmentPlan& plan) override {
    return route("align", codes.size() * walk.points() * plan.steps,
                 [&](Backend& backend) { return backend.align(canvas, codes, walk, plan); });
  }

  std::vector<detail::Weighing> weigh(const CanvasPtr& canvas, const CodeBatch& codes,
                                      const Walk& walk, const detail::WeighingPlan& plan) override {
    return route("weigh", codes.size() * walk.points(),
                 [&](Backend& backend) { return backend.weigh(canvas, codes, walk, plan); });
  }

  Descents descend(const DensityFieldPtr& field, const DescentBatch& batch) override {
    return route(batch.plan.kind == detail::ModelKind::kCollage ? "collage" : "tree",
                 batch.maps.size() * field->grid.cells() * (1 + batch.plan.steps),
                 [&](Backend& backend) { return backend.descend(field, batch); });
  }

 private:
  void look_for_gpu() const {
    if (!opening_.valid() ||
        opening_.wait_for(std::chrono::seconds(0)) != std::future_status::ready)
      return;
    try {
      gpu_ = opening_.get();
    } catch (const DeviceError& error) {
      problem_ = error.what();
    }
  }

  template <class Call>
  std::invoke_result_t<Call, Backend&> route(std::string_view kind, std::size_t work,
                                             const Call& call) {
    look_for_gpu();
    Pace& pace = paces_[{kind, std::bit_width(work)}];
    const auto timed = [&](Backend& backend, double& rate) {
      const Stopwatch watch;
      auto result = call(backend);
      rate = std::max(rate, static_cast<double>(work) / watch.seconds());
      return result;
    };
    const bool is_worth_a_trip =
        pace.cpu > 0 && static_cast<double>(work) > kQuickestGpuCall * pace.cpu;
    if (gpu_ && is_worth_a_trip && (pace.gpu_calls < kGpuTrials || pace.gpu > pace.cpu)) {
      try {
        auto result = timed(*gpu_, pace.gpu);
        ++pace.gpu_calls;
        if (used_gpu_.empty()) used_gpu_ = gpu_->hardware();
        return result;
      } catch (const DeviceError& error) {
        problem_ = error.what();
        gpu_.reset();
      }
    }
    return timed(*cpu_, pace.cpu);
  }

  std::unique_ptr<Backend> cpu_;
  mutable GpuOpening opening_;
  mutable std::unique_ptr<Backend> gpu_;
  mutable std::string problem_;
  std::string used_gpu_;
  std::map<std::pair<std::string_view, std::size_t>, Pace> paces_;
};

}  // namespace

std::unique_ptr<Backend> make_auto_backend(std::unique_ptr<Backend> cpu, GpuOpening gpu) {
  return std::make_unique<AutoBackend>(std::move(cpu), std::move(gpu));
}

}  // namespace ifsfit
