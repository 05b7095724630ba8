#include "optimise/cuckoo.hpp"

namespace ifsfit {
namespace {

constexpr double kLevyExponent = 1.5;
/// The original search's flights are this share of the distance to the best nest.
constexpr double kOriginalStep = 0.01;
/// A smaller share of gain does not put off a restart.
constexpr double kNotableGain = 0.02;

/// Mantegna's algorithm (Eq. 7).
double levy_length(Random& random) {
  static const double kSigma =
      std::pow(std::tgamma(1 + kLevyExponent) * std::sin(std::numbers::pi * kLevyExponent / 2) /
                   (std::tgamma((1 + kLevyExponent) / 2) * kLevyExponent *
                    std::exp2((kLevyExponent - 1) / 2)),
               1 / kLevyExponent);
  const double numerator = kSigma * random.normal();
  return numerator / std::pow(std::abs(random.normal()) + std::numeric_limits<double>::min(),
                              1 / kLevyExponent);
}

Vector flight(Vector from, double step, Random& random) {
  for (double& value : from) value += step * levy_length(random);
  return from;
}

/// An egg and the nest that it is meant for.
struct Egg {
  Vector position;
  std::size_t nest;
  bool must_be_better;
};

std::size_t share_of(const std::vector<Climber>& nests, double share) {
  return std::clamp<std::size_t>(std::lround(share * static_cast<double>(nests.size())), 1,
                                 nests.size() - 1);
}

/// The nests are sorted, the best first.
std::vector<Egg> original_eggs(const std::vector<Climber>& nests, const CuckooSettings& settings,
                               Random& random) {
  std::vector<Egg> eggs;
  for (std::size_t nest = 0; nest < nests.size(); ++nest) {
    Vector position = nests[nest].position;
    for (std::size_t axis = 0; axis < position.size(); ++axis) {
      const double step =
          kOriginalStep * levy_length(random) * (position[axis] - nests[0].position[axis]);
      position[axis] += step * random.normal();
    }
    eggs.push_back({std::move(position), nest, true});
  }
  for (std::size_t nest = nests.size() - share_of(nests, settings.discovery); nest < nests.size();
       ++nest) {
    const Vector& first = random.pick(nests).position;
    const Vector spread = difference(first, random.pick(nests).position);
    eggs.push_back({moved(nests[nest].position, levy_length(random), spread), nest, false});
  }
  return eggs;
}

std::vector<Egg> modified_eggs(const std::vector<Climber>& nests, const CuckooSettings& settings,
                               double step, int iteration, Random& random) {
  std::vector<Egg> eggs;
  for (std::size_t nest = nests.size() - share_of(nests, settings.abandoned); nest < nests.size();
       ++nest) {
    eggs.push_back({flight(nests[nest].position, step, random), nest, false});
  }
  const std::size_t top = share_of(nests, settings.top);
  for (std::size_t nest = 0; nest < top; ++nest) {
    const std::size_t mate = random.below(top);
    const Vector& better = nests[std::min(nest, mate)].position;
    const Vector& worse = nests[std::max(nest, mate)].position;
    Vector position = mate == nest
                          ? flight(better, settings.levy_step / iteration / iteration, random)
                          : moved(worse, 1 / std::numbers::phi, difference(better, worse));
    eggs.push_back({std::move(position), random.below(nests.size()), true});
  }
  return eggs;
}

std::vector<Climber> random_nests(const Problem& problem, int population, Random& random) {
  std::vector<Climber> nests;
  for (Trial& trial : random_population(problem, population, random))
    nests.push_back({std::move(trial)});
  return nests;
}

void lay(const Problem& problem, const std::vector<Egg>& eggs, std::vector<Climber>& nests) {
  std::vector<Vector> positions;
  for (const Egg& egg : eggs) problem.confine(positions.emplace_back(egg.position));
  const std::vector<Trial> trials = evaluate(problem.objective, std::move(positions));
  for (std::size_t index = 0; index < eggs.size(); ++index) {
    Climber& nest = nests[eggs[index].nest];
    if (!eggs[index].must_be_better || trials[index].value < nest.value) nest = {trials[index]};
  }
}

}  // namespace

double levy_step_at(const CuckooSettings& settings, int iteration, int iterations) {
  if (settings.variant != CuckooVariant::kMemetic) return settings.levy_step / std::sqrt(iteration);
  return settings.levy_step * std::exp(-2 * std::numbers::pi * (iteration - 1) / iterations);
}

Trial cuckoo_search(const Problem& problem, int population, int iterations,
                    const CuckooSettings& settings, Random& random, const Monitor& monitor) {
  require(population >= 2, "the cuckoo search needs two nests");
  std::vector<Climber> nests = random_nests(problem, population, random);
  const auto rank = [&] { std::ranges::stable_sort(nests, {}, &Trial::value); };
  rank();
  const std::size_t top = share_of(nests, settings.top);

  Trial best = static_cast<Trial>(nests.front());
  double mark = best.value;
  // The flights shorten with the age of the nests, which a restart sets back.
  for (int iteration = 1, age = 1, idle = 0; iteration <= iterations; ++iteration, ++age) {
    lay(problem,
        settings.variant == CuckooVariant::kOriginal
            ? original_eggs(nests, settings, random)
            : modified_eggs(nests, settings, levy_step_at(settings, age, iterations), age, random),
        nests);
    rank();
    if (settings.variant == CuckooVariant::kMemetic) {
      assrs_step(problem, settings.local, std::span(nests).first(top), random);
      rank();
    }
    if (nests.front().value < best.value) best = static_cast<Trial>(nests.front());
    if (!monitor(best)) break;
    idle = nests.front().value < mark - kNotableGain * std::abs(mark) ? 0 : idle + 1;
    if (settings.variant == CuckooVariant::kMemetic && idle > 0 && idle == settings.restart_after) {
      nests = random_nests(problem, population, random);
      rank();
      age = 0;
      idle = 0;
    }
    if (idle == 0) mark = nests.front().value;
  }
  return best;
}

}  // namespace ifsfit
