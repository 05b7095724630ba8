#include "optimise/pso.hpp"

#include <tuple>

#include "model/parallel.hpp"

namespace ifsfit {

std::vector<std::optional<std::size_t>> match_blocks(const Vector& from, const Vector& to,
                                                     std::size_t block) {
  std::vector<std::tuple<double, std::size_t, std::size_t>> pairs;
  pairs.reserve(from.size() / block * (to.size() / block));
  for (std::size_t own = 0; own < from.size() / block; ++own) {
    for (std::size_t other = 0; other < to.size() / block; ++other) {
      double distance = 0;
      for (std::size_t axis = 0; axis < block; ++axis) {
        const double gap = from[own * block + axis] - to[other * block + axis];
        distance += gap * gap;
      }
      pairs.emplace_back(distance, own, other);
    }
  }
  std::ranges::sort(pairs);
  std::vector<std::optional<std::size_t>> partners(from.size() / block);
  std::vector<bool> taken(to.size() / block);
  for (const auto& [distance, own, other] : pairs) {
    if (partners[own] || taken[other]) continue;
    partners[own] = other;
    taken[other] = true;
  }
  return partners;
}

Swarm::Swarm(std::vector<Vector> starts, std::size_t block, const PsoSettings& settings,
             Random& random)
    : block_(block), settings_(settings), positions_(std::move(starts)) {
  require(!positions_.empty() && settings.inertia_period > 0 && settings.max_speed > 0,
          "a swarm needs particles, an inertia period and a speed");
  for (const Vector& position : positions_) {
    velocities_.push_back(random_velocity(position.size(), random));
    personal_bests_.push_back({position});
  }
  best_ = personal_bests_.front();
}

Vector Swarm::random_velocity(std::size_t size, Random& random) const {
  Vector velocity(size);
  for (double& speed : velocity)
    speed = settings_.first_speed * settings_.max_speed * random.uniform(-1, 1);
  return velocity;
}

void Swarm::tell(const Vector& values) {
  for (std::size_t particle = 0; particle < positions_.size(); ++particle) {
    if (!(values[particle] < personal_bests_[particle].value)) continue;
    personal_bests_[particle] = {positions_[particle], values[particle]};
    if (values[particle] < best_.value) best_ = personal_bests_[particle];
  }
}

void Swarm::pull(std::size_t particle, const Vector& towards, double strength, Random& random) {
  const Vector& position = positions_[particle];
  auto partners = match_blocks(position, towards, block_);
  // A longer particle's surplus blocks would stand still, so each follows the block nearest to it.
  for (std::size_t own = 0; own < partners.size(); ++own) {
    const auto first = position.begin() + static_cast<std::ptrdiff_t>(own * block_);
    if (!partners[own])
      partners[own] =
          match_blocks({first, first + static_cast<std::ptrdiff_t>(block_)}, towards, block_)
              .front();
  }
  for (std::size_t axis = 0; axis < position.size(); ++axis) {
    if (const auto partner = partners[axis / block_]) {
      velocities_[particle][axis] += strength * random.uniform() *
                                     (towards[*partner * block_ + axis % block_] - position[axis]);
    }
  }
}

void Swarm::move(Random& random) {
  const int drops = moves_++ / settings_.inertia_period;
  const double inertia =
      std::max(settings_.first_inertia - drops * settings_.inertia_drop, settings_.last_inertia);
  // Each particle draws its own numbers, so that the threads' order does not matter.
  const std::uint64_t seed = random.bits();
  parallel_for(positions_.size(), [&](std::size_t particle) {
    Random own(seed + particle);
    Vector& velocity = velocities_[particle];
    for (double& speed : velocity) speed *= inertia;
    pull(particle, best_.position, settings_.social, own);
    pull(particle, personal_bests_[particle].position, settings_.cognitive, own);
    for (double& speed : velocity)
      speed = std::clamp(speed, -settings_.max_speed, settings_.max_speed);
    positions_[particle] = moved(std::move(positions_[particle]), 1, velocity);
  });
}

void Swarm::place(std::size_t particle, Vector position, Random& random) {
  if (position.size() != positions_[particle].size())
    velocities_[particle] = random_velocity(position.size(), random);
  positions_[particle] = std::move(position);
}

Trial swarm_search(const Problem& problem, std::vector<Vector> starts, std::size_t block,
                   int iterations, const PsoSettings& settings, Random& random,
                   const Monitor& monitor, const Mutation& mutate) {
  Swarm swarm(std::move(starts), block, settings, random);
  for (int iteration = 0;; ++iteration) {
    for (std::size_t particle = 0; particle < swarm.positions().size(); ++particle) {
      Vector position = swarm.positions()[particle];
      problem.confine(position);
      swarm.place(particle, std::move(position), random);
    }
    swarm.tell(problem.objective(swarm.positions()));
    if (!monitor(swarm.best()) || iteration == iterations) return swarm.best();
    swarm.move(random);
    if (mutate) mutate(swarm);
  }
}

}  // namespace ifsfit
