#include "bench/cases.hpp"

#include "cpu/host_backends.hpp"
#include "cpu/routines.hpp"
#include "devices/workloads.hpp"
#include "ifsfit/render.hpp"
#include "model/formats/formats.hpp"
#include "search/pipeline.hpp"

namespace ifsfit {
namespace {

/// The members of a population differ by this much, as a swarm's do near its end.
constexpr double kSpread = 0.002;
constexpr int kBlockSamples = 64;
constexpr int kDomainGroups = 256;

template <class T>
std::string bytes_in(const std::vector<T>& values) {
  return {reinterpret_cast<const char*>(values.data()), values.size() * sizeof(T)};
}

Code unit_fern() {
  const Model model = fern_model(1);
  return conjugate(model.maps, plane_to_pixels(model.view));
}

CanvasPtr fern_canvas(int size) {
  return canvas_showing(unit_fern(), make_grid(size, size), *make_cpu_backend());
}

BenchCase score_case(const BenchShape& shape, Random& random) {
  const CanvasPtr canvas = fern_canvas(shape.size);
  CodeBatch codes;
  for (int member = 0; member < shape.population; ++member) {
    Code code = unit_fern();
    for (Map& map : code) map.transform.e += random.uniform(-kSpread, kSpread);
    codes.add(code, unit_square_to_cells(canvas->grid));
  }
  const Walk walk = make_walk(1, shape.points);
  return {"score", "points", static_cast<double>(shape.population) * walk.points(),
          [=](Backend& backend) {
            return bytes_in(backend.score(canvas, codes, walk, ColorHits::kSkip).counts);
          }};
}

}  // namespace

Model fern_model(int size) {
  Code code = code_from(std::array<Affine, 4>{{{0.85, 0.04, -0.04, 0.85, 0, 1.6},
                                               {0.2, -0.26, 0.23, 0.22, 0, 1.6},
                                               {-0.15, 0.28, 0.26, 0.24, 0, 0.44},
                                               {0, 0, 0, 0.16, 0, 0}}});
  for (std::size_t map = 0; map < code.size(); ++map) code[map].color = default_color(map);
  return {{-2.42, -0.5, 2.9, 10.5, size, size}, {255, 255, 255}, code};
}

BenchCase make_bench_case(const std::string& work, const BenchShape& shape) {
  Random random(1);
  if (work == "score") return score_case(shape, random);
  if (work == "color") {
    const std::vector<Color> wanted = random_colors(4, random);
    const std::vector<Color> palettes = random_colors(wanted.size() * shape.population, random);
    return {work, "palettes", static_cast<double>(shape.population),
            [=](Backend& backend) { return bytes_in(backend.color_errors(palettes, wanted)); }};
  }
  if (work == "register") {
    const CanvasPtr canvas = fern_canvas(shape.size);
    const RegistrationBatch batch = random_registrations(*canvas, shape.population, random);
    return {work, "starts", static_cast<double>(batch.starts.size()),
            [=](Backend& backend) { return bytes_in(backend.register_maps(canvas, batch)); }};
  }
  if (work == "match") {
    const MatchBatch batch =
        random_matches(kBlockSamples, shape.population * kRangesPerTask, kDomainGroups, random);
    return {work, "pairs", static_cast<double>(batch.range_count()) * batch.domain_count(),
            [=](Backend& backend) { return bytes_in(backend.match(batch)); }};
  }
  const Picture picture = render(fern_model(shape.size), shape.points);
  return {work, "fits", 1, [=](Backend& backend) {
            const FitOptions options;
            return format_json(run_fit(examine(picture, options), options, backend).result.model);
          }};
}

}  // namespace ifsfit
