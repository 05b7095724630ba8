#include "search/coupled_swarm.hpp"
#include "search/footprint.hpp"
#include "search/methods.hpp"
#include "search/refinement.hpp"

namespace ifsfit {
namespace {

Code random_code(const MapSpace& space, int maps, Random& random) {
  Code code(maps);
  for (Map& map : code) map.transform = space.random_contraction(random);
  weigh_by_area(code);
  return code;
}

Code run_gapso(Workshop& workshop, const Arena& arena, const std::optional<Code>& init) {
  const MapSpace space(workshop.target);
  const MapRange range = workshop.parameters.maps;
  std::vector<Code> starts;
  if (init) starts.push_back(*init);
  while (std::ssize(starts) < workshop.parameters.population) {
    starts.push_back(
        random_code(space, workshop.random.between(range.least, range.most), workshop.random));
  }
  workshop.journal.enter("swarm");
  return run_coupled_swarm(workshop, arena, starts,
                           [&](Random& random) { return space.random_contraction(random); });
}

/// The bat and cuckoo papers fix the number of maps, and search for their probabilities too. A
/// position is the flattened code followed by a weight for each map.
Code run_with_free_weights(Workshop& workshop, const Arena& arena, Preset preset,
                           const std::optional<Code>& init) {
  const Parameters& parameters = workshop.parameters;
  const MapSpace space(workshop.target);
  const std::size_t maps = parameters.maps.most;
  const std::size_t geometry = maps * kCoefficients;
  const auto decode = [&](const Vector& position) {
    Code code =
        unflatten({position.begin(), position.begin() + static_cast<std::ptrdiff_t>(geometry)});
    for (std::size_t map = 0; map < maps; ++map)
      code[map] = {code[map].transform, position[geometry + map], workshop.target.colors.front()};
    normalise_probabilities(code);
    return code;
  };
  const auto confine = [&](Vector& position) {
    space.confine(std::span(position).first(geometry));
    for (double& weight : std::span(position).subspan(geometry))
      weight = std::clamp(weight, settings::kLeastProbability, 1.0);
  };
  std::optional<Code> unused_init = init;
  const auto sample = [&](Random& random) {
    const bool given = unused_init.has_value();
    Code code =
        std::exchange(unused_init, {}).value_or(random_code(space, parameters.maps.most, random));
    pad_code(code, parameters.maps.most);
    Vector position = flatten(code);
    for (const Map& map : code) position.push_back(given ? map.probability : random.uniform());
    confine(position);
    return position;
  };
  const Problem problem{shape_objective(workshop, arena, decode), sample, confine};
  const Monitor monitor = publishing_monitor(workshop, arena, decode);
  workshop.journal.enter(name_of(preset));
  const Trial best = preset == Preset::kBat
                         ? bat_search(problem, parameters.population, parameters.iterations,
                                      parameters.bat, workshop.random, monitor)
                         : cuckoo_search(problem, parameters.population, parameters.iterations,
                                         parameters.cuckoo, workshop.random, monitor);
  return decode(best.position);
}

}  // namespace

void run_published_method(Workshop& workshop, Preset preset, const Level& picture,
                          const std::optional<Code>& init) {
  const Parameters& parameters = workshop.parameters;
  const Arena arena{
      picture, workshop.walk_of(parameters.points > 0 ? parameters.points : picture.points), true};
  const auto publish = [&](const Code& code) {
    workshop.publish(code, workshop.score(picture, {&code, 1}, arena.walk).counts.front(), picture);
  };
  // The clock is watched only once there is a result, and a first generation may take long.
  publish(init.value_or(
      random_code(MapSpace(workshop.target), parameters.maps.least, workshop.random)));
  const Code found = preset == Preset::kPaper
                         ? run_gapso(workshop, arena, init)
                         : run_with_free_weights(workshop, arena, preset, init);
  publish(found);
  workshop.journal.enter("refine");
  refine(workshop, arena, found);
}

}  // namespace ifsfit
