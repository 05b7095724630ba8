#include "bench/cases.hpp"

#include <future>
#include <numeric>

#include "cpu/routines.hpp"
#include "devices/factory.hpp"
#include "devices/threads.hpp"
#include "devices/workloads.hpp"
#include "ifsfit/shading.hpp"
#include "ifsfit/text.hpp"
#include "julia/drawing.hpp"
#include "model/formats/formats.hpp"
#include "render/scenes.hpp"
#include "search/pipeline.hpp"

namespace ifsfit {
namespace {

/// The members of a population differ by this much, as a swarm's do near its end.
constexpr double kSpread = 0.002;
constexpr int kBlockSamples = 64;
constexpr int kDomainGroups = 256;
constexpr int kAlignmentSteps = 3;
constexpr int kDescentSteps = 10;
constexpr int kSweepCells = 96;
constexpr int kSweepPoints = 512;
constexpr int kLikenedMaps = 1024;
constexpr int kLikeningRounds = 4;
constexpr int kLikeningStepsPerMember = 512, kLikeningPool = 32'768;
constexpr int kMembersPerTree = 8;
constexpr int kTreeDepth = 5;
constexpr double kComparedBlur = 1.6;
constexpr int kFitsPerCore = 4;
constexpr int kDigitMaps = 10;
constexpr double kShortEffort = 0.25;
constexpr int kPaperIterations = 60;
constexpr double kNoTimeLimit = 1e6;

template <class Call>
BenchCase case_of(const std::string& work, const char* unit, double items, const Call& call) {
  return {work, unit, items, [call](Backend& backend, const ComputeOptions& /*choice*/) {
            return bits_of_result(backend.run(call));
          }};
}

Code unit_fern() {
  const Model model = fern_model(1);
  return conjugate(model.maps, plane_to_pixels(model.view));
}

CanvasPtr fern_canvas(int size) { return canvas_showing(unit_fern(), make_grid(size, size)); }

BenchCase fern_case(const std::string& work, const BenchShape& shape, Random& random) {
  const CanvasPtr canvas = fern_canvas(shape.size);
  CodeBatch codes;
  for (int member = 0; member < shape.population; ++member) {
    Code code = unit_fern();
    for (Map& map : code) map.transform.e += random.uniform(-kSpread, kSpread);
    codes.add(code, unit_square_to_cells(canvas->grid),
              work == "ruled" ? random_rule(4, random) : Rule{});
  }
  const Walk walk = make_walk(1, shape.points);
  if (work == "align") {
    return case_of(work, "steps", static_cast<double>(shape.population) * kAlignmentSteps,
                   AlignCall{canvas, codes, make_walk(1, shape.points / 4),
                             unit_alignment(canvas->grid, kAlignmentSteps)});
  }
  if (work == "appraise") {
    const DetailFieldPtr field = details_of(*canvas, 1);
    const Sketch sketch = sketch_of(unit_fern(), canvas->grid, shape.points);
    return case_of(work, "drawings", 1, AppraiseCall{field, sketch});
  }
  return case_of(work, "points", static_cast<double>(shape.population) * walk.points(),
                 ScoreCall{canvas, codes, walk, ColorHits::kSkip});
}

/// Coarse descents of the collage or the attractor, from random codes: of as many maps as a digit
/// has for "tribes", and else of four.
BenchCase descent_case(const std::string& work, const BenchShape& shape, Random& random) {
  const int maps = work == "tribes" ? kDigitMaps : 4;
  const DensityFieldPtr field = density_showing(random_unit_code(maps, random), shape.size);
  DescentBatch batch{unit_descent(
      work == "attractor" ? detail::ModelKind::kAttractor : detail::ModelKind::kCollage,
      kDescentSteps)};
  for (int member = 0; member < shape.population; ++member)
    batch.add(random_unit_code(maps, random));
  return case_of(work, "descents", static_cast<double>(shape.population),
                 DescendCall{field, batch});
}

BenchCase escape_case(const std::string& work, const BenchShape& shape, Random& random) {
  const Model model = julia_model(shape.size);
  EscapeCall call;
  for (int member = 0; member < shape.population; ++member) {
    Julia julia = model.julia.value_or(Julia{});
    julia.real += random.uniform(-kSpread, kSpread);
    call.scenes.push_back(escape_scene(julia, model.view, {0, 0, shape.size, shape.size}));
  }
  return case_of(work, "pixels", static_cast<double>(shape.population * call.pixels_each()), call);
}

std::string fitted(const FitCase& fit, Backend& backend) {
  const auto& [picture, options] = fit;
  const FitResult result = run_fit(examine(picture, options), options, backend).result;
  if (result.ending == Ending::kDeviceFailed) throw DeviceError(result.failure);
  return format_json(result.model);
}

/// A worker for each core, as in `ifsfit batch`.
std::string fitted_side_by_side(const std::vector<FitCase>& cases, const ComputeOptions& choice) {
  const auto fits = static_cast<int>(cases.size());
  std::vector<std::string> models(fits);
  std::atomic<int> next = 0;
  const auto work = [&] {
    const auto backend = open_backend(choice);
    for (int job = next++; job < fits; job = next++) models[job] = fitted(cases[job], *backend);
  };
  std::vector<std::future<void>> workers(thread_count(0));
  for (auto& worker : workers)
    worker = std::async(std::launch::async, [&] { with_threads(1, work); });
  for (auto& worker : workers) worker.get();
  return std::accumulate(models.begin(), models.end(), std::string());
}

}  // namespace

const std::vector<BenchKind>& bench_kinds() {
  static const std::vector<BenchKind> kKinds{
      {"score", true, true, 600, 0.1, 0.5},      {"color", true, false, 600, 1e-6, 1e-6},
      {"register", true, true, 160, 0.01, 0.05}, {"align", true, true, 300, 0.2, 0.7},
      {"descend", true, true, 18, 0.02, 0.1},    {"attractor", true, true, 18, 0.1, 1.2},
      {"match", true, false, 600, 0.01, 0.3},    {"appraise", false, true, 600, 0.005, 0.01},
      {"correlate", true, false, 600, 0.2, 9},   {"ruled", true, true, 600, 0.3, 1},
      {"liken", true, false, 256, 0.15, 2},      {"render", true, true, 600, 0.2, 0.5},
      {"tribes", true, true, 24, 0.1, 1},        {"compare", true, true, 600, 0.1, 0.1},
      {"escape", true, true, 170, 0.1, 0.3},     {"preimages", true, true, 96, 0.1, 0.1},
      {"fit", false, true, 600, 0.25, 1},        {"shaded", false, true, 512, 3, 0},
      {"many", false, true, 600, 2, 0},          {"fit-blend", false, true, 400, 2, 0},
      {"fit-rule", false, true, 400, 2, 0},      {"fit-stage", false, true, 400, 2, 0},
      {"fit-tree", false, true, 400, 3, 0},      {"fit-likeness", false, true, 200, 10, 0},
      {"fit-julia", false, true, 400, 2, 0},     {"batch", false, true, 600, 2, 0},
      {"digits", false, true, 128, 6, 0},        {"paper", false, true, 600, 6, 0}};
  return kKinds;
}

const BenchKind& bench_kind(const std::string& work) {
  const auto kind = std::ranges::find(bench_kinds(), work, &BenchKind::work);
  require(kind != bench_kinds().end(), "there is no benchmark " + excerpt(work));
  return *kind;
}

BenchCase make_bench_case(const std::string& work, const BenchShape& shape,
                          const std::atomic<bool>* stop) {
  Random random(1);
  if (work == "score" || work == "ruled" || work == "align" || work == "appraise")
    return fern_case(work, shape, random);
  if (work == "descend" || work == "tribes" || work == "attractor")
    return descent_case(work, shape, random);
  if (work == "escape") return escape_case(work, shape, random);
  if (work == "preimages") {
    const PreimageCall call = preimages_of_noise(shape.size, shape.population, random);
    return case_of(work, "cells", static_cast<double>(shape.population * call.cells_each()), call);
  }
  if (work == "render") {
    Model model = fern_model(shape.size);
    model.tone = {.flame = FlameLight{}};
    model.blend = {{{0.5, 0}, {0.5, 0.3}, {0.5, 0.7}, {0.5, 1}}, named_ramps().at("viridis")};
    const RenderScene scene =
        picture_scene(model, shape.population * shape.points / 4, 1, detail::Print::kOnPaper);
    return case_of(work, "points", static_cast<double>(scene.points()), RenderCall{scene});
  }
  if (work == "liken") {
    const LikenessFieldPtr field = colored_disc(bench_kind(work).usual_size);
    LikenessBatch batch = random_likenesses(1, kLikenedMaps, kLikeningRounds, random);
    batch.plan.steps = batch.plan.measuring_steps = shape.population * kLikeningStepsPerMember;
    batch.plan.pool = kLikeningPool;
    return case_of(work, "points", batch.points(), LikenCall{field, batch});
  }
  if (work == "compare") {
    CompareCall call{ink_of(*fern_canvas(shape.size), kComparedBlur)};
    for (int member = 0; member < detail::divide_up(shape.population, kMembersPerTree); ++member)
      call.paintings.push_back(
          {tree_scene(random_unit_code(4, random), shape.size, shape.size, kTreeDepth)});
    return case_of(work, "trees", static_cast<double>(call.paintings.size()), call);
  }
  if (work == "color") {
    const std::vector<Color> wanted = random_colors(4, random);
    const std::vector<Color> palettes = random_colors(wanted.size() * shape.population, random);
    return case_of(work, "palettes", static_cast<double>(shape.population),
                   ColorCall{palettes, wanted});
  }
  if (work == "correlate") {
    // A population of 100 is a whole sweep of the search: 31 scales, 72 turns and both mirrors.
    const CorrelationFieldPtr field = random_details(kSweepCells, kSweepPoints, random);
    const auto searches =
        similarity_searches(kSweepCells, 31, detail::divide_up(72 * shape.population, 100));
    return case_of(work, "maps", static_cast<double>(searches.size()),
                   CorrelateCall{field, searches});
  }
  if (work == "register") {
    const CanvasPtr canvas = fern_canvas(shape.size);
    const RegistrationBatch batch = random_registrations(*canvas, shape.population, random);
    return case_of(work, "starts", static_cast<double>(batch.starts.size()),
                   RegisterCall{canvas, batch});
  }
  if (work == "match") {
    const MatchCall batch =
        random_matches(kBlockSamples, shape.population * kRangesPerTask, kDomainGroups, random);
    return case_of(work, "pairs", static_cast<double>(batch.range_count()) * batch.domain_count(),
                   batch);
  }
  const int fits =
      work == "batch" ? kFitsPerCore * thread_count(0) : (work == "digits" ? thread_count(0) : 1);
  std::vector<FitCase> cases;
  while (std::ssize(cases) < fits)
    cases.emplace_back(make_fit_case(work, shape, static_cast<int>(cases.size()))).options.stop =
        stop;
  return {work, "fits", static_cast<double>(fits),
          [cases](Backend& backend, const ComputeOptions& choice) {
            return cases.size() == 1 ? fitted(cases.front(), backend)
                                     : fitted_side_by_side(cases, choice);
          }};
}

FitCase make_fit_case(const std::string& work, const BenchShape& shape, int number) {
  FitOptions options{.time_limit = kNoTimeLimit};
  options.seed += number;
  if (work == "digits") {
    options.maps = {kDigitMaps, kDigitMaps};
    options.effort = kShortEffort;
    return {digit_picture(number, shape.size), options};
  }
  if (work == "paper") {
    options.preset = Preset::kPaper;
    options.parameters = {{"iterations", std::to_string(kPaperIterations)},
                          {"local-iterations", "1"}};
  }
  return {bench_picture(work, shape.size, shape.points), options};
}

}  // namespace ifsfit
