#include "optimise/pso.hpp"

namespace ifsfit {

Swarm::Swarm(std::vector<Vector> starts, std::size_t block, const PsoSettings& settings,
             Random& random)
    : block_(block), matcher_(block), settings_(settings), positions_(std::move(starts)) {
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
  const Partners& partners = matcher_.match(position, towards);
  double* speed = velocities_[particle].data();
  for (std::size_t own = 0; own < partners.size(); ++own) {
    // A longer particle's surplus blocks would stand still, so each follows the block nearest to
    // it.
    const std::size_t partner = partners[own] ? *partners[own] : matcher_.nearest_to(own);
    for (std::size_t axis = 0; axis < block_; ++axis)
      *speed++ += strength * random.uniform() *
                  (towards[partner * block_ + axis] - position[own * block_ + axis]);
  }
}

void Swarm::move(Random& random) {
  const int drops = moves_++ / settings_.inertia_period;
  const double inertia =
      std::max(settings_.first_inertia - drops * settings_.inertia_drop, settings_.last_inertia);
  for (std::size_t particle = 0; particle < positions_.size(); ++particle) {
    Vector& velocity = velocities_[particle];
    for (double& speed : velocity) speed *= inertia;
    pull(particle, best_.position, settings_.social, random);
    pull(particle, personal_bests_[particle].position, settings_.cognitive, random);
    for (double& speed : velocity)
      speed = std::clamp(speed, -settings_.max_speed, settings_.max_speed);
    positions_[particle] = moved(std::move(positions_[particle]), 1, velocity);
  }
}

void Swarm::confine(const std::function<void(Vector&)>& confine) {
  for (Vector& position : positions_) confine(position);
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
    swarm.confine(problem.confine);
    swarm.tell(problem.objective(swarm.positions()));
    if (!monitor(swarm.best()) || iteration == iterations) return swarm.best();
    swarm.move(random);
    if (mutate) mutate(swarm);
  }
}

}  // namespace ifsfit
