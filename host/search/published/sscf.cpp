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

std::vector<SscfMap> find_sscf(SearchContext& context, const Mask& labels, int runs,
                               const std::function<void()>& on_run) {
  const Target& target = context.target;
  const Parameters& parameters = context.parameters;
  const MapSpace space(target);
  std::vector<SscfMap> found(target.clusters());
  for (int cluster = 0; cluster < target.clusters(); ++cluster) {
    const Level copy = copy_level(target, labels, cluster, parameters.mesh);
    std::vector<detail::FieldPoint> figure;
    for (const Dot& dot : target.level_with(kSamplesPerCell * copy.cells_per_unit).dots) {
      figure.push_back({static_cast<float>(dot.place.x), static_cast<float>(dot.place.y)});
    }
    const Objective nser = [&](const std::vector<Vector>& positions) {
      std::vector<detail::FieldMap> maps;
      maps.reserve(positions.size());
      for (const Vector& position : positions)
        maps.push_back(field_map(copy.to_cells * affine_from(position)));
      Vector errors;
      for (const Counts& counts : context.score_copies(copy, maps, figure)) {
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
      const Trial trial =
          cuckoo_search(problem, parameters.population, parameters.iterations, parameters.cuckoo,
                        context.random, [](const Trial&) { return true; });
      keep_best(best, {trial});
      found[cluster].errors.push_back(trial.value);
      on_run();
    }
    found[cluster].best = affine_from(best.position);
  }
  return found;
}

}  // namespace ifsfit
