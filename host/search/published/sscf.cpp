#include "search/published/sscf.hpp"

#include "search/core/encoding.hpp"
#include "search/published/map_space.hpp"

namespace ifsfit {
namespace {

/// The figure is sampled this much finer than the mesh, so that its images have no gaps.
constexpr double kSamplesPerCell = 2;

Level copy_level(const Target& target, Mask labels, int cluster, int mesh) {
  for (std::uint8_t& label : labels.values) label = label == cluster + 1 ? 1 : 0;
  return whole_picture_level(target, labels, mesh);
}

}  // namespace

ProbeFieldPtr figure_points(const Target& target, const Level& mesh) {
  std::vector<detail::FieldPoint> points;
  for (const Dot& dot : target.level_with(kSamplesPerCell * mesh.cells_per_unit).dots)
    points.push_back(field_point(dot.place));
  return std::make_shared<ProbeField>(ProbeField{mesh.canvas, std::move(points)});
}

std::vector<SscfMap> find_sscf(SearchContext& context, const Mask& labels, int runs,
                               const std::function<void()>& on_run) {
  const Target& target = context.target;
  const Parameters& parameters = context.parameters;
  const MapSpace space(context);
  std::vector<SscfMap> found(target.clusters());
  for (int cluster = 0; cluster < target.clusters(); ++cluster) {
    const Level copy = copy_level(target, labels, cluster, parameters.mesh);

    const ProbeFieldPtr figure = figure_points(target, copy);
    const Objective nser = [&](const std::vector<Vector>& positions) {
      CopiesCall call{figure};
      for (const Vector& position : positions)
        call.copies.push_back(figure->whole_copy(copy.to_cells * affine_from(position)));
      Vector errors;
      for (const Counts& counts : context.run(call).counts) {
        errors.push_back(static_cast<double>(overlap_of(counts, copy).mismatches()) /
                         copy.canvas->ink_cells);
      }
      return errors;
    };
    const Problem problem{
        nser, [&](Random& random) { return flatten({{space.random_contraction(random)}}); },
        [&](Vector& position) { space.confine(position); }};
    Trial best;
    for (int run = 0; run < runs; ++run) {
      const Trial trial = cuckoo_search(problem, parameters.population, parameters.iterations,
                                        parameters.cuckoo, context.random, [&](const Trial&) {
                                          context.log.count_iteration();
                                          // Under a time limit, each map must get its turn.
                                          return context.log.share_used() <
                                                 (cluster + 1.0) / (target.clusters() + 1);
                                        });
      keep_best(best, {trial});
      found[cluster].errors.push_back(trial.value);
      on_run();
    }
    found[cluster].best = affine_from(best.position);
  }
  return found;
}

Code code_of(const std::vector<SscfMap>& found, const Target& target) {
  Code code;
  for (const SscfMap& map : found) code.push_back({map.best, 0, target.colors[code.size()]});
  weigh_by_area(code);
  return code;
}

}  // namespace ifsfit
