#include "optimise/bat.hpp"

namespace ifsfit {
namespace {

struct Bat {
  Trial place;
  Vector velocity;
  double loudness, pulse_rate;
};

/// Eqs. 4 to 6, or a random walk about the best, as far as the bats are loud.
Vector next_position(Bat& bat, const Trial& best, double mean_loudness, const BatSettings& settings,
                     Random& random) {
  const double frequency = random.uniform(0, settings.max_frequency);
  bat.velocity = moved(bat.velocity, frequency, difference(bat.place.position, best.position));
  if (random.uniform() <= bat.pulse_rate) return moved(bat.place.position, 1, bat.velocity);
  // The paper's epsilon is one number. One for each axis would never give a short step.
  const double reach = mean_loudness * random.uniform(-1, 1);
  return moved(best.position, reach, random_direction(best.position.size(), random));
}

}  // namespace

Trial bat_search(const Problem& problem, int population, int iterations,
                 const BatSettings& settings, Random& random, const Monitor& monitor) {
  require(population > 0 && settings.loudness_decay > 0 && settings.loudness_decay <= 1,
          "the bat algorithm needs bats, and a loudness decay from 0 to 1");
  Trial best;
  const std::vector<Trial> starts = random_population(problem, population, random);
  keep_best(best, starts);
  std::vector<Bat> bats;
  bats.reserve(starts.size());
  for (const Trial& start : starts)
    bats.push_back({start, difference(problem.sample(random), start.position), settings.loudness,
                    settings.pulse_rate});

  for (int iteration = 1; iteration <= iterations; ++iteration) {
    double mean_loudness = 0;
    for (const Bat& bat : bats) mean_loudness += bat.loudness / population;
    std::vector<Vector> positions;
    for (Bat& bat : bats) {
      positions.push_back(next_position(bat, best, mean_loudness, settings, random));
      problem.confine(positions.back());
    }
    const std::vector<Trial> trials = evaluate(problem.objective, std::move(positions));
    for (std::size_t index = 0; index < bats.size(); ++index) {
      Bat& bat = bats[index];
      const double to_beat = settings.against_own_fitness ? bat.place.value : best.value;
      if (!(random.uniform() < bat.loudness && trials[index].value < to_beat)) continue;
      bat.place = trials[index];
      bat.loudness = std::max(bat.loudness * settings.loudness_decay, settings.least_loudness);
      bat.pulse_rate = settings.pulse_rate * (1 - std::exp(-settings.pulse_growth * iteration));
      if (bat.place.value < best.value) best = bat.place;
    }
    if (!monitor(best)) break;
  }
  return best;
}

}  // namespace ifsfit
